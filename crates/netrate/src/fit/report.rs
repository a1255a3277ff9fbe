//! A [`Summary`] in words.

use std::fmt;

use crate::Summary;
use crate::messages::counted;

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.cascades == 0 {
            let (edges, nodes) = (counted(self.edges, "edge"), counted(self.nodes, "node"));
            return write!(f, "{edges} among {nodes} ({}), with no record of a run.", self.full_model);
        }
        let (events, cascades) = (counted(self.events, "event"), counted(self.cascades, "cascade"));
        writeln!(f, "Used {events} of {} in {cascades}.", counted(self.nodes, "node"))?;
        let outside = counted(self.left_out.outside_window, "event");
        writeln!(f, "Observation ends {}; {outside} fell outside.", self.window.description)?;
        for (count, reason) in [
            (self.left_out.of_other_nodes, "of nodes that are not among the top nodes"),
            (self.left_out.in_small_cascades, "in cascades below the minimum size"),
        ] {
            if count > 0 {
                writeln!(f, "Left out {} {reason}.", counted(count, "event"))?;
            }
        }
        if let Some(tick) = self.tick {
            let unit = self
                .time_unit
                .as_ref()
                .map_or(String::new(), |unit| format!(" {unit}{}", if tick == 1.0 { "" } else { "s" }));
            writeln!(
                f,
                "The clock ticks every {tick}{unit}, so each time is taken as unknown within its tick (--tick none takes it as exact)."
            )?;
        }
        self.write_comparison(f)?;

        write!(
            f,
            "Found {} in {:.2} s ({}, {}",
            counted(self.edges, "edge"),
            self.seconds,
            self.method,
            self.full_model
        )?;
        for (name, value) in [("alpha", self.alpha), ("rho", self.rho)] {
            value.map_or(Ok(()), |value| write!(f, ", {name} {value}"))?;
        }
        write!(f, ").")?;
        if let Some(unit) = &self.time_unit {
            write!(f, " The unit of time, and so of rates, is the {unit}.")?;
        }
        if let Some(periods) = self.periods {
            write!(
                f,
                "\nAn edge has a row for each of the {} in which it is listed.",
                counted(periods, "period")
            )?;
        }
        if let Some(share) = self.steady_share {
            write!(f, " About {:.0}% of the edges keep one rate throughout.", 100.0 * share)?;
        }
        if let Some(ratio) = self.branching_ratio {
            write!(f, "\nEvery event counts, and the branching ratio is {ratio:.3}.")?;
        }
        if let (Some(specific), Some(share)) = (self.specific_edges, self.crowd_share) {
            let verb = if specific == 1 { "is" } else { "are" };
            write!(
                f,
                "\n{specific} of them {verb} specific: likely even once crowds are allowed for, which explain {:.0}% of the infections.",
                100.0 * share
            )?;
        }
        if let Some(error) = self.monte_carlo_error.filter(|&error| error > 0.0) {
            write!(f, "\nThe Monte Carlo error of a doubtful probability is about {error}.")?;
        }
        if let (Some(objective), Some(gap)) = (self.neg_log_likelihood, self.duality_gap) {
            let verdict = if self.uncertified.is_empty() { "every node is" } else { "some nodes are not" };
            write!(
                f,
                "\nNegative log-likelihood {objective:.4}, duality gap {gap:.1e}; {verdict} certified."
            )?;
        }
        if let (Some(score), Some(events)) = (self.heldout_log_likelihood_per_event, self.heldout_events) {
            write!(f, "\nHeld-out log-likelihood {score:.4} per event, over {}.", counted(events, "event"))?;
        }
        Ok(())
    }
}

impl Summary {
    /// The table of models.
    fn write_comparison(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.comparison.is_empty() {
            return Ok(());
        }
        writeln!(
            f,
            "Compared {} by held-out log-likelihood per event:",
            counted(self.comparison.len(), "model")
        )?;
        let width = self.comparison.iter().map(|trial| trial.model.to_string().len()).max().unwrap_or(0);
        for trial in &self.comparison {
            let (model, mark) = (trial.model.to_string(), if trial.chosen { "  chosen" } else { "" });
            writeln!(f, "  {model:width$}  {:9.4}{mark}", trial.log_likelihood_per_event)?;
        }
        writeln!(f, "To repeat this choice: --model {}", self.full_model)
    }
}
