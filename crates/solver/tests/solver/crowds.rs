//! Crowds and known pairs, against the likelihood written out.

use netrate_core::internal::Columns;
use netrate_core::{Edge, Model, NodeId, Silent};
use netrate_solver::Problem;

use crate::likelihood::Tables;
use crate::simulate;

const NODES: usize = 16;
/// More than fit one vector.
const GROUPS: usize = 10;

#[test]
fn the_optimum_with_crowds_is_certified_among_the_allowed_pairs() {
    let model: Model = "exp+heavy:1+background".parse().unwrap();
    let mut cascades = simulate("exp+background", NODES, 80, 2).1;
    let is_forbidden = |source: usize, target: NodeId| (source + target.index()).is_multiple_of(3);
    let pairs = (0..256).map(|pair| Edge { source: NodeId(pair / 16), target: NodeId(pair % 16) });
    let forbidden: Vec<Edge> = pairs.filter(|edge| is_forbidden(edge.source.index(), edge.target)).collect();
    cascades.restrict(None, &forbidden).unwrap();
    let memberships: Vec<f64> = (0..NODES * GROUPS).map(|index| (index * index % 7) as f64).collect();
    let columns = Columns::with_crowds(&model, GROUPS, memberships.clone()).unwrap();
    let targets: Vec<_> = cascades.names().ids().collect();
    let fits = Problem::with_columns(&cascades, &columns).unwrap().solve(&targets, &Silent).unwrap();
    assert!(fits.iter().any(|fit| fit.common[1..].iter().any(|&rate| rate > 0.0)));

    for fit in fits {
        // A crowd's column is the sum of its members' columns, the forbidden ones too.
        let mut tables = Tables::new(&cascades, &model, fit.target);
        for values in tables.hazards.iter_mut().chain([&mut tables.exposures]) {
            let crowd = |at: usize| {
                (0..NODES)
                    .map(|node| memberships[node * GROUPS + at % GROUPS] * values[at / GROUPS * NODES + node])
                    .sum()
            };
            let crowds: Vec<f64> = (0..2 * GROUPS).map(crowd).collect();
            values.extend(crowds);
        }
        for row in &mut tables.hazards {
            (0..2 * NODES)
                .filter(|column| is_forbidden(column % NODES, fit.target))
                .for_each(|column| row[column] = 0.0);
        }
        let mut rates = vec![0.0; 2 * NODES];
        for parent in &fit.parents {
            assert!(!is_forbidden(parent.source.index(), fit.target));
            rates[parent.kernel * NODES + parent.source.index()] = parent.rate;
        }
        rates.extend(&fit.common);
        let (objective, gap) = tables.judge(&rates);
        assert!(
            fit.certified && (objective - fit.neg_log_likelihood).abs() < 1e-8 && gap < 1e-6,
            "{gap}: {fit:?}"
        );
    }
}
