//! Numbers and dates, their units, and the conventions that a whole file settles.

use netrate_core::Window;
use netrate_io::{Events, ReadOptions, Result, TimeUnit};

use crate::reading::{assert_refused, assert_warned, events, observed, options, outline, try_events};

/// Reads one cascade with these times, on the nodes 0, 1 and so on.
fn read(times: &[&str], options: &ReadOptions) -> Result<Events> {
    let rows: String = times.iter().enumerate().map(|(node, time)| format!("c;{node};{time}\n")).collect();
    try_events(format!("cascade;node;time\n{rows}"), options)
}

#[track_caller]
fn printed(times: &[&str], flags: &str) -> String {
    outline(read(times, &options(flags)).unwrap())
}

#[test]
fn every_spelling_is_the_same_moment() {
    let spellings = [
        (
            "2024-03-15",
            "2024-03-15|2024/3/15|15/03/2024|3/15/2024|15.03.2024|15.3.24|20240315|2024年3月15日|2024. 3. 15.",
        ),
        (
            "2024-03-15",
            "15 March 2024|Mar 15, 2024|Friday, March 15th, 2024|15-Mar-24|15mar2024|15. März 2024|15 de marzo de 2024",
        ),
        ("2024-03-01", "2024-03|March 2024|03/2024|202403"),
        (
            "2024-03-15T14:30:00",
            "2024-03-15 14:30|2024-03-15T14:30:00.000|3/15/2024 2:30 PM|15 Mar 2024 2:30 p.m.|20240315T1430|20240315143000|202403151430",
        ),
        ("2024-03-15T00:30:00.25", "3/15/2024 12:30:00.25 am|2024-03-15 00:30:00,25"),
        (
            "2024-03-15T14:30:00Z",
            "2024-03-15T14:30:00Z|2024-03-15T20:00+05:30|2024-03-15 09:30:00-0500|2024-03-15 14:30:00 UTC",
        ),
        (
            "2024-03-15T14:30:00Z",
            "Fri Mar 15 14:30:00 +0000 2024|Fri, 15 Mar 2024 10:30:00 EDT|2024-03-15T15:30+01:00[Europe/Paris]",
        ),
        (
            "2024-03-15T14:30:00Z",
            "2024-03-15 22:30:00 +0800 CST|2024-03-15 20:00 +05:30 IST|2024-03-15 11:30:00 -0300 -03|2024-03-15 15:30+01:00 Europe/Paris|Fri Mar 15 2024 15:30:00 GMT+0100 (Central European Time)",
        ),
        ("2024-03-15T14:00:00", "2024031514"),
        ("2024-03-11", "2024-W11|2024W11|2024w11|2024-W11-1|2024-03-11/2024-03-17"),
        ("2024-04-01", "2024Q2|2024-Q2|Q2 2024"),
        ("1857-11-02T01:02:03", "2 Nov 1857 01:02:03"),
        (
            "1234567.5",
            "1234567.5|1234567,5|1,234,567.5|1.234.567,5|1 234 567,5|1'234'567.5|1.2345675E+06|１２３４５６７.５",
        ),
        ("-0.25", "-.25|−0,25|-0.250"),
    ];
    for (expected, spellings) in spellings {
        for spelling in spellings.split('|') {
            assert_eq!(printed(&[spelling], ""), format!("0@{expected}"), "{spelling}");
        }
    }
}

#[test]
fn what_is_no_time_is_refused() {
    for time in [
        "2024-02-30",
        "2024-13-01",
        "31/31/2024",
        "2024-03-15 25:00",
        "2024-03-15 14:30 CST",
        "1,23,4",
        "5 days",
        "Mar 15",
        "1-2",
        "0x10",
        "2024Q5",
        "2024-W54",
    ] {
        assert_refused(read(&[time], &options("")), &["line 2", time]);
    }
}

#[test]
fn a_late_value_settles_the_earlier_ones() {
    let mut dates = vec!["01/02/2024"; 30_000];
    for (last, first) in [("13/02/2024", "0@2024-02-01 "), ("02/13/2024", "0@2024-01-02 ")] {
        dates[29_999] = last;
        assert!(printed(&dates, "").starts_with(first));
    }
    assert_eq!(printed(&["1.234", "2,5"], ""), "1@2.5 0@1234");
    assert_eq!(printed(&["1.234", "2.5"], ""), "0@1.234 1@2.5");
    assert_eq!(
        printed(&["2024-01-02", "01/02/2024", "14/02/2024"], ""),
        "0@2024-01-02 1@2024-02-01 2@2024-02-14"
    );
}

