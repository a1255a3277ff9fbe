//! The words, colours and markers that stay the same in all figures.

use netrate_plot::chart::{Mark, Point, Series};

use crate::config::Variable;

/// How a method appears.
pub(crate) struct Look {
    /// Its name in configs and tables.
    pub(crate) method: &'static str,
    label: &'static str,
    /// The parameter that it needs tuned.
    parameter: Option<&'static str>,
    style: usize,
}

impl Look {
    pub(crate) const ALL: [Self; 4] = [
        Self { method: "mle", label: "NetRate", parameter: None, style: 0 },
        Self { method: "netinf", label: "NetInf", parameter: Some("k"), style: 1 },
        Self { method: "connie", label: "ConNIe", parameter: Some("ρ"), style: 2 },
        Self { method: "refined", label: "Refined (not in the paper)", parameter: None, style: 3 },
    ];

    /// The seeds that are simply the most active nodes.
    pub(crate) const ACTIVITY: Self =
        Self { method: "activity", label: "Most active nodes", parameter: None, style: 4 };

    /// The label of the one network that stands for the method.
    pub(crate) fn answer_label(&self) -> String {
        self.parameter
            .map_or(self.label.into(), |parameter| format!("{} at its best {parameter}", self.label))
    }

    pub(super) fn answers(&self, mark: Mark, points: Vec<Point>) -> Series {
        Series::new(self.answer_label(), self.style, mark, points)
    }

    pub(super) fn curve(&self, points: Vec<Point>) -> Series {
        let label =
            self.parameter.map_or("Refined, ranked".into(), |name| format!("{} over {name}", self.label));
        Series::new(label, self.style, Mark::Curve, points)
    }
}

/// The heading for the rows that have `value` as their `variable`.
pub(super) fn title(variable: Variable, value: &str) -> String {
    let title = if variable.is_number() {
        format!("{} = {}", variable.names().1, value.trim_end_matches(".0"))
    } else {
        value.split('/').map(phrase).collect::<Vec<_>>().join(", ")
    };
    let mut characters = title.chars();
    characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect()
}

/// Spells out one part of a setting's name.
fn phrase(part: &str) -> String {
    match part.split_once([':', '=']).unwrap_or((part, "")) {
        ("exp", "") => "exponential".into(),
        ("pow", "" | "1") => "power law".into(),
        ("ray", "") => "Rayleigh".into(),
        ("weibull", shape) => format!("Weibull {shape}"),
        ("forest-fire", "") => "Forest Fire".into(),
        (kind @ ("uniform" | "equal"), _) => format!("{kind} rates"),
        ("lognormal", _) => "log-normal rates".into(),
        (unit @ ("nodes" | "cascades"), count) => format!("{count} {unit}"),
        ("fitted", model) => format!("fitted as {}", phrase(model)),
        _ => part.into(),
    }
}
