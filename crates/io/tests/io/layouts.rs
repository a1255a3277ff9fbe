//! Lines of benchmark sets, JSON, single outbreaks, filtered rows, and frames with an index.

use netrate_io::{Column, Values, read_frame};

use crate::reading::{assert_refused, assert_warned, events, options, outline, try_events};

#[test]
fn the_layouts_of_benchmark_sets_need_no_flag() {
    for file in [
        "a 0,b 1,c 3,\nb 0,c 2,\n",
        "a 0 b 1 c 3\nb 0 c 2\n",
        "a\t0\tb\t1\tc\t3\nb\t0\tc\t2\n",
        "a b 1,c 3,\nb c 2,\n",
        "a,b 1,c 3\nb,c 2\n",
        "a b 1 c 3\nb c 2\n",
        "a:0 a/b:1 a/b/c:3\nb:0 b/c:2\n",
        "7\ta\t0\t2\ta/b:1 a/b/c:3\n8\tb\t0\t1\tb/c:2\n",
        "7 a 0 3 a:0 a/b:1 a/c:3\n8 b 0 2 b:0 b/c:2\n",
        "7\ta\t1999-01-01 10:00\t3\ta:0 a/b:1 a/c:3\n8\tb\t1999-01-02 10:00\t2\tb:0 b/c:2\n",
    ] {
        assert_eq!(outline(events(file, "")), "a@0 b@1 c@3 | b@0 c@2", "{file}");
    }
}

#[test]
fn lines_of_equal_length_that_could_be_a_table_need_the_format() {
    let file = "1 0 2 5\n2 0 3 7\n";
    assert_refused(try_events(file, &options("")), &["--format pairs"]);
    assert_eq!(outline(events("1 1300000000 2 1300000060\n", "")), "1@1300000000 2@1300000060");
    assert_eq!(outline(events(file, "format=pairs")), "1@0 2@5 | 2@0 3@7");
}

#[test]
fn a_root_without_a_time_is_not_put_in_1970() {
    let read = events("1 2 1300000000,3 1300000060,\n", "");
    assert_warned(&read.warnings, &["line 1", "`1`", "earliest time"]);
    assert_eq!(outline(read), "1@1300000000 2@1300000000 3@1300000060");
}

#[test]
fn json_lines_keep_long_ids_and_may_nest() {
    let file = r#"{"hashtag": "a", "user": {"id": 1234567890123456789}, "time": 0, "tags": ["x"]}

        {"time": 1.5, "user": {"id": 1234567890123456788}, "hashtag": "a", "extra": NaN}"#;
    assert_eq!(outline(events(file, "")), "1234567890123456789@0 1234567890123456788@1.5");
    let cut = format!("{file}\n{{\"time\": 2");
    assert_refused(try_events(cut, &options("")), &["line 4", "JSON"]);
}

#[test]
fn a_table_without_cascades_is_one_cascade() {
    for (file, flags) in [
        ("node,time\nx,0\ny,2\n", ""),
        ("case_id;day;age;sex\nx;0;31;f\ny;2;45;f\n", ""),
        ("id,hospital,onset\nx,north,0\ny,north,2\n", ""),
        ("id,user,time\n1,x,0\n2,y,2\n", ""),
        ("neuron,time\nx,0\ny,2\n", ""),
        ("x,0\ny,2\n", "columns=1,2"),
    ] {
        let read = events(file, flags);
        assert_warned(&read.warnings, &["one cascade", "shows little"]);
        assert_eq!(outline(read), "x@0 y@2", "{file}");
    }
    let stream = events("node,time\nx,0\ny,2\nx,3\n", "");
    assert!(stream.log.event_count() == 3 && stream.warnings.is_empty());
}

#[test]
fn filters_keep_the_rows_that_pass_on_each_column() {
    let file = "policy,state,year,adopted,region\na,x,1,TRUE,n\na,y,NA,FALSE,n\na,z,2,TRUE,s\na,w,3,TRUE,e\n";
    for (flags, expected) in [
        ("where=adopted=1", "x@1 z@2 w@3"),
        ("where=Adopted=true where=region=n", "x@1"),
        ("where=4=1 where=region=n where=region=E", "x@1 w@3"),
    ] {
        assert_eq!(outline(events(file, &format!("columns=1,2,3 {flags}"))), expected);
    }
    let panel = events("policy,state,year,adopted\na,x,1,0.0\na,x,2,1.0\n", "where=adopted=1");
    assert_eq!((panel.warnings.len(), outline(panel)), (0, "x@2".into()));
    assert_eq!(outline(events("node,group,a,b\nx,1,0,1\ny,2,3,\n", "where=group=2")), "y@3");
    assert_refused(try_events("a,0 b,1\n", &options("where=a=1")), &["--where is for tables"]);
}

#[test]
fn the_index_of_a_wide_frame_names_its_rows_unless_a_column_does() {
    let read = |first: &str, values: [f64; 2], index: [i64; 2]| {
        let column = |name: &str, values| Column { name: name.into(), values };
        let columns = [
            column(first, Values::Numbers(values.into())),
            column("b", Values::Numbers(vec![1.0, f64::NAN])),
            column("c", Values::Numbers(vec![f64::NAN, 2.0])),
            column("__index_level_0__", Values::Integers(index.map(Some).into())),
        ];
        let events = read_frame(&columns, &options("")).unwrap();
        (events.warnings.len(), outline(events))
    };
    assert_eq!(read("a", [5.0, 7.0], [10, 20]), (0, "10@1 | 10@5 20@7 | 20@2".into()));
    assert_eq!(read("0", [5.0, 7.0], [0, 1]), (0, "0@1 | 0@5 1@7 | 1@2".into()));
    assert_eq!(read("id", [5.0, 7.0], [10, 20]), (0, "5@1 | 7@2".into()));
    assert_eq!(read("neuron", [5.0, 7.0], [0, 1]), (1, "5@1 | 7@2".into()));
}
