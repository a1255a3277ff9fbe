//! No bytes make a reader panic, and what a writer writes reads back.

use std::collections::BTreeSet;

use netrate_core::{Cascades, Edge, NamesBuilder, Network, Window};
use netrate_io::{
    CascadeFormat, Clock, NetworkFormat, TimeUnit, WriteOptions, write_cascades, write_network,
};
use proptest::collection::{btree_set, vec};
use proptest::prelude::*;
use proptest::sample::{Index, select, subsequence};
use proptest::test_runner::RngSeed;

use crate::reading::{edge_rows, gzip, observed, options, try_edges, try_events};
use crate::{forms, networks, workbooks};

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// Pieces that mean something to some reader.
const PIECES: &[&str] = &[
    ",",
    ";",
    "\t",
    "|",
    " ",
    "\n",
    "\r",
    "\"",
    "'",
    "=",
    "-",
    "+",
    "@",
    "#",
    "%",
    "<",
    ">",
    "&",
    "/",
    ":",
    ".",
    "0",
    "1",
    "007",
    "NA",
    "inf",
    "1e308",
    "é",
    "日",
    "🦀",
    "\u{a0}",
    "\u{feff}",
    "node",
    "time",
    "source",
    "2024-03-15",
    "T12:30",
    "Z",
    "pm",
    "99999999999",
];

/// A sound file after a few cuts, and insertions of pieces or of any bytes.
fn damaged(files: Vec<Vec<u8>>) -> impl Strategy<Value = Vec<u8>> {
    let insertion = prop_oneof![4 => select(PIECES).prop_map(|piece| piece.as_bytes().to_vec()), 1 => vec(any::<u8>(), 0..4)];
    (select(files), vec((any::<Index>(), 0..4_usize, insertion), 1..6)).prop_map(|(mut file, edits)| {
        for (place, cut, insertion) in edits {
            let start = place.index(file.len() + 1);
            file.splice(start..(start + cut).min(file.len()), insertion);
        }
        file
    })
}

fn text_files() -> Vec<Vec<u8>> {
    let dated = "cascade,node,time\na,x,13/01/2024 2:30 pm +01:00\na,y,2024-03-15T10:00:00.5Z\n";
    forms::FORMS.iter().chain(networks::FORMS).chain([&dated]).map(|form| form.as_bytes().to_vec()).collect()
}

fn name() -> impl Strategy<Value = String> {
    let trim = |pieces: Vec<&str>| {
        pieces.concat().trim_matches(|letter: char| letter.is_whitespace() || letter == '\u{feff}').to_owned()
    };
    vec(select(PIECES), 1..4).prop_map(trim).prop_filter("a name is not empty", |name| !name.is_empty())
}

fn network() -> impl Strategy<Value = Network> {
    let columns = subsequence(&["rate", "probability", "gain", "rate_1", "a <b>, c"], 0..=5);
    let values = vec(
        prop_oneof![proptest::num::f64::ANY, 0.0..10.0, (0..5000).prop_map(|n| f64::from(n) / 1000.0)],
        40,
    );
    (vec((name(), name()), 0..8), columns, values).prop_map(|(pairs, columns, values)| {
        let mut builder = NamesBuilder::default();
        let keys: Vec<_> =
            pairs.iter().map(|(source, target)| (builder.insert(source), builder.insert(target))).collect();
        let (names, ids) = builder.finish();
        let edges: BTreeSet<Edge> = keys
            .iter()
            .map(|(source, target)| Edge { source: ids[source.index()], target: ids[target.index()] })
            .collect();
        let network = Network::new(names, edges.into_iter().rev().collect()).unwrap();
        columns.iter().zip(values.chunks(8)).fold(network, |network, (column, values)| {
            let valid =
                |&value: &f64| if column.starts_with("rate") { value.abs().min(f64::MAX) } else { value };
            let values = values[..network.edges().len()].iter().map(valid).collect();
            network.with_column(column, values).unwrap()
        })
    })
}

/// Whether SNAP text, which has no quotes, can hold `name`.
fn suits_snap(name: &str) -> bool {
    !name.contains(['\n', '\r']) && name.contains(|letter| letter != ',')
}

