//! Chosen seeds, against all others.

use netrate_core::{NodeId, Silent};
use netrate_influence::Diffusion;

use crate::exact;
use crate::graphs::{assert_agrees, dynamics, random_graph};

#[test]
fn the_chosen_pair_keeps_its_guarantee_against_brute_force() {
    let mut shares = Vec::new();
    for seed in 0..5 {
        let graph = random_graph("exp", seed);
        let spread = |seeds: &[NodeId]| exact::under_exp(&graph, seeds, 1.0).iter().sum::<f64>();
        let pairs = (0..8).flat_map(|second| (0..second).map(move |first| [NodeId(first), NodeId(second)]));
        let best = pairs.map(|pair| spread(&pair)).fold(0.0, f64::max);

        let choice = Diffusion::new(&graph, 1.0, seed).unwrap().choose(2, None, &Silent).unwrap();
        let [(first, alone), (second, together)] = choice.seeds[..] else { panic!("{choice:?}") };
        assert_agrees(alone, spread(&[first]));
        assert_agrees(together, spread(&[first, second]));
        let share = spread(&[first, second]) / best;
        assert!((0.74..=share).contains(&choice.guarantee), "{choice:?} reaches {share}");
        shares.push(share);
    }
    assert!(shares.iter().all(|&share| share > 0.95), "{shares:?}");
}

/// Node 0 reaches the most, but nodes 1 and 2 together reach more than any pair with it.
#[test]
fn where_greedy_is_not_the_best_the_guarantee_says_so() {
    let from = |source, targets: std::ops::Range<u32>| targets.map(move |target| (source, target));
    let edges: Vec<_> = from(0, 8..19).chain(from(1, 3..13)).chain(from(2, 13..23)).collect();
    let trap = dynamics("exp", 23, &edges, &[("rate", &[1.0; 31])]);
    let choice = Diffusion::new(&trap, f64::INFINITY, 0).unwrap().choose(2, Some(0.95), &Silent).unwrap();
    assert_eq!((choice.seeds[0].0, choice.seeds[1].0, choice.is_cut_short), (NodeId(0), NodeId(1), false));
    assert!((0.75..18.0 / 22.0).contains(&choice.guarantee), "{choice:?}");
}

#[test]
fn a_modest_guarantee_takes_fewer_searches() {
    let graph = random_graph("ray", 0);
    let diffusion = Diffusion::new(&graph, 1.0, 0).unwrap();
    let [modest, high] = [0.5, 0.95].map(|aim| diffusion.choose(1, Some(aim), &Silent).unwrap());
    assert!(modest.guarantee >= 0.5 && high.guarantee >= 0.95 && 20 * modest.searches < high.searches);
}

#[test]
fn all_nodes_can_be_chosen_and_no_more() {
    for graph in [random_graph("exp", 0), dynamics("exp", 8, &[], &[("rate", &[])])] {
        let diffusion = Diffusion::new(&graph, 100.0, 0).unwrap();
        let choice = diffusion.choose(8, None, &Silent).unwrap();
        let mut nodes: Vec<u32> = choice.seeds.iter().map(|(node, _)| node.0).collect();
        nodes.sort_unstable();
        assert_eq!((nodes, choice.seeds[7].1.mean, choice.guarantee), ((0..8).collect(), 8.0, 1.0));
        assert!([0, 9].iter().all(|&count| diffusion.choose(count, None, &Silent).is_err()));
    }
}
