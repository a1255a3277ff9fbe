//! From a fit to a decision: how far nodes spread, and which seeds spread furthest.

mod answer;
mod intervals;
mod settings;

use netrate_core::{Error, Monitor, Result};
use netrate_influence::Diffusion;

pub use self::answer::{Influence, InfluenceRow, InfluenceSummary};
pub use self::settings::InfluenceSettings;
use crate::Fit;

impl Fit {
    /// Gives each node's spread, the spread of given seeds, or the best seeds, as `settings` ask.
    ///
    /// A *spread* is the expected number of nodes that a cascade reaches in the time allowed, the seeds included.
    /// It counts what passes along edges, and leaves out the background and crowds, which no seed controls. For
    /// `refined`, every cascade draws its edges and their rates from the posterior.
    ///
    /// ```
    /// use netrate::{Edge, Fit, InfluenceSettings, Names, Network, NodeId, Silent};
    ///
    /// // 0 → 1 → 2, and 3 → 4.
    /// let edges = [(0, 1), (1, 2), (3, 4)].map(|(a, b)| Edge { source: NodeId(a), target: NodeId(b) });
    /// let network = Network::new(Names::numbered(5), edges.to_vec())?.with_column("rate", vec![1.0; 3])?;
    /// let fit = Fit::from_edges(network, None, vec![])?;
    ///
    /// let best = fit.influence(&InfluenceSettings::within(2).choosing(2), &Silent)?.summary;
    /// assert_eq!(best.seeds, ["0", "3"]);
    /// assert!((best.spread - 4.32).abs() < 0.02 && best.guarantee > Some(0.9));
    /// # Ok::<(), netrate::Error>(())
    /// ```
    pub fn influence(&self, settings: &InfluenceSettings, monitor: &dyn Monitor) -> Result<Influence<'_>> {
        settings.check()?;
        if self.changing().is_some() {
            return Err(Error::Data(
                "a spread needs one rate for each edge, and this network changes over time; infer it without --periods, \
                 or keep the rows of one period and drop the columns from and to"
                    .into(),
            ));
        }
        if self.repeats().is_all() {
            let reason =
                "a spread counts nodes that are infected once, and this fit was made with --repeats all";
            return Err(Error::Data(reason.into()));
        }
        let (network, model) = (self.dynamics()?.network(), self.dynamics()?.model());
        let (names, unit) = (network.names(), self.time_unit_for(settings.time_unit)?);
        let (dynamics, within) = (intervals::with_shapes(self.dynamics()?)?, settings.time_limit(unit)?);
        let diffusion = Diffusion::new(&dynamics, within, settings.seed)?;
        let when = match unit {
            _ if within.is_infinite() => "in the end".into(),
            Some(unit) if settings.within.trim().parse::<f64>().is_ok() => {
                format!("within {within} {unit}{}", if within == 1.0 { "" } else { "s" })
            }
            _ => format!("within {}", settings.within.trim()),
        };

        let mut answer = if let Some(seeds) = &settings.seeds {
            let seeds = settings::find_seeds(seeds, names)?;
            Influence::of_seeds(names, &seeds, diffusion.spread_of(&seeds, settings.runs, monitor)?, &when)
        } else if let Some(count) = settings.choose {
            let choice = diffusion.choose(count, settings.guarantee, monitor)?;
            Influence::of_choice(names, choice, settings.guarantee, &when)
        } else {
            Influence::of_nodes(names, diffusion.node_spreads(settings.runs, monitor)?, &when)
        };
        answer.summary.within = within.is_finite().then_some(within);
        answer.summary.time_unit = unit.map(|unit| unit.to_string());
        answer.summary.posterior = diffusion.has_doubt();
        if diffusion.has_doubt() {
            answer.table.report.push_str("\nEdges and rates were drawn from their posterior.");
        }
        if model.has_background() {
            answer.table.report.push_str("\nInfections from the background are left out.");
        }
        if model.has_crowd() {
            answer.warn(
                "the spread leaves out what crowds cause, since no seed controls a common cause".into(),
            );
        }
        if within.is_finite() && answer.is_stalled(names.len()) {
            let unit = unit.map_or_else(|| "the unit of the rates".into(), |unit| format!("{unit}s"));
            answer
                .warn(format!("next to nothing spreads {when}; a plain number in --within counts in {unit}"));
        }
        Ok(answer)
    }
}
