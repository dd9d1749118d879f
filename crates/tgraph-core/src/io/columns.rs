//! Which column plays which role, as the user states it.

use std::fmt;
use std::str::FromStr;

use super::{Error, ErrorKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    U,
    V,
    Time,
    Start,
    End,
    Departure,
    Arrival,
    /// The time of day that belongs to the date in `Time`, `Start` or `Departure`.
    Clock,
    /// The same for `End` or `Arrival`.
    EndClock,
    /// The day of a row whose other times are times of day.
    Date,
    Year,
    Month,
    Day,
    Hour,
    Minute,
    Second,
    Duration,
    Event,
    TimeSet,
    Travel,
    Weight,
    /// The vehicle's trip, on which a passenger stays aboard from one row to the next.
    Trip,
}

impl Role {
    /// In the order of the variants.
    pub(crate) const ALL: [(Self, &str); 22] = [
        (Self::U, "u"),
        (Self::V, "v"),
        (Self::Time, "t"),
        (Self::Start, "start"),
        (Self::End, "end"),
        (Self::Departure, "departure"),
        (Self::Arrival, "arrival"),
        (Self::Clock, "clock"),
        (Self::EndClock, "end_clock"),
        (Self::Date, "date"),
        (Self::Year, "year"),
        (Self::Month, "month"),
        (Self::Day, "day"),
        (Self::Hour, "hour"),
        (Self::Minute, "minute"),
        (Self::Second, "second"),
        (Self::Duration, "duration"),
        (Self::Event, "event"),
        (Self::TimeSet, "timeset"),
        (Self::Travel, "travel"),
        (Self::Weight, "weight"),
        (Self::Trip, "trip"),
    ];

    fn parse(text: &str) -> Result<Self, Error> {
        let lower = text.trim().to_ascii_lowercase();
        let name = match lower.as_str() {
            "i" | "source" => "u",
            "j" | "target" => "v",
            "time" => "t",
            "w" => "weight",
            name => name,
        };
        let role = Self::ALL.iter().find(|(_, known)| *known == name);
        role.map(|&(role, _)| role).ok_or_else(|| {
            let names = Self::ALL.map(|(_, name)| name).join(", ");
            let cause = format!("is not a role; use {names}, or _ to skip a column");
            Error::new(ErrorKind::Option, cause).found(text)
        })
    }

    pub(super) fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }
}

/// Whether rows that have these roles leave at one time, and take time to arrive.
pub(super) fn are_rides(has: impl Fn(Role) -> bool) -> bool {
    let windows = [Role::End, Role::Duration, Role::Event, Role::TimeSet];
    has(Role::Departure) || (has(Role::Travel) && !windows.into_iter().any(has))
}

/// Why these roles do not make an edge, if they do not.
fn incompleteness(roles: &[Role]) -> Option<&'static str> {
    use Role::{
        Arrival, Clock, Date, Day, Departure, Duration, End, EndClock, Event, Hour, Minute, Month,
        Second, Start, Time, TimeSet, Travel, U, V, Year,
    };
    let has = |role| roles.contains(&role);
    let among = |group: &[Role]| -> Vec<_> { group.iter().copied().filter(|&r| has(r)).collect() };
    let times = among(&[
        Time, Start, End, Departure, Arrival, Duration, Event, TimeSet,
    ]);
    let day = among(&[Date, Year, Month, Day]);
    let has_first = has(Time) || has(Start) || has(Departure);
    let has_times = match times[..] {
        [Time] | [Time | Start, Duration] | [Time, Event] | [Start, End] => true,
        [Departure] => has(Travel),
        [Departure, Arrival | Duration] => !has(Travel),
        [TimeSet] => day.is_empty(),
        [] | [Duration | Event] => !day.is_empty(),
        _ => false,
    };
    let is_repeated = (1..roles.len()).any(|at| roles[..at].contains(&roles[at]));
    if !has(U) || !has(V) || !has_times || is_repeated {
        return Some(
            "must name u, v and the times, once each: t; start and end; t and duration; t and \
             event; or departure and arrival",
        );
    }
    if has(Role::Trip) && !are_rides(has) {
        return Some("has a trip, which goes with departure and arrival, or with t and travel");
    }
    if !matches!(day[..], [] | [Date] | [Year, Month, Day]) {
        return Some("must give the day as date, or as year, month and day");
    }
    let is_timed = match among(&[Hour, Minute, Second])[..] {
        [] => true,
        [Hour] | [Hour, Minute] | [Hour, Minute, Second] => !day.is_empty() && !has_first,
        _ => false,
    };
    let are_clocks_placed = (!has(Clock) || has_first)
        && (!has(EndClock) || has(End) || has(Arrival))
        && (day.is_empty() || !(has(Clock) || has(EndClock)));
    (!is_timed || !are_clocks_placed).then_some(
        "has a time of day without its date: clock goes with t, start or departure, end_clock with \
         end or arrival, and hour, minute and second with date or with year, month and day",
    )
}

/// The roles of a file's columns, by position or by header.
///
/// The roles are `u`, `v` and the times: `t`; `start` and `end`; `t` and `duration`; `t` and `event`;
/// `timeset`; or `departure` and `arrival`. `travel`, `weight` and `trip` may stand beside them, and `_`
/// skips a column. A date may be spread over columns: `clock` and `end_clock` are times of day for
/// the first and second time; `date`, or `year`, `month` and `day`, give the day of times of day, or of
/// `hour`, `minute` and `second`.
///
/// # Examples
///
/// ```
/// use tgraph_core::io::Columns;
///
/// assert!("u,v,_,t".parse::<Columns>().is_ok());
/// assert!("u=id1,v=id2,t=contact_time".parse::<Columns>().is_ok());
/// assert!("u,v".parse::<Columns>().is_err());
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Columns(pub(super) Assignment);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Assignment {
    ByPosition(Vec<(Role, usize)>),
    ByName(Vec<(Role, String)>),
}

impl FromStr for Columns {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let invalid = |cause: &str| Error::new(ErrorKind::Option, cause).found(text);
        let (mut by_position, mut by_name, mut roles) = (Vec::new(), Vec::new(), Vec::new());
        for (index, part) in text.split(',').enumerate() {
            if part.trim() == "_" {
                continue;
            }
            let (role, name) = part
                .split_once('=')
                .map_or((part, None), |(r, n)| (r, Some(n)));
            let role = Role::parse(role)?;
            roles.push(role);
            match name {
                Some(name) => by_name.push((role, name.trim().to_owned())),
                None => by_position.push((role, index)),
            }
        }
        if let Some(cause) = incompleteness(&roles) {
            return Err(invalid(cause));
        }
        match (by_position.is_empty(), by_name.is_empty()) {
            (false, true) => Ok(Self(Assignment::ByPosition(by_position))),
            (true, false) => Ok(Self(Assignment::ByName(by_name))),
            _ => Err(invalid(
                "mixes positions and names; write t,u,v or u=id1,v=id2,t=time",
            )),
        }
    }
}

impl fmt::Display for Columns {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts: Vec<String> = match &self.0 {
            Assignment::ByName(roles) => roles
                .iter()
                .map(|(role, name)| format!("{}={name}", role.name()))
                .collect(),
            Assignment::ByPosition(roles) => {
                let width = roles.iter().map(|&(_, index)| index + 1).max();
                let mut parts = vec!["_".to_owned(); width.unwrap_or(0)];
                for &(role, index) in roles {
                    role.name().clone_into(&mut parts[index]);
                }
                parts
            }
        };
        f.write_str(&parts.join(","))
    }
}
