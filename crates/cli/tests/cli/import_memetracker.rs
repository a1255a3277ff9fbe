//! `netrate import-memetracker`.

use crate::sandbox::Sandbox;

const POSTS: &str = "\
P\thttp://a.example/1\nT\t1970-01-02 00:00:00\nQ\ta phrase\n\n\
P\thttp://b.example/1\nT\t1970-01-02 02:00:00\nL\thttp://a.example/1\n\n\
P\thttp://c.example/1\nT\t1970-01-02 03:00:00\nL\thttp://b.example/1\nL\thttp://elsewhere.example/\n\n\
P\thttp://c.example/2\nT\tyesterday\n";

#[test]
fn posts_become_cascades_that_infer_reads_and_a_network_that_score_reads() {
    let sandbox = Sandbox::with(&[("posts.txt", POSTS)]);
    let printed = sandbox.run("import-memetracker posts.txt -o out");
    assert!(printed.err.contains("without exactly one valid time: 1, first in posts.txt"), "{}", printed.err);
    let events = sandbox.read("out/cascades.csv");
    let events: Vec<_> = events.lines().map(|line| line.split_once(',').unwrap().1).collect();
    assert_eq!(events, ["node,time", "a.example,24", "b.example,26", "c.example,27"]);
    assert_eq!(
        sandbox.read("out/network.csv"),
        "source,target,links\na.example,b.example,1\nb.example,c.example,1\n"
    );
    sandbox.run("infer out/cascades.csv --method netinf --edges 2 -o edges.csv");
    assert_eq!(sandbox.run("score edges.csv out/network.csv").json()["accuracy"], 1.0);
}

#[test]
fn a_corpus_without_cascades_is_counted_and_one_without_posts_is_refused() {
    let sandbox =
        Sandbox::with(&[("one.txt", POSTS.split("\n\n").next().unwrap()), ("out/none.txt", "a,b\n")]);
    assert!(sandbox.run("import-memetracker one.txt -o out").err.contains("there is no cascade"));
    assert!(sandbox.read("out/import.json").contains("\"posts\": 1"));
    sandbox.refuses("import-memetracker out/none.txt -o out", &["out/none.txt", "no record"]);
}
