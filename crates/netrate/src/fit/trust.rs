//! How far a refined fit can be trusted: which edges stand out from the crowd, and whether the chains settled.

use netrate_refine::{Plan, Refined};

use crate::Summary;
use crate::messages::counted;

/// An edge is specific above this probability in the model with crowds.
const SPECIFIC: f64 = 0.5;
/// Chains have not settled if the Monte Carlo error of doubtful probabilities is above this.
const UNSETTLED: f64 = 0.1;

impl Summary {
    pub(crate) fn note_trust(&mut self, plan: &Plan, refined: &Refined) {
        (self.tick, self.crowd_share, self.monte_carlo_error) =
            (plan.tick(), refined.crowd_share, refined.monte_carlo_error);
        self.steady_share = plan.steady_share();
        let above = |column| {
            refined
                .network
                .column(column)
                .map(|values| values.iter().filter(|&&value| value > SPECIFIC).count())
        };
        self.specific_edges = above("specific");
        // A low minimum probability lists edges that nobody takes for real, so they are not the measure.
        let likely = above("probability").unwrap_or(0);
        match self.specific_edges {
            Some(0) if likely == 0 => self.warnings.push("these cascades show no evidence of a network".into()),
            Some(0) => self.warnings.push(
                "these cascades show no evidence of a network: no edge stands out from the crowd, so popularity or \
                 another common cause explains them as well; --specific allows for that"
                    .into(),
            ),
            Some(specific) if 2 * specific < likely => self.warnings.push(format!(
                "of {}, only {specific} stood out from the crowd; popularity or another common cause explains the \
                 others as well. To list only the edges that stand out, add --specific",
                counted(likely, "likely edge")
            )),
            _ => {}
        }
        if let Some(error) = self.monte_carlo_error.filter(|&error| error > UNSETTLED) {
            self.warnings.push(format!(
                "the chains have not settled: doubtful probabilities are known only to about {error}; raise --effort"
            ));
        }
        if !plan.is_settled() {
            self.warnings.push("the prior had not settled when learning ended, so the number of edges is rough; raise --effort".into());
        }
    }
}