#[test]
fn what_stays_ambiguous_names_its_flag() {
    for (times, parts, flags, settled) in [
        (
            ["05/05/2024", "01/02/2024"],
            &["line 3", "`01/02/2024`", "--date-order dmy or"][..],
            "date-order=mdy",
            "1@2024-01-02 0@2024-05-05",
        ),
        (
            ["24-01-15", "24-01-16"],
            &["line 2", "--date-order ymd"],
            "date-order=ymd",
            "0@2024-01-15 1@2024-01-16",
        ),
        (
            ["7", "1,234"],
            &["line 3", "1234 (--decimal-mark point) or 1.234"],
            "decimal-mark=comma",
            "1@1.234 0@7",
        ),
        (
            ["2024-01-01T10:00Z", "2024-01-01 11:00"],
            &["line 3", "--utc-offset"],
            "utc-offset=+02:00",
            "1@2024-01-01T11:00:00+02:00 0@2024-01-01T12:00:00+02:00",
        ),
    ] {
        assert_refused(read(&times, &options("")), parts);
        assert_eq!(printed(&times, flags), settled);
    }
}

#[test]
fn mixed_conventions_are_refused() {
    for times in
        [["13/01/2024", "01/13/2024"], ["1.5", "2,5"], ["2024", "2024-01-01"], ["2024-01-01", "45000"]]
    {
        assert_refused(read(&times, &options("")), &["line 3", times[1]]);
    }
    assert_refused(read(&["01/13/2024"], &options("date-order=dmy")), &["line 2", "--date-order"]);
}

#[test]
fn a_date_and_a_time_of_day_may_be_two_columns() {
    assert_eq!(outline(events("meme,user,date,time\na,x,2024-03-15,14:30\n", "")), "x@2024-03-15T14:30:00");
    assert_eq!(outline(events("a,b,d,m,y\na,x,15,3,2024\n", "columns=a,b,y+m+d")), "x@2024-03-15");
}

#[test]
fn times_are_converted_to_the_unit() {
    for (times, flags, unit, delay) in [
        (["2024-03-15", "2024-03-16T12:00"], "", Some(TimeUnit::Day), 1.5),
        (["2024-03-15", "2024-03-16T12:00"], "time-unit=hours", Some(TimeUnit::Hour), 36.0),
        (["20240131", "20240201"], "", Some(TimeUnit::Day), 1.0),
        (["20240131", "20240201"], "decimal-mark=point", None, 70.0),
        (["1984", "1986"], "time-unit=month", Some(TimeUnit::Month), 24.0),
        (["1710460800", "1710504000"], "", Some(TimeUnit::Second), 43_200.0),
        (["1710460800000", "1710504000000"], "time-unit=day", Some(TimeUnit::Day), 0.5),
        (["1710460800000000", "1710504000000000"], "time-unit=day", Some(TimeUnit::Day), 0.5),
        (["1710460800000000000", "1710504000000000000"], "time-unit=hour", Some(TimeUnit::Hour), 12.0),
        (["2023123123", "2024010101"], "time-unit=hour", Some(TimeUnit::Hour), 2.0),
        (["202352", "202401"], "", Some(TimeUnit::Week), 1.0),
        (["202352", "202401"], "time-unit=day", Some(TimeUnit::Day), 7.0),
        (["2020-W52", "2021-W01"], "", Some(TimeUnit::Week), 2.0),
        // The CDC's 2014 has a week 53, and ISO's has none.
        (["2014-W53", "2015-W02"], "", Some(TimeUnit::Week), 2.0),
        (["2023-12-25/2023-12-31", "2024-01-01/2024-01-07"], "", Some(TimeUnit::Week), 1.0),
        (["3", "5"], "time-unit=week", Some(TimeUnit::Week), 2.0),
        (["3", "5"], "", None, 2.0),
    ] {
        let events = read(&times, &options(flags)).unwrap();
        assert_eq!(events.clock.unit(), unit, "{times:?}");
        let cascades = observed(events);
        assert_eq!(cascades.get(0).times[1] - cascades.get(0).times[0], delay, "{times:?}");
    }
    assert_warned(&read(&["1984"], &options("time-unit=day")).unwrap().warnings, &["taken to be years"]);
}

