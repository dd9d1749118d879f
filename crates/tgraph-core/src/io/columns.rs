//! Which column plays which role, as the user states it.

use std::fmt;
use std::str::FromStr;

use super::{Error, ErrorKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    U,
    V,
    Time,
    /// The time of day that belongs to a date in the `Time` column.
    Clock,
    Start,
    End,
}

impl Role {
    fn parse(text: &str) -> Result<Self, Error> {
        match text.trim().to_ascii_lowercase().as_str() {
            "u" | "i" | "source" => Ok(Self::U),
            "v" | "j" | "target" => Ok(Self::V),
            "t" | "time" => Ok(Self::Time),
            "clock" => Ok(Self::Clock),
            "start" => Ok(Self::Start),
            "end" => Ok(Self::End),
            _ => {
                let cause = "is not a role; use u, v, t, start, end, clock, or _ to skip a column";
                Err(Error::new(ErrorKind::Option, cause).found(text))
            }
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::U => "u",
            Self::V => "v",
            Self::Time => "t",
            Self::Clock => "clock",
            Self::Start => "start",
            Self::End => "end",
        }
    }
}

/// The roles of a file's columns, by position or by header.
///
/// The roles are `u`, `v` and either `t`, or `start` and `end`. `clock` is a time of day to add to
/// the date in `t`, and `_` skips a column.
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
            roles.push(role.name());
            match name {
                Some(name) => by_name.push((role, name.trim().to_owned())),
                None => by_position.push((role, index)),
            }
        }
        roles.sort_unstable();
        let complete: [&[&str]; 3] = [
            &["t", "u", "v"],
            &["clock", "t", "u", "v"],
            &["end", "start", "u", "v"],
        ];
        if !complete.contains(&roles.as_slice()) {
            return Err(invalid(
                "must name u, v and either t, or start and end, once each",
            ));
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
