//! Hides a known network behind simulated cascades, and scores how much of it each method finds.
//!
//! ```sh
//! cargo run -p netrate --example compare_methods
//! ```

use netrate::generators::{Rates, kronecker};
use netrate::simulator::Simulation;
use netrate::{Fit, Method, Model, Settings, Silent, infer, score};

fn main() -> netrate::Result<()> {
    let (model, seed): (Model, _) = ("exp".parse()?, 1);
    let edges = kronecker(&"hierarchical".parse()?, 128, 256, seed)?;
    let truth = Fit::from_edges(Rates::of_paper(&model).assign(edges, &model, seed)?, Some(model), vec![])?;
    let cascades = truth.simulate(&Simulation::new(1000, 10.0, seed), &Silent)?;

    println!("method   edges  precision  recall");
    for &method in Method::ALL {
        let fit = infer(&cascades, &Settings::new(method), &Silent)?;
        let score = score(&fit.network, &truth.network);
        println!("{method:8} {:5} {:10.2} {:7.2}", score.edges, score.precision, score.recall);
    }
    Ok(())
}
