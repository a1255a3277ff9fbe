//! Cascades together with what is known of their origin.

use netrate_core::{Cascades, Monitor, Result};

use crate::inference::infer_here;
use crate::intake::Intake;
use crate::{Fit, Settings};

/// Cascades, and how their file was understood.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Dataset {
    /// The cascades.
    pub cascades: Cascades,
}

impl Dataset {
    /// As [`infer`](crate::infer), with the reader's warnings and the unit of time in the summary.
    pub fn infer(&self, settings: &Settings, monitor: &dyn Monitor) -> Result<Fit> {
        infer_here(&self.cascades, &self.intake(), settings, monitor)
    }

    pub(crate) fn intake(&self) -> Intake {
        Intake::of(&self.cascades)
    }
}

impl From<Cascades> for Dataset {
    fn from(cascades: Cascades) -> Self {
        Self { cascades }
    }
}
