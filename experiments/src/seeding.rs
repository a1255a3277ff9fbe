//! What inference is worth: seeds are chosen on an inferred network, and spread on the true one.

use std::cmp::Reverse;

use anyhow::{Context, Result, ensure};
use netrate::{Cascades, Error, Fit, InfluenceSettings, Method, Model, Monitor};
use serde::{Deserialize, Serialize};

use crate::rows::{Seeded, round};
use crate::setting::{Sample, Setting, Source};

/// So many cascades measure a spread, to within about 0.5%.
const RUNS: u32 = 4000;

/// The table `[seeding]` of a config.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Seeding {
    count: usize,
    within: f64,
}

impl Seeding {
    pub(crate) fn check(self, methods: &[Method], setting: &Setting) -> Result<()> {
        let is_simulated = matches!(setting.source, Source::Simulated(_));
        ensure!(is_simulated, "invalid seeding: only a simulated setting has true rates");
        ensure!(
            !methods.contains(&Method::Connie),
            "invalid seeding: ConNIe has no rates to choose seeds by"
        );
        let (count, nodes) = (self.count, setting.labels.nodes.unwrap_or_default());
        ensure!((1..=nodes).contains(&count), "invalid count: {count} is not between 1 and {nodes}");
        Error::check_positive("within", self.within)?;
        Ok(())
    }
}

/// Chooses and measures the seeds of one repetition.
pub(crate) struct Seeder<'a> {
    question: InfluenceSettings,
    count: usize,
    truth: Fit,
    /// The kernels of the setting's model.
    model: Model,
    repetition: usize,
    /// The spread of the seeds that are chosen on the true network.
    best_spread: f64,
    /// The rows of the most active nodes, and of those seeds.
    pub(crate) yardsticks: Vec<Seeded>,
    monitor: &'a dyn Monitor,
}

impl<'a> Seeder<'a> {
    pub(crate) fn new(
        Seeding { count, within }: Seeding,
        setting: &Setting,
        sample: &Sample,
        repetition: usize,
        seed: u64,
        monitor: &'a dyn Monitor,
    ) -> Result<Self> {
        let model = Model::new(setting.labels.model.kernels().iter().copied(), false)?;
        let network = sample.truth.clone().context("seeds need the true network")?;
        let truth = Fit::from_edges(network, Some(model.clone()), Vec::new())?;
        let mut question = InfluenceSettings::within(within);
        question.seed = seed;
        let mut seeder = Self {
            question,
            count,
            truth,
            model,
            repetition,
            best_spread: 0.0,
            yardsticks: Vec::new(),
            monitor,
        };
        seeder.best_spread = seeder.true_spread(seeder.choose(&seeder.truth)?.0)?;
        let by_activity = seeder.true_spread(most_active(&sample.cascades, count))?;
        seeder.yardsticks =
            vec![seeder.row("activity", by_activity, None), seeder.row("truth", seeder.best_spread, None)];
        Ok(seeder)
    }

    /// The row of a method. NetInf counts with its first `best_edges`, which all have the rate that it assumed.
    pub(crate) fn of_fit(&self, fit: &Fit, best_edges: Option<usize>) -> Result<Seeded> {
        let (seeds, promised) = match best_edges.zip(fit.summary.alpha) {
            Some((count, rate)) => {
                let network = fit.network.select(0..count).with_column("rate", vec![rate; count])?;
                self.choose(&Fit::from_edges(network, Some(self.model.clone()), Vec::new())?)?
            }
            None => self.choose(fit)?,
        };
        Ok(self.row(fit.summary.method.name(), self.true_spread(seeds)?, Some(round(promised))))
    }

    /// The best seeds on `fit`, and their spread there.
    fn choose(&self, fit: &Fit) -> Result<(Vec<String>, f64)> {
        let summary = fit.influence(&self.question.clone().choosing(self.count), self.monitor)?.summary;
        Ok((summary.seeds, summary.spread))
    }

    fn true_spread(&self, seeds: Vec<String>) -> Result<f64> {
        let mut question = self.question.clone().with_seeds(seeds);
        question.runs = Some(RUNS);
        Ok(self.truth.influence(&question, self.monitor)?.summary.spread)
    }

    fn row(&self, method: &'static str, spread: f64, promised: Option<f64>) -> Seeded {
        let spread_share = round(spread / self.best_spread);
        Seeded { method, repetition: self.repetition, spread: round(spread), spread_share, promised }
    }
}

/// The `count` nodes that are in the most cascades.
fn most_active(cascades: &Cascades, count: usize) -> Vec<String> {
    let (names, mut events) = (cascades.names(), vec![0usize; cascades.names().len()]);
    cascades.iter().flat_map(|cascade| cascade.nodes).for_each(|node| events[node.index()] += 1);
    let mut nodes: Vec<_> = names.ids().collect();
    nodes.sort_by_key(|node| Reverse(events[node.index()]));
    nodes.into_iter().take(count).map(|node| names.name(node).into()).collect()
}
