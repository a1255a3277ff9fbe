//! How the tests read bytes, and what they compare.

use std::io::Write;

use netrate_core::{Cascades, Network, Window};
use netrate_io::{Edges, Events, Input, ReadOptions, Result, read_events, read_network};

/// Options from flags such as `date-order=dmy skip-missing`.
pub(crate) fn options(flags: &str) -> ReadOptions {
    let mut options = ReadOptions::default();
    for flag in flags.split_whitespace() {
        match flag.split_once('=').unwrap_or((flag, "")) {
            ("format", value) => options.format = Some(value.parse().unwrap()),
            ("columns", value) => options.columns = Some(value.split(',').map(Into::into).collect()),
            ("where", value) => options.filters.push(value.parse().unwrap()),
            ("encoding", value) => options.encoding = Some(value.into()),
            ("sheet", value) => options.sheet = Some(value.into()),
            ("decimal-mark", value) => options.decimal_mark = Some(value.parse().unwrap()),
            ("date-order", value) => options.date_order = Some(value.parse().unwrap()),
            ("time-unit", value) => options.time_unit = Some(value.parse().unwrap()),
            ("utc-offset", value) => options.utc_offset = Some(value.into()),
            ("skip-missing", _) => options.skip_missing = true,
            _ => panic!("unknown flag {flag}"),
        }
    }
    options
}

pub(crate) fn try_events(file: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Events> {
    read_events(Input::reader("file", file.as_ref()), options)
}

pub(crate) fn try_edges(file: impl AsRef<[u8]>, flags: &str) -> Result<Edges> {
    read_network(Input::reader("file", file.as_ref()), &options(flags))
}

#[track_caller]
pub(crate) fn events(file: impl AsRef<[u8]>, flags: &str) -> Events {
    let text = String::from_utf8_lossy(file.as_ref());
    try_events(&file, &options(flags)).unwrap_or_else(|error| panic!("{error} in {text:.300}"))
}

pub(crate) fn observed(events: Events) -> Cascades {
    events.log.observe(Window::Latest).unwrap()
}

/// All cascades without their labels, as `ann@0 bob@1.5 | bob@2`, with times as the clock prints them.
pub(crate) fn outline(events: Events) -> String {
    let (clock, cascades) = (events.clock, observed(events));
    let cascade = |cascade: netrate_core::Cascade| {
        let event = |(&node, &time)| format!("{}@{}", cascades.names().name(node), clock.format(time));
        cascade.nodes.iter().zip(cascade.times).map(event).collect::<Vec<_>>().join(" ")
    };
    cascades.iter().map(cascade).collect::<Vec<_>>().join(" | ")
}

/// Each edge as `source>target rate=0.5`, with numbers that differ if their bits do.
pub(crate) fn edge_rows(network: &Network) -> Vec<String> {
    let row = |(index, edge): (usize, &netrate_core::Edge)| {
        let values: String =
            network.columns().map(|(name, values)| format!(" {name}={:?}", values[index])).collect();
        format!("{}>{}{values}", network.names().name(edge.source), network.names().name(edge.target))
    };
    network.edges().iter().enumerate().map(row).collect()
}

/// Asserts that reading failed with a message that has all `parts`.
#[track_caller]
pub(crate) fn assert_refused<T>(result: Result<T>, parts: &[&str]) {
    let Err(error) = result else { panic!("read, though {parts:?} was expected") };
    let message = error.to_string();
    assert!(parts.iter().all(|part| message.contains(part)), "{parts:?} is not all in: {message}");
}

/// Asserts that one warning has all `parts`.
#[track_caller]
pub(crate) fn assert_warned(warnings: &[String], parts: &[&str]) {
    let has_all = |warning: &String| parts.iter().all(|part| warning.contains(part));
    assert!(warnings.iter().any(has_all), "{parts:?} is in none of {warnings:?}");
}

pub(crate) fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}
