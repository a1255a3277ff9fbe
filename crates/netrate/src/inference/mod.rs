//! The one place where a method is chosen.

mod baselines;
mod by_period;
mod estimator;
mod method;
mod pace;
mod round;
mod settings;

use std::time::Instant;

use netrate_core::{Cascades, Monitor, NodeId, Occurrences, Result};

pub use self::baselines::{connie_rhos, connie_sweep};
pub(crate) use self::estimator::Estimator;
pub use self::method::Method;
pub(crate) use self::pace::{Paced, remedies};
pub(crate) use self::round::{Outcomes, Round, Runner};
pub(crate) use self::settings::CheckedSettings;
pub use self::settings::Settings;
use crate::Fit;
use crate::data::DataSummary;

/// Infers the network behind `cascades`.
///
/// A node whose optimum is not certified is no error: the fit's summary names it.
pub fn infer(cascades: &Cascades, settings: &Settings, monitor: &dyn Monitor) -> Result<Fit> {
    infer_here(cascades, &DataSummary::of(cascades), settings, monitor)
}

pub(crate) fn infer_here(
    cascades: &Cascades,
    data: &DataSummary,
    settings: &Settings,
    monitor: &dyn Monitor,
) -> Result<Fit> {
    let checked = settings.checked_for(cascades, data.clock())?;
    let remedies = remedies(&checked, cascades, settings.method.has_rates());
    let monitor = &Paced::new(monitor, cascades.names().len(), remedies)?;
    match checked {
        CheckedSettings::NetInf(netinf) => baselines::netinf(cascades, data, netinf, monitor),
        CheckedSettings::Connie(connie, rho) => {
            Ok(baselines::connie(cascades, data, connie, &[rho], monitor)?.remove(0))
        }
        CheckedSettings::Refined(_) | CheckedSettings::Mle(_) => {
            // All rounds and the test for drift then share one index.
            let _index = tests_drift(cascades, settings).then(|| Occurrences::new(cascades));
            infer_in_rounds(cascades, data, settings, checked, &mut |round, targets| {
                round.run(cascades, targets, monitor)
            })
        }
    }
}

/// Runs `mle` or `refined`, and leaves all per-target work to `run`.
pub(crate) fn infer_in_rounds(
    cascades: &Cascades,
    data: &DataSummary,
    settings: &Settings,
    checked: CheckedSettings,
    run: &mut Runner<'_>,
) -> Result<Fit> {
    let start = Instant::now();
    let estimator = Estimator::new(cascades, checked, settings.periods_of(cascades, data.clock())?, run)?;
    let targets: Vec<NodeId> = cascades.names().ids().collect();
    let outcomes = run(&estimator.last_round(), &targets)?;
    let mut fit = estimator.assemble(cascades.names(), outcomes, data)?;
    if tests_drift(cascades, settings) {
        fit.note_drift(cascades);
    }
    fit.summary.seconds = start.elapsed().as_secs_f64();
    Ok(fit)
}

fn tests_drift(cascades: &Cascades, settings: &Settings) -> bool {
    settings.periods.is_none() && cascades.repeats().is_first()
}
