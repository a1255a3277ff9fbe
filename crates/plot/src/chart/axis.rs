//! Axes: their range, their ticks, and where a value falls on them.

use plotters::coord::ranged1d::Ranged;
use plotters::coord::types::RangedCoordf64;

/// The share of a range that is added at an end, so that markers keep clear of the frame.
const MARGIN: f64 = 0.04;
/// The most ticks on an axis.
const TICKS: usize = 7;

/// A labelled axis. It covers the data of its panel.
#[derive(Debug, Clone, PartialEq)]
pub struct Axis {
    pub(super) label: String,
    scale: Scale,
    included: Vec<f64>,
    ticks: Vec<(f64, String)>,
}

#[derive(Debug, Clone, PartialEq)]
enum Scale {
    Linear,
    Log,
    Categories(Vec<String>),
}

impl Axis {
    /// A linear axis.
    pub fn linear(label: impl Into<String>) -> Self {
        Self { label: label.into(), scale: Scale::Linear, included: Vec::new(), ticks: Vec::new() }
    }

    /// A logarithmic axis, which shows positive values only.
    pub fn log(label: impl Into<String>) -> Self {
        Self { scale: Scale::Log, ..Self::linear(label) }
    }

    /// An axis with the names at 0, 1, 2 and so on.
    pub fn categories(label: impl Into<String>, names: Vec<String>) -> Self {
        Self { scale: Scale::Categories(names), ..Self::linear(label) }
    }

    /// Makes the axis cover `values` as well as the data.
    pub fn including(mut self, values: impl IntoIterator<Item = f64>) -> Self {
        self.included.extend(values);
        self
    }

    /// Marks these values with these labels, if there are any, in place of round numbers.
    pub(crate) fn with_ticks(self, ticks: Vec<(f64, String)>) -> Self {
        Self { ticks, ..self }
    }

    pub(super) fn can_show(&self, value: f64) -> bool {
        self.warp(value).abs() < 1e300
    }

    fn warp(&self, value: f64) -> f64 {
        if self.scale == Scale::Log { value.log10() } else { value }
    }

    /// Settles the range around `values`, and lays it between two coordinates of the canvas.
    pub(super) fn fit(&self, values: impl Iterator<Item = f64>, ends: (f64, f64)) -> Ruler<'_> {
        let shown = values.chain(self.included.iter().copied()).filter(|&value| self.can_show(value));
        let bounds = shown.map(|value| (self.warp(value), self.warp(value)));
        let (low, high) = bounds.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0.0, 1.0));
        let is_flat = high - low <= 1e-9 * high.abs().max(1e-100);
        let margin = if is_flat { 0.5 * high.abs().max(1.0) } else { MARGIN * (high - low) };
        let range = match &self.scale {
            Scale::Categories(names) => (-0.5, names.len().max(1) as f64 - 0.5),
            Scale::Linear if low == 0.0 => (0.0, high + margin),
            Scale::Linear | Scale::Log => (low - margin, high + margin),
        };
        Ruler { axis: self, range, ends }
    }
}

/// An axis laid on the canvas.
pub(super) struct Ruler<'a> {
    axis: &'a Axis,
    /// In logarithms on a logarithmic axis.
    range: (f64, f64),
    ends: (f64, f64),
}

impl Ruler<'_> {
    /// The coordinate of `value`, or of the nearer end if it is out of range.
    pub(super) fn place(&self, value: f64) -> f64 {
        let (low, high) = self.range;
        let share = (self.axis.warp(value).max(low).min(high) - low) / (high - low);
        self.ends.0 + share * (self.ends.1 - self.ends.0)
    }

    pub(super) fn has_grid(&self) -> bool {
        !matches!(self.axis.scale, Scale::Categories(_))
    }

    /// The values to mark, with their text.
    pub(super) fn ticks(&self) -> Vec<(f64, String)> {
        let (low, high) = self.range;
        match &self.axis.scale {
            _ if !self.axis.ticks.is_empty() => self.axis.ticks.clone(),
            Scale::Categories(names) => (0..).map(f64::from).zip(names.iter().cloned()).collect(),
            Scale::Linear => round_ticks(low, high),
            Scale::Log if high - low < 0.8 => round_ticks(10_f64.powf(low), 10_f64.powf(high)),
            Scale::Log => log_ticks(low, high),
        }
    }
}

fn round_ticks(low: f64, high: f64) -> Vec<(f64, String)> {
    let values = RangedCoordf64::from(low..high).key_points(TICKS);
    let step = if let [first, second, ..] = values[..] { second - first } else { high - low };
    let decimals = (-step.log10() - 1e-6).ceil().max(0.0) as usize;
    values.into_iter().map(|value| (value, number(value, decimals))).collect()
}

/// Ticks at 1, 2 and 5 times the powers of ten if there is room, and else at some of those powers.
fn log_ticks(low: f64, high: f64) -> Vec<(f64, String)> {
    // Labels of five digits need more room.
    let most_decades = if high < 4.0 { 2.4 } else { 1.5 };
    let digits: &[f64] = if high - low <= most_decades { &[1.0, 2.0, 5.0] } else { &[1.0] };
    let stride = ((high - low) / TICKS as f64).ceil() as usize;
    let is_plain = low > -6.0 && high < 6.0;
    let tick = |digit: f64, power: i32| {
        let value = digit * 10_f64.powi(power);
        (value, if is_plain { number(value, (-power).max(0) as usize) } else { format!("{digit}e{power}") })
    };
    (low.floor() as i32..=high as i32)
        .step_by(stride)
        .flat_map(|power| digits.iter().map(move |&digit| tick(digit, power)))
        .filter(|(value, _)| (low..=high).contains(&value.log10()))
        .collect()
}

/// A number with commas between its thousands.
fn number(value: f64, decimals: usize) -> String {
    let mut text = format!("{:.decimals$}", value.abs());
    let whole = text.find('.').unwrap_or(text.len());
    (1..whole).rev().skip(2).step_by(3).for_each(|position| text.insert(position, ','));
    if value < 0.0 { format!("−{text}") } else { text }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis, values: [f64; 2]) -> Vec<String> {
        axis.fit(values.into_iter(), (0.0, 1.0)).ticks().into_iter().map(|(_, text)| text).collect()
    }

    #[test]
    fn ticks_are_round_and_within_the_range() {
        assert_eq!(labels(Axis::linear(""), [0.0, 1.0]), ["0.0", "0.2", "0.4", "0.6", "0.8", "1.0"]);
        assert_eq!(labels(Axis::log(""), [100.0, 2000.0]), ["100", "200", "500", "1,000", "2,000"]);
        assert_eq!(labels(Axis::log(""), [0.01, 30.0]), ["0.01", "0.1", "1", "10"]);
        assert_eq!(labels(Axis::log(""), [200.0, 2e5]), ["1,000", "10,000", "100,000"]);
        assert_eq!(labels(Axis::log(""), [1e3, 1e6]), ["1e3", "1e4", "1e5", "1e6"]);
        assert_eq!(number(-1234567.5, 1), "−1,234,567.5");
    }

    #[test]
    fn a_logarithmic_axis_puts_the_geometric_mean_in_the_middle() {
        let axis = Axis::log("");
        let ruler = axis.fit([1.0, 100.0].into_iter(), (300.0, 100.0));
        assert!((ruler.place(10.0) - 200.0).abs() < 1e-9);
        assert_eq!(ruler.place(-1.0), 300.0);
    }
}
