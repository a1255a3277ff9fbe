//! `--only`: runs some methods again, and keeps the saved rows of the others.

use anyhow::{Result, ensure};
use netrate::Method;

use crate::config::{Config, Experiment};
use crate::results::{Results, TABLES};
use crate::table::Table;

/// The keys of a config on which the rows of no single method depend.
const HARMLESS_KEYS: [&str; 7] = ["title", "description", "figure", "tolerance", "out", "threads", "methods"];

/// Fails unless the `saved` rows of the methods outside `only` are those that `config` asks for.
pub(crate) fn check(config: &Config, only: &[Method], saved: &Results) -> Result<()> {
    let (now, then) = (serde_json::to_value(config)?, serde_json::to_value(&saved.record.config)?);
    let is_harmless =
        |key: &str| HARMLESS_KEYS.contains(&key) || only.iter().any(|method| method.name() == key);
    for method in config.methods.iter().filter(|method| !only.contains(method)) {
        let advice = format!("so {method} must run too; leave out --only");
        ensure!(saved.record.config.methods.contains(method), "{}: a method is new, {advice}", saved.name);
        for (key, value) in now.as_object().into_iter().flatten() {
            ensure!(is_harmless(key) || *value == then[key], "{}: `{key}` has changed, {advice}", saved.name);
        }
    }
    Ok(())
}

/// Adds to `fresh` the `saved` rows of the methods outside `only`, in the order that a full run gives them.
pub(crate) fn complete(
    mut fresh: Results,
    experiment: &Experiment,
    only: &[Method],
    saved: &Results,
) -> Result<Results> {
    let is_kept = |name: &str| {
        experiment.config.methods.iter().any(|method| method.name() == name && !only.contains(method))
    };
    for file in TABLES {
        let kept = match saved.table(file)? {
            Some(table) if table.has("method") => table.filter("method", is_kept)?,
            // The one table without methods has the probabilities of `refined`.
            Some(table) if is_kept(Method::Refined.name()) => table,
            _ => continue,
        };
        if kept.len() > 0 {
            let table = match fresh.table(file)? {
                Some(table) => in_order(table.chain(kept)?, experiment)?,
                None => kept,
            };
            fresh.set_table(file, &table)?;
        }
    }
    Ok(fresh)
}

/// By setting, repetition and method. The yardsticks, which are no methods, come last.
fn in_order(table: Table, experiment: &Experiment) -> Result<Table> {
    let Experiment { config, settings, .. } = experiment;
    let key = |((setting, repetition), method): ((&str, f64), &str)| {
        (
            settings.iter().position(|known| known.labels.setting == setting),
            repetition as usize,
            config.methods.iter().position(|known| known.name() == method).unwrap_or(usize::MAX),
        )
    };
    let places = table.texts("setting")?.into_iter().zip(table.numbers("repetition")?);
    let keys = places.zip(table.texts("method")?).map(key).collect();
    Ok(table.sorted_by(keys))
}