proptest! {
    #![proptest_config(config(3000))]

    #[test]
    fn no_text_makes_a_reader_panic(
        file in prop_oneof![
            8 => damaged(text_files()),
            1 => vec(select(PIECES), 0..30).prop_map(|pieces| pieces.concat().into_bytes()),
            1 => vec(any::<u8>(), 0..200),
        ],
        flags in select(&["", "", "", "format=snap", "format=pairs", "format=wide", "columns=1,2,3", "encoding=utf-16"][..]),
    ) {
        if let Ok(events) = try_events(&file, &options(flags)) {
            prop_assert!(observed_count(events) > 0);
        }
        _ = try_edges(&file, flags);
    }
}

/// The events that were read, wherever observation then puts them.
fn observed_count(events: netrate_io::Events) -> usize {
    let count = events.log.event_count();
    if let Ok(cascades) = events.log.observe(Window::Latest) {
        cascades.iter().for_each(|cascade| _ = events.clock.format(cascade.end));
    }
    count
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn no_packed_file_makes_a_reader_panic(
        file in damaged(vec![gzip(forms::CLEAN), workbooks::workbook(&[("Data", workbooks::LONG)]), b"PAR1\x15\x04\0\0\0PAR1".into()]),
    ) {
        _ = (try_events(&file, &options("")), try_edges(&file, ""));
    }

    #[test]
    fn networks_read_back(network in network()) {
        let formats = ["e.csv", "e.tsv", "e.txt", "e.graphml", "e.parquet"].map(NetworkFormat::of_path);
        for format in formats.into_iter().flatten() {
            let mut file = Vec::new();
            let written = write_network(&mut file, &network, format, &WriteOptions::default());
            prop_assert_eq!(written.is_ok(), format != NetworkFormat::Snap || network.names().iter().all(suits_snap));
            if written.is_err() || format == NetworkFormat::Snap && network.names().is_empty() {
                continue;
            }
            let mut expected = Network::new(network.names().clone(), network.edges().into()).unwrap();
            for (name, values) in network.columns().filter(|(name, _)| !format.left_out(&network).contains(name)) {
                expected = expected.with_column(name, values.into()).unwrap();
            }
            let read = try_edges(&file, "").map_err(|error| TestCaseError::fail(format!("{format:?}: {error}")))?;
            prop_assert_eq!(edge_rows(&read.network), edge_rows(&expected), "{:?}", format);
            prop_assert_eq!(read.network.names(), network.names());
        }
    }

    #[test]
    fn cascades_read_back(rows in vec((name(), name(), prop_oneof![-1e9..1e9, 0.0..1e-9, Just(1.234)]), 1..12), ends: bool) {
        let cascades = Cascades::from_events(rows, Window::Latest).unwrap();
        let mut settings = WriteOptions::default();
        settings.ends = ends;
        for format in [CascadeFormat::Csv, CascadeFormat::Tsv, CascadeFormat::Snap] {
            let mut file = Vec::new();
            let written = write_cascades(&mut file, &cascades, format, &settings);
            prop_assert_eq!(written.is_ok(), format != CascadeFormat::Snap || cascades.names().iter().all(suits_snap));
            if written.is_ok() {
                let read = try_events(&file, &options("")).map_err(|error| TestCaseError::fail(format!("{format:?}: {error}")))?;
                let read = read.log.observe(Window::Until(cascades.report().latest)).unwrap();
                prop_assert_eq!(read.fingerprint(), cascades.fingerprint(), "{:?}", format);
            }
        }
    }

    #[test]
    fn dates_read_back(milliseconds in btree_set(-4_000_000_000_000..4_000_000_000_000_i64, 1..6)) {
        let days = |count: i64| TimeUnit::Millisecond.convert(count as f64, TimeUnit::Day);
        let rows = milliseconds.iter().map(|&count| ("c", count.to_string(), days(count)));
        let cascades = Cascades::from_events(rows, Window::Latest).unwrap();
        let (mut file, mut settings) = (Vec::new(), WriteOptions::default());
        settings.clock = Clock::calendar(TimeUnit::Day);
        write_cascades(&mut file, &cascades, CascadeFormat::Csv, &settings).unwrap();
        let read = observed(try_events(&file, &options("")).unwrap());
        for (read, written) in read.get(0).times.iter().zip(cascades.get(0).times) {
            prop_assert!((read - written).abs() < days(1) / 500.0);
        }
    }
}
