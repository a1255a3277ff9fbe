//! Reads directed GraphML, with every numeric attribute of its edges.

use std::collections::HashMap;
use std::io::{self, BufRead, Read};

use netrate_core::Network;
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use crate::error::shown;
use crate::input::{Lines, trim};
use crate::limits::{self, LINE_BYTES};
use crate::network::builder::Builder;
use crate::warnings::Warnings;
use crate::{DecimalMark, Error, Result};

pub(in crate::network) fn read(lines: &mut Lines, _: &mut Warnings) -> Result<Network> {
    let mut reader =
        Reader::from_reader(Feed { lines, line: String::new(), consumed: 0, since_event: 0, fault: None });
    reader.config_mut().expand_empty_elements = true;
    let (mut graph, mut buffer) = (Graph::new(), Vec::new());
    loop {
        buffer.clear();
        let event = reader.read_event_into(&mut buffer);
        let feed = reader.get_mut();
        feed.since_event = 0;
        let line = feed.lines.number();
        match event.map_err(|error| feed.fault.take().unwrap_or_else(|| malformed(line, error)))? {
            Event::Start(tag) => graph.open(line, &tag)?,
            Event::Text(text) if graph.column.is_some() => graph.text.push_str(&text.into_inner()),
            Event::CData(text) if graph.column.is_some() => graph.text.push_str(&text.into_inner()),
            Event::GeneralRef(_) if graph.column.is_some() => graph.text.push('&'),
            Event::End(tag) if tag.local_name().into_inner() == "graphml" => return graph.builder.finish(),
            Event::End(tag) => graph.close(line, tag.local_name().into_inner())?,
            Event::Eof => return Err(Error::at(line, "the file ends before `</graphml>`")),
            _ => {}
        }
    }
}

fn malformed(line: u64, error: impl std::fmt::Display) -> Error {
    Error::at(line, format!("this is not well-formed XML ({})", shown(&error.to_string())))
}

/// The network so far, and where in the document it has got to.
struct Graph {
    builder: Builder,
    /// The column of each key that is a number on edges.
    keys: HashMap<String, usize>,
    defaults: Vec<(usize, String)>,
    /// The column of the `key` element that is open.
    open_key: Option<usize>,
    /// The columns that the open `edge` element has given.
    open_edge: Option<Vec<usize>>,
    /// The column of the `data` or `default` element that is open, and its text.
    column: Option<usize>,
    text: String,
}

impl Graph {
    fn new() -> Self {
        let builder = Builder::new(Some(DecimalMark::Point), None);
        let (keys, defaults, text) = Default::default();
        Self { builder, keys, defaults, open_key: None, open_edge: None, column: None, text }
    }

    fn open(&mut self, line: u64, tag: &BytesStart) -> Result<()> {
        let attribute = |name: &str| -> Result<String> {
            let Some(found) = tag.try_get_attribute(name).map_err(|error| malformed(line, error))? else {
                return Ok(String::new());
            };
            let value = quick_xml::escape::unescape(&found.value).map_err(|error| malformed(line, error))?;
            Ok(trim(&value).into())
        };
        let undirected = || {
            Err(Error::at(
                line,
                "the edges are not directed; write each direction as an edge of a directed graph",
            ))
        };
        match tag.local_name().into_inner() {
            "key"
                if matches!(&*attribute("for")?, "edge" | "all")
                    && matches!(&*attribute("attr.type")?, "double" | "float" | "int" | "long") =>
            {
                // networkx declares one key for each type that an attribute's values have.
                let name = attribute("attr.name")?;
                let column =
                    self.builder.find_column(&name).map_or_else(|| self.builder.column(line, &name), Ok)?;
                self.keys.insert(attribute("id")?, column);
                self.open_key = Some(column);
            }
            "graph" if attribute("edgedefault")? == "undirected" => return undirected(),
            "edge" if attribute("directed")? == "false" => return undirected(),
            "hyperedge" => return undirected(),
            "node" => {
                let id = Some(attribute("id")?).filter(|id| !id.is_empty());
                self.builder.names.insert(&id.ok_or_else(|| Error::at(line, "a node has no id"))?);
                limits::check_node_count(line, self.builder.names.len())?;
            }
            "edge" => {
                self.builder.named_edge(line, &attribute("source")?, &attribute("target")?)?;
                self.open_edge = Some(Vec::new());
            }
            "default" => self.column = self.open_key,
            "data" if self.open_edge.is_some() => self.column = self.keys.get(&attribute("key")?).copied(),
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self, line: u64, name: &str) -> Result<()> {
        match (name, self.column.take(), &mut self.open_edge) {
            ("default", Some(column), _) => self.defaults.push((column, trim(&self.text).into())),
            ("data", Some(column), Some(given)) => {
                given.push(column);
                self.builder.value(line, column, trim(&self.text))?;
            }
            ("key", ..) => self.open_key = None,
            ("edge", _, Some(given)) => {
                for column in (0..self.builder.column_count()).filter(|column| !given.contains(column)) {
                    let default = self.defaults.iter().find(|&&(own, _)| own == column);
                    self.builder.value(line, column, default.map_or("", |(_, text)| text))?;
                }
                self.open_edge = None;
            }
            _ => {}
        }
        self.text.clear();
        Ok(())
    }
}

/// Hands the parser one decoded line at a time, so that the line of each element is known.
struct Feed<'a, 'b> {
    lines: &'a mut Lines<'b>,
    line: String,
    consumed: usize,
    /// The bytes that the parser holds of an element that has not ended.
    since_event: usize,
    fault: Option<Error>,
}

impl Feed<'_, '_> {
    fn next_line(&mut self) -> Result<()> {
        self.line.clear();
        self.consumed = 0;
        if self.since_event > LINE_BYTES {
            return Err(limits::line_too_long(self.lines.number()));
        }
        self.line.extend(self.lines.next()?.into_iter().flat_map(|line| [line.text, line.ending]));
        Ok(())
    }
}

impl BufRead for Feed<'_, '_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.consumed == self.line.len()
            && let Err(fault) = self.next_line()
        {
            self.fault = Some(fault);
            return Err(io::ErrorKind::InvalidData.into());
        }
        Ok(&self.line.as_bytes()[self.consumed..])
    }

    fn consume(&mut self, count: usize) {
        self.consumed += count;
        self.since_event += count;
    }
}

impl Read for Feed<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}
