//! Networks as other programs write them.

use crate::reading::{assert_refused, assert_warned, edge_rows, try_edges};

pub(crate) const GRAPHML: &str = r#"<?xml version='1.0' encoding='utf-8'?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="n" for="node" attr.name="size" attr.type="double"/>
  <key id="s" for="edge" attr.name="note" attr.type="string"/>
  <key id="r" for="edge" attr.name="rate" attr.type="double"><default>2</default></key>
  <graph edgedefault="directed"><node id="1"><data key="n">9</data></node>
    <edge source="1" target="2"><data key="s">a &amp; b</data><data key="r"> 0.5 </data></edge>
    <edge source="2" target="&#51;"/>
  </graph>
</graphml>"#;

pub(crate) const FORMS: &[&str] = &[
    "source,target,rate\n1,2,0.5\n2,3,2\n",
    "Our network\n\nRate;Note;To;From\n0,5;x;2;1\n2;y;3;2\n",
    ",src,dst,rate\n0,1,2,0.5\n1,2,3,2\n",
    "1,2,0.5\n2,3,2\n",
    "# Directed graph\n# FromNodeId\tToNodeId\tRate\n1\t2\t0.5\n2\t3\t2\n",
    "% a comment\n1  2 0.5\n2  3 2\n",
    "7,1\n8,2\n9,3\n\n7,8,0.5\n8,9,2\n",
    "1,1\n2,2\n3,3\n\n1,2,0,0.5,1,0.5\n2,3,0,1,1,3\n",
    GRAPHML,
    "# made by networkx\n1 2 {'weight': 0.5, 'note': 'a, b: 7'}\n2 3 {'weight': np.float64(2.0)}\n",
    ",1,2,3\n1,0,0.5,0\n2,0,0,2\n3,0,0,0\n",
    "from;3;2;1\n1;;0,5;\n2;2;;\n3;;;\n",
    "{\"source\": 1, \"target\": 2, \"rate\": 0.5}\n{\"source\": 2, \"target\": 3, \"rate\": 2}\n",
];

#[test]
fn every_form_gives_the_same_network() {
    for form in FORMS {
        let edges = try_edges(form, "").unwrap_or_else(|error| panic!("{error} in {form}"));
        assert_eq!(edge_rows(&edges.network), ["1>2 rate=0.5", "2>3 rate=2.0"], "{form}");
    }
}

#[test]
fn pairs_of_numbers_are_edges_unless_they_are_a_list_of_nodes() {
    for file in ["1,2\n2,3\n", "1,2\n2,3\n\n", "1,1\n2,2\n3,3\n\n1,2\n2,3\n"] {
        assert_eq!(edge_rows(&try_edges(file, "").unwrap().network), ["1>2", "2>3"]);
    }
    assert_warned(&try_edges("0,1\n1,2\n\n", "").unwrap().warnings, &["no edges"]);
    let chain: String = (0..20_000).map(|node| format!("{node},{}\n", node + 1)).collect();
    assert_refused(try_edges(&chain, ""), &["line 20000", "header"]);
    assert_eq!(try_edges(chain, "format=long").unwrap().network.edges().len(), 20_000);
}

#[test]
fn columns_can_be_named() {
    let rows = |file, flags| edge_rows(&try_edges(file, flags).unwrap().network);
    assert_eq!(rows("a,b,alpha\nx,y,0.5\n", "columns=b,a,alpha"), ["y>x rate=0.5"]);
    assert_eq!(rows("x,y\ny,z\n", "columns=1,2"), ["x>y", "y>z"]);
    assert_eq!(rows("source,target\ny,z\n", "columns=2,1"), ["z>y"]);
}

#[test]
fn a_changing_rate_is_averaged_with_a_warning() {
    assert_warned(&try_edges(FORMS[7], "").unwrap().warnings, &["line 6", "mean"]);
}

