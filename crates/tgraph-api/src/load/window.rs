//! The times of `--start` and `--end`, which may be of another kind than the file's.

use tgraph_core::io::{ExactTime, Message, OptionName};
use tgraph_core::{Clock, GraphRef, Time, Window, message};

use super::{Graph, hints};
use crate::Result;
use crate::error::usage;
use crate::quantity::{DAY, Name};

const START: OptionName = OptionName("start");
const END: OptionName = OptionName("end");

impl Graph {
    /// The first and last tick that `--start` and `--end` allow, in any form that the file may hold.
    pub(crate) fn window(
        &self,
        start: Option<&str>,
        end: Option<&str>,
    ) -> Result<(Option<Time>, Option<Time>)> {
        let first = start.map(|text| self.time(START, text)).transpose()?;
        let mut last = end.map(|text| self.time(END, text)).transpose()?;
        let is_reversed = |last: Option<_>| first.zip(last).is_some_and(|(a, b)| a > b);
        if let Some(text) = end.filter(|_| is_reversed(last)) {
            last = self.time_in_fold(END, text, Fold::Later).ok();
        }
        if is_reversed(last) {
            return Err(usage!("{} is after {}: swap them", START, END));
        }
        Ok((
            first.map(|(_, after)| after),
            last.map(|(before, _)| before),
        ))
    }

    /// The ticks at or just before, and at or just after, a time. A bare number counts steps if
    /// there is a step, and a date or a time of day means the step that holds it.
    pub(crate) fn time(&self, name: impl Name, text: &str) -> Result<(Time, Time)> {
        self.time_in_fold(name, text, Fold::Earlier)
    }

    fn time_in_fold(&self, name: impl Name, text: &str, fold: Fold) -> Result<(Time, Time)> {
        let scale = self.scale();
        if let Some(around) = scale.around_number(text) {
            return Ok(around);
        }
        let time = self.parse_time(text).map_err(|error| {
            usage!(
                "{} {text:?} is not a time: write a number, or a date such as 2024-05-01T09:30 ({})",
                name,
                error.message()
            )
        })?;
        let around = if time.is_date() || time.is_time_of_day() {
            let refuse = |why: Message| usage!("{} {text} {}", name, why);
            scale.around_seconds(time, self.shift(time, fold).map_err(refuse)?)
        } else {
            scale.around_number(&time.to_string())
        };
        around.ok_or_else(|| usage!("{} {text} is out of range", name))
    }

    /// Reads a time in the file's own conventions and zone.
    fn parse_time(&self, text: &str) -> Result<ExactTime, tgraph_core::io::Error> {
        let time = match self.report() {
            Some(report) => report.parse_time(text),
            None => text.parse(),
        };
        Ok(time?.in_zone(self.dataset().zone()))
    }

    /// The seconds to add to a date or a time of day to make it one of the file's times; or else
    /// the end of a sentence on why it has no one meaning here.
    fn shift(&self, time: ExactTime, fold: Fold) -> Result<i64, Message> {
        let zone = self.dataset().zone();
        let clock = self.dataset().clock();
        let seconds = i64::try_from(time.floor(0)).map_err(|_| "is out of range")?;
        let lifetime = self.lifetime_in_seconds();
        let are_instants = clock == Clock::Dates || lifetime.is_some_and(hints::are_unix_times);
        let instant = match (time.is_date(), clock, lifetime) {
            (true, Clock::ServiceDay, _) => {
                let start = self.service_start().ok_or(
                    "is a date, but the file has only times of day: write one such as 07:00",
                )?;
                return Ok(start.saturating_neg());
            }
            (true, _, Some(_)) if !are_instants && seconds >= hints::UNIX_TIMES => {
                return Err(message!(
                    "is a date, but the file's times are numbers too small for Unix seconds: write \
                     a number or, if they count minutes, hours or days since 1970, give {}",
                    OptionName("time-unit")
                ));
            }
            (true, ..) => seconds,
            (false, Clock::ServiceDay, _) => return Ok(0),
            (false, _, Some(lifetime)) if are_instants => {
                let midnight = self.only_day(lifetime)?;
                zone.instant(midnight.saturating_add(seconds))
            }
            (false, ..) => return Ok(0),
        };
        // By how much the clocks are put back within the next day.
        let repeat = i64::from(zone.offset(instant) - zone.offset(instant.saturating_add(DAY)));
        let is_repeated = (time.is_local() || time.is_time_of_day())
            && zone.local(instant.saturating_add(repeat)) == zone.local(instant);
        let delay = if fold == Fold::Later && is_repeated {
            repeat
        } else {
            0
        };
        Ok(instant.saturating_sub(seconds) + delay)
    }

    /// The local midnight before a lifetime that lies within one day.
    fn only_day(&self, lifetime: Window) -> Result<i64, Message> {
        let day = |instant| self.dataset().zone().local(instant).div_euclid(DAY);
        if day(lifetime.start) == day(lifetime.end) {
            return Ok(day(lifetime.start).saturating_mul(DAY));
        }
        Err(
            "is a time of day, but the file's times are dates on several days: write the date \
             too, as in 2024-05-01T09:30"
                .into(),
        )
    }

