use netrate::{Dataset, Input, Method, Settings, Silent, io};

const DATED: &str = "cascade,node,time\n\
    1,a,2024-03-01\n1,b,2024-03-02\n1,b,2024-03-05\n2,a,2024-04-01\n2,b,2024-04-04\n3,a,2024-05-01\n3,c,2024-06-01\n";

fn file(text: &str) -> io::Input<'_> {
    io::Input::reader("f.csv", text.as_bytes())
}

fn read(horizon: Option<&str>, until: Option<&str>) -> io::Result<Dataset> {
    let mut input = Input::default();
    (input.horizon, input.until) = (horizon.map(String::from), until.map(String::from));
    input.read(file(DATED))
}

#[test]
fn windows_are_read_and_told_on_the_files_clock() {
    for (horizon, until, events, words) in [
        (Some("240h"), None, 5, "at a horizon of 240h after"),
        (Some("2"), None, 4, "at a horizon of 2 days after"),
        (None, Some("2024-04-02"), 3, "at 2024-04-02"),
        (
            Some("240h"),
            Some("2024-04-02"),
            3,
            "at a horizon of 240h after each cascade's first event, and at 2024-04-02",
        ),
        (Some("2"), Some("2025-01-01"), 4, "at a horizon of 2 days after"),
        (None, None, 6, "at the latest time in the data, 2024-06-01"),
    ] {
        let dataset = read(horizon, until).unwrap();
        assert_eq!(dataset.cascades.event_count(), events);
        assert!(dataset.window().description.starts_with(words), "{:?}", dataset.window());
    }
}

#[test]
fn the_summary_has_the_unit_and_the_warnings() {
    let fit = read(Some("10d"), None).unwrap().infer(&Settings::new(Method::Mle), &Silent).unwrap();
    assert!((fit.network.rates().unwrap()[0] - 2.0 / 14.0).abs() < 1e-9);
    assert_eq!(fit.summary.time_unit.as_deref(), Some("day"));
    assert!(fit.summary.warnings.iter().any(|warning| warning.contains("1 repeated event")));
}

#[test]
fn a_bad_window_is_refused_by_name() {
    for (horizon, until, start) in [
        (Some("soon"), None, "invalid horizon: `soon`"),
        (Some("-1"), None, "invalid horizon"),
        (None, Some("tomorrow"), "invalid until: `tomorrow`"),
        (None, Some("1999-01-01"), "f.csv: no cascade is left"),
    ] {
        let error = read(horizon, until).unwrap_err().to_string();
        assert!(error.starts_with(start), "{error}");
    }
}

#[test]
fn a_second_file_keeps_the_unit_the_rule_and_the_top_nodes() {
    let mut input = Input::default();
    (input.horizon, input.top_nodes) = (Some("10d".into()), Some(2));
    let more =
        "cascade,node,time\n9,z,2025-01-01 00:00:00\n9,a,2025-01-01 06:00:00\n9,b,2025-01-01 18:00:00\n";
    let unseen = input.read(file(DATED)).unwrap().read_more(file(more)).unwrap().cascades;
    assert!(unseen.names().iter().eq(["a", "b"]));
    let cascade = unseen.get(0);
    assert_eq!((cascade.times[1] - cascade.start(), cascade.end - cascade.start()), (0.5, 10.0));
}