#[test]
fn bad_networks_are_refused_with_the_line_and_the_cause() {
    for (file, parts) in [
        ("", &["line 1", "empty"][..]),
        ("x,y\ny,z\n", &["line 1", "a header with the columns source"]),
        ("source,target,rate\na,b,1\na,b,2\n", &["line 3", "twice"]),
        ("source,target,rate\na,b,-1\n", &["line 2", "`-1`"]),
        ("source,target,rate\na,b,NaN\n", &["line 2", "`NaN`"]),
        ("source,target,rate\na,b,fast\n", &["line 2", "`fast`"]),
        ("source,target,rate\na,,1\n", &["line 2", "lacks a node"]),
        ("0,a\n1,b\n\n0,2\n", &["line 4", "`2`", "not declared"]),
        ("0,a\n1,b\n\n0,1,0.5\n1,0\n", &["line 5", "rate"]),
        ("0,a\n1,b\n\n0,1,0,0.5,1\n", &["line 4", "pairs"]),
        ("src dst vol marginal_gain median_timediff average_timediff\n1/2/3\n", &["line 2", "six"]),
        (&GRAPHML.replace("\"directed", "\"undirected"), &["line 6", "not directed"]),
        (&GRAPHML.replace("</graphml>", ""), &["line 9"]),
    ] {
        assert_refused(try_edges(file, ""), parts);
    }
}

#[test]
fn a_small_table_is_a_matrix_only_if_it_is_no_list_of_edges() {
    for (file, expected) in [
        ("0,1,0.5\n1,0,2\n1,2,0\n", &["0>1 rate=0.5", "1>0 rate=2.0", "1>2 rate=0.0"][..]),
        ("0,1\n1,0\n", &["0>1", "1>0"]),
        ("0,1,0\n0,0,1\n0,0,0\n", &["0>1", "1>2"]),
        ("0.0e+00 5.0e-01\n0.0e+00 0.0e+00\n", &["0>1 rate=0.5"]),
        ("0 0 0 2\n0 0 0 0\n3 0 0 0\n0 0 0 0\n", &["0>3 rate=2.0", "2>0 rate=3.0"]),
        ("a,b,c\n0,1,0\n0,0,1\n0,0,0\n", &["a>b", "b>c"]),
        ("a b {}\nb c {}\n", &["a>b", "b>c"]),
    ] {
        assert_eq!(edge_rows(&try_edges(file, "").unwrap().network), expected, "{file}");
    }
    let row = format!("{}\n", ["0"; 250].join(","));
    assert_eq!(try_edges(row.repeat(250), "").unwrap().network.names().len(), 250);
    assert_refused(try_edges(row.repeat(249), ""), &["250 columns"]);
}

#[test]
fn an_undirected_edge_goes_both_ways_with_its_values() {
    let file =
        "Source,Target,Type,Rate\na,b,Undirected,2\nb,c,Directed,3\nc,d,undirected,4\nd,c,undirected,5\n";
    let expected = ["a>b rate=2.0", "b>c rate=3.0", "c>d rate=4.0", "d>c rate=5.0", "b>a rate=2.0"];
    assert_eq!(edge_rows(&try_edges(file, "").unwrap().network), expected);
}

#[test]
fn nodes_take_their_names_only_where_igraph_has_numbered_them() {
    let file = |first: &str, name: &str| {
        let node = |id, name| format!(r#"<node id="{id}"><data key="k">{name}</data></node>"#);
        let nodes = node(first, "A &amp; B") + &node("n1", name);
        format!(
            r#"<graphml><key id="k" for="node" attr.name="name"/><edge source="{first}" target="n1"/>{nodes}</graphml>"#
        )
    };
    let read = |file| try_edges(file, "").unwrap();
    assert_eq!(edge_rows(&read(file("n0", "C")).network), ["A & B>C"]);
    assert_eq!(edge_rows(&read(file("x", "C")).network), ["x>n1"]);
    assert_warned(&read(file("n0", "A &amp; B")).warnings, &["called by their ids"]);
}
