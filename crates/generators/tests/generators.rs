//! The generators against the counts and distributions that they promise.

use netrate_core::{Network, Result};
use netrate_generators::{ForestFire, Initiator, Rates, kronecker};

fn draw(initiator: &str, nodes: usize, edges: usize, seed: u64) -> Result<Network> {
    kronecker(&initiator.parse()?, nodes, edges, seed)
}

fn refusal<T: std::fmt::Debug>(result: Result<T>) -> String {
    result.unwrap_err().to_string()
}

#[test]
fn kronecker_has_the_exact_edge_count_and_depends_on_the_seed_alone() -> Result<()> {
    for (initiator, nodes) in
        [("random", 1024), ("hierarchical", 1024), ("core-periphery", 1024), ("1,2,0;0,1,2;2,0,1", 729)]
    {
        let network = draw(initiator, nodes, 2048, 1)?;
        assert_eq!((network.names().len(), network.edges().len()), (nodes, 2048));
        assert!(network.edges().iter().all(|edge| edge.source != edge.target));
        assert_eq!(network, draw(initiator, nodes, 2048, 1)?);
        assert_ne!(network, draw(initiator, nodes, 2048, 2)?);
        assert_eq!(initiator.parse::<Initiator>()?.to_string(), initiator);
    }
    Ok(())
}

#[test]
fn kronecker_fills_the_quadrants_by_the_initiator() -> Result<()> {
    let network = draw("0.4,0.3;0.2,0.1", 1 << 16, 20_000, 3)?;
    let mut shares = [0.0_f64; 4];
    for edge in network.edges() {
        shares[(edge.source.index() >> 15) * 2 + (edge.target.index() >> 15)] += 1.0 / 20_000.0;
    }
    assert!(shares.iter().zip([0.4, 0.3, 0.2, 0.1]).all(|(a, b)| (a - b).abs() < 0.015), "{shares:?}");
    Ok(())
}

#[test]
fn kronecker_refuses_what_it_cannot_give() -> Result<()> {
    assert_eq!(draw("random", 8, 56, 1)?.edges().len(), 56);
    assert!(refusal(draw("random", 8, 57, 1)).contains("0 to 56 edges"));
    assert!(refusal(draw("1,1;0,1", 8, 20, 1)).contains("0 to 19 edges"));
    assert!(refusal(draw("1,1e-30;1e-30,1", 4, 5, 1)).contains("ask for fewer"));
    assert!(refusal(draw("random", 1000, 5, 1)).contains("512 and 1024"));
    for text in ["", "ring", "1", "1,2;3", "1,-1;1,1", "1,NaN;1,1", "0,0;0,0"] {
        assert!(refusal(text.parse::<Initiator>()).starts_with("invalid initiator"), "{text}");
    }
    Ok(())
}

#[test]
fn forest_fire_meets_an_edge_count() -> Result<()> {
    let mut fire = ForestFire::new(1024);
    for (count, seed) in [1023, 1500, 2422, 10_000].into_iter().flat_map(|n| (0..5).map(move |s| (n, s))) {
        fire.edges = Some(count);
        let network = fire.generate(seed)?;
        assert!(network.edges().len().abs_diff(count) <= count / 100);
        assert!(network.edges().iter().all(|edge| edge.source > edge.target));
        assert_eq!(network, fire.generate(seed)?);
    }
    Ok(())
}

#[test]
fn a_fire_that_never_spreads_gives_a_tree() -> Result<()> {
    let mut fire = ForestFire::new(50);
    (fire.forward, fire.backward) = (0.0, 0.0);
    assert!(fire.generate(1)?.edges().iter().map(|edge| edge.source.0).eq(1..50));
    fire.edges = Some(100);
    assert!(refusal(fire.generate(1)).contains("within 1% of 100"));
    fire.edges = Some(10);
    assert!(refusal(fire.generate(1)).contains("49 to 1225 edges"));
    fire.forward = 1.0;
    assert!(refusal(fire.generate(1)).starts_with("invalid forward"));
    Ok(())
}

#[test]
fn rates_have_their_distribution_for_every_kernel() -> Result<()> {
    let network = draw("random", 1024, 20_000, 1)?;
    // The quantiles at 15.87%, 50% and 84.13%.
    for (text, quantiles) in [
        ("uniform:1,3", [1.3174, 2.0, 2.6826]),
        ("lognormal:2,0.5", [1.2131, 2.0, 3.2974]),
        ("equal:0.5", [0.5; 3]),
    ] {
        let rates: Rates = text.parse()?;
        assert_eq!(rates.to_string(), text);
        let network = rates.assign(network.clone(), &"exp+ray".parse()?, 1)?;
        for column in ["rate_1", "rate_2"] {
            let mut drawn = network.column(column).unwrap().to_vec();
            drawn.sort_by(f64::total_cmp);
            for (rank, expected) in [3174, 10_000, 16_826].into_iter().zip(quantiles) {
                assert!((drawn[rank] / expected - 1.0).abs() < 0.02, "{text}: {} at {rank}", drawn[rank]);
            }
        }
    }
    for text in ["uniform", "uniform:2,1", "uniform:0,1", "lognormal:1,-1", "equal:inf", "gamma:1,1"] {
        assert!(refusal(text.parse::<Rates>()).starts_with("invalid rates"), "{text}");
    }
    Ok(())
}
