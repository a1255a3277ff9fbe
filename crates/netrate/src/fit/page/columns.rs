//! The columns of edges, explained for a reader who has never heard of a hazard.

use netrate_core::Kernel;
use netrate_report::Column;

use crate::{Fit, Method};

/// The columns that `fit` has, its strength first.
pub(super) fn of(fit: &Fit) -> Vec<Column> {
    let probability = match fit.summary.method {
        Method::Connie => "The chance that the second node takes something up from the first.",
        _ => "The chance that the edge exists, given the data and the model.",
    };
    let specific = "The same chance once popularity is allowed for. If it is low, the second node may just follow \
                    the crowd, and not the first node in particular.";
    let all = [
        (
            "transmissions",
            "Passed on",
            "How many events the first node is estimated to have caused at the second.",
            false,
        ),
        ("probability", "Probability", probability, true),
        ("specific", "Specific", specific, true),
        ("rate", "Rate", &rate_meaning(fit), false),
        (
            "gain",
            "Gain",
            "How much better the edge lets the model explain the data, in log-likelihood.",
            false,
        ),
    ];
    let present = all.into_iter().filter(|(key, ..)| fit.network.column(key).is_some());
    let mut columns: Vec<Column> = present
        .map(|(key, heading, meaning, is_chance)| Column { key, heading, meaning: meaning.into(), is_chance })
        .collect();
    let (strength, _) = fit.strength();
    columns.sort_by_key(|column| column.key != strength);
    columns
}

fn rate_meaning(fit: &Fit) -> String {
    let unit = fit.summary.time_unit.as_deref().unwrap_or("unit of time");
    let kernels = fit.dynamics().map(|dynamics| dynamics.model().kernels()).unwrap_or_default();
    let example = match kernels {
        _ if fit.repeats().is_all() => {
            "At a higher rate each event of the first causes more at the second.".into()
        }
        [Kernel::Exponential] => {
            format!("At a rate of 1 it follows after one {unit} on average, and at 2 in half that time.")
        }
        [_, ..] if kernels.iter().all(|kernel| kernel.delay_at(1.001).is_infinite()) => {
            "At a rate of 0.1 it follows about one time in ten, and at 1 about six times in ten.".into()
        }
        _ => "At a higher rate it follows sooner and more often.".into(),
    };
    let interval = fit
        .network
        .column("rate_low")
        .map_or("", |_| " The interval holds the true rate with a chance of 95%, if the edge exists.");
    format!("How strongly the second node is pulled along by the first. {example}{interval}")
}
