//! The list of nodes that opens SNAP's files of cascades and of edges: lines of `id,name`, then an empty line.

use std::collections::HashSet;
use std::io::{self, Write};

use foldhash::HashMap;
use netrate_core::internal::plain_number;
use netrate_core::{Names, NodeKey};

use crate::error::shown;
use crate::input::{Head, Lines, trim};
use crate::numbered::Numbered;
use crate::output::check_name;
use crate::{Error, Result, limits};

/// The declared nodes, by their ids.
pub(crate) struct NodeList {
    /// So many ids came first as `0`, `1`, `2` and so on, and need no look-up.
    counted: u32,
    numbered: Numbered<NodeKey>,
    others: HashMap<String, NodeKey>,
}

impl NodeList {
    /// Reads up to the empty line. `declare` gives the key of a name, and has seen no name before.
    pub(crate) fn read(lines: &mut Lines, mut declare: impl FnMut(&str) -> NodeKey) -> Result<Self> {
        let (mut list, mut count) =
            (Self { counted: 0, numbered: Numbered::new(), others: HashMap::default() }, 0);
        while let Some(line) = lines.next()? {
            let text = trim(line.text);
            if is_gap(text) && count > 0 {
                return Ok(list);
            } else if is_gap(text) || text.starts_with('#') {
                continue;
            }
            let fault = |cause: String| Err(Error::at(line.number, cause));
            let Some((id, name)) = declaration(text) else {
                return fault(format!("{} does not declare a node as `id,name`", shown(text)));
            };
            if list.get(id).is_some() {
                let hint = "an empty line must end the list of nodes, and --format names another format";
                return fault(format!("the node id {} is declared twice; {hint}", shown(id)));
            }
            let key = declare(name);
            if key.index() < count {
                return fault(format!(
                    "the name {} is declared for two ids; give each node its own",
                    shown(name)
                ));
            }
            count += 1;
            limits::check_node_count(line.number, count)?;
            if plain_number(id) == Some(list.counted) && key == NodeKey::after(list.counted) {
                list.counted += 1;
            } else if !list.numbered.offer(id, key) {
                list.others.insert(id.into(), key);
            }
        }
        let cause = "the file ends in its list of nodes, with no empty line after it; if it is a table, give it a header";
        Err(Error::at(lines.number(), cause))
    }

    #[inline]
    fn get(&self, id: &str) -> Option<NodeKey> {
        plain_number(id).and_then(|number| self.at(number)).or_else(|| self.others.get(id).copied())
    }

    /// The node whose id spells `number`, unless only [`find`](Self::find) knows it.
    #[inline]
    pub(crate) fn at(&self, number: u32) -> Option<NodeKey> {
        if number < self.counted { Some(NodeKey::after(number)) } else { self.numbered.at(number) }
    }

    /// The node that `id` on `line` stands for.
    #[inline]
    pub(crate) fn find(&self, line: u64, id: &str) -> Result<NodeKey> {
        let undeclared = || format!("the node {} is not declared in the list of nodes", shown(id));
        self.get(id).ok_or_else(|| Error::at(line, undeclared()))
    }
}

/// Whether a line is empty, or would be if a spreadsheet had not padded it.
pub(crate) fn is_gap(line: &str) -> bool {
    line.bytes().all(|byte| byte == b',')
}

fn declaration(line: &str) -> Option<(&str, &str)> {
    let (id, name) = line.split_once(',')?;
    let (id, name) = (trim(id), trim(name));
    (!id.is_empty()).then_some((id, if is_gap(name) { id } else { name }))
}

/// How a text starts, if it starts as a list of nodes would.
pub(crate) struct Opening {
    /// Whether no id comes twice, as the first column of a table without a header usually does.
    pub(crate) has_distinct_ids: bool,
    /// Whether an empty line follows, or may follow past the head.
    pub(crate) may_end: bool,
    /// Whether the first line has just two fields.
    pub(crate) is_narrow: bool,
}

pub(crate) fn opening(head: Head) -> Option<Opening> {
    let mut lines =
        head.lines().filter(|line| !line.starts_with('#')).skip_while(|line| is_gap(line)).peekable();
    let first = *lines.peek()?;
    let (id, name) = declaration(first)?;
    let is_numbered = |line: &str| declaration(line).is_some_and(|(id, _)| id.parse::<i64>().is_ok());
    // A lone cell may be the title of a table, which a spreadsheet has padded with commas.
    let is_lone = first.trim_end_matches([',', ' ']).len() == id.len();
    let is_node = if is_lone {
        is_numbered(first) && lines.clone().skip(1).find(|line| !is_gap(line)).is_none_or(is_numbered)
    } else {
        is_numbered(first) || id == name
    };
    if !is_node {
        return None;
    }
    let mut opening =
        Opening { has_distinct_ids: true, may_end: !head.is_all, is_narrow: !name.contains(',') };
    let (mut ids, mut counts_from_zero) = (HashSet::new(), true);
    while let Some(line) = lines.next() {
        if is_gap(line) {
            // With nothing after it the empty line says little, unless the ids are as `write_nodes` gives them.
            opening.may_end |= counts_from_zero || lines.any(|line| !is_gap(line));
            break;
        }
        let id = line.split(',').next().unwrap_or_default();
        counts_from_zero &= id.parse() == Ok(ids.len());
        opening.has_distinct_ids &= ids.insert(id);
    }
    Some(opening)
}

/// Writes `names` with their positions as ids, and the empty line.
pub(crate) fn write_nodes(out: &mut impl Write, names: &Names) -> io::Result<()> {
    for (id, name) in names.iter().enumerate() {
        check_name(name, "SNAP text", !is_gap(name) && !name.contains(['\n', '\r']))?;
        writeln!(out, "{id},{name}")?;
    }
    writeln!(out)
}
