//! A result as a file holds it, whichever command gave it.

use std::collections::BTreeMap;

use serde::de::DeserializeOwned;
use serde_json::value::RawValue;
use tgraph_core::Budget;
use tgraph_core::io::{Format, Input, Kind};

use super::{Report, VERSION};
use crate::load::{Reading, Source};
use crate::{Error, ErrorKind, Result};

/// The keys of a result, each with the JSON of its value.
pub(crate) type Keys<'a> = BTreeMap<String, &'a RawValue>;

/// The JSON of a result, as it was written.
#[derive(Clone, Debug)]
pub struct Saved(pub(crate) Box<RawValue>);

impl Saved {
    /// Reads a result from JSON or the binary format.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or holds no JSON.
    pub fn read<'a>(source: impl Into<Source<'a>>, budget: &Budget) -> Result<Self> {
        Self::from_input(source.into().open(&Reading::default(), budget)?)
    }

    pub(crate) fn from_input(input: Input<'_>) -> Result<Self> {
        if input.format() != Format::Binary {
            return Ok(Self(input.json()?.0));
        }
        // Results gain keys from release to release, so the binary format holds their JSON.
        let json = RawValue::from_string(input.stored(Kind::Result)?.0);
        json.map(Self).map_err(invalid)
    }

    /// The JSON of `report`.
    ///
    /// # Errors
    ///
    /// If it cannot be serialized, which no result of this crate causes.
    pub fn of(report: &impl Report) -> Result<Self> {
        (serde_json::value::to_raw_value(&report.versioned()).map(Self)).map_err(invalid)
    }

    /// The text.
    pub fn json(&self) -> &str {
        self.0.get()
    }

    /// The result as its own type. Keys that it lacks get empty values.
    ///
    /// # Errors
    ///
    /// If a key has a value of the wrong type.
    pub fn parse<R: Report>(&self) -> Result<R> {
        serde_json::from_str(self.json()).map_err(|error| {
            // Each key alone, to find the one to blame.
            let is_faulty = |(key, value): &(String, &RawValue)| {
                serde_json::from_str::<R>(&format!("{{{key:?}:{value}}}")).is_err()
            };
            let faulty = self.keys().into_iter().flatten().find(is_faulty);
            let error = error.to_string();
            let (cause, _) = error.rsplit_once(" at line ").unwrap_or((&error, ""));
            Error::rejected(match faulty {
                Some((key, _)) => format!("its {key:?} is malformed: {cause}"),
                None => cause.to_owned(),
            })
        })
    }

    /// The keys of a result that this release can read.
    pub(crate) fn keys(&self) -> Result<Keys<'_>> {
        let keys: Keys<'_> = serde_json::from_str(self.json()).map_err(invalid)?;
        match Self::value::<u64>(&keys, "version")? {
            Some(version) if version > VERSION.into() => Err(Error::new(
                ErrorKind::File,
                format!(
                    "the result has format version {version}, and this tgraph reads up to {VERSION}: install a newer one"
                ),
            )),
            _ => Ok(keys),
        }
    }

    pub(crate) fn value<T: DeserializeOwned>(keys: &Keys<'_>, key: &str) -> Result<Option<T>> {
        let json = keys.get(key).map_or("null", |value| value.get());
        serde_json::from_str(json).map_err(|_| Error::rejected(format!("its {key:?} is malformed")))
    }
}

fn invalid(error: serde_json::Error) -> Error {
    Error::new(
        ErrorKind::File,
        format!("the result is invalid: {}", { error }),
    )
}
