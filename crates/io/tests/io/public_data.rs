//! Files that other people made read as they are.

use std::path::PathBuf;

use netrate_io::{Format, read_events, read_network};

use crate::reading::{observed, options};

fn path(file: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("NETRATE_DATA").expect("NETRATE_DATA names the folder of public data"))
        .join(file)
}

#[test]
#[ignore = "needs NETRATE_DATA"]
fn cascade_files_need_no_flag() {
    for (file, format, nodes, cascades) in [
        ("netrate-authors/cascades.txt", Format::Snap, 1024, 1001),
        ("snap-netinf/cascades.txt", Format::Snap, 32, 54),
        ("snap-infopath/cascades.txt", Format::Snap, 32, 1000),
        ("memetracker-500/train.txt", Format::Pairs, 498, 7474),
        ("memetracker-500/test.txt", Format::Pairs, 481, 830),
        ("spid/policies.csv", Format::Long, 50, 728),
    ] {
        let events = read_events(path(file), &options("")).unwrap();
        assert_eq!((events.layout.format, &events.warnings[..]), (format, &[][..]), "{file}");
        let read = observed(events);
        assert_eq!((read.names().len(), read.len()), (nodes, cascades), "{file}");
    }
}

#[test]
#[ignore = "needs NETRATE_DATA"]
fn network_files_need_no_flag() {
    for (file, edges, first) in [
        ("netrate-authors/network.txt", 2042, Some(("rate", 0.010002))),
        ("netrate-authors/snap-netinf-2042-edges.info", 2042, Some(("gain", 16750.247251))),
        ("snap-netinf/network.txt", 63, None),
        ("snap-netinf/snap-netinf-63-edges.info", 63, Some(("gain", 3049.810355))),
        ("snap-infopath/network.txt", 57, Some(("rate", 0.010008))),
    ] {
        let network = read_network(path(file), &options("")).unwrap().network;
        assert_eq!(network.edges().len(), edges, "{file}");
        assert_eq!(first.map(|(column, _)| (column, network.column(column).unwrap()[0])), first, "{file}");
    }
}
