//! The columns that a model's terms give each target.
//!
//! A kernel gives one column for each source, which is zero in most rows. Every other term gives a few *common*
//! columns. Their hazards depend on the cascade and the time alone, so all targets see the same ones, and weigh
//! them with rates of their own. The solver, the sampler, scores and trees know terms only through this module.

use std::mem;

use foldhash::HashMap;
use serde::{Deserialize, Serialize};

use crate::decay::Decay;
use crate::{Cascade, Error, Kernel, Model, NodeId, Result, Term};

/// One column of a target's problem.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Origin {
    /// The common column at this index.
    Common(usize),
    /// The edge from a source, under the model's kernel at an index.
    Edge(NodeId, usize),
}

/// A cause of infection that acts on every node.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CommonCause {
    /// The hazard 1 from the start of each cascade.
    Background,
    /// The hazard `Σ_j M_jg h(t − t_j)` over all earlier events, where `M_jg` is j's membership of the group.
    Crowd {
        /// The index of the model's kernel.
        kernel: usize,
        /// The index of the group.
        group: usize,
    },
}

/// A model with all that its columns need: for crowds, each node's membership of each group.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Columns {
    model: Model,
    groups: usize,
    /// By node and then by group.
    memberships: Vec<f64>,
}

impl Columns {
    /// The columns of a model without crowds.
    pub fn new(model: Model) -> Result<Self> {
        if model.has_crowd() {
            let reason = "the groups of `crowd` are learnt from cascades, so only a fit has them";
            return Err(Error::setting("model", reason));
        }
        Ok(Self { model, groups: 0, memberships: Vec::new() })
    }

    /// The columns of `model` with crowds of so many `groups`. `memberships` are by node and then by group.
    pub fn with_crowds(model: &Model, groups: usize, memberships: Vec<f64>) -> Result<Self> {
        let others = model.terms().filter(|term| !matches!(term, Term::Crowd { .. }));
        let model = Model::from_terms(others.chain([Term::Crowd { groups: Some(groups) }]))?;
        match memberships.iter().find(|value| !(value.is_finite() && **value >= 0.0)) {
            Some(value) => {
                Err(Error::Data(format!("a membership is {value}, not a finite number of at least 0")))
            }
            None => Ok(Self { model, groups, memberships }),
        }
    }

    /// Fails unless each of so many `nodes` has its memberships.
    pub fn check_nodes(&self, nodes: usize) -> Result<()> {
        if self.memberships.len() == nodes * self.groups {
            return Ok(());
        }
        Err(Error::Data(format!(
            "each of the {nodes} nodes needs one membership per group of `{}`",
            self.model
        )))
    }

    /// The model.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The model's kernels.
    #[inline]
    pub fn kernels(&self) -> &[Kernel] {
        self.model.kernels()
    }

    /// The number of the crowds' groups, which is 0 without crowds.
    #[inline]
    pub fn groups(&self) -> usize {
        self.groups
    }

    /// How much an event of `node` adds to each group's crowd.
    #[inline]
    pub fn memberships(&self, node: NodeId) -> &[f64] {
        &self.memberships[node.index() * self.groups..][..self.groups]
    }

    /// The causes of the common columns, in order.
    pub fn common(&self) -> impl Iterator<Item = CommonCause> + use<> {
        let groups = self.groups;
        let crowds = (0..self.kernels().len())
            .flat_map(move |kernel| (0..groups).map(move |group| CommonCause::Crowd { kernel, group }));
        self.model.has_background().then_some(CommonCause::Background).into_iter().chain(crowds)
    }

    /// The number of common columns.
    pub fn common_count(&self) -> usize {
        usize::from(self.model.has_background()) + self.kernels().len() * self.groups
    }

    /// The same columns for other nodes: `ids` has the present id of each. One without is in no crowd.
    pub fn renumbered(&self, ids: &[Option<NodeId>]) -> Self {
        let none = vec![0.0; self.groups];
        let memberships = ids.iter().flat_map(|id| id.map_or(&none[..], |node| self.memberships(node)));
        Self { model: self.model.clone(), groups: self.groups, memberships: memberships.copied().collect() }
    }

