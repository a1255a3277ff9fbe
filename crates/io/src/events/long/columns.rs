//! Which column of a long table is the cascade, which the node and which the time.

use super::time_columns::{TimeColumns, year_and_parts};
use crate::checks::{is_count, is_indicator};
use crate::events::roles::{CASCADE, END, NODE, TIME, is_case_id};
use crate::table::{Header, Table};
use crate::time::{is_date, is_missing, is_time, is_time_of_day};
use crate::{Error, Result};

const REMEDY: &str = "say which is which with --columns CASCADE,NODE,TIME";

/// The columns of a long table.
pub(in crate::events) struct Long {
    pub(super) header: Header,
    /// None if the table is one cascade.
    pub(super) cascade: Option<usize>,
    pub(super) node: usize,
    pub(super) time: TimeColumns,
    pub(super) end: Option<usize>,
    /// Columns that were passed over for a role, with the role and the column that has it.
    pub(super) rivals: Vec<(usize, &'static str, usize)>,
}

impl Long {
    /// The columns that the caller names.
    pub(in crate::events) fn given(table: &Table, names: &[String]) -> Result<Self> {
        let names: Vec<&str> = names.iter().map(|name| name.trim()).collect();
        if !(2..=4).contains(&names.len()) {
            let reason = "give CASCADE,NODE,TIME and optionally END, or NODE,TIME for one cascade";
            return Err(netrate_core::Error::setting(
                "columns",
                format!("{reason}, not {} names", names.len()),
            )
            .into());
        }
        let position = if names.len() == 2 { 1 } else { 2 };
        let (before, time, end) = (&names[..position], names[position], &names[position + 1..]);
        let is_heading = table.head.iter().any(|row| row.iter().any(|cell| cell.eq_ignore_ascii_case(time)));
        let parts: Vec<&str> = if is_heading { vec![time] } else { time.split('+').collect() };
        let is_data = |first: &Header, columns: &[usize]| {
            let cell = first.heading(columns[position]);
            is_time(cell) || is_missing(cell) || cell.starts_with(|first: char| first.is_ascii_digit())
        };
        let (header, columns) = Header::select(table, &[before, &parts[..], end].concat(), is_data)?;
        let (time, end) = columns[position..].split_at(parts.len());
        Ok(Self {
            cascade: (position == 2).then_some(columns[0]),
            node: columns[position - 1],
            time: TimeColumns::new(&header, time),
            end: end.first().copied(),
            rivals: Vec::new(),
            header,
        })
    }

    /// The columns by their headings, in the first row that has them. A table without cascades may be wide instead.
    pub(in crate::events) fn detect(table: &Table) -> Result<Self> {
        let first = Header::first_full(table);
        let (mut doubt, mut one_cascade) = (None, None);
        // Past the first rows of data, names would pass for headings.
        for header in Header::candidates(table) {
            let is_last =
                header.body >= first.body && (0..header.len()).any(|column| is_time(header.heading(column)));
            match Self::with_header(table, header) {
                Ok(Some(long)) if long.has_cascades() => return Ok(long),
                Ok(long) => one_cascade = one_cascade.or(long),
                Err(error) => doubt = doubt.or(Some(error)),
            }
            if is_last {
                break;
            }
        }
        doubt.map_or(Ok(one_cascade), Err)?.ok_or_else(|| {
            let cause = format!("the cascade, the node and the time cannot be told among {}", first.listed());
            let others = "by name or by position from 1 (NODE,TIME for one outbreak), or give --format wide for a \
                          table of nodes by cascades, or --format pairs for a cascade on each line";
            Error::at(first.line(), format!("{cause}; {REMEDY}, {others}"))
        })
    }

    pub(in crate::events) fn has_cascades(&self) -> bool {
        self.cascade.is_some()
    }

