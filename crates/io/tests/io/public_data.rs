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
fn cascade_files_need_no_flag_and_no_check_doubts_them() {
    for (file, format, nodes, cascades) in [
        ("netrate-authors/cascades.txt", Format::Snap, 1024, 1001),
        ("snap-netinf/cascades.txt", Format::Snap, 32, 54),
        ("snap-infopath/cascades.txt", Format::Snap, 32, 1000),
        ("memetracker-500/train.txt", Format::Pairs, 498, 7474),
        ("memetracker-500/test.txt", Format::Pairs, 481, 830),
        ("spid/policies.csv", Format::Long, 50, 728),
        ("infopath-dynamic/cascades.txt", Format::Snap, 1024, 20_000),
        ("rdevel-top100/events.csv", Format::Long, 100, 5055),
        ("alarms-18v/events.csv", Format::Long, 18, 55),
        ("alarms-24v/events.csv", Format::Long, 24, 439),
        ("spikes-ren/events.csv", Format::Long, 20, 1),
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

#[test]
#[ignore = "needs NETRATE_DATA"]
fn roots_without_a_time_are_all_that_is_said_of_stack_exchange() {
    let events = read_events(path("stackexchange-christianity/cascades.txt"), &options("")).unwrap();
    let [warning] = &events.warnings[..] else { panic!("{:?}", events.warnings) };
    assert!(warning.contains("the time 0 (589 such cases"), "{warning}");
    assert_eq!((events.log.cascade_count(), events.log.event_count()), (589, 15_327));
}

#[test]
#[ignore = "needs NETRATE_DATA"]
fn no_check_doubts_a_public_network() {
    let truths =
        ["alarms-18v", "alarms-24v", "rdevel-top100", "spikes-ren"].map(|set| format!("{set}/truth.csv"));
    let networks = ["netrate-authors", "snap-netinf", "snap-infopath", "infopath-dynamic"]
        .map(|set| format!("{set}/network.txt"));
    for file in truths.iter().chain(&networks).map(String::as_str).chain(["spid/borders.csv"]) {
        let warnings = read_network(path(file), &options("")).unwrap().warnings;
        assert!(warnings.iter().all(|warning| warning.contains("rate changes over time")), "{warnings:?}");
    }
}
