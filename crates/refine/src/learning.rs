//! Empirical Bayes: the prior under which the cascades are most likely, by Monte Carlo EM on a panel of targets.
//!
//! Only the assignments of infections to parents are sampled. Rates and idle edges are integrated out (see
//! [`Evidence`](crate::evidence::Evidence)), so a few rounds suffice.

use netrate_core::{Cascades, Model, Result};

use crate::Prior;
use crate::job::{Finding, Job, Runner, Task, unpack};
use crate::panel::{panel, targets_with};
use crate::shortlist::Sampler;
use crate::survey::Survey;

/// The panel has about this many events, and an eighth of all nodes within the bounds below if that is more.
const PANEL_EVENTS: f64 = 10_000.0;
const PANEL_NODES: (usize, usize) = (64, 4096);

/// Learning ends when no parameter has moved by this factor, or after [`MAX_ROUNDS`].
const SETTLED: f64 = 1.1;
const MAX_ROUNDS: usize = 12;

/// Learns the priors of `model`.
pub(crate) fn learn(cascades: &Cascades, model: Model, seed: u64, run: &mut Runner<'_>) -> Result<Sampler> {
    let nodes = cascades.names().len();
    let targets = panel(
        cascades,
        targets_with(PANEL_EVENTS, cascades).max((nodes / 8).clamp(PANEL_NODES.0, PANEL_NODES.1)),
    );
    let survey = Survey::new(cascades, &model);
    let strangers = survey.strangers(&targets);
    let is_kernel = |index: usize| index < model.kernels().len();

    let mut priors = Prior::initial(&model, nodes);
    let sampler = |priors: &[Prior]| survey.sampler(&model, priors, seed);
    for _ in 0..MAX_ROUNDS {
        let outcomes = run(&Job(Task::Learn(sampler(&priors))), &targets)?;
        let findings = unpack(outcomes, &targets, |finding| match finding {
            Finding::Evidence(evidence) if evidence.len() == priors.len() => Some(evidence),
            _ => None,
        })?;
        let mut is_settled = true;
        for (index, prior) in priors.iter_mut().enumerate() {
            let mut evidence = strangers[index].clone();
            findings.iter().for_each(|found| evidence.merge(&found[index]));
            let next = evidence.best_prior(*prior, is_kernel(index).then_some(nodes.max(1)));
            is_settled &= is_close(prior, &next);
            *prior = next;
        }
        if is_settled {
            break;
        }
    }
    Ok(sampler(&priors))
}

fn is_close(a: &Prior, b: &Prior) -> bool {
    let ratios = [
        a.edge_probability / b.edge_probability,
        a.mean_rate / b.mean_rate,
        (a.shape / b.shape).sqrt(),
        libm::exp(a.source_exponent - b.source_exponent),
        libm::exp(a.target_exponent - b.target_exponent),
    ];
    ratios.iter().all(|ratio| (1.0 / SETTLED..SETTLED).contains(ratio))
}
