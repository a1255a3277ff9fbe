//! The same events, saved in every way that people save them.

use netrate_io::{Column, Format, Values, read_frame};

use crate::reading::{assert_warned, events, gzip, observed, options, outline};

pub(crate) const CLEAN: &str =
    "cascade,node,time\nflu,007,0\nflu,Zoë,1.5\nflu,NA,3\ncold,Zoë,2\ncold,NA,4.25\n";
pub(crate) const OUTLINE: &str = "007@0 Zoë@1.5 NA@3 | Zoë@2 NA@4.25";

/// Every form of [`CLEAN`] that is text.
pub(crate) const FORMS: &[&str] = &[
    CLEAN,
    "Time\tNODE\tNote\tCascade ID\n4.25\tNA\t\"so\" cold\tcold\n0\t007\t\tflu\n3\tNA\ta, b\tflu\n2\tZoë\t\tcold\n1.5\tZoë\t\tflu",
    "Policy;State;Year\nflu;007;0\nflu;Zoë;1,5\nflu;NA;3\ncold;Zoë;2\ncold;NA;4,25\n",
    "sep=|\nhashtag|userName|t\n#flu|007|0\n#flu|Zoë|1.5\n#flu|NA|3\n#cold|Zoë|2\n#cold|NA|4.25\n",
    "Adoption of each policy by state and year\nSource:,a survey\n\n cascade , node , time \nflu, \"007\" ,0\n,,\nflu,Zoë\u{a0},\"1,5\"\n \nflu,NA,3e0\ncold,Zoë,2,\ncold,NA,\"4,25\"\n\n",
    "\"\",\"cascade\",\"node\",\"time\"\n\"1\",\"flu\",\"007\",0\n\"2\",\"flu\",\"Zoë\",1.5\n\"3\",\"flu\",\"NA\",3\n\"4\",\"cold\",\"Zoë\",2\n\"5\",\"cold\",\"NA\",4.25\n",
    "\"cascade\" \"node\" \"time\"\n\"1\" \"flu\" \"007\" 0\n\"2\" \"flu\" \"Zoë\" 1.5\n\"3\" \"flu\" \"NA\" 3\n\"4\" \"cold\" \"Zoë\" 2\n\"5\" \"cold\" \"NA\" 4.25\n",
    "id,post_id,user_id,created_at,text\n1,f,007,0,\"two\nlines\"\n2,f,Zoë,1.5,\n3,f,NA,3,\n4,c,Zoe\u{308},2,\n5,c,NA,4.25,\n",
    "bug,user,time\nflu,007,0\nflu,Zoë,1.5\nflu,NA,3\nbug,user,time\n# winter\ncold,Zoë,2\ncold,NA,4.25\n",
    "Our report,,\n,,\ncascade,node,time\nflu,007,0\nflu,Zoë,1.5\nflu,NA,3\ncold,Zoë,2\ncold,NA,4.25\n",
    "2024,,\n,,\ncascade,node,time\nflu,007,0\nflu,Zoë,1.5\nflu,NA,3\ncold,Zoë,2\ncold,NA,4.25\n",
    "sep=,\ncascade,node,time\nflu,007,0\nflu,Zoë,1.5\nflu,NA,3\ncold,Zoë,2\ncold,NA,4.25\n",
    "id,state,flu,cold\n1,007,0,\n2,Zoë,1.5,2\n3,NA,3,4.25\n",
    "flu,cold,node\n0,,007\n1.5,2,Zoë\n3,4.25,NA\n",
    "node,flu,cold\n007,0,\nZoë,1.5,2\nNA,3,4.25\n",
    "Times\n\n;1;2\n007;0;NA\nZoë;1,5;2\nNA;3;4,25\n",
    "\"\",state,flu,cold\n1,007,0,Inf\n2,Zoë,1.5,2\n3,NA,3,4.25\n",
    "flu cold\n007 0 NaN\nZoë 1.5 2\nNA 3 4.25\n",
    "cascade,007,Zoë,NA\nflu,0,1.5,3\ncold,,2,4.25\n",
    "0,007\n1,Zoë\n20000000,NA\n\n20000000,3,0,0,1,1.5\n1,2,20000000,4.25\n",
    "0,007\n1,Zoë\n2,NA\n\n7;0,0,1,1.5,2,3\n7;1,2,2,4.25\n",
    "0,007\n1,Zoë\n2,NA\n \n0,0;1,1.5;2,3;\n\n1, 2; 2, 4.25\n",
    "007,0 Zoë,1.5 NA,3 \nZoë,2\tNA,4.25\n",
];

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

#[test]
fn every_form_gives_the_same_events_in_every_encoding() {
    for form in FORMS {
        let marked = format!("\u{feff}{form}");
        let mut files = vec![form.as_bytes().to_vec(), marked.clone().into(), gzip(form)];
        files.extend(["\r\n", "\r", "\r\r\n"].map(|ending| form.replace('\n', ending).into_bytes()));
        files.extend([
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(form, u16::to_le_bytes),
        ]);
        files.push(encoding_rs::WINDOWS_1252.encode(&form.replace("e\u{308}", "ë")).0.into());
        for (index, file) in files.iter().enumerate() {
            assert_eq!(outline(events(file, "")), OUTLINE, "encoding {index} of {form}");
        }
    }
}

