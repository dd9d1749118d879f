//! The span of a cover against the number of intervals, as bars.

use super::report::CurvePoint;
use crate::Result;
use crate::chart::{Axis, BLUE, Chart, PALE_BLUE, Shapes};
use crate::quantity::{Scale, grouped};

/// More labels than this would run into each other.
const MOST_LABELS: usize = 16;

pub(super) fn draw(objective: &str, curve: &[CurvePoint], scale: Scale) -> Result<Chart> {
    let heights = curve.iter().map(|point| {
        Ok([
            scale.ticks_of(point.span)?,
            scale.ticks_of(point.lower_bound)?,
        ])
    });
    let heights: Vec<[i128; 2]> = heights.collect::<Result<_>>()?;
    let middle = |index: usize| 2 * index as i128 + 1;
    let mut x = Axis::bare("intervals for each vertex", 0, 2 * curve.len() as i128);
    let labelled = curve
        .iter()
        .enumerate()
        .step_by(curve.len().div_ceil(MOST_LABELS).max(1));
    x.ticks = labelled
        .map(|(index, point)| (middle(index), grouped(point.intervals)))
        .collect();
    let tallest = heights.iter().map(|[span, _]| *span).max().unwrap_or(0);
    let y = Axis::labelled(
        format!("{objective} span"),
        tallest.saturating_add(tallest / 20),
        |ticks| grouped(scale.length(ticks)),
    );
    let mut chart = Chart::new(
        &format!("The {objective} span against the number of intervals"),
        "the least span lies in the pale part of each bar; look for where the bars stop falling",
        x,
        y,
        320.0,
    );
    let width = 0.7 * (chart.x(2) - chart.x(0));
    for (layer, colour, name) in [
        (0, PALE_BLUE, "span found"),
        (1, BLUE, "proved lower bound"),
    ] {
        let mut bars = Shapes::default();
        for (index, pair) in heights.iter().enumerate() {
            let top = chart.y(pair[layer]);
            bars.rectangle(
                chart.x(middle(index)) - width / 2.0,
                top,
                width,
                chart.y(0) - top,
            );
        }
        chart.fill(bars, colour, name);
    }
    Ok(chart)
}
