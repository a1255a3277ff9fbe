//! Bad and ambiguous files of events get a message with the line, the value and the remedy.

use std::io::{self, Read};

use netrate_core::Monitor;
use netrate_io::{Error, Input, limits, read_events};

use crate::reading::{assert_refused, gzip, options, try_events};

#[test]
fn bad_files_are_refused_with_the_line_and_the_cause() {
    for (file, parts) in [
        ("", &["file, line 1", "empty"][..]),
        (" \n\n", &["empty"]),
        ("cascade,node,time\n", &["line 1", "no events"]),
        ("cascade,node,time\na,x,0\na,y,NaN\n", &["line 3", "`NaN`", "--skip-missing"]),
        ("cascade,node,time\na,x,inf\n", &["line 2", "`inf`"]),
        ("cascade,node,time\na,x,0\na,y,-inf\n", &["line 3", "`-inf`", "finite"]),
        ("cascade,node,time\na,x,1e999\n", &["line 2", "`1e999`", "finite"]),
        ("cascade,node,time\na,x,1e200\n", &["line 2", "1e200", "beyond"]),
        ("cascade,node,time\na,x,0\n\na,y,soon\n", &["line 4", "`soon`"]),
        ("cascade,node,time\na,x,0\nTotal,,7\n", &["line 3", "no node"]),
        ("cascade,node,time\na,x,0\na,y\n", &["line 3", "2 fields"]),
        ("cascade,node,time\na,x,0,5\na,y,1,5\n", &["line 2", "4 fields"]),
        ("cascade,node,time\na,\"x,0\na,y,1\n", &["line 2", "quote"]),
        ("cascade,node,time\na,\"x,0\na,\"y,1\n", &["line 2", "quote"]),
        ("cascade,node,time,end\na,x,0,5\na,y,1,6\n", &["line 3", "another end", "--columns"]),
        ("a,b,c\n1,2,3\n2,3,4\n", &["line 1", "`a`, `b`, `c`", "--columns"]),
        ("flu,x,0\nflu,y,1\n", &["--columns"]),
        ("x,0,1\ny,2,\nz,,3\n", &["--format wide"]),
        ("cascade,node,node,time\na,x,y,0\n", &["line 1", "could be the node", "--columns"]),
        ("meme,user,date,timestamp\na,x,2024-01-01,5\n", &["`date` and `timestamp`", "--columns"]),
        ("bug,user,time,likes\na,x,1,5\na,y,2,7\nb,x,2,7\n", &["--columns"]),
        ("cascade,node,time\na,#N/A,0\n", &["line 2", "no node", "--skip-missing"]),
        ("node,a,b\n#REF!,0,1\ny,1,\n", &["line 2", "`#REF!`"]),
        ("[{\"node\": 1}]", &["line 1", "JSON Lines"]),
        ("a 0,b 1\nb 0,a 1\na 0,b 1\nb 0,a\n", &["line 4", "`a` is not `node time`"]),
        ("node,a,b\nx,0,1\ny,2,?\nz,1,1\n", &["line 3", "`?`"]),
        ("node,a,b\nx,0,1\ny,2\n", &["line 3", "2 fields"]),
        ("node,a,a\nx,0,1\n", &["line 1", "`a` comes twice"]),
        ("node,a,,b\nx,0,1,2\n", &["line 2", "no heading"]),
        ("0,a\n1,b\n\n0,0,1,1\n0,0,2,1\n", &["line 5", "`2`", "not declared"]),
        ("0,a\n1,b\n\n0,0,1\n", &["line 4", "odd number of fields (3)"]),
        ("0,a\n1,b\n\n0,1,0.5,0,2\n", &["line 4", "odd number of fields (5)"]),
        ("0,a\n1,b\n\n0,0,1,nan\n", &["line 4", "`nan`", "finite"]),
        ("0,a\n1,b\n\n0,0,1,Infinity\n", &["line 4", "`Infinity`", "finite"]),
        ("0,a\n0,b\n\n0,0\n", &["line 2", "declared twice"]),
        ("0,a\n1,a\n\n0,0\n", &["line 2", "two ids"]),
        ("0,a\n1,b\n", &["line 2", "list of nodes"]),
        ("0,a\n1,b\n\n", &["line 3", "no events"]),
        ("a,0 b,1\nb,0 a\n", &["line 2", "`a` is not"]),
        ("a,0 b,NaN\n", &["line 1", "`NaN`"]),
        ("cascade,node,time\na,x\0,0\n", &["line 2", "zero byte"]),
    ] {
        assert_refused(try_events(file, &options("")), parts);
    }
}

