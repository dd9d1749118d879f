//! Maps whole numbers to pixels, and chooses round ones to label.

use jiff::Timestamp;
use tgraph_core::{Time, TimeUnit, Window};

use crate::output::grouped;

const DAY: i128 = 86_400;
const CLOCK_STEPS: [i128; 10] = [1, 5, 15, 60, 300, 900, 3_600, 10_800, 21_600, 43_200];

/// Wider than a time, so that padding and differences cannot overflow.
#[derive(Clone, Debug)]
pub(super) struct Axis {
    low: i128,
    high: i128,
    pub(super) title: String,
    pub(super) ticks: Vec<(i128, String)>,
}

impl Axis {
    /// An axis with no ticks.
    pub(super) fn bare(title: impl Into<String>, low: i128, high: i128) -> Self {
        Self {
            low,
            high: high.max(low + 1),
            title: title.into(),
            ticks: Vec::new(),
        }
    }

    pub(super) fn labelled(
        title: impl Into<String>,
        high: i128,
        label: impl Fn(i128) -> String,
    ) -> Self {
        let axis = Self::bare(title, 0, high);
        let step = axis.step(round_numbers(), 8);
        axis.with_ticks(step, |value| Some(label(value)))
    }

    pub(super) fn time(window: Window, unit: TimeUnit) -> Self {
        let title = match unit.step() {
            Some(step) => format!(
                "time, in steps of {}",
                unit.with_step(None).format(step.get().into())
            ),
            None => "time, in the file's unit".to_owned(),
        };
        let axis = Self::bare(title, window.start.into(), window.end.into());
        if unit.has_dates() && unit.step().is_none() {
            return axis.with_dates(10_i128.pow(unit.decimals().into()));
        }
        let label = |ticks: i128| grouped(unit.format(ticks));
        let widest = label(axis.low).len().max(label(axis.high).len()) as i128;
        let step = axis.step(round_numbers(), (90 / (widest + 2)).min(10));
        axis.with_ticks(step, |ticks| Some(label(ticks)))
    }

    fn with_dates(mut self, ticks_per_second: i128) -> Self {
        "date, UTC".clone_into(&mut self.title);
        let steps = CLOCK_STEPS
            .into_iter()
            .chain(round_numbers().map(|days| days * DAY));
        let step = self.step(steps.map(|seconds| seconds * ticks_per_second), 6);
        let format = match step / ticks_per_second {
            ..60 => "%Y-%m-%d %H:%M:%S",
            60..DAY => "%Y-%m-%d %H:%M",
            _ => "%Y-%m-%d",
        };
        self.with_ticks(step, |ticks| {
            let moment =
                Timestamp::from_second(Time::try_from(ticks / ticks_per_second).ok()?).ok()?;
            Some(moment.strftime(format).to_string())
        })
    }

    /// The first of the rising `steps` that gives at most `most` ticks.
    fn step(&self, mut steps: impl Iterator<Item = i128>, most: i128) -> i128 {
        let length = self.high - self.low;
        steps.find(|step| length / step < most).unwrap_or(length)
    }

    fn with_ticks(mut self, step: i128, label: impl Fn(i128) -> Option<String>) -> Self {
        let multiples = (self.low - 1).div_euclid(step) + 1..=self.high.div_euclid(step);
        self.ticks = multiples
            .filter_map(|multiple| Some((multiple * step, label(multiple * step)?)))
            .collect();
        self
    }

    /// Where `value` lies, from 0 to 1.
    pub(super) fn share(&self, value: i128) -> f64 {
        (value.clamp(self.low, self.high) - self.low) as f64 / (self.high - self.low) as f64
    }
}

fn round_numbers() -> impl Iterator<Item = i128> {
    (0..30).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_i128.pow(power)))
}
