//! Files that can be read and mean something else get a warning, and their sound twins get none.

use netrate_io::{Column, Values, read_frame};

use crate::reading::{assert_warned, events, options};

/// A table of 60 rows, which are cascades of five among seven nodes, with the further cells of `rest`.
fn table(headings: &str, rest: impl Fn(usize) -> String) -> String {
    let rows: String = (0..60).map(|row| format!("c{},n{},{}\n", row / 5, row % 7, rest(row))).collect();
    format!("cascade,node,{headings}\n{rows}")
}

#[track_caller]
fn assert_quiet(file: &str) {
    assert_eq!(events(file, "").warnings, [""; 0], "{file:.200}");
}

#[test]
fn a_column_that_may_say_who_is_infected_is_named() {
    let with = |heading: &str, values: [&str; 2]| {
        table(&format!("time,{heading}"), |row| format!("{row},{}", values[usize::from(row == 59)]))
    };
    for (heading, values, remedy) in [
        ("y", ["1", "0"], "y=1"),
        ("event", ["True", "False"], "event=True"),
        ("infected", ["", "yes"], "infected=yes"),
        ("censored", ["0", "1"], "censored=0"),
        ("health", ["S", "I"], "health=I"),
        ("state", ["S", "I"], "state=I"),
        ("type", ["infection", "recovery"], "type=infection"),
        ("case_status", ["confirmed", "ruled out"], "case_status=confirmed"),
    ] {
        assert_warned(&events(with(heading, values), "").warnings, &[&format!("--where {remedy}")]);
    }
    for (heading, values) in
        [("status", ["1", "1"]), ("sex", ["f", "m"]), ("likes", ["0", "2"]), ("cases", ["3", "1"])]
    {
        assert_quiet(&with(heading, values));
    }
}

#[test]
fn an_indicator_is_no_cascade_and_a_count_of_zero_is_no_infection() {
    let panel = "state,year,adopt\nx,1990,1\ny,1990,0\ny,1991,1\n";
    assert_eq!(events(panel, "").log.cascade_count(), 1);
    assert_warned(&events(panel, "").warnings, &["--where adopt=1"]);
    assert_warned(&events(panel.replace("adopt", "y"), "").warnings, &["--where y=1"]);
    assert_warned(
        &events(table("week,cases", |row| format!("{row},{}", 59 - row)), "").warnings,
        &["line 61", "`cases` is 0"],
    );
}

#[test]
fn numbers_that_may_be_dates_in_an_uncertain_form_are_named() {
    for (heading, before, after, form) in [
        ("date", "231231", "240101", "YYMMDD"),
        ("time", "2023365", "2024001", "YYYYDDD"),
        ("week", "2352", "2401", "YYWW"),
        ("time", "20231231235959000", "20240101000000000", "milliseconds"),
    ] {
        let file = table(heading, |row| if row < 30 { before } else { after }.into());
        assert_warned(&events(file, "").warnings, &[form, "plain numbers"]);
    }
}

#[test]
fn a_wild_time_is_named_by_its_line() {
    let unix = |row: usize| (1_100_000_000 + 10_000_000 * row).to_string();
    let date = |row: usize| format!("2023-{:02}-{:02}", 1 + row / 5, 1 + row % 28);
    let compact = |row: usize| date(row).replace('-', "");
    let plain = |row: usize| row.to_string();
    let cases = [
        (&unix as &dyn Fn(usize) -> String, &["0", "1300000000000"][..]),
        (&date, &["2032-05-01", "1970-01-01", "0223-05-01"]),
        (&compact, &["20320501", "20231345", "0"]),
        (&plain, &["86400", "-9999"]),
    ];
    for (ordinary, slips) in cases {
        for &slip in slips {
            let file = table("time", |row| if row == 30 { slip.into() } else { ordinary(row) });
            assert_warned(&events(file, "").warnings, &["line 32", "mend it"]);
        }
    }
    let both = table("time", |row| {
        [(3, "0"), (9, "9999999999")]
            .iter()
            .find(|slip| slip.0 == row)
            .map_or(unix(row), |slip| slip.1.into())
    });
    for line in ["line 5", "line 11"] {
        assert_warned(&events(&both, "").warnings, &[line, "far from"]);
    }
    let never = table("time", |row| if row % 4 == 0 { "999999".into() } else { plain(row) });
    assert_warned(&events(never, "").warnings, &["line 2", "15 such times"]);
    let part = table("time", |row| unix(row) + if row >= 45 { "000" } else { "" });
    assert_warned(&events(part, "").warnings, &["line 61", "15 such times"]);
}