    /// The hazard of each common column at `time` of `cascade`.
    pub fn common_hazards(&self, cascade: Cascade<'_>, time: f64) -> Vec<f64> {
        self.sum_common(cascade, time, f64::from(time > cascade.start()), Kernel::hazard)
    }

    /// With repeats, the common hazards of each event's node at `lag` after it, by event and then by column. It
    /// takes linear time, given the `decays` of each kernel.
    ///
    /// A node is not part of the crowd that acts on it: what its own events do is its edge to itself.
    pub fn common_hazards_along(&self, cascade: Cascade<'_>, lag: f64, decays: &[Vec<Decay>]) -> Vec<f64> {
        let (count, background) = (self.common_count(), usize::from(self.model.has_background()));
        let mut hazards = vec![0.0; cascade.times.len() * count];
        for (event, time) in cascade.times.iter().enumerate().filter(|_| background > 0) {
            hazards[event * count] = f64::from(time + lag > cascade.start());
        }
        for (kernel, decays) in decays.iter().enumerate().filter(|_| self.groups > 0) {
            for decay in decays {
                // Each group's sum and each node's, just after the last event that it holds.
                let (mut sums, mut last) = (vec![0.0; self.groups], cascade.start());
                let mut by_node = HashMap::<NodeId, (f64, f64)>::default();
                let events = cascade.nodes.iter().zip(cascade.times);
                let mut earlier = events.clone().peekable();
                for (row, (node, time)) in hazards.chunks_mut(count).zip(events) {
                    while let Some((&other, &at)) = earlier.next_if(|(_, at)| **at < time + lag) {
                        let left = decay.left_after(at - mem::replace(&mut last, at));
                        sums.iter_mut()
                            .zip(self.memberships(other))
                            .for_each(|(sum, m)| *sum = *sum * left + m);
                        let (sum, then) = by_node.entry(other).or_insert((0.0, at));
                        *sum = *sum * decay.left_after(at - mem::replace(then, at)) + 1.0;
                    }
                    let own = by_node
                        .get(node)
                        .map_or(0.0, |(sum, then)| sum * decay.left_after(time + lag - then));
                    let (left, row) =
                        (decay.left_after(time + lag - last), &mut row[background + kernel * self.groups..]);
                    for ((hazard, sum), membership) in row.iter_mut().zip(&sums).zip(self.memberships(*node))
                    {
                        *hazard += decay.height * remainder(left * sum, membership * own);
                    }
                }
            }
        }
        hazards
    }

    /// Takes the events of `node`, which have the exposure `own` under each kernel, out of the crowds' `exposures`.
    pub fn leave_out(&self, node: NodeId, own: impl Fn(usize) -> f64, exposures: &mut [f64]) {
        for (cause, exposure) in self.common().zip(exposures) {
            if let CommonCause::Crowd { kernel, group } = cause {
                *exposure = remainder(*exposure, self.memberships(node)[group] * own(kernel));
            }
        }
    }

    /// The exposure of each common column from the start of `cascade` until `time`.
    pub fn common_exposures(&self, cascade: Cascade<'_>, time: f64) -> Vec<f64> {
        self.sum_common(cascade, time, time - cascade.start(), Kernel::exposure)
    }

    fn sum_common(
        &self,
        cascade: Cascade<'_>,
        time: f64,
        background: f64,
        curve: impl Fn(Kernel, f64) -> f64,
    ) -> Vec<f64> {
        let mut sums = Vec::from_iter(self.model.has_background().then_some(background));
        for &kernel in self.kernels().iter().filter(|_| self.groups > 0) {
            let first = sums.len();
            sums.resize(first + self.groups, 0.0);
            for (&node, earlier) in cascade.nodes.iter().zip(cascade.times).take_while(|(_, at)| **at < time)
            {
                let value = curve(kernel, time - earlier);
                sums[first..].iter_mut().zip(self.memberships(node)).for_each(|(sum, m)| *sum += m * value);
            }
        }
        sums
    }
}

/// The `whole` of a sum less a `part` of it, or 0 if that may be rounding error.
#[inline]
fn remainder(whole: f64, part: f64) -> f64 {
    if whole - part > 1e-12 * whole { whole - part } else { 0.0 }
}
