//! NetInf against the saved output of SNAP's `netinf`, for the exponential model at α = 1.

use std::collections::BTreeSet;
use std::path::Path;
use std::{env, fs};

use netrate_baselines::NetInf;
use netrate_core::{Cascades, Kernel, Result, Silent, Window};

fn read(folder: &str, file: &str) -> String {
    let data = env::var("NETRATE_DATA").expect("NETRATE_DATA names the folder of public data");
    fs::read_to_string(Path::new(&data).join(folder).join(file)).unwrap()
}

/// SNAP has no end of observation, so every event counts.
fn read_cascades(folder: &str) -> Result<Cascades> {
    let text = read(folder, "cascades.txt");
    let mut rows = Vec::new();
    for (number, line) in text.lines().skip_while(|line| !line.is_empty()).enumerate() {
        let fields: Vec<&str> = line.split(',').collect();
        rows.extend(
            fields.chunks_exact(2).map(|pair| (number.to_string(), pair[0], pair[1].parse().unwrap())),
        );
    }
    Cascades::from_events(rows, Window::Latest)
}

fn assert_matches(folder: &str, edges: usize) -> Result<()> {
    let cascades = read_cascades(folder)?;
    let mut netinf = NetInf::new(Kernel::Exponential);
    netinf.edges = Some(edges);
    let network = netinf.run(&cascades, &Silent)?;
    let (gains, name) = (network.column("gain").unwrap(), |node| cascades.names().name(node));

    let info = read(folder, &format!("snap-netinf-{edges}-edges.info"));
    let theirs: Vec<Vec<&str>> = info.lines().skip(1).map(|line| line.split('/').collect()).collect();
    assert_eq!((gains.len(), theirs.len()), (edges, edges));
    for (row, gain) in theirs.iter().zip(gains) {
        // SNAP prints six decimals.
        assert!((row[3].parse::<f64>().unwrap() - gain).abs() <= 1e-6 * gain.max(0.5), "{row:?} has {gain}");
    }
    // Edges with equal gains may come in either order.
    let ours: BTreeSet<_> =
        network.edges().iter().map(|edge| (name(edge.source), name(edge.target))).collect();
    assert_eq!(ours, theirs.iter().map(|row| (row[0], row[1])).collect());
    Ok(())
}

#[test]
#[ignore = "needs NETRATE_DATA"]
fn matches_on_snaps_example() -> Result<()> {
    assert_matches("snap-netinf", 63)
}

#[test]
#[ignore = "needs NETRATE_DATA"]
fn matches_on_the_netrate_authors_file() -> Result<()> {
    assert_matches("netrate-authors", 2042)
}
