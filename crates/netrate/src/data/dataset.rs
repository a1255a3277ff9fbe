//! Cascades together with what is known of their origin.

use netrate_core::{Cascades, Monitor, Names, Result};
use netrate_io::internal::Sighting;
use netrate_io::{self as io, Clock, Column, Layout};

use crate::data::DataSummary;
use crate::inference::infer_here;
use crate::{Fit, Input, Inspection, LeftOut, Settings, WindowRule};

/// Cascades, and how their file was understood. [`Input::read`] gives one, and so does `From<Cascades>`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Dataset {
    /// The cascades.
    pub cascades: Cascades,
    /// The format and the columns, if the cascades were read.
    pub layout: Option<Layout>,
    /// What the times mean.
    pub clock: Clock,
    pub(crate) reader_warnings: Vec<String>,
    pub(crate) restriction_warnings: Vec<String>,
    pub(crate) input: Input,
    /// The file that was read with `input`, as it was just before.
    pub(crate) file: Option<Sighting>,
}

impl Dataset {
    /// As [`infer`](crate::infer), with the reader's warnings and the unit of time in the summary.
    pub fn infer(&self, settings: &Settings, monitor: &dyn Monitor) -> Result<Fit> {
        infer_here(&self.cascades, &self.summary(), settings, monitor)
    }

    /// As [`Fit::validate`] for a fit to these cascades, with the warnings about `unseen` in its summary.
    pub fn validate(&self, fit: &mut Fit, unseen: &Self) -> Result<f64> {
        let warnings = unseen.warnings().into_iter().map(|warning| format!("held-out cascades: {warning}"));
        fit.summary.warnings.extend(warnings);
        fit.validate(&self.cascades, &unseen.cascades)
    }

    /// Reads another file as this one was read: under the same rule, on the same clock and top nodes.
    pub fn read_more<'a>(&self, file: impl Into<io::Input<'a>>) -> io::Result<Self> {
        let (input, nodes) = self.same_rules();
        input.read_over(file.into(), nodes)
    }

    /// As [`read_more`](Self::read_more), for a table that is in memory.
    pub fn read_more_frame(&self, columns: &[Column]) -> io::Result<Self> {
        let (input, nodes) = self.same_rules();
        input.read_frame_over(columns, nodes)
    }

    /// How the file was understood, and how much can be inferred from it.
    pub fn inspect(&self) -> Inspection {
        Inspection::of(self)
    }

    /// All that was skipped or assumed, one sentence each.
    pub fn warnings(&self) -> Vec<String> {
        self.summary().warnings
    }

    /// The numbers of events that were read and not used.
    pub fn left_out(&self) -> LeftOut {
        LeftOut::of(self.cascades.report())
    }

    /// When observation ends.
    pub fn window(&self) -> WindowRule {
        let span = |length: f64| match (&self.input.horizon, self.clock.unit()) {
            (Some(text), _) if text.trim().ends_with(char::is_alphabetic) => text.trim().to_owned(),
            (_, Some(unit)) => format!("{length} {unit}{}", if length == 1.0 { "" } else { "s" }),
            (_, None) => length.to_string(),
        };
        WindowRule::new(&self.cascades, |time| self.clock.format(time), span)
    }

    pub(crate) fn summary(&self) -> DataSummary {
        let plain = DataSummary::of(&self.cascades);
        DataSummary {
            window: self.window(),
            time_unit: self.clock.unit().map(|unit| unit.to_string()),
            clock: Some(self.clock),
            warnings: [&self.reader_warnings[..], &self.restriction_warnings, &plain.warnings].concat(),
            ..plain
        }
    }

    fn same_rules(&self) -> (Input, Option<&Names>) {
        let mut input = self.input.clone();
        input.options.clock = Some(self.clock);
        let nodes = input.top_nodes.take().map(|_| self.cascades.names());
        (input, nodes)
    }
}

impl From<Cascades> for Dataset {
    fn from(cascades: Cascades) -> Self {
        let window = cascades.report().window;
        let [horizon, until] = [window.horizon(), window.until()].map(|end| end.map(|end| end.to_string()));
        let input = Input { horizon, until, repeats: cascades.repeats(), ..Input::default() };
        let (clock, reader_warnings, restriction_warnings) = Default::default();
        Self { cascades, layout: None, clock, reader_warnings, restriction_warnings, input, file: None }
    }
}
