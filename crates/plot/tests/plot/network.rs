//! Network pictures as files.

use netrate_core::{Edge, NamesBuilder, Network};
use netrate_plot::Format;
use netrate_plot::network::{Diagram, overview};

fn network(edges: &[(&str, &str, f64)]) -> Network {
    let mut names = NamesBuilder::default();
    let keys: Vec<_> = edges.iter().map(|edge| [edge.0, edge.1].map(|name| names.insert(name))).collect();
    let (names, ids) = names.finish();
    let ends =
        keys.iter().map(|[source, target]| Edge { source: ids[source.index()], target: ids[target.index()] });
    let rates = edges.iter().map(|edge| edge.2).collect();
    Network::new(names, ends.collect()).unwrap().with_column("rate", rates).unwrap()
}

fn svg(network: &Network) -> String {
    String::from_utf8(Diagram::new(network, "rate").render(Format::Svg).unwrap().bytes).unwrap()
}

#[test]
fn the_order_of_the_edges_does_not_matter() {
    let mut edges = [("a", "b", 1.0), ("b", "c", 1.0), ("c", "a", 2.0), ("a", "c", 0.5), ("x", "y", 1.0)];
    let first = svg(&network(&edges));
    edges.reverse();
    assert_eq!(svg(&network(&edges)), first);
    assert!(first.contains("5 edges among 5 nodes."));
}

#[test]
fn only_the_strongest_edges_are_shown_and_the_caption_says_so() {
    let names: Vec<String> = (0..200).map(|index| format!("n{index}x")).collect();
    let chain: Vec<_> = (1..200).map(|index| (&*names[index - 1], &*names[index], index as f64)).collect();
    let network = network(&chain);
    let svg = svg(&network);
    assert!(svg.contains("Only the 59 strongest of 199 edges are shown, among 60 of 200 nodes."));
    assert!(svg.contains("n140x") && !svg.contains("n139x"));

    let mut diagram = Diagram::new(&network, "rate");
    diagram.edges = Some(2);
    assert!(diagram.render(Format::Svg).unwrap().caption.starts_with("Only the 2 strongest of 199"));
    diagram.edges = Some(Diagram::MAX_EDGES + 1);
    assert!(diagram.render(Format::Svg).is_err());
}

#[test]
fn a_network_without_edges_shows_its_nodes() {
    let svg = svg(&network(&[("Oslo", "Rome", 0.0), ("Oslo", "Oslo", 1.0), ("Rome", "Oslo", f64::NAN)]));
    assert!(svg.contains("No edges. Shown: 2 nodes.") && svg.contains("Oslo") && !svg.contains("NaN"));
    assert!(Diagram::new(&network(&[]), "rate").render(Format::Png).is_ok());
}

#[test]
fn names_are_escaped_and_long_ones_keep_both_ends() {
    let long = format!("start{}end", "-".repeat(10_000));
    let svg = svg(&network(&[("<script>&", &long, 1e300), (&long, "<script>&", 1e-300)]));
    assert!(svg.contains("&lt;script&gt;&amp;") && !svg.contains("<script"));
    assert!(svg.contains("start-") && svg.contains("-end") && svg.len() < 20_000);
    assert!(svg.contains("1.0e300") && !svg.contains("NaN"));
}

#[test]
fn an_svg_keeps_every_script_and_a_png_counts_those_it_cannot_draw() {
    let network = network(&[("北京", "Київ", 1.0), ("القاهرة", "Αθήνα", 1.0)]);
    let svg = svg(&network);
    assert!(network.names().iter().all(|name| svg.contains(name)));
    assert_eq!(Diagram::new(&network, "rate").render(Format::Png).unwrap().transliterated, 2);
}

#[test]
fn edges_that_are_not_specific_are_dashed_and_the_key_says_so() {
    let network = network(&[("a", "b", 1.0), ("b", "c", 2.0)]);
    let drawn = |specific| {
        let mut diagram = Diagram::new(&network, "rate");
        diagram.specific = Some(specific);
        String::from_utf8(diagram.render(Format::Svg).unwrap().bytes).unwrap()
    };
    let (plain, dashed) = (svg(&network), drawn(&[0.2, 0.9]));
    assert_eq!(drawn(&[0.9, 0.9]), plain);
    assert!(dashed.contains("dashed") && !plain.contains("dashed"));
    assert!(dashed.matches("<polygon").count() > plain.matches("<polygon").count() + 2);
}

#[test]
fn an_overview_keeps_dots_apart_and_linked_ones_near() {
    // A grid of 20 by 20, a star of 200 leaves, and a lone pair.
    let grid = (0..400).flat_map(|node| [[node, node + 1], [node, node + 20]]);
    let grid: Vec<_> = grid.filter(|&[a, b]| b < 400 && (b % 20 > 0 || b == a + 20)).collect();
    let links = [grid.clone(), (401..601).map(|leaf| [400, leaf]).collect(), vec![[601, 602]]].concat();
    let places = overview(603, &links);
    let distance = |[a, b]: [usize; 2]| (places[a][0] - places[b][0]).hypot(places[a][1] - places[b][1]);
    assert!((0..603).all(|a| (0..a).all(|b| distance([a, b]) > 0.3)));
    assert!(grid.iter().all(|&link| distance(link) < distance([0, 399]) / 6.0));
    assert!(overview(0, &[]).is_empty());
}
