//! InfoPath's networks: after its nodes, an edge has `time,rate,time,rate`, and each rate holds until the next time.

use std::io::{self, BufWriter, Write};

use netrate_core::{ChangingNetwork, Network, Periods, Span};

use crate::input::trim;
use crate::{Result, number, snap};

/// What a program that takes a static network is told.
pub(super) const MEAN_IS_TAKEN: &str = "the rate changes over time, and the mean of its values is taken";

/// The times and rates of one edge.
pub(super) struct Series(Vec<[f64; 2]>);

impl Series {
    pub(super) fn parse(text: &str) -> Option<Self> {
        let numbers: Vec<f64> =
            text.split(',').map(|field| number::finite(trim(field))).collect::<Option<_>>()?;
        let (pairs, []) = numbers.as_chunks::<2>() else { return None };
        Some(Self(pairs.to_vec()))
    }

    pub(super) fn changes(&self) -> bool {
        self.0.iter().any(|[_, rate]| *rate != self.0[0][1])
    }

    /// The one rate that stands for all.
    pub(super) fn mean(&self) -> f64 {
        let sum: f64 = self.0.iter().map(|[_, rate]| rate).sum();
        if self.changes() { sum / self.0.len() as f64 } else { self.0[0][1] }
    }

    /// Whether the times ascend and no rate is negative.
    pub(super) fn is_in_order(&self) -> bool {
        self.0.is_sorted_by(|a, b| a[0] < b[0]) && self.0.iter().all(|[_, rate]| *rate >= 0.0)
    }

    /// From the first time to the last. If the rate still changes then, it holds for one more step.
    fn span(&self) -> Span {
        let to = match self.0[..] {
            [.., [before, old], [last, new]] if old != new => last + (last - before),
            _ => self.0[self.0.len() - 1][0],
        };
        Span { from: self.0[0][0], to }
    }
}

/// `network` over time, given each edge's `series`. An edge without one keeps its rate throughout.
pub(super) fn over_time(network: &Network, series: &[Option<Series>]) -> Result<ChangingNetwork> {
    let widest = |a: Span, b: Span| Span { from: a.from.min(b.from), to: a.to.max(b.to) };
    let whole = series.iter().flatten().map(Series::span).reduce(widest).unwrap_or(Span::ALWAYS);
    let (mut edges, mut columns) = (Vec::new(), [const { Vec::new() }; 3]);
    for ((&edge, &rate), series) in
        network.edges().iter().zip(network.rates().unwrap_or_default()).zip(series)
    {
        let mut steps = series.as_ref().map_or_else(|| vec![[whole.from, rate]], |series| series.0.clone());
        steps.dedup_by_key(|[_, rate]| *rate);
        let ends = steps.iter().skip(1).map(|[time, _]| *time).chain([whole.to]);
        for (&[from, rate], to) in
            steps.iter().zip(ends).filter(|([from, rate], to)| *rate > 0.0 && from < to)
        {
            edges.push(edge);
            columns.iter_mut().zip([rate, from, to]).for_each(|(column, value)| column.push(value));
        }
    }
    let mut times: Vec<f64> =
        series.iter().flatten().flat_map(|series| &series.0).map(|[time, _]| *time).collect();
    times.push(whole.to);
    times.sort_unstable_by(f64::total_cmp);
    times.dedup();
    let columns = ["rate", "from", "to"].into_iter().zip(columns);
    Ok(ChangingNetwork::new(network.names().clone(), edges, columns, Some(&Periods::new(times)?))?)
}

/// Writes each edge's rate at the start of every period, and once more at the end of the last. Without a column
/// `rate`, an edge has the rate 1 while it is present.
pub(super) fn write(out: &mut dyn Write, network: &ChangingNetwork) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    snap::write_nodes(&mut out, network.names())?;
    let (periods, rates, mut line) = (network.periods(), network.column("rate"), String::new());
    for rows in network.by_edge() {
        let mut by_period = vec![0.0; periods.count()];
        for &row in &rows {
            let span = network.spans()[row];
            let inside = periods.iter().zip(&mut by_period).skip(periods.of(span.from));
            for (_, rate) in inside.take_while(|(period, _)| period.from < span.to) {
                *rate = rates.map_or(1.0, |rates| rates[row]);
            }
        }
        line.clear();
        let steps = periods.iter().map(|period| period.from).zip(&by_period);
        for (time, &rate) in steps.chain(by_period.last().map(|rate| (periods.whole().to, rate))) {
            for value in [time, rate] {
                line.push(',');
                number::push(&mut line, value);
            }
        }
        let edge = network.edges()[rows[0]];
        writeln!(out, "{},{}{line}", edge.source.0, edge.target.0)?;
    }
    out.flush()
}
