//! The parts that a model is the sum of, and the text of each.

use std::fmt;

use crate::kernel::{Parameter, Role};
use crate::{Error, Kernel, Result};

/// One way in which a node can be infected. It gives each target some columns, with a rate for each.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Term {
    /// Along edges, with this kernel: one column for each other node.
    Edges(Kernel),
    /// `background`: from outside the network, at a constant hazard from the start of each cascade.
    Background,
    /// `crowd`: by the sheer number of earlier events in a group of nodes. Each group has one column for each of
    /// the model's kernels.
    Crowd {
        /// The number of groups, from 1 to 64. By default it follows from the number of nodes.
        groups: Option<usize>,
    },
}

const MAX_GROUPS: usize = 64;

impl Term {
    /// Reads `NAME` or `NAME:VALUE:...`. A parameter that the text leaves out may be `given` by its name.
    pub(crate) fn parse(text: &str, given: &[(&str, f64)]) -> Result<Self> {
        let invalid = |reason: String| Error::setting("model", reason);
        let mut fields = text.split(':');
        let (name, fields) = (fields.next().unwrap_or_default(), fields.collect::<Vec<_>>());
        let family = match (name, &fields[..]) {
            ("background", []) => return Ok(Self::Background),
            ("background", _) => return Err(invalid("`background` takes no parameter".into())),
            ("crowd", []) => return Ok(Self::Crowd { groups: None }),
            ("crowd", _) => {
                let groups = fields.join(":").parse().map_err(|_| invalid(groups_rule(text)))?;
                return Ok(Self::Crowd { groups: Some(groups) });
            }
            _ => Kernel::FAMILIES.iter().find(|family| family.name == name).ok_or_else(|| {
                let names: Vec<_> = Kernel::FAMILIES.iter().map(|family| family.name).collect();
                invalid(format!("`{name}` is none of {}, background and crowd", names.join(", ")))
            })?,
        };
        let wanted: Vec<_> = family.parameters.iter().map(|parameter| parameter.name).collect();
        let example = format!("its {}, as in `{name}{}`", wanted.join(" and "), ":2".repeat(wanted.len()));
        if fields.len() > wanted.len() {
            let takes = if wanted.is_empty() { "no parameter".into() } else { format!("only {example}") };
            return Err(invalid(format!("`{name}` takes {takes}")));
        }
        let value = |(index, parameter): (usize, &Parameter)| match fields.get(index) {
            Some(field) => {
                field.parse().map_err(|_| invalid(format!("`{field}` in `{text}` is not a number")))
            }
            None => (given.iter().find(|(name, _)| *name == parameter.name).map(|&(_, value)| value))
                .or(matches!(parameter.role, Role::MinDelay).then_some(1.0))
                .ok_or_else(|| invalid(format!("`{name}` needs {example}"))),
        };
        let values = family.parameters.iter().enumerate().map(value).collect::<Result<Vec<_>>>()?;
        Ok(Self::Edges(family.kernel(&values)))
    }

    pub(crate) fn checked(self) -> Result<Self> {
        match self {
            // A parameter without a setting of its own is a fault of the model's text.
            Self::Edges(kernel) => kernel.checked().map(Self::Edges).map_err(|error| match error {
                Error::Setting { name, reason } if !["delta", "tau", "shape"].contains(&name) => {
                    Error::setting("model", format!("the {name} of `{}`: {reason}", kernel.name()))
                }
                other => other,
            }),
            Self::Crowd { groups: Some(groups) } if !(1..=MAX_GROUPS).contains(&groups) => {
                Err(Error::setting("model", groups_rule(self)))
            }
            _ => Ok(self),
        }
    }
}

fn groups_rule(text: impl fmt::Display) -> String {
    format!("`{text}` needs a whole number of groups from 1 to {MAX_GROUPS}, as in `crowd:8`")
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Edges(kernel) => kernel.fmt(f),
            Self::Background => f.write_str("background"),
            Self::Crowd { groups: None } => f.write_str("crowd"),
            Self::Crowd { groups: Some(groups) } => write!(f, "crowd:{groups}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::Model;

    #[test]
    fn a_model_is_written_as_it_is_read_with_its_kernels_first() {
        let model: Model = "crowd:3 + background+lognormal:2:0.5+pow".parse().unwrap();
        assert_eq!(model.to_string(), "lognormal:2:0.5+pow:1+background+crowd:3");
    }

    #[test]
    fn a_faulty_term_is_named() {
        for (text, words) in [
            ("lognormal:2", "needs its median and sigma"),
            ("lognormal:2:1:1", "takes only its median and sigma"),
            ("lognormal:2:0", "invalid model: the sigma of `lognormal`"),
            ("exp+crowd:0", "from 1 to 64"),
            ("exp+crowd:1.5", "whole number"),
            ("exp+crowd+crowd:2", "twice"),
            ("crowd", "needs a kernel"),
        ] {
            let error = text.parse::<Model>().unwrap_err().to_string();
            assert!(error.contains(words), "{text}: {error}");
        }
    }
}