#[test]
fn the_clock_reads_horizons_and_moments() {
    let dates = read(&["13/01/2024"], &options("")).unwrap().clock;
    assert_eq!(
        ["7d", "36h", "2 weeks", "3"].map(|text| dates.duration(text).unwrap()),
        [7.0, 1.5, 14.0, 3.0]
    );
    assert_eq!(dates.format(dates.time("01/02/2024").unwrap()), "2024-02-01");
    assert!(dates.time("2024").is_err() && dates.duration("6m").is_err());
    let years = read(&["1984"], &options("time-unit=month")).unwrap().clock;
    assert_eq!((years.time("1985").unwrap(), years.duration("2y").unwrap()), (1985.0 * 12.0, 24.0));
    let plain = read(&["3"], &options("")).unwrap().clock;
    assert!(plain.duration("7d").unwrap_err().to_string().contains("--time-unit"));
}

#[test]
fn an_event_exactly_at_the_horizon_is_inside() {
    for minute in 0..60 {
        let times = ["10:{}:00", "11:{}:00", "11:{}:00.001"]
            .map(|time| format!("2024-03-15 {}", time.replace("{}", &format!("{minute:02}"))));
        let events = read(&times.each_ref().map(String::as_str), &options("")).unwrap();
        let cascades = events.log.observe(Window::Horizon(events.clock.duration("1h").unwrap())).unwrap();
        assert_eq!(cascades.event_count(), 2);
    }
}

#[test]
fn a_second_file_is_read_on_the_clock_of_the_first() {
    let mut second = options("");
    second.clock = Some(read(&["13/01/2024"], &options("time-unit=hour")).unwrap().clock);
    let events = read(&["01/02/1970"], &second).unwrap();
    assert_eq!(observed(events).get(0).times, [31.0 * 24.0]);
    assert_refused(read(&["5"], &second), &["numbers", "dates"]);
    second.clock = Some(crate::reading::events("cascade,node,day\na,x,1\n", "").clock);
    let events = try_events("cascade,node,hours\na,x,36\n", &second).unwrap();
    assert_eq!(observed(events).get(0).times, [1.5]);
}

#[test]
fn a_year_and_its_parts_may_be_several_columns() {
    for (headings, cells, expected) in [
        ("year,month", "2024,3", "2024-03-01"),
        ("year,month", "2024.0,3.0", "2024-03-01"),
        ("Month,Year", "March,2024", "2024-03-01"),
        ("adopt_year,adopt_month,adopt_day", "2024,3,15", "2024-03-15"),
        ("year,month,day,hour", "2024,3,15,7", "2024-03-15T07:00:00"),
        ("year,epiweek", "2024,11", "2024-03-11"),
        ("year,quarter", "2024,Q2", "2024-04-01"),
        ("date,year,month", "2024-03-15,2024,3", "2024-03-15"),
    ] {
        assert_eq!(
            outline(events(format!("cascade,node,{headings}\na,x,{cells}\n"), "")),
            format!("x@{expected}")
        );
    }
}

#[test]
fn a_heading_tells_weeks_from_months_and_moments_follow_it() {
    for (heading, time, expected) in [
        ("year_week", "202408", "2024-02-19"),
        ("week", "2024-08", "2024-02-19"),
        ("time", "202408", "2024-08-01"),
    ] {
        let clock = events(format!("cascade,node,{heading}\na,x,{time}\n"), "").clock;
        assert_eq!(clock.format(clock.time(time).unwrap()), expected);
    }
    assert_refused(read(&["2024-12", "2024-13"], &options("")), &["line 3", "`week`"]);
}

#[test]
fn a_moment_without_a_zone_is_in_the_zone_of_the_file() {
    let midnight = |times: &[&str], flags| {
        let clock = read(times, &options(flags)).unwrap().clock;
        (clock.time("2024-04-01").unwrap().fract() * 24.0, clock.guesses_zone("2024-04-01"))
    };
    let mixed = ["2024-03-01T09:00-06:00", "2024-03-31T09:00-05:00"];
    assert_eq!(midnight(&mixed[..1], ""), (6.0, false));
    assert_eq!(midnight(&mixed, ""), (0.0, true));
    assert_eq!(midnight(&mixed, "utc-offset=-03:00"), (3.0, false));
}
