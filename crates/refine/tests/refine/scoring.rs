//! Held-out scores and transmission trees, against cases worked by hand.

use netrate_core::{Cascades, Dynamics, Edge, Network, NodeId, Result, Silent, Window};
use netrate_refine::{Cause, held_out, trees};

fn observe(rows: &[(&str, &str, f64)]) -> Result<Cascades> {
    Cascades::from_events(rows.iter().copied(), Window::Horizon(10.0))
}

/// The nodes `b`, `c` and `d` are at risk for 10, 11 and 13.
fn training() -> Result<Cascades> {
    observe(&[("x", "b", 0.0), ("x", "c", 1.0), ("x", "d", 3.0), ("y", "e", 0.0)])
}

/// The edges b → c, b → d and c → d.
fn dynamics(model: &str, columns: &[(&str, [f64; 3])], background: Vec<f64>) -> Result<Dynamics> {
    let edges = [(0, 1), (0, 2), (1, 2)]
        .map(|(source, target)| Edge { source: NodeId(source), target: NodeId(target) });
    let mut network = Network::new(training()?.names().clone(), edges.into())?;
    for (name, rates) in columns {
        network = network.with_column(name, rates.into())?;
    }
    Dynamics::new(network, model.parse()?, background)
}

/// The new node `a` shifts every id, and `e` is missing.
fn unseen() -> Result<Cascades> {
    observe(&[
        ("p", "b", 0.0),
        ("p", "c", 2.0),
        ("p", "a", 4.0),
        ("p", "d", 5.0),
        ("q", "c", 7.0),
        ("q", "b", 7.0),
    ])
}

#[test]
fn the_held_out_score_is_the_likelihood_with_a_floor() -> Result<()> {
    let fitted = dynamics("ray+background", &[("rate", [0.5, 0.1, 0.2])], vec![0.0, 0.0, 0.3, 0.0])?;
    let found = held_out(&fitted, &training()?, &unseen()?)?;
    let (a, c, e): (f64, f64, f64) = (0.5 / 20.0, 0.5 / 11.0, 0.5 / 10.0);
    let of_a = a.ln() - a * 14.0;
    let of_c = (c + 0.5 * 2.0).ln() - c * 2.0 - 0.5 * 2.0;
    let of_d = f64::ln(0.3 + 0.1 * 5.0 + 0.2 * 3.0) - 0.3 * 15.0 - 0.1 * (12.5 + 50.0) - 0.2 * (4.5 + 50.0);
    assert!((found.log_likelihood - (of_a + of_c + of_d - e * 20.0)).abs() < 1e-12, "{found:?}");
    assert_eq!((found.events, found.unknown_nodes), (3, 1));
    assert_eq!(found.per_event(), found.log_likelihood / 3.0);
    Ok(())
}

#[test]
fn cascades_of_first_events_cannot_be_scored() -> Result<()> {
    let fitted = dynamics("exp", &[("rate", [0.5, 0.1, 0.2])], Vec::new())?;
    let error = held_out(&fitted, &training()?, &observe(&[("p", "b", 0.0), ("p", "c", 0.0)])?).unwrap_err();
    assert!(error.to_string().starts_with("there is nothing to score"));
    Ok(())
}

#[test]
fn trees_share_each_infection_by_hazard() -> Result<()> {
    let columns = [("rate_1", [0.5, 0.1, 0.0]), ("rate_2", [0.0, 0.1, 0.1])];
    let fitted = dynamics("exp+ray+background", &columns, vec![0.0, 0.0, 0.1, 0.0])?;
    let cascades = unseen()?;
    let name = |node| cascades.names().name(node);
    let rows = |max_parents| -> Result<Vec<String>> {
        let rows = trees(&fitted, &cascades, max_parents, &Silent)?.into_iter().map(|row| {
            let cause = if let Cause::Parent(parent) = row.cause {
                name(parent).into()
            } else {
                format!("{:?}", row.cause)
            };
            format!("{} {} {cause} {:.3}", cascades.label(row.cascade), name(row.node), row.probability)
        });
        Ok(rows.collect())
    };
    let mut expected = vec![
        "q b Root 1.000",
        "q c Root 1.000",
        "p b Root 1.000",
        "p c b 1.000",
        "p a Unexplained 1.000",
        "p d b 0.600",
        "p d c 0.300",
        "p d Background 0.100",
    ];
    assert_eq!(rows(3)?, expected);
    expected.drain(6..);
    assert_eq!(rows(1)?, expected);
    assert!(rows(0).is_err());
    Ok(())
}
