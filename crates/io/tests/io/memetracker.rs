//! The MemeTracker import on corpora whose answer is known, on damaged ones, and on a real sample.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use flate2::Compression;
use flate2::write::GzEncoder;
use netrate_core::{Silent, Window};
use netrate_io::Result;
use netrate_io::memetracker::{Corpus, Fault, Import};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// 2008-08-01 in hours since 1970.
const FIRST_HOUR: f64 = 338_208.0;

/// The hour of the day at which each site joins.
type Cascade = BTreeMap<String, u32>;

fn record(url: &str, hour: u32, links: &[&str]) -> String {
    let links: String = links.iter().map(|link| format!("L\thttp://{link}\n")).collect();
    format!("P\thttp://{url}\nT\t2008-08-01 {hour:02}:00:00\nQ\tsome phrase\n{links}\n")
}

fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

fn run(import: Import, files: &[&[u8]]) -> Result<Corpus> {
    let folder = tempfile::tempdir().unwrap();
    let paths: Vec<PathBuf> =
        (1..=files.len()).map(|number| folder.path().join(format!("part{number}"))).collect();
    paths.iter().zip(files).for_each(|(path, bytes)| fs::write(path, bytes).unwrap());
    import.run(&paths, &Silent)
}

fn cascades(corpus: &Corpus) -> Vec<Cascade> {
    let Ok(all) = corpus.log.clone().observe(Window::Latest) else { return Vec::new() };
    let event = |(&node, time): (_, &f64)| (all.names().name(node).to_owned(), (time - FIRST_HOUR) as u32);
    let mut found: Vec<Cascade> =
        all.iter().map(|one| one.nodes.iter().zip(one.times).map(event).collect()).collect();
    found.sort();
    found
}

fn edges(corpus: &Corpus) -> BTreeMap<(String, String), f64> {
    let name = |node| corpus.network.names().name(node).to_owned();
    let ends = corpus.network.edges().iter().map(|edge| (name(edge.source), name(edge.target)));
    ends.zip(corpus.network.column("links").unwrap().iter().copied()).collect()
}

#[test]
fn a_small_corpus_gives_the_cascades_worked_out_by_hand() -> Result<()> {
    let late = [
        // The chain to c passes through a site that is no node.
        record("small.org/1", 3, &["b.com/1#comments"]),
        record("c.com/1", 4, &["small.org/1", "elsewhere.net"]),
        // This post is in two cascades, but b joined the first one earlier.
        record("b.com/2", 6, &["a.com/1", "c.com/2", "c.com/2"]),
        record("c.com/2", 9, &[]),
    ];
    let early = [
        record("a.com/1", 1, &[]),
        record("B.com:80/1", 2, &["www.a.com/1/"]),
        record("c.com/2", 5, &[]),
        record("a.com/2", 0, &["b.com/2"]),
    ];
    let corpus =
        run(Import::new(3), &[&gzip(&late.concat()), early.concat().replace('\n', "\r\n").as_bytes()])?;
    let cascade = |events: &[(&str, u32)]| events.iter().map(|&(site, hour)| (site.into(), hour)).collect();
    let expected: [Cascade; 2] =
        [cascade(&[("a.com", 1), ("b.com", 2), ("c.com", 4)]), cascade(&[("b.com", 6), ("c.com", 5)])];
    assert_eq!(cascades(&corpus), expected);
    let expected = [("a.com", "b.com", 2.0), ("b.com", "a.com", 1.0), ("c.com", "b.com", 1.0)];
    assert_eq!(
        edges(&corpus),
        expected.map(|(source, target, links)| ((source.into(), target.into()), links)).into()
    );
    assert_eq!(
        corpus.tally.to_string(),
        "posts: 7 on 4 sites, and 1 repeated records\n\
         links: 8, of which 7 lead to a post (1 not to an earlier one)\n\
         cascades: 2, and 1 left out as too small"
    );
    Ok(())
}

#[test]
fn bad_records_are_counted_and_spare_their_neighbours() -> Result<()> {
    let long = format!("Q\t{}", "x".repeat(2 << 20));
    let lines: [&[u8]; 19] = [
        b"T\t2008-08-01 00:00:00",
        b"P\thttp://a.com/1",
        b"T\t2008-08-01 01:00:00",
        b"Q\tcaf\xe9",
        b"P\thttp://no-time.com",
        b"P\thttp://bad-day.com",
        b"T\t2008-02-30 01:00:00",
        b"P\thttp://two-times.com",
        b"T\t2008-08-01 01:00:00",
        b"T\t2008-08-01 02:00:00",
        b"P\tnowhere",
        b"T\t2008-08-01 01:00:00",
        b"P\thttp://b.com/1",
        b"T\t2008-08-01 02:00:00",
        b"L\tjavascript:void(0)",
        b"Pardon?",
        long.as_bytes(),
        b"L\thttp://a.com/1",
        b"P\thttp://cut-off.com\nT\t2008-08-01 03:0",
    ];
    let corpus = run(Import::new(500), &[&lines.join(&b'\n')])?;
    let faults: Vec<_> =
        corpus.tally.faults.iter().map(|(&fault, found)| (fault, found.count, found.line)).collect();
    assert_eq!(
        faults,
        [(Fault::Address, 2, 1), (Fault::Time, 4, 5), (Fault::Link, 1, 15), (Fault::Line, 2, 16)]
    );
    assert_eq!(cascades(&corpus), [[("a.com".into(), 1), ("b.com".into(), 2)].into()]);
    assert!(corpus.tally.to_string().ends_with("part1, line 16"));
    Ok(())
}

