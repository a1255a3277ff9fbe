//! `netrate inspect`.

use serde_json::json;

use crate::sandbox::Sandbox;

#[test]
fn it_says_how_the_file_was_understood() {
    let file = "State;Note;Policy;Date\nOhio;;p;13.01.2024\nUtah;x;p;13.01.2024\nIowa;;p;20.01.2024\n\
                Ohio;;p;21.01.2024\nIowa;;q;01.02.2024\n";
    let sandbox = Sandbox::with(&[("events.csv", file)]);
    let found = sandbox.run("inspect events.csv --json").json();
    let expected = json!({
        "format": "long", "delimiter": "semicolon", "ignored_columns": ["Note"], "time_unit": "day",
        "columns": {"cascade": "Policy", "node": "State", "time": "Date", "end": null},
        "first_time": "2024-01-13", "last_time": "2024-02-01", "nodes": 3, "cascades": 2, "events": 4,
        "cascade_sizes": {"min": 1, "median": 2.0, "mean": 2.0, "max": 3, "single_event": 1},
        "tied_events": 2, "tied_starts": 1, "nodes_with_little_data": ["Iowa", "Ohio", "Utah"],
    });
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(&found[key], value, "{key}");
    }
    assert_eq!(found["left_out"]["repeats"], 1);

    let text = sandbox.run("inspect events.csv").out;
    for words in ["semicolon", "cascade `Policy`", "`Note`", "days", "2 events (50%)", "`Iowa`, `Ohio`"] {
        assert!(text.contains(words), "no {words} in {text}");
    }
}
