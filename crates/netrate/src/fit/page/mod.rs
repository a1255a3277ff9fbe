//! A fit as a page to send to a colleague.

mod columns;
mod findings;
mod ranking;
mod wording;

use std::ffi::OsStr;
use std::path::Path;

use netrate_core::{ChangingNetwork, Error, Monitor, Result};
use netrate_io as io;
use netrate_report::{EdgeTable, Page, Text};

use self::ranking::Ranking;
use self::wording::{many, round_span, sentence};
use crate::Fit;

const DEFAULT_TITLE: &str = "Who influences whom";

impl Fit {
    /// Refuses a path that [`report`](Self::report) would refuse for its name.
    pub fn check_report_path(path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let is_html =
            |extension: &OsStr| ["html", "htm"].iter().any(|known| extension.eq_ignore_ascii_case(known));
        let refusal = || Error::Data(format!("{}: a report is written as .html", path.display()));
        path.extension().is_some_and(is_html).then_some(()).ok_or_else(refusal)
    }

    /// Writes one `.html` page that opens offline: the findings in plain words, the network to explore, its edges
    /// and its most influential nodes. The file appears whole or not at all.
    ///
    /// Call [`check`](Self::check) first, and the page also shows how well the model fits.
    ///
    /// ```no_run
    /// use netrate::{Input, Settings, Silent, io};
    ///
    /// let dataset = Input::default().read(io::Input::path("events.csv"))?;
    /// let mut fit = dataset.infer(&Settings::default(), &Silent)?;
    /// fit.check(&dataset, &Silent)?;
    /// fit.report("report.html", Some("Who follows whom in the news"), &Silent)?;
    /// # Ok::<(), io::Error>(())
    /// ```
    pub fn report(
        &self,
        path: impl AsRef<Path>,
        title: Option<&str>,
        monitor: &dyn Monitor,
    ) -> io::Result<()> {
        Self::check_report_path(&path)?;
        let html = self.to_html(title, monitor)?;
        io::save(path, |out| out.write_all(html.as_bytes()))
    }

    /// The page of [`report`](Self::report).
    pub fn to_html(&self, title: Option<&str>, monitor: &dyn Monitor) -> Result<String> {
        let ranking = Ranking::of(self, monitor)?;
        monitor.begin("laying out the report", 0);
        let warnings =
            self.summary.warnings.iter().chain(self.checks().into_iter().flat_map(|checks| &checks.warnings));
        let text = Text {
            title: title.unwrap_or(DEFAULT_TITLE).into(),
            findings: findings::of(self, &ranking),
            warnings: warnings.map(|warning| sentence(warning)).collect(),
            ranking: ranking.meaning,
            checks: findings::scope_of_checks(self),
            facts: facts(self),
        };
        let listed = self.changing().map_or(&self.network, ChangingNetwork::rows);
        let edges = EdgeTable {
            names: listed.names(),
            rows: listed.edges(),
            values: listed.columns().collect(),
            columns: columns::of(self),
            clock: self.clock,
        };
        Ok(Page { text, edges, ranking: ranking.nodes, checks: self.checks() }.to_html())
    }
}

/// What it takes to repeat the run. Its time is left out, so that the same fit gives the same page.
fn facts(fit: &Fit) -> Vec<(&'static str, String)> {
    let (summary, unit) = (&fit.summary, fit.clock.unit());
    let compared = (!summary.comparison.is_empty()).then(|| {
        let count = summary.comparison.len();
        format!("Chosen among {count} models by how well each predicted cascades that were set aside")
    });
    let held_out = summary.heldout_log_likelihood_per_event.zip(summary.heldout_events);
    let facts = [
        ("Program", Some(format!("netrate {}", env!("CARGO_PKG_VERSION")))),
        ("Method", (summary.cascades > 0).then(|| summary.method.to_string())),
        ("Model", Some(summary.full_model.clone())),
        ("Choice of model", compared),
        ("Unit of time", summary.time_unit.clone()),
        (
            "Precision of times",
            summary
                .tick
                .map(|tick| format!("Times are taken as known only to within {}", round_span(tick, unit).1)),
        ),
        (
            "Popularity",
            summary.crowd_share.map(|share| {
                format!(
                    "Once it is allowed for, it explains {:.0}% of the events that follow others",
                    100.0 * share
                )
            }),
        ),
        (
            "Sampling error",
            summary.monte_carlo_error.filter(|&error| error > 0.0).map(|error| {
                format!(
                    "A middling probability has a standard error of {:.1} percentage points",
                    100.0 * error
                )
            }),
        ),
        (
            "Held-out score",
            held_out.map(|(score, events)| {
                format!("A log-likelihood of {score:.3} per event, over {}", many(events, "event"))
            }),
        ),
    ];
    facts.into_iter().filter_map(|(term, value)| Some((term, value?))).collect()
}
