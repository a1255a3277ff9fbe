//! A kind of kernel with its parameters left open: what the parser reads, and what `auto` searches.

use super::Kernel;
use crate::{Error, Result};

/// The kernels of one name.
#[derive(Debug, Clone, Copy)]
pub struct Family {
    /// The name in a model's text.
    pub name: &'static str,
    /// The parameters, in the order of the text.
    pub parameters: &'static [Parameter],
    pub(super) build: fn(&mut dyn FnMut() -> f64) -> Kernel,
}

impl Family {
    /// The kernel whose parameters have the first of `values`. It is not [checked](Kernel::checked).
    pub fn kernel(&self, values: &[f64]) -> Kernel {
        let mut values = values.iter().copied();
        (self.build)(&mut || values.next().unwrap_or(f64::NAN))
    }
}

/// One parameter of a kernel. Its value is above zero.
#[derive(Debug, Clone, Copy)]
pub struct Parameter {
    /// The name in errors.
    pub name: &'static str,
    /// What it does to the kernel.
    pub role: Role,
}

/// What a parameter does, which decides the values that are allowed and those that `auto` tries.
#[derive(Debug, Clone, Copy)]
pub enum Role {
    /// A typical delay, in the unit of the data.
    TimeScale,
    /// The delay up to which nothing happens. It is 1 unless given.
    MinDelay,
    /// A number without a unit.
    Shape {
        /// The lowest and the highest value that is allowed.
        range: [f64; 2],
        /// The values that `auto` tries, ascending. It starts in the middle.
        grid: &'static [f64],
    },
}

impl Parameter {
    pub(super) fn check(&self, value: f64) -> Result<()> {
        Error::check_positive(self.name, value)?;
        match self.role {
            Role::Shape { range: [low, high], .. } if !(low..=high).contains(&value) => {
                Err(Error::setting(self.name, format!("{value} is not between {low} and {high}")))
            }
            _ => Ok(()),
        }
    }
}
