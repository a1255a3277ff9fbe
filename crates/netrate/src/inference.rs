//! The one place where a method is chosen.

use std::time::Instant;

use netrate_core::{Cascades, Monitor, NodeId, Result};

use crate::intake::Intake;
use crate::job::Runner;
use crate::settings::Recipe;
use crate::strategy::Strategy;
use crate::{Fit, Settings, baselines};

/// Infers the network behind `cascades`.
///
/// A node whose optimum is not certified is no error: the fit's summary names it.
pub fn infer(cascades: &Cascades, settings: &Settings, monitor: &dyn Monitor) -> Result<Fit> {
    infer_here(cascades, &Intake::of(cascades), settings, monitor)
}

pub(crate) fn infer_here(
    cascades: &Cascades,
    intake: &Intake,
    settings: &Settings,
    monitor: &dyn Monitor,
) -> Result<Fit> {
    match settings.recipe_for(cascades)? {
        Recipe::NetInf(netinf) => baselines::netinf(cascades, intake, netinf, monitor),
        Recipe::Connie(connie, rho) => {
            Ok(baselines::connie(cascades, intake, connie, &[rho], monitor)?.remove(0))
        }
        Recipe::Refined(_) | Recipe::Mle(_) => {
            infer_by_jobs(cascades, intake, settings, &mut |job, targets| job.run(cascades, targets, monitor))
        }
    }
}

/// Runs `mle` or `refined`, and leaves all per-target work to `run`.
pub(crate) fn infer_by_jobs(
    cascades: &Cascades,
    intake: &Intake,
    settings: &Settings,
    run: &mut Runner<'_>,
) -> Result<Fit> {
    let start = Instant::now();
    let strategy = Strategy::new(cascades, settings, run)?;
    let targets: Vec<NodeId> = cascades.names().ids().collect();
    let outcomes = run(&strategy.job(), &targets)?;
    let mut fit = strategy.assemble(cascades.names(), outcomes, intake)?;
    fit.summary.seconds = start.elapsed().as_secs_f64();
    Ok(fit)
}