    /// The first and last time of the graph in seconds, if it has edges.
    fn lifetime_in_seconds(&self) -> Option<Window> {
        hints::lifetime_in_seconds(self.dataset())
    }

    /// The instant from which the times of a service day count. A feed that was read bare has no
    /// zone, so there the dates of the flags and of the day are all taken in UTC.
    fn service_start(&self) -> Option<i64> {
        self.dataset().service_start().or_else(|| {
            let day: ExactTime = self.reading().date.as_ref()?.parse().ok()?;
            day.floor(0).try_into().ok()
        })
    }

    /// What is doubtful in a window of this graph: that it holds no edge, or that one of its ends
    /// probably means another time than its writer did. It is empty if the window is refused.
    pub fn window_hints(&self, start: Option<&str>, end: Option<&str>) -> Vec<Message> {
        let ends = self.window(start, end).unwrap_or_default();
        let lifetime = self.dataset().graph().lifetime();
        let Some(lifetime) = lifetime.filter(|_| ends != (None, None)) else {
            return Vec::new();
        };
        let given = || {
            [(START, start), (END, end)]
                .into_iter()
                .filter_map(|(o, t)| Some((o, t?)))
        };
        let misread = given().find_map(|(option, text)| {
            (hints::unit(self.dataset(), option, text))
                .or_else(|| self.number_for_date(option, text))
                .or_else(|| self.local_time_in_utc(option, text))
        });
        let empty = (!self.has_edge_within(Self::between(ends))).then(|| {
            let first = self.scale().moment(lifetime.start);
            let last = self.scale().moment(lifetime.end);
            message!(
                "{} and {} keep no edge: the file's times are from {first} to {last}",
                START,
                END
            )
        });
        let cut = end.and_then(|text| self.day_cut_short(text));
        [misread, empty, cut].into_iter().flatten().collect()
    }

    fn has_edge_within(&self, window: Window) -> bool {
        let graph = self.dataset().graph();
        match graph.temporal() {
            Some(GraphRef::Contacts(graph)) => {
                let contacts = graph.contacts();
                let first = contacts.get(contacts.partition_point(|c| c.time < window.start));
                first.is_some_and(|contact| contact.time <= window.end)
            }
            Some(GraphRef::Intervals(graph)) => {
                (graph.intervals()).any(|edge| edge.window().intersection(window).is_some())
            }
            None => graph.connections().is_some_and(|graph| {
                graph.connections().iter().any(|edge| {
                    let departure = edge.start.max(window.start);
                    departure <= edge.end && edge.arrival(departure) <= window.end
                })
            }),
        }
    }

    /// `2024` or `20240131` counts seconds, and so lies in 1970.
    fn number_for_date(&self, option: OptionName, text: &str) -> Option<Message> {
        let dataset = self.dataset();
        (dataset.clock() == Clock::Dates && dataset.unit().step().is_none()).then_some(())?;
        let number = text.trim().parse::<i64>().ok()?;
        let is_early = (1..hints::UNIX_TIMES).contains(&number);
        (is_early && self.lifetime_in_seconds()?.start >= hints::UNIX_TIMES).then(|| {
            let (tick, _) = self.scale().around_number(text).unwrap_or_default();
            let date = self.scale().moment(tick);
            message!(
                "{} {text} counts seconds, and so is {date}: write a date such as 2024-01-31",
                option
            )
        })
    }

    fn local_time_in_utc(&self, option: OptionName, text: &str) -> Option<Message> {
        let offset = self.report()?.unfollowed_offset()?;
        let time = self.parse_time(text).ok()?;
        (time.is_local() || time.is_time_of_day()).then(|| {
            message!(
                "{} {text} is in UTC, but the file's times have offsets such as {offset}: write \
                 one, or give {}",
                option,
                OptionName("timezone")
            )
        })
    }

    /// A date alone is the start of its day, and so ends a window before that day's edges.
    fn day_cut_short(&self, text: &str) -> Option<Message> {
        let time = self.parse_time(text).ok().filter(|time| time.is_local())?;
        let zone = self.dataset().zone();
        let instant = i64::try_from(time.floor(0)).ok()?;
        let day = |instant| zone.local(instant).div_euclid(DAY);
        let has_clock = text.contains(':') || day(instant - 1) == day(instant);
        let shift = self
            .shift(time, Fold::Earlier)
            .ok()
            .filter(|_| !has_clock)?;
        let next_day = zone.instant((day(instant) + 1) * DAY);
        let (kept, _) = self.scale().around_seconds(time, shift)?;
        let (_, next) = self
            .scale()
            .around_seconds(time, shift + next_day - instant)?;
        let rest = Window::new(kept.saturating_add(1), next.saturating_sub(1));
        (rest.steps() > 0 && self.has_edge_within(rest)).then(|| {
            let last = self.scale().moment(rest.end);
            message!(
                "{} {text} is the start of that day, and leaves out its later edges: to keep them, \
                 give {} \"{last}\"",
                END,
                END
            )
        })
    }
}

/// Which of two instants a local time means, where the clocks were put back.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fold {
    Earlier,
    Later,
}
