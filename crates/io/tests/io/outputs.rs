//! Names that stay text, and files that appear whole or not at all.

use std::fs;
use std::io::{self, Write};

use netrate_io::{
    Delimiter, OutputFile, TableWriter, WriteOptions, check_output, read_network, save, save_network,
};

use crate::reading::{assert_refused, edge_rows, options, try_edges};

fn cell(name: &str, raw_names: bool) -> String {
    let (mut bytes, mut options) = (Vec::new(), WriteOptions::default());
    options.raw_names = raw_names;
    TableWriter::new(&mut bytes, Delimiter::Comma, &[name], &options).unwrap().finish().unwrap();
    String::from_utf8(bytes).unwrap().trim_end().into()
}

#[test]
fn only_formulas_get_an_apostrophe() {
    for name in ["=1+1", "+cmd", "-2+3", "@SUM(A1)", "'=x", "-inf", "+4915112345678", "-007", "-1.50"] {
        assert_eq!((cell(name, false), cell(name, true)), (format!("'{name}"), name.into()));
    }
    for name in ["-5", "-1.5", "@jane_doe", "007", "'tis", "a=b"] {
        assert_eq!(cell(name, false), name);
    }
    assert_eq!(cell("x;=1+1;y", false), "\"x;'=1+1;y\"");
    assert_eq!(cell("=HYPERLINK(\"x\",1)", false), "\"'=HYPERLINK(\"\"x\"\",1)\"");
}

#[test]
fn a_failed_write_leaves_the_earlier_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("edges.csv");
    fs::write(&path, "earlier").unwrap();
    assert_refused(
        save(&path, |out| out.write_all(b"half").and(Err(io::Error::other("disk full")))),
        &["edges.csv", "disk full"],
    );
    let mut file = OutputFile::create(&path).unwrap();
    file.write_all(b"later").unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), "earlier");
    file.commit().unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), "later");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn the_extension_chooses_the_format() {
    let folder = tempfile::tempdir().unwrap();
    let network = try_edges("source,target,rate\na,b,0.5\n", "").unwrap().network;
    let forms: [(_, &[u8]); 4] = [
        ("e.TSV", b"source\t"),
        ("e.txt", b"0,a\n1,b\n\n0,1,0.5\n"),
        ("e.graphml", b"<?xml"),
        ("e.csv.gz", b"\x1f\x8b"),
    ];
    for (name, start) in forms {
        let path = folder.path().join(name);
        save_network(&path, &network, &WriteOptions::default()).unwrap();
        assert!(fs::read(&path).unwrap().starts_with(start), "{name}");
        assert_eq!(edge_rows(&read_network(&path, &options("")).unwrap().network), ["a>b rate=0.5"]);
    }
    assert_refused(
        save_network(folder.path().join("e.xlsx"), &network, &WriteOptions::default()),
        &[".graphml", "not .xlsx"],
    );
}

#[test]
fn an_output_that_is_an_input_is_refused_under_any_name() {
    let folder = tempfile::tempdir().unwrap();
    let [input, link, other] = ["in.csv", "link.csv", "other.csv"].map(|name| folder.path().join(name));
    fs::write(&input, "data").unwrap();
    fs::hard_link(&input, &link).unwrap();
    for output in [&input, &link, &folder.path().join("./in.csv")] {
        assert_refused(check_output(output, &[&input]), &["overwrite"]);
    }
    assert_refused(check_output(folder.path().join("no/e.csv"), &[&input]), &["no folder"]);
    check_output(&other, &[&input]).unwrap();
    assert!(!other.exists());
}

#[cfg(unix)]
#[test]
fn a_link_is_followed_and_permissions_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempfile::tempdir().unwrap();
    let [target, link] = ["target", "link"].map(|name| folder.path().join(name));
    fs::write(&target, "earlier").unwrap();
    fs::set_permissions(&target, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&target, &link).unwrap();
    save(&link, |out| out.write_all(b"later")).unwrap();
    assert_eq!(fs::read_to_string(&target).unwrap(), "later");
    assert_eq!(fs::metadata(&target).unwrap().permissions().mode() & 0o777, 0o640);
}

#[cfg(unix)]
#[test]
fn a_link_to_a_file_that_is_yet_to_be_made_is_followed() {
    let folder = tempfile::tempdir().unwrap();
    let [target, link, circle] = ["target", "link", "circle"].map(|name| folder.path().join(name));
    std::os::unix::fs::symlink("target", &link).unwrap();
    save(&link, |out| out.write_all(b"new")).unwrap();
    assert_eq!((fs::read_to_string(&target).unwrap(), link.is_symlink()), ("new".into(), true));
    std::os::unix::fs::symlink("circle", &circle).unwrap();
    assert_refused(save(&circle, |_| Ok(())), &["circle", "symbolic links"]);
}