#[test]
fn one_wild_time_is_found_among_many() {
    let rows: String = (0..20_000).map(|row| format!("c{},n{},{row}\n", row / 5, row % 7)).collect();
    let file = format!("cascade,node,time\n{}", rows.replace(",7778\n", ",7778000\n"));
    assert_warned(&events(file, "").warnings, &["line 7780", "from 0 to 19999"]);
}

#[test]
fn long_tails_and_two_seasons_are_no_wild_times() {
    assert_quiet(&table("time", |row| (60.0 / (row + 1) as f64).powi(2).to_string()));
    assert_quiet(&table("time", |row| format!("{}-01-{:02}", 2020 + row / 45, 1 + row % 28)));
}

#[test]
fn ids_that_were_stored_as_numbers_are_noticed() {
    let with = |first: &str, second: &str| format!("cascade,node,time\na,{first},0\na,{second},1\n");
    for (first, second, cause) in [
        ("1.2316E+18", "x", "rounded"),
        ("1e+20", "x", "rounded"),
        ("1231567890123450000", "1231567890123460000", "rounded"),
        ("11", "11.0", "both ways"),
    ] {
        assert_warned(&events(with(first, second), "").warnings, &[cause]);
    }
    for (first, second) in [("5e12", "1.5"), ("1231567890123450000", "1231567890123456789"), ("11.0", "12.0")]
    {
        assert_quiet(&with(first, second));
    }
    for nodes in [Values::Numbers(vec![9.1e15]), Values::Numbers32(vec![2e7])] {
        let columns =
            [("cascade", Values::Numbers(vec![1.0])), ("node", nodes), ("time", Values::Numbers(vec![0.0]))];
        let columns = columns.map(|(name, values)| Column { name: name.into(), values });
        assert_warned(&read_frame(&columns, &options("")).unwrap().warnings, &["row 1", "rounded"]);
    }
}

#[test]
fn columns_that_do_not_play_their_role_are_named() {
    let rows = |row: fn(usize) -> String| (0..10).map(row).collect::<String>();
    for (file, parts) in [
        (
            format!("post,user,time\n{}", rows(|row| format!("p{row},u{},{row}\n", row % 3))),
            &["`post` gives 10"][..],
        ),
        (
            format!("sex,patient,time\n{}", rows(|row| format!("s{},p{row},{row}\n", row % 2))),
            &["`sex`", "NODE,TIME"],
        ),
        ("patient,onset,death\nx,1,5\ny,2,\n".into(), &["--columns"]),
        ("flu,cold,cough\n1,2,\n3,,4\n".into(), &["`flu` are taken for names"]),
        ("node,a,b\nx,0,1\ny,1,1\n".into(), &["1 are 0"]),
        ("cascade,node,time\na,x,950\na,y,1.020\n".into(), &["`1.020`", "--decimal-mark comma"]),
    ] {
        assert_warned(&events(file, "").warnings, parts);
    }
    assert_warned(&events("x,0,1\ny,2,\n", "format=wide").warnings, &["first row"]);
    assert_quiet("state,lottery_date,belts_date\nx,2024-01-01,2024-01-05\ny,2024-01-02,\n");
    assert_quiet("cascade,node,time\na,x,1.250\na,y,7.020\n");
    assert_quiet("cascade,node,time,end\na,x,0,5\na,y,1,5\nb,x,0,\nb,y,1,\n");
}