    fn with_header(table: &Table, header: Header) -> Result<Option<Self>> {
        let mut free = header.used_columns(table);
        free.retain(|&column| !header.is_row_numbers(table, column));
        let is_number = |&column: &usize| header.heading(column).parse::<f64>().is_ok_and(f64::is_finite);
        if free.len() < 2 || free.len() <= 3 && free.iter().any(is_number) {
            return Ok(None);
        }
        let holds = |column, test: fn(&str) -> bool| header.sample(table, column).any(test);
        let mut ends = END.rank(&header, free.iter().copied());
        ends.retain(|&(column, score)| score > 1 && free.len() > 3 && holds(column, is_time));
        let end = END.choose(&header, &ends, REMEDY)?;
        // Of three columns, `event` is the cascade even if its values are 0 and 1.
        let has_spare = free.len() > 3;
        let is_spare = |column| {
            has_spare || CASCADE.score(header.heading(column)) + NODE.score(header.heading(column)) < 3
        };
        free.retain(|&column| {
            Some(column) != end && !(is_spare(column) && is_indicator(table, &header, column))
        });

        // A heading such as `post_date` or `user_story` plays the role that it fits best.
        let score = |column| [&TIME, &CASCADE, &NODE].map(|role| role.score(header.heading(column)));
        let mut times = TIME.rank(&header, free.iter().copied());
        times.retain(|&(column, rank)| {
            rank > 3 || holds(column, is_time) && score(column).iter().all(|&other| other <= rank)
        });
        let hour =
            times.iter().position(|&(column, _)| holds(column, is_time_of_day)).filter(|_| times.len() > 1);
        let hour = hour.map(|index| times.remove(index).0);
        let parts = year_and_parts(table, &header, &free).unwrap_or_default();
        times.retain(|(column, _)| !parts.iter().skip(1).any(|part| part == column));
        let mut time = Vec::from_iter(TIME.choose(&header, &times, REMEDY)?);
        if !time.is_empty() {
            time = if parts.first() == time.first() { parts } else { time };
            time.extend(hour.filter(|hour| !time.contains(hour)));
        }
        free.retain(|column| !time.contains(column));

        let repeats = |column| header.repeats(table, column);
        let mut cascades = CASCADE
            .rank(&header, free.iter().copied().filter(|&column| score(column)[1] >= score(column)[2]));
        // Of headings that are equally likely, one with a new value in each row is the id of the row.
        if let [(_, best), (_, second), ..] = cascades[..]
            && best == second
            && cascades.iter().any(|&(column, score)| score == best && repeats(column))
        {
            cascades.retain(|&(column, score)| score < best || repeats(column));
        }
        let nodes =
            NODE.rank(&header, free.iter().copied().filter(|&column| score(column)[2] > score(column)[1]));
        let (cascade, node) =
            (CASCADE.choose(&header, &cascades, REMEDY)?, NODE.choose(&header, &nodes, REMEDY)?);
        let case = free.iter().copied().find(|&column| is_case_id(header.heading(column)));
        // A lone `id` with a new value in each row numbers the rows, or the nodes.
        let row_id = cascade.filter(|&column| cascades[0].1 == 2 && !repeats(column));
        free.retain(|&column| Some(column) != cascade && Some(column) != node);

        let is_sure = |ranked: &[(usize, usize)]| ranked.first().is_some_and(|&(_, score)| score > 2);
        let (cascade, node) = match (cascade, node, &free[..]) {
            (Some(cascade), Some(node), &[last])
                if time.is_empty() && is_sure(&cascades) && is_sure(&nodes) =>
            {
                time.push(last);
                (Some(cascade), node)
            }
            _ if time.is_empty() => return Ok(None),
            (Some(cascade), Some(node), _) if row_id.is_none() => (Some(cascade), node),
            (None, Some(node), &[cascade]) if is_sure(&nodes) && repeats(cascade) => (Some(cascade), node),
            (Some(cascade), None, &[node]) if is_sure(&cascades) => (Some(cascade), node),
            (Some(cascade), None, _)
                if is_sure(&cascades)
                    && let Some(case) = case =>
            {
                (Some(cascade), case)
            }
            _ if cascade != row_id || times[0].1 < 2 && !holds(time[0], is_date) => return Ok(None),
            (None, None, &[node]) if !is_count(header.heading(node)) && !header.heading(node).is_empty() => {
                (None, node)
            }
            _ => {
                // A place that many cases share describes them, and where nodes repeat any column may be the cascade.
                let node = node
                    .filter(|&node| is_sure(&nodes) && (nodes[0].1 > 3 || case.is_none() || !repeats(node)));
                let node =
                    node.or(case).filter(|&node| !repeats(node) || !free.iter().any(|&other| repeats(other)));
                let Some(node) = node else { return Ok(None) };
                (None, node)
            }
        };
        let rivals = [(&CASCADE, &cascades), (&NODE, &nodes), (&TIME, &times)].into_iter().filter_map(
            |(role, ranked)| {
                let [(chosen, score), (rival, other), ..] = ranked[..] else { return None };
                let is_taken = Some(chosen) == cascade || chosen == node || time.contains(&chosen);
                (is_taken && rival != node && score <= role.headings.len() && other > 1)
                    .then_some((rival, role.name, chosen))
            },
        );
        let (rivals, time) = (rivals.collect(), TimeColumns::new(&header, &time));
        Ok(Some(Self { header, cascade, node, time, end, rivals }))
    }
}