#[test]
fn a_stray_line_costs_no_record_wherever_it_stands() -> Result<()> {
    let sound = [
        "P\thttp://a.com",
        "T\t2008-08-01 01:00:00",
        "P\thttp://b.com",
        "T\t2008-08-01 02:00:00",
        "L\thttp://a.com",
    ];
    for stray in [&b"T shirts"[..], b"P S see below", b"P", b"\0\xff\xfe", b"<html>"] {
        for position in 0..=sound.len() {
            let mut lines = sound.map(str::as_bytes).to_vec();
            lines.insert(position, stray);
            let tally = run(Import::new(2), &[&lines.join(&b'\n')])?.tally;
            let faults: Vec<_> = tally.faults.iter().map(|(&fault, found)| (fault, found.line)).collect();
            assert_eq!((tally.cascades, faults), (1, vec![(Fault::Line, position as u64 + 1)]));
        }
    }
    Ok(())
}

#[test]
fn files_that_are_no_corpus_are_refused_by_name() {
    let sound = gzip(&record("a.com", 1, &[]));
    let refusal = |second: &[u8]| run(Import::new(2), &[&sound, second]).unwrap_err().to_string();
    assert!(refusal(b"").contains("part2: it has no record"));
    assert!(refusal(b"cascade,node,time\n").contains("part2: it has no record"));
    assert!(refusal(&sound[..sound.len() - 9]).contains("part2: the gzip data is damaged"));
    assert!(Import::new(2).run(&["-"], &Silent).unwrap_err().to_string().contains("regular file"));
    assert!(run(Import::new(1), &[&sound]).unwrap_err().to_string().contains("top_sites"));
}

/// A generated post: its site, its hour, and the numbers of the posts that it links to, which may not exist.
type Post = (u8, u32, BTreeSet<usize>);

fn reaches(posts: &[Post], from: usize, origin: usize) -> bool {
    from == origin || earlier_links(posts, from).any(|linked| reaches(posts, linked, origin))
}

fn earlier_links(posts: &[Post], from: usize) -> impl Iterator<Item = usize> {
    posts[from]
        .2
        .iter()
        .copied()
        .filter(move |&to| posts.get(to).is_some_and(|linked| linked.1 < posts[from].1))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn generated_corpora_match_the_definition(
        posts in prop::collection::vec((0..8_u8, 0..24_u32, prop::collection::btree_set(0..70_usize, 0..4)), 1..60),
        top_sites in 2..9_usize,
        min_size in 1..4_usize,
    ) {
        let site = |number: usize| format!("site{}.com", posts.get(number).map_or(0, |post| post.0));
        let url = |number: usize| format!("{}/{number}", site(number));
        let text: String = posts.iter().enumerate().map(|(number, (_, hour, links))| {
            let links: Vec<String> = links.iter().map(|&linked| url(linked)).collect();
            record(&url(number), *hour, &links.iter().map(String::as_str).collect::<Vec<_>>())
        }).collect();
        let mut import = Import::new(top_sites);
        import.min_cascade_size = min_size;
        let corpus = run(import, &[text.as_bytes()])?;

        let all = || 0..posts.len();
        let mut top = Vec::from_iter(all().map(site).collect::<BTreeSet<_>>());
        top.sort_by_key(|name| all().filter(|&post| site(post) != *name).count());
        top.truncate(top_sites);
        let is_node = |&post: &usize| post < posts.len() && top.contains(&site(post));
        let cascade = |origin| {
            let mut members: Vec<_> = all().filter(is_node).filter(|&post| reaches(&posts, post, origin)).collect();
            members.sort_by_key(|&post| posts[post].1);
            members.into_iter().rev().map(|post| (site(post), posts[post].1)).collect::<Cascade>()
        };
        let origins = all().filter(|&post| earlier_links(&posts, post).next().is_none());
        let mut expected: Vec<_> = origins.map(cascade).filter(|events| events.len() >= min_size).collect();
        expected.sort();
        prop_assert_eq!(cascades(&corpus), expected);

        let mut expected = BTreeMap::new();
        for linking in all().filter(is_node) {
            for linked in posts[linking].2.iter().copied().filter(is_node).filter(|&to| site(to) != site(linking)) {
                *expected.entry((site(linked), site(linking))).or_default() += 1.0;
            }
        }
        prop_assert_eq!(edges(&corpus), expected);
    }

    #[test]
    fn a_damaged_byte_costs_at_most_two_posts(place in any::<prop::sample::Index>(), byte: u8) {
        let mut bytes = (0..5).map(|hour| record(&format!("é{hour}.com/"), hour, &["é0.com"])).collect::<String>().into_bytes();
        *place.get_mut(&mut bytes) = byte;
        prop_assert!(run(Import::new(5), &[&bytes])?.tally.posts >= 3);
    }
}

#[test]
#[ignore = "needs NETRATE_DATA"]
fn the_real_sample_is_read_whole() -> Result<()> {
    let path = Path::new(&env::var("NETRATE_DATA").unwrap()).join("memetracker-raw/quotes-sample.txt");
    let Corpus { tally, network, .. } = Import::new(3).run(&[path], &Silent)?;
    let bad_links = tally.faults.get(&Fault::Link).map_or(0, |faults| faults.count);
    assert_eq!((tally.posts, tally.sites, tally.links + bad_links), (1206, 546, 2668));
    assert!(bad_links <= 2 && tally.faults.keys().all(|&fault| fault == Fault::Link), "{tally}");
    assert_eq!(
        network.names().iter().collect::<Vec<_>>(),
        ["blog.myspace.com", "guardian.co.uk", "nst.com.my"]
    );
    // No link between sites resolves inside the sample.
    assert_eq!((network.edges().len(), tally.cascades), (0, 0));
    Ok(())
}
