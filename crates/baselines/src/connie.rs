//! ConNIe: a penalised fit of transmission probabilities for each target, then a refit of the surviving edges.

mod member;
mod newton;
mod program;
mod quadratic;

use netrate_core::{Cascades, Edge, Error, Kernel, Monitor, Network, NodeId, Result};

use self::program::Program;
use crate::columns::{Columns, map_targets};
use crate::density::{Density, LN_EPSILON};

/// An edge survives the penalty if its probability stays above this. Some cut is needed: every infection
/// needs a parent, so no penalty, however large, takes all probabilities to zero.
const MIN_PROBABILITY: f64 = 0.01;

/// Weights stay just below 1, so that `1 − w·A` can divide.
const MAX_LN_WEIGHT: f64 = -1e-12;

/// Far beyond the penalty that leaves no edge on any data, and small enough to square.
const MAX_RHO: f64 = 1e15;

/// ConNIe (Myers and Leskovec, NIPS 2010), in the convex penalised form of its paper.
///
/// For each target it finds the transmission probabilities `A` that minimise
///
/// `−Σ_c ln(1 − Π_j (1 − w_cj·A_j)) − Σ_j n_j·ln(1 − A_j) + ρ·Σ_j 1/(1 − A_j)`,
///
/// where `n_j` counts the cascades with `j` and without the target. The weight `w` is the density of the delay,
/// scaled down if its peak is above 1, and at least 1e-64. The edges with `A > 0.01` survive, and are
/// fitted again with `ρ = 0`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Connie {
    /// The shape of the density: exponential, power law or Rayleigh.
    pub kernel: Kernel,
    /// The rate that all edges share, by default [`default_alpha`](crate::default_alpha).
    pub alpha: Option<f64>,
}

/// ConNIe's answer for one penalty.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ConnieFit {
    /// The penalty ρ.
    pub rho: f64,
    /// The edges, sorted, with the refitted column `probability`.
    pub network: Network,
    /// The targets whose penalised fit or refit missed the optimality condition: for every candidate the
    /// derivative vanishes, or is positive at `A = 0`, to within 1e-6 of its terms.
    pub uncertified: Vec<NodeId>,
}

/// One target's share of a [`ConnieFit`].
struct Parents {
    probabilities: Vec<(NodeId, f64)>,
    certified: bool,
}

impl Connie {
    /// A penalty under which an edge survives if it explains more than about one infection.
    pub const DEFAULT_RHO: f64 = 1.0 / MIN_PROBABILITY;

    /// ConNIe at the default rate.
    pub fn new(kernel: Kernel) -> Self {
        Self { kernel, alpha: None }
    }

    /// `count` ascending penalties for a sweep: 0, which gives the densest answer, and then a logarithmic grid up
    /// to a penalty that leaves nearly no edge.
    pub fn rho_grid(cascades: &Cascades, count: usize) -> Vec<f64> {
        let mut infections = vec![0_u32; cascades.names().len()];
        let later = cascades.iter().flat_map(|cascade| &cascade.nodes[1..]);
        later.for_each(|node| infections[node.index()] += 1);
        // An edge that explains t infections has a probability below t/ρ.
        let most = f64::from(infections.into_iter().fold(1, u32::max));
        let (low, high) = (0.5 / MIN_PROBABILITY, 0.5 * most / MIN_PROBABILITY);
        let steps = count.saturating_sub(2).max(1) as f64;
        let grid = (0..).map(|step| (low * libm::pow(high / low, f64::from(step) / steps)).round());
        [0.0].into_iter().chain(grid).take(count).collect()
    }

    /// Returns `rho` if it is a penalty that can be fitted.
    pub fn check_rho(rho: f64) -> Result<f64> {
        match rho {
            0.0..=MAX_RHO => Ok(rho),
            _ => Err(Error::setting("rho", format!("{rho} is not between 0 and {MAX_RHO:e}"))),
        }
    }

    /// The answer for the penalty `rho`.
    pub fn fit(&self, cascades: &Cascades, rho: f64, monitor: &dyn Monitor) -> Result<ConnieFit> {
        Ok(self.sweep(cascades, &[rho], monitor)?.remove(0))
    }

    /// The answer for each of `rhos`, in their order. Each fit starts from that for the next larger penalty.
    pub fn sweep(&self, cascades: &Cascades, rhos: &[f64], monitor: &dyn Monitor) -> Result<Vec<ConnieFit>> {
        self.sweep_on(cascades, rhos, &cascades.names().ids().collect::<Vec<_>>(), monitor)
    }

    /// As [`sweep`](Self::sweep), for the edges into the distinct `targets`.
    pub fn sweep_on(
        &self,
        cascades: &Cascades,
        rhos: &[f64],
        targets: &[NodeId],
        monitor: &dyn Monitor,
    ) -> Result<Vec<ConnieFit>> {
        rhos.iter().try_for_each(|&rho| Self::check_rho(rho).map(drop))?;
        let density = Density::new(self.kernel, self.alpha, cascades)?;
        let excess = density.ln_peak().max(0.0);
        let weight = |delay| libm::exp((density.ln_at(delay) - excess).clamp(LN_EPSILON, MAX_LN_WEIGHT));
        let mut descending = rhos.to_vec();
        descending.sort_by(|a, b| b.total_cmp(a));
        let paths = map_targets(cascades, targets, "fitting probabilities", monitor, |columns, target| {
            columns.build(target, density.min_delay, weight);
            follow_path(columns, &descending, monitor)
        })?;
        let fits = rhos.iter().map(|&rho| {
            let step = descending.partition_point(|&larger| larger > rho);
            assemble(cascades, rho, targets.iter().zip(&paths).map(|(&target, path)| (target, &path[step])))
        });
        fits.collect()
    }
}

/// One target's parents under each penalty, from the sparsest answer to the densest.
fn follow_path(columns: &mut Columns<'_>, descending: &[f64], monitor: &dyn Monitor) -> Result<Vec<Parents>> {
    let misses = columns.misses();
    let mut penalised = Program::new(columns, &misses);
    let steps = descending.iter().map(|&rho| {
        let is_optimal = penalised.solve(rho, monitor)?;
        let mut refit = penalised.restricted_to(|probability| probability > MIN_PROBABILITY);
        let certified = refit.solve(0.0, monitor)? && is_optimal;
        let probabilities = refit.support().map(|(column, chance)| (columns.source(column), chance));
        Ok(Parents { probabilities: probabilities.collect(), certified })
    });
    steps.collect()
}

fn assemble<'a>(
    cascades: &Cascades,
    rho: f64,
    shares: impl Iterator<Item = (NodeId, &'a Parents)>,
) -> Result<ConnieFit> {
    let (mut rows, mut uncertified) = (Vec::new(), Vec::new());
    for (target, parents) in shares {
        rows.extend(parents.probabilities.iter().map(|&(source, chance)| (Edge { source, target }, chance)));
        uncertified.extend((!parents.certified).then_some(target));
    }
    rows.sort_unstable_by_key(|&(edge, _)| edge);
    let (edges, probabilities) = rows.into_iter().unzip();
    let network = Network::new(cascades.names().clone(), edges)?.with_column("probability", probabilities)?;
    Ok(ConnieFit { rho, network, uncertified })
}
