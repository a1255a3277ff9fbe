//! Files of many blocks give the same events, warnings and errors on any number of threads.

use netrate_core::{Cascades, Window};

use crate::reading::{observed, options, try_events};

const CASCADES: usize = 20_000;
const ENDINGS: [&str; 4] = ["\n", "\r\n", "\r", "\r\r\n"];

/// The nodes and times of one cascade. Some nodes are small numbers, and some are not.
fn events(cascade: usize) -> impl Iterator<Item = (String, f64)> {
    (0..2 + cascade % 5).map(move |step| {
        let node = (cascade * 7 + step * 13) % 500;
        (node_name(node), (cascade % 97 + step) as f64 + 0.125)
    })
}

fn node_name(node: usize) -> String {
    if node.is_multiple_of(50) { format!("n{node}") } else { node.to_string() }
}

/// The lines of a file in each format.
fn files() -> [Vec<String>; 3] {
    let line = |cascade, between| {
        Vec::from_iter(events(cascade).map(|(node, time)| format!("{node},{time}"))).join(between)
    };
    let nodes = (0..500).map(|node| format!("{0},{0}", node_name(node))).chain([String::new()]);
    let rows = |cascade| events(cascade).map(move |(node, time)| format!("{cascade},{node},{time},note"));
    [
        nodes.chain((0..CASCADES).map(|cascade| line(cascade, ","))).collect(),
        (0..CASCADES).map(|cascade| line(cascade, " ")).collect(),
        ["cascade,node,time,remark".into()].into_iter().chain((0..CASCADES).flat_map(rows)).collect(),
    ]
}

fn expected() -> Cascades {
    let rows = |cascade: usize| events(cascade).map(move |(node, time)| (cascade.to_string(), node, time));
    Cascades::from_events((0..CASCADES).flat_map(rows), Window::Latest).unwrap()
}

/// The cascades and the warnings, or the error, which must be the same on 1, 2 and 5 threads.
fn read(file: &[u8]) -> Result<(Cascades, Vec<String>), String> {
    let [one, others @ ..] = [1, 2, 5].map(|threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let events = try_events(file, &options("")).map_err(|error| error.to_string())?;
            let warnings = events.warnings.clone();
            Ok((observed(events), warnings))
        })
    });
    assert!(others.iter().all(|other| *other == one));
    one
}

#[test]
fn every_format_gives_its_events_with_every_line_ending() {
    let expected = expected();
    for (lines, ending) in files().iter().flat_map(|lines| ENDINGS.map(|ending| (lines, ending))) {
        assert!(read(lines.join(ending).as_bytes()) == Ok((expected.clone(), Vec::new())), "{ending:?}");
    }
}

#[test]
fn the_first_fault_is_named_with_its_line() {
    for ((mut lines, bad), ending) in files().into_iter().zip(["1,soon", "1,soon", "1,1,soon,"]).zip(ENDINGS)
    {
        // Text that cannot be decoded is met first by whoever reads ahead.
        lines[15_020].push('\0');
        assert!(read(lines.join(ending).as_bytes()).unwrap_err().starts_with("file, line 15021: at "));
        lines[15_000] = bad.into();
        let error = read(lines.join(ending).as_bytes()).unwrap_err();
        assert!(error.starts_with("file, line 15001: the time `soon`"), "{error}");
    }
}

#[test]
fn cells_that_span_lines_are_read_wherever_blocks_end() {
    let [.., mut lines] = files();
    // Inside the quotes are lines that would pass for rows.
    let remark = format!("\"{}\"", "1,1,1,\n".repeat(10_000));
    lines[30_000] = lines[30_000].replace("note", &remark);
    lines.insert(60_000, lines[0].clone());
    let warning = "file, line 70001: the header is repeated, and is skipped";
    assert!(read(lines.join("\n").as_bytes()) == Ok((expected(), vec![warning.into()])));

    lines[30_000].pop();
    assert!(read(lines.join("\n").as_bytes()).unwrap_err().starts_with("file, line 30001: the quote"));
}

#[test]
fn a_late_date_settles_the_order_of_all_before_it() {
    let rows = (0..30_000).map(|row| format!("{},n{},0{}/02/2024\n", row / 3, row % 3, 1 + row % 3));
    let file = format!("cascade,node,date\n{}last,n0,13/02/2024\n", String::from_iter(rows));
    let (cascades, _) = read(file.as_bytes()).unwrap();
    assert_eq!(cascades.iter().filter(|it| it.times.last() == Some(&(it.start() + 2.0))).count(), 10_000);
}
