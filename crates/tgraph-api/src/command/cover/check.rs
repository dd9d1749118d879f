//! Checks the result of `cover`.

use std::cell::LazyCell;

use tgraph_core::Budget;
use timeline_cover::{Algorithm, Objective};

use super::report::{self, CurvePoint};
use super::request;
use crate::audit::{Audit, Claim, GAP_TOLERANCE};
use crate::load::Graph;
use crate::quantity::{Length, Scale, count, grouped};
use crate::question::Request;
use crate::{Error, Result};

pub(crate) fn check(audit: &mut Audit<'_>, graph: &Graph, budget: &Budget) -> Result<String> {
    let cover: report::Cover = audit.parse(&["timeline", "span"])?;
    let (edges, scale) = (graph.temporal("cover")?, graph.scale());
    audit.algorithm::<Algorithm>(&cover.algorithm)?;
    let objective = if audit.has("objective") {
        cover.objective.parse().map_err(Error::rejected)?
    } else {
        Objective::Total
    };
    audit.require("intervals", cover.intervals > 0, "it must be at least 1")?;
    let span = scale.ticks_of(cover.span)?;
    timeline_cover::verify_intervals(
        edges,
        objective,
        cover.intervals,
        &cover.activities(graph)?,
        span,
    )
    .map_err(Error::violated(graph.names()))?;
    audit.prove(&["objective", "intervals", "timeline", "span"]);

    let claim = Claim {
        value: scale.ticks_of(cover.span)?,
        bound: scale.ticks_of(cover.lower_bound)?,
        gap: cover.gap,
        optimal: cover.optimal,
    };
    let again = LazyCell::new(|| {
        let request = request::Cover {
            objective,
            intervals: cover.intervals,
            curve: cover.curve.is_some() && cover.intervals > 1,
            ..request::Cover::default()
        };
        request.run(graph, budget).ok()
    });
    audit.bound("lower_bound", claim, || {
        let again = again.as_ref()?;
        ticks(scale, again.span, again.lower_bound).ok()
    })?;
    if let Some(curve) = &cover.curve {
        check_shape(audit, scale, curve, cover.intervals, claim)?;
        let second = again.as_ref().and_then(|again| again.curve.as_deref());
        compare_curves(audit, scale, curve, second.unwrap_or_default())?;
    }
    let each = match cover.intervals {
        1 => String::new(),
        most => format!("up to {} for each vertex and ", count(most, "interval")),
    };
    Ok(format!(
        "a cover of every contact, with {each}{objective} span {}",
        grouped(cover.span)
    ))
}

fn ticks(scale: Scale, span: Length, bound: Length) -> Result<(i128, i128)> {
    Ok((scale.ticks_of(span)?, scale.ticks_of(bound)?))
}

/// Each point agrees with itself, the points fall, and the last is the cover.
fn check_shape(
    audit: &Audit<'_>,
    scale: Scale,
    curve: &[CurvePoint],
    intervals: usize,
    cover: Claim,
) -> Result<()> {
    let mut before = (0, (i128::MAX, i128::MAX));
    for point in curve {
        let (span, bound) = ticks(scale, point.span, point.lower_bound)?;
        let gap = span.abs_diff(bound) as f64 / span.max(1) as f64;
        let agrees = (0..=span).contains(&bound)
            && point.optimal == (span == bound)
            && (point.gap - gap).abs() <= GAP_TOLERANCE;
        let at = count(point.intervals, "interval");
        audit.require(
            "curve",
            agrees,
            format_args!("its figures for {at} disagree"),
        )?;
        let falls = point.intervals > before.0 && span <= before.1.0 && bound <= before.1.1;
        audit.require(
            "curve",
            falls,
            format_args!("it rises or turns back at {at}"),
        )?;
        before = (point.intervals, (span, bound));
    }
    let is_whole = before.0 == intervals || (before.0 < intervals && cover.value == 0);
    let is_cover = is_whole && before.1 == (cover.value, cover.bound);
    audit.require("curve", is_cover, "it does not end with the cover")
}

/// The other points have no timelines, so only solving again can prove or refute them.
fn compare_curves(
    audit: &mut Audit<'_>,
    scale: Scale,
    curve: &[CurvePoint],
    second: &[CurvePoint],
) -> Result<()> {
    let mut confirmed = 0;
    for point in curve {
        let Some(other) = second
            .iter()
            .find(|other| other.intervals == point.intervals)
        else {
            continue;
        };
        let (span, bound) = ticks(scale, point.span, point.lower_bound)?;
        let (found, proved) = ticks(scale, other.span, other.lower_bound)?;
        let at = count(point.intervals, "interval");
        let why = format_args!("solving again refutes it for {at}");
        audit.require("curve", bound <= found && proved <= span, why)?;
        confirmed += usize::from(found == span && bound <= proved);
    }
    if confirmed == curve.len() {
        audit.prove(&["curve"]);
    }
    Ok(())
}
