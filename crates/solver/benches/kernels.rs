//! The solver's kernels and the whole solve, on each instruction set of this processor.

use std::hint::black_box;
use std::time::Instant;

use criterion::{BenchmarkId, Criterion, Throughput};
use netrate_core::{Cascades, Dynamics, Model, NodeId, Result, Silent};
use netrate_generators::{Rates, kronecker};
use netrate_simulator::Simulation;
use netrate_solver::{InstructionSet, Problem, Subproblem};

/// The busiest node of a core-periphery network.
const CORE: NodeId = NodeId(0);

fn simulate(model: &Model) -> Result<Cascades> {
    let network =
        Rates::of_paper(model).assign(kronecker(&"core-periphery".parse()?, 512, 1024, 1)?, model, 1)?;
    Simulation::new(1000, 10.0, 1).run(&Dynamics::new(network, model.clone(), vec![])?, &Silent)
}

fn pricing_pass(subproblem: &mut Subproblem<'_>, weights: &[f64]) {
    black_box(subproblem.price(weights));
}

fn column(subproblem: &mut Subproblem<'_>, _: &[f64]) {
    black_box(subproblem.columns(&[(NodeId(1), 0)]));
}

fn main() -> Result<()> {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    for name in ["exp", "pow", "ray", "fading:2", "heavy:2"] {
        let model = name.parse()?;
        let cascades = simulate(&model)?;
        let targets: Vec<_> = cascades.names().ids().collect();
        for set in InstructionSet::available() {
            let problem = Problem::new(&cascades, &model)?.with_instructions(set);
            let mut group = criterion.benchmark_group(name);
            for (label, kernel) in
                [("price", pricing_pass as fn(&mut Subproblem<'_>, &[f64])), ("column", column)]
            {
                let repeat = |times: u64| {
                    let elapsed = problem.open_with(&[CORE], &Silent, |subproblem| {
                        let (weights, start) = (vec![1.0; subproblem.rows()], Instant::now());
                        (0..times).for_each(|_| kernel(subproblem, &weights));
                        Ok(start.elapsed())
                    });
                    elapsed.expect("the core node is solved")[0]
                };
                group.bench_function(BenchmarkId::new(label, set.name()), |bencher| {
                    bencher.iter_custom(repeat)
                });
            }
            group.throughput(Throughput::Elements(cascades.pair_count()));
            group.bench_function(BenchmarkId::new("solve", set.name()), |bencher| {
                bencher.iter(|| problem.solve(&targets, &Silent));
            });
        }
    }
    criterion.final_summary();
    Ok(())
}
