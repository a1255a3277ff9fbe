//! NetInf and ConNIe as [`Fit`]s.

use std::time::Instant;

use netrate_baselines::{Connie, ConnieFit, NetInf, default_alpha};
use netrate_core::{Cascades, Error, Model, Monitor, Result};

use crate::data::DataSummary;
use crate::inference::CheckedSettings;
use crate::messages::counted;
use crate::{Fit, Method, Settings, Summary};

/// `count` penalties for [`connie_sweep`]: from 0, its densest answer, up to one that leaves nearly no edge.
pub fn connie_rhos(cascades: &Cascades, count: usize) -> Vec<f64> {
    Connie::rho_grid(cascades, count)
}

/// ConNIe's fit for each of `rhos`, which take the place of the settings' own. They share the time evenly.
///
/// Each fit starts from its neighbour's, so this is much faster than one [`infer`](crate::infer) for each.
pub fn connie_sweep(
    cascades: &Cascades,
    settings: &Settings,
    rhos: &[f64],
    monitor: &dyn Monitor,
) -> Result<Vec<Fit>> {
    match settings.checked_for(cascades, Default::default())? {
        CheckedSettings::Connie(method, _) => {
            connie(cascades, &DataSummary::of(cascades), method, rhos, monitor)
        }
        _ => Err(Error::setting("method", format!("a sweep over rho needs connie, not {}", settings.method))),
    }
}

pub(crate) fn connie(
    cascades: &Cascades,
    data: &DataSummary,
    mut connie: Connie,
    rhos: &[f64],
    monitor: &dyn Monitor,
) -> Result<Vec<Fit>> {
    let start = Instant::now();
    connie.alpha.get_or_insert_with(|| default_alpha(connie.kernel, cascades));
    let model = Model::new([connie.kernel], false)?;
    let fits = connie.sweep(cascades, rhos, monitor)?;
    let seconds = start.elapsed().as_secs_f64() / rhos.len() as f64;
    let summarise = |ConnieFit { rho, network, uncertified, .. }| {
        let mut summary = Summary::new(Method::Connie, &model, &network, data);
        (summary.alpha, summary.rho, summary.seconds) = (connie.alpha, Some(rho), seconds);
        summary.note_uncertified(cascades.names(), uncertified);
        Fit::new(network, summary, None, data)
    };
    Ok(fits.into_iter().map(summarise).collect())
}

pub(crate) fn netinf(
    cascades: &Cascades,
    data: &DataSummary,
    mut netinf: NetInf,
    monitor: &dyn Monitor,
) -> Result<Fit> {
    let start = Instant::now();
    netinf.alpha.get_or_insert_with(|| default_alpha(netinf.kernel, cascades));
    let network = netinf.run(cascades, monitor)?;
    let mut summary = Summary::new(Method::NetInf, &Model::new([netinf.kernel], false)?, &network, data);
    (summary.alpha, summary.seconds) = (netinf.alpha, start.elapsed().as_secs_f64());
    match netinf.edges {
        Some(asked) if asked > summary.edges => summary.warnings.push(format!(
            "NetInf stopped at {} of the {asked} asked for: no other edge gains anything",
            counted(summary.edges, "edge")
        )),
        Some(_) => {}
        None => summary.warnings.push(
            "NetInf was given no number of edges, so it lists all that gain anything, the best first".into(),
        ),
    }
    Ok(Fit::new(network, summary, None, data))
}
