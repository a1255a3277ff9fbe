//! Reads directed GraphML, with every numeric attribute of its edges.

use std::collections::HashMap;

use netrate_core::{NamesBuilder, NodeKey};
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::feed::Feed;
use crate::Edges;
use crate::error::shown;
use crate::input::{Lines, trim};
use crate::network::builder::{Builder, is_rate};
use crate::warnings::Warnings;
use crate::{DecimalMark, Error, Result};

pub(in crate::network) fn read(lines: &mut Lines, warnings: &mut Warnings) -> Result<Edges> {
    let mut reader = Reader::from_reader(Feed::new(lines));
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
            Event::Text(text) if graph.wants_text() => graph.text.push_str(&text.into_inner()),
            Event::CData(text) if graph.wants_text() => graph.text.push_str(&text.into_inner()),
            Event::GeneralRef(entity) if graph.wants_text() => {
                let escaped = format!("&{};", entity.into_inner());
                graph.text.push_str(
                    &quick_xml::escape::unescape(&escaped).map_err(|error| malformed(line, error))?,
                );
            }
            Event::End(tag) if tag.local_name().into_inner() == "graphml" => return graph.finish(warnings),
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
    /// The key of the attribute `name` of nodes.
    name_key: Option<String>,
    /// The node that is open, and whether its `name` is.
    open_node: Option<(NodeKey, bool)>,
    /// The `name` of each node that has one, by the index of its key.
    names: HashMap<usize, String>,
}

impl Graph {
    fn new() -> Self {
        let builder = Builder::new(Some(DecimalMark::Point), None);
        let (keys, defaults, text, names) = Default::default();
        Self {
            builder,
            keys,
            defaults,
            open_key: None,
            open_edge: None,
            column: None,
            text,
            name_key: None,
            open_node: None,
            names,
        }
    }

    fn wants_text(&self) -> bool {
        self.column.is_some() || matches!(self.open_node, Some((_, true)))
    }

    /// igraph numbers its nodes `n0`, `n1` and so on, and keeps their names in an attribute.
    fn finish(mut self, warnings: &mut Warnings) -> Result<Edges> {
        let (ids, mut names) = (&self.builder.names, NamesBuilder::default());
        if !self.names.is_empty() && (0..ids.len()).all(|index| ids.find(&format!("n{index}")).is_some()) {
            (0..ids.len()).filter_map(|index| self.names.get(&index)).for_each(|name| _ = names.insert(name));
            if names.len() == ids.len() {
                self.builder.names = names;
            } else {
                warnings.push(0, "nodes are called by their ids, as not each has a `name` of its own".into());
            }
        }
        self.builder.finish(warnings)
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
            // A key without `for` is for all.
            "key" => {
                let (id, owner, name) = (attribute("id")?, attribute("for")?, attribute("attr.name")?);
                let name = if name.is_empty() { id.clone() } else { name };
                let is_number = matches!(&*attribute("attr.type")?, "double" | "float" | "int" | "long");
                if name == "name" && matches!(&*owner, "node" | "all" | "") {
                    self.name_key = Some(id);
                } else if matches!(&*owner, "edge" | "all" | "") && (is_number || is_rate(&name)) {
                    // networkx declares one key for each type that an attribute's values have.
                    let column = self
                        .builder
                        .find_column(&name)
                        .map_or_else(|| self.builder.column(line, &name), Ok)?;
                    self.keys.insert(id, column);
                    self.open_key = Some(column);
                }
            }
            "graph" if attribute("edgedefault")? == "undirected" => return undirected(),
            "edge" if attribute("directed")? == "false" => return undirected(),
            "hyperedge" => return undirected(),
            "node" => {
                let id = Some(attribute("id")?).filter(|id| !id.is_empty());
                let node =
                    self.builder.node(line, &id.ok_or_else(|| Error::at(line, "a node has no id"))?)?;
                self.open_node = Some((node, false));
            }
            "edge" => {
                self.builder.named_edge(line, &attribute("source")?, &attribute("target")?)?;
                self.open_edge = Some(Vec::new());
            }
            "data"
                if let Some((_, is_name)) = &mut self.open_node
                    && self.open_edge.is_none() =>
            {
                *is_name = Some(attribute("key")?) == self.name_key;
            }
            "default" => self.column = self.open_key,
            "data" if self.open_edge.is_some() => self.column = self.keys.get(&attribute("key")?).copied(),
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self, line: u64, name: &str) -> Result<()> {
        if let Some((node, is_name)) = &mut self.open_node
            && std::mem::take(is_name)
            && !trim(&self.text).is_empty()
        {
            self.names.insert(node.index(), trim(&self.text).into());
        }
        match (name, self.column.take(), &mut self.open_edge) {
            ("default", Some(column), _) => self.defaults.push((column, trim(&self.text).into())),
            ("data", Some(column), Some(given)) => {
                given.push(column);
                self.builder.value(line, column, trim(&self.text))?;
            }
            ("node", ..) => self.open_node = None,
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
