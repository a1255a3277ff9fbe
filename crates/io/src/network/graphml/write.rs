//! Writes GraphML.

use std::io::{self, BufWriter, Write};

use netrate_core::Network;

use crate::number;
use crate::output::check_name;

pub(in crate::network) fn write(out: &mut dyn Write, network: &Network) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#)?;
    for (key, (name, _)) in network.columns().enumerate() {
        writeln!(
            out,
            r#"  <key id="d{key}" for="edge" attr.name="{}" attr.type="double"/>"#,
            escaped(name)?
        )?;
    }
    writeln!(out, r#"  <graph edgedefault="directed">"#)?;
    let names: Vec<String> = network.names().iter().map(escaped).collect::<io::Result<_>>()?;
    names.iter().try_for_each(|name| writeln!(out, r#"    <node id="{name}"/>"#))?;
    let mut value = String::new();
    for (index, edge) in network.edges().iter().enumerate() {
        let (source, target) = (&names[edge.source.index()], &names[edge.target.index()]);
        write!(out, r#"    <edge source="{source}" target="{target}">"#)?;
        for (key, (_, values)) in network.columns().enumerate() {
            value.clear();
            number::push(&mut value, values[index]);
            // Java, which GraphML takes its types from, knows only this spelling.
            write!(out, r#"<data key="d{key}">{}</data>"#, value.replace("inf", "Infinity"))?;
        }
        writeln!(out, "</edge>")?;
    }
    writeln!(out, "  </graph>\n</graphml>")?;
    out.flush()
}

/// `name` as the value of an attribute, in which XML would turn a tab or a line end into a space.
fn escaped(name: &str) -> io::Result<String> {
    let is_xml = |character| matches!(character, '\t' | '\n' | '\r' | ' '..='\u{fffd}' | '\u{10000}'..);
    check_name(name, "GraphML", name.chars().all(is_xml))?;
    Ok(quick_xml::escape::escape(name).replace('\t', "&#9;").replace('\n', "&#10;").replace('\r', "&#13;"))
}
