//! What must not change an answer, and what must end a run.

use netrate_core::{Dynamics, Error, Model, Monitor, NodeId, Silent};
use netrate_generators::{Rates, kronecker};
use netrate_influence::Diffusion;

fn network() -> Dynamics {
    let model: Model = "ray".parse().unwrap();
    let edges = kronecker(&"core-periphery".parse().unwrap(), 512, 1024, 1).unwrap();
    Dynamics::new(Rates::of_paper(&model).assign(edges, &model, 1).unwrap(), model, vec![]).unwrap()
}

#[test]
fn neither_threads_nor_the_order_of_edges_matter() {
    let answers = |dynamics: &Dynamics, threads, seed| {
        let diffusion = Diffusion::new(dynamics, 3.0, seed).unwrap();
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            (
                diffusion.node_spreads(Some(50), &Silent).unwrap(),
                diffusion.spread_of(&[NodeId(7), NodeId(0)], None, &Silent).unwrap(),
                diffusion.choose(10, Some(0.7), &Silent).unwrap(),
            )
        })
    };
    let given = network();
    let reversed =
        Dynamics::new(given.network().select((0..1024).rev()), given.model().clone(), vec![]).unwrap();
    let (one, other) = (answers(&given, 1, 0), answers(&given, 1, 1));
    assert_eq!(one, answers(&reversed, 5, 0));
    assert!(one.0 != other.0 && one.1 != other.1 && one.2 != other.2);
}

#[test]
fn a_monitor_can_stop_every_question() {
    struct Stop;
    impl Monitor for Stop {
        fn is_cancelled(&self) -> bool {
            true
        }
    }
    let dynamics = network();
    let diffusion = Diffusion::new(&dynamics, 3.0, 0).unwrap();
    assert_eq!(diffusion.node_spreads(None, &Stop), Err(Error::Cancelled));
    assert_eq!(diffusion.spread_of(&[NodeId(0)], None, &Stop), Err(Error::Cancelled));
    assert_eq!(diffusion.choose(3, None, &Stop), Err(Error::Cancelled));
}