#[test]
fn a_clean_file_has_no_warning_and_says_how_it_was_read() {
    let read = events(gzip("statenam;policy;adopt_year;source\nOhio;belts;1984;a\nUtah;belts;1986;b\n"), "");
    assert_eq!(read.warnings, [""; 0]);
    assert_eq!(read.layout.to_string(), "long table, text (gzip, UTF-8, semicolon-separated)");
    assert_eq!(
        read.layout.columns.unwrap().to_string(),
        "cascade `policy`, node `statenam`, time `adopt_year`"
    );
    assert_eq!(read.layout.ignored_columns, ["source"]);
    assert_eq!(read.clock.to_string(), "numbers of years");
}

#[test]
fn flags_settle_what_content_cannot() {
    let body = CLEAN.split_once('\n').unwrap().1;
    assert_eq!(outline(events(body, "columns=1,2,3")), OUTLINE);
    assert_eq!(outline(events(format!("a,b,c\n{body}"), "columns=1,2,3")), OUTLINE);
    assert_eq!(outline(events(format!("A title\na,b,c\n{body}"), "columns=A,b,3")), OUTLINE);
    let wide = events("x,007,Zoë,NA\nflu,0,1.5,3\ncold,,2,4.25\n", "format=wide-transposed");
    assert_eq!((wide.layout.format, outline(wide)), (Format::WideTransposed, OUTLINE.into()));
    let cyrillic = encoding_rs::WINDOWS_1251.encode("cascade,node,time\nx,Москва,1\n").0;
    assert_eq!(outline(events(cyrillic, "encoding=windows-1251")), "Москва@1");
}

#[test]
fn a_column_of_offsets_can_be_joined_to_the_times() {
    let file = "cascade,node,time,tz\na,x,2024-03-01 10:00,+09:00\na,y,2024-03-01 09:00,-05:00\n";
    assert_eq!(
        outline(events(file, "columns=cascade,node,time+tz")),
        "x@2024-03-01T01:00:00Z y@2024-03-01T14:00:00Z"
    );
}

#[test]
fn a_column_gives_each_cascade_its_own_end() {
    for file in [
        "cascade,node,time,end\na,x,0,5\na,y,1,\nb,y,0,2\n",
        "cascade,x,y,end\na,0,1,5\nb,,0,2\n",
        "node,a,b\nx,0,\ny,1,0\nend,5,2\n",
    ] {
        let ends: Vec<f64> = observed(events(file, "")).iter().map(|cascade| cascade.end).collect();
        assert_eq!(ends, [5.0, 2.0]);
    }
}

#[test]
fn nodes_without_events_are_kept() {
    let skipped = ("cascade,node,time\na,x,0\na,y,NA\n", "skip-missing");
    for (file, flags) in [("0,x\n1,y\n\n0,0\n", ""), ("node,a,b\nx,0,\ny,,\n", ""), skipped] {
        assert_eq!(observed(events(file, flags)).names().iter().collect::<Vec<_>>(), ["x", "y"]);
    }
}

#[test]
fn whatever_is_skipped_or_assumed_is_said() {
    for (file, flags, parts) in [
        (
            "cascade,node,time\na,x,0\na,y,\n,z,1\n",
            "skip-missing",
            &["line 3", "no time", "2 such cases"][..],
        ),
        ("Our data\ncascade,node,time\na,x,0\n", "", &["line 1", "`Our data`", "title"]),
        ("cascade,node,time\na,Ohio,0\nb,ohio.,1\n", "", &["line 3", "`ohio.` and `Ohio`"]),
        ("meme,user,country,time\na,x,fr,0\n", "", &["`user` is taken for the node", "`country`"]),
        ("node,a,b\nx,0,1990\ny,1984,1992\n", "", &["all times are years but 1, such as 0"]),
        ("cascade,node,year\na,x,1990\na,y,9999\n", "", &["such as 9999"]),
        ("state,fips,a,b\nx,1,0,\ny,2,2,0\n", "", &["`fips` is read as a cascade"]),
        ("cascade,node,time,tz\na,x,2024-03-01 10:00,+09:00\n", "", &["--columns cascade,node,time+tz"]),
        ("node,a,b\nx,0,-1\ny,2,0\n", "", &["1 are -1"]),
        ("node,a,b\nx,0,1\ny,2,0\nTotal,2,1\n", "", &["line 4", "`Total`"]),
    ] {
        assert_warned(&events(file, flags).warnings, parts);
    }
}

#[test]
fn a_frame_is_read_as_its_file_would_be() {
    let column = |name: &str, values| Column { name: name.into(), values };
    let columns = [
        column("when", Values::Timestamps(vec![Some(0), Some(129_600_000_001)])),
        column("User", Values::Integers(vec![Some(9_007_199_254_740_993), Some(2)])),
        column("cascade", Values::Numbers(vec![1.0, 1.0])),
        column("note", Values::Text(vec![None, Some("x".into())])),
    ];
    let read = read_frame(&columns, &options("")).unwrap();
    assert_eq!(outline(read), "9007199254740993@1970-01-01 2@1970-01-02T12:00:00.000001");
}
