//! Charts as files.

use std::io::Cursor;
use std::path::Path;

use netrate_plot::Format;
use netrate_plot::chart::{Axis, Chart, Mark, Panel, Point, Series};

fn panel(label: &str, x: Axis, mark: Mark, points: &[(f64, f64)]) -> Panel {
    let mut panel = Panel::new("Title", x, Axis::linear("Height"));
    let points = points.iter().map(|&(x, y)| Point::new(x, y)).collect();
    panel.series.push(Series::new(label, 0, mark, points));
    panel
}

fn svg(panels: Vec<Panel>) -> String {
    String::from_utf8(Chart::new(panels, 2).render(Format::Svg).unwrap()).unwrap()
}

#[test]
fn labels_are_escaped_and_stand_once_in_the_legend() {
    let panel = panel("<b> & \u{1}", Axis::linear("Width"), Mark::Line, &[(0.0, 1.0), (1.0, 2.0)]);
    let svg = svg(vec![panel.clone(), panel]);
    assert_eq!(svg.matches("&lt;b&gt; &amp; \u{fffd}").count(), 1);
    assert!(svg.contains("(a) Title") && svg.contains("(b) Title"));
    assert!(svg.starts_with(r#"<svg width="720""#), "{svg}");
}

#[test]
fn points_that_an_axis_cannot_show_change_nothing() {
    let draw = |points: &[_]| svg(vec![panel("a", Axis::log("Width"), Mark::Line, points)]);
    let odd = [(0.0, 9.0), (1.0, 1.0), (2.0, f64::NAN), (f64::INFINITY, 1.0), (-1.0, 1.0), (5.0, 2.0)];
    assert_eq!(draw(&odd), draw(&[(1.0, 1.0), (5.0, 2.0)]));
}

#[test]
fn a_chart_of_one_point_or_none_still_has_axes() {
    for points in [&[][..], &[(0.0, 0.0)], &[(3.0, 1e20), (3.0, 1e20)]] {
        let svg = svg(vec![panel("a", Axis::linear("Width"), Mark::Spot, points)]);
        assert!(svg.contains("Height") && !svg.contains("NaN"));
    }
}

#[test]
fn bars_in_a_png_are_as_tall_as_their_values() {
    let names = Axis::categories("Kind", vec!["a".into(), "b".into()]);
    let chart = Chart::new(vec![panel("a", names, Mark::Bar, &[(0.0, 1.0), (1.0, 3.0)])], 1);
    let mut reader = png::Decoder::new(Cursor::new(chart.render(Format::Png).unwrap())).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let frame = reader.next_frame(&mut pixels).unwrap();
    let blue_in = |x: usize| {
        pixels.chunks(frame.line_size).filter(|row| row[4 * x..4 * x + 3] == [0, 114, 178]).count() as f64
    };
    assert!((blue_in(550) / blue_in(270) - 3.0).abs() < 0.1);
}

#[test]
fn the_extension_names_the_format() {
    let formats = ["a.SVG", "a.png", "a.pdf", "png"].map(|path| Format::of_path(Path::new(path)));
    assert_eq!(formats, [Some(Format::Svg), Some(Format::Png), None, None]);
}