#[test]
fn bad_options_are_refused_by_name() {
    for (flags, parts) in [
        ("columns=cascade,who,time", &["`who`", "`cascade`, `node`, `time`"][..]),
        ("columns=1", &["columns", "not 1"]),
        ("where=kind=a", &["--where names `kind`"]),
        ("where=node=y", &["keeps no row", "`y`", "`x`"]),
        ("columns=1,1,3", &["twice"]),
        ("columns=1,2,9", &["`9`"]),
        ("encoding=klingon", &["encoding", "`klingon`"]),
        ("utc-offset=east", &["utc_offset", "`east`"]),
    ] {
        assert_refused(try_events("cascade,node,time\na,x,0\n", &options(flags)), parts);
    }
}

#[test]
fn an_encoding_is_never_guessed_against_the_evidence() {
    let filler = "a,x,0\n".repeat(40_000);
    let file = |early: &[u8], late: &[u8]| {
        [b"cascade,node,time\na,", early, b",0\n", filler.as_bytes(), b"a,", late, b",1\n"].concat()
    };
    let late = try_events(file(b"Zoe", b"Zo\xeb"), &options("")).unwrap();
    assert!(late.log.nodes().find("Zoë").is_some());
    crate::reading::assert_warned(&late.warnings, &["line 40003", "Zoë", "Windows-1252"]);
    for (early, late) in [
        ("Zoë".as_bytes(), &b"Zo\xeb"[..]),
        (b"Zo\xeb", "Zoë".as_bytes()),
        (b"Zoe", b"\xcc\xee\xf1\xea\xe2\xe0"),
    ] {
        assert_refused(try_events(file(early, late), &options("")), &["line 40003", "--encoding"]);
    }
}

#[test]
fn limits_refuse_endless_input() {
    let endless = |start: &'static str, byte| {
        read_events(Input::reader("file", start.as_bytes().chain(io::repeat(byte))), &options(""))
    };
    assert_refused(endless("", b'x'), &["line 1", "64 MiB"]);
    assert_refused(endless("0,a\n\n0,1\n", b'1'), &["line 4", "64 MiB"]);
    let wide = format!("cascade,node,time\n{}\n", ",".repeat(limits::COLUMNS));
    assert_refused(try_events(wide, &options("")), &["line 2", "4000000 columns"]);
    let padding = gzip(format!("{}\n", " ".repeat(1 << 20)));
    let bomb = [gzip(format!("0,a\n\n{}", "0,1\n".repeat(50))), padding.repeat(100)].concat();
    assert_refused(try_events(bomb, &options("")), &["expands", "200 times"]);
}

#[test]
fn a_gzip_file_that_is_cut_short_is_not_read_in_part() {
    let file = gzip(crate::forms::CLEAN);
    assert_refused(try_events(&file[..file.len() - 4], &options("")), &["cut short"]);
}

#[test]
fn reading_stops_when_the_monitor_cancels() {
    struct Cancelled;
    impl Monitor for Cancelled {
        fn is_cancelled(&self) -> bool {
            true
        }
    }
    let result = read_events(Input::reader("file", io::repeat(b'\n')).watched(&Cancelled), &options(""));
    assert!(matches!(result, Err(Error::Core(netrate_core::Error::Cancelled))));
}

#[cfg(not(feature = "parquet"))]
#[test]
fn a_build_without_parquet_says_how_to_get_it() {
    assert_refused(try_events(b"PAR1\x15\x04", &options("")), &["--features parquet"]);
    assert_refused(netrate_io::NetworkFormat::of_path("edges.parquet"), &["--features parquet"]);
}

#[test]
fn limits_refuse_many_long_rows() {
    let long: &'static str = "x".repeat(8 << 20).leak();
    let rows = |short_rows: usize| {
        let start = io::Cursor::new(format!("cascade,node,time\n{}", "a,x,0\n".repeat(short_rows)));
        let add = |file: Box<dyn Read>, row: usize| -> Box<dyn Read> {
            Box::new(
                file.chain(io::Cursor::new(format!("a,{row}"))).chain(long.as_bytes()).chain(&b",0\n"[..]),
            )
        };
        read_events(Input::reader("file", (0..40).fold(Box::new(start) as Box<dyn Read>, add)), &options(""))
    };
    assert_refused(rows(20_000), &["names", "limit of 128 MiB"]);
    assert_refused(rows(0), &["rows", "limit of 256 MiB"]);
}
