//! NetInf against plain greedy selection, and on awkward input.

use netrate_baselines::{NetInf, default_alpha};
use netrate_core::{Cascades, Edge, Error, Kernel, Monitor, NodeId, Result, Silent, Window, score};

use crate::inputs::{KERNELS, density, on_threads, retimed, simulated, time_of};

/// The part of NetInf's objective that belongs to `target`.
fn objective(cascades: &Cascades, kernel: Kernel, alpha: f64, target: NodeId, edges: &[Edge]) -> f64 {
    let terms = cascades.iter().filter_map(|cascade| {
        let time = time_of(target, cascade)?;
        let parents = edges.iter().filter(|edge| edge.target == target);
        let delays = parents.filter_map(|edge| Some(time - time_of(edge.source, cascade)?));
        Some(delays.map(|delay| density(kernel, alpha, delay)).fold(1e-64, f64::max).ln())
    });
    terms.sum()
}

#[test]
fn every_choice_has_the_largest_gain_until_none_is_left() -> Result<()> {
    for (seed, kernel) in (0..).zip(KERNELS) {
        // Rounding to a quarter makes many ties, and many delays of exactly δ.
        let cascades = retimed(&simulated(kernel, 16, 40, seed)?.1, |time| (time * 4.0).round() / 4.0)?;
        let mut netinf = NetInf::new(kernel);
        netinf.alpha = Some(0.7);
        let network = netinf.run(&cascades, &Silent)?;
        let (edges, gains) = (network.edges(), network.column("gain").unwrap());
        assert!(edges.len() > 16, "{kernel}");
        for step in 0..=edges.len() {
            let gain = |edge: Edge| {
                let value = |edges: &[Edge]| objective(&cascades, kernel, 0.7, edge.target, edges);
                value(&[&edges[..step], &[edge]].concat()) - value(&edges[..step])
            };
            let ids = || cascades.names().ids();
            let pairs = ids().flat_map(|source| ids().map(move |target| Edge { source, target }));
            let reported = gains.get(step).copied().unwrap_or(0.0);
            assert!((pairs.map(gain).fold(0.0, f64::max) - reported).abs() < 1e-9, "{kernel}, step {step}");
            assert!(edges.get(step).is_none_or(|&edge| (gain(edge) - reported).abs() < 1e-9));
        }
    }
    Ok(())
}

#[test]
fn a_limit_gives_a_prefix_on_any_number_of_threads() -> Result<()> {
    // Whole times give many equal gains.
    let cascades = retimed(&simulated(Kernel::Exponential, 64, 60, 1)?.1, f64::round)?;
    let mut netinf = NetInf::new(Kernel::Exponential);
    let all = on_threads(1, || netinf.run(&cascades, &Silent))?;
    for limit in [1, 7, 100, all.edges().len() - 1, 1_000_000] {
        netinf.edges = Some(limit);
        let expected = all.select(0..limit.min(all.edges().len()));
        assert_eq!(on_threads(3, || netinf.run(&cascades, &Silent))?, expected);
    }
    Ok(())
}

#[test]
fn some_targets_get_their_edges_of_the_whole_run() -> Result<()> {
    let (cascades, netinf) = (simulated(Kernel::Rayleigh, 32, 50, 2)?.1, NetInf::new(Kernel::Rayleigh));
    let (all, targets) = (netinf.run(&cascades, &Silent)?, [NodeId(8), NodeId(0)]);
    let expected =
        all.select((0..all.edges().len()).filter(|&row| targets.contains(&all.edges()[row].target)));
    assert!(!expected.edges().is_empty());
    assert_eq!(netinf.run_on(&cascades, &targets, &Silent)?, expected);
    assert!(netinf.run_on(&cascades, &[NodeId(32)], &Silent).is_err());
    Ok(())
}

#[test]
fn the_default_rate_finds_the_network_in_any_unit() -> Result<()> {
    for kernel in [Kernel::Exponential, Kernel::PowerLaw { delta: 1.0 }, Kernel::Rayleigh] {
        let (truth, cascades) = simulated(kernel, 64, 1000, 3)?;
        assert_eq!(default_alpha(kernel, &cascades), 1.0);
        for unit in [1e-4, 1.0, 86_400.0] {
            let is_power_law = kernel.min_delay() > 0.0;
            let mut netinf =
                NetInf::new(if is_power_law { Kernel::PowerLaw { delta: unit } } else { kernel });
            netinf.edges = Some(truth.edges().len());
            let network = netinf.run(&retimed(&cascades, |time| 1.7e9 + unit * time)?, &Silent)?;
            assert!(score(&network, &truth).accuracy > 0.75, "{kernel} in units of {unit}");
        }
    }
    Ok(())
}

#[test]
fn ties_and_lone_events_give_no_edge() -> Result<()> {
    let cascades =
        Cascades::from_events([("1", "a", 2.0), ("1", "b", 2.0), ("2", "c", 0.0)], Window::Latest)?;
    assert!(NetInf::new(Kernel::Exponential).run(&cascades, &Silent)?.edges().is_empty());
    Ok(())
}

#[test]
fn bad_settings_are_named_and_cancelling_stops() -> Result<()> {
    struct Cancelled;
    impl Monitor for Cancelled {
        fn is_cancelled(&self) -> bool {
            true
        }
    }
    let cascades = simulated(Kernel::Exponential, 8, 5, 0)?.1;
    let refused = |change: fn(&mut NetInf)| {
        let mut netinf = NetInf::new(Kernel::Exponential);
        change(&mut netinf);
        match netinf.run(&cascades, &Cancelled) {
            Err(Error::Setting { name, .. }) => name,
            Err(Error::Cancelled) => "cancelled",
            other => panic!("{other:?}"),
        }
    };
    assert_eq!(refused(|netinf| netinf.edges = Some(0)), "edges");
    assert_eq!(refused(|netinf| netinf.alpha = Some(f64::NAN)), "alpha");
    assert_eq!(refused(|netinf| netinf.kernel = Kernel::PowerLaw { delta: 0.0 }), "delta");
    assert_eq!(refused(|netinf| netinf.kernel = Kernel::Fading { tau: 1.0 }), "model");
    assert_eq!(refused(|_| ()), "cancelled");
    Ok(())
}
