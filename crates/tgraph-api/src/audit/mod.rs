//! Keeps account of how far each key of a result was checked.

pub(crate) mod journey;
pub(crate) mod report;

use std::collections::BTreeMap;
use std::fmt::Display;
use std::str::FromStr;

use serde::de::{self, DeserializeOwned, Visitor};
use serde::{Serialize, forward_to_deserialize_any};

use crate::load::Reading;
use crate::result::{Keys, Pairs, Report, Saved};
use crate::{Error, Result};
use report::Verification;

/// How much of a value a message shows.
const SHOWN_CHARACTERS: usize = 80;
/// What a gap may lose on its way through another program's JSON.
pub(crate) const GAP_TOLERANCE: f64 = 1e-9;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Standing {
    Proved,
    Tested,
}

/// A result under examination. Whatever no check vouches for is reported as taken on trust.
pub(crate) struct Audit<'a> {
    saved: &'a Saved,
    keys: Keys<'a>,
    /// The keys that only their own kind of result may have.
    reserved: Vec<&'static str>,
    standings: BTreeMap<&'static str, Standing>,
}

impl<'a> Audit<'a> {
    pub(crate) fn new(saved: &'a Saved, reserved: Vec<&'static str>) -> Result<Self> {
        let keys = saved.keys()?;
        if Saved::value(&keys, "version")? == Some(0) {
            return Err(Error::rejected("there is no format version 0"));
        }
        Ok(Self {
            saved,
            keys,
            reserved,
            standings: BTreeMap::new(),
        })
    }

    pub(crate) fn keys(&self) -> &Keys<'a> {
        &self.keys
    }

    pub(crate) fn input(&self) -> Result<Reading> {
        Ok(Saved::value(&self.keys, "input")?.unwrap_or_default())
    }

    /// The result as its own type. It must have the `required` keys, and none of another command's.
    pub(crate) fn parse<R: Report>(&self, required: &[&str]) -> Result<R> {
        if let Some(key) = required.iter().find(|key| !self.has(key)) {
            return Err(Error::rejected(format!("it lacks the key {key:?}")));
        }
        let own = fields::<R>();
        let mut strays = self.reserved.iter();
        match strays.find(|key| self.has(key) && !own.contains(key)) {
            Some(key) => Err(Error::rejected(format!(
                "the key {key:?} belongs to another kind of result"
            ))),
            None => self.saved.parse(),
        }
    }

    pub(crate) fn has(&self, key: &str) -> bool {
        self.keys.contains_key(key)
    }

    /// Records that these keys are true, or state the question that was checked.
    pub(crate) fn prove(&mut self, keys: &[&'static str]) {
        (self.standings).extend(keys.iter().map(|&key| (key, Standing::Proved)));
    }

    /// Records that these keys agree with a simulation.
    pub(crate) fn test(&mut self, keys: &[&'static str]) {
        (self.standings).extend(keys.iter().map(|&key| (key, Standing::Tested)));
    }

    /// Rejects the result if it has `key`, and `holds` is false.
    pub(crate) fn require(&self, key: &str, holds: bool, why: impl Display) -> Result<()> {
        if holds || !self.has(key) {
            return Ok(());
        }
        Err(Error::rejected(format!("its {key:?} is false: {why}")))
    }

    /// Proves `key`, or rejects the result with the true value.
    pub(crate) fn equal<T: PartialEq + Serialize>(
        &mut self,
        key: &'static str,
        claimed: &T,
        truth: &T,
    ) -> Result<()> {
        if claimed != truth {
            self.require(key, false, format_args!("it should be {}", shown(truth)))?;
        }
        self.prove(&[key]);
        Ok(())
    }

    /// As [`equal`](Self::equal), for a value at each of some vertices, in any order.
    pub(crate) fn equal_pairs<T: PartialEq + Serialize>(
        &mut self,
        key: &'static str,
        claimed: Option<&Pairs<T>>,
        truth: Option<&Pairs<T>>,
    ) -> Result<()> {
        let Some((claimed, truth)) = claimed.zip(truth) else {
            return self.require(key, false, "it does not answer this question");
        };
        if let Some(label) = claimed.difference(truth) {
            let (label, value) = (label.as_str(), shown(&truth.get(label.as_str())));
            self.require(
                key,
                false,
                format_args!("{label:?} should have {value}, once"),
            )?;
        }
        self.prove(&[key]);
        Ok(())
    }

    /// Which algorithm ran cannot be proved, but it must be one of the library's.
    pub(crate) fn algorithm<A: FromStr>(&self, name: &str) -> Result<Option<A>> {
        let algorithm = name.parse().ok();
        self.require(
            "algorithm",
            algorithm.is_some(),
            "there is none of that name",
        )?;
        Ok(algorithm)
    }

    /// Checks a bound, with its `gap` and `optimal`, against the answer and a second opinion.
    ///
    /// All values are costs, of which less is better; to maximise, negate them. `solve_again` gives
    /// another answer and a proved bound, if it can. The bound is refuted if that answer beats it,
    /// and proved if that bound is as tight.
    pub(crate) fn bound(
        &mut self,
        key: &'static str,
        claim: Claim,
        solve_again: impl FnOnce() -> Option<(i128, i128)>,
    ) -> Result<()> {
        let Claim {
            value,
            gap,
            optimal,
            ..
        } = claim;
        // Without a bound, `optimal` makes the answer its own.
        let bound = match (self.has(key), optimal) {
            (true, _) => claim.bound,
            (false, true) => value,
            (false, false) => return self.require("gap", false, "there is no bound"),
        };
        self.require(key, bound <= value, "the answer itself is better")?;
        let why = "it must say whether the answer meets its bound";
        self.require("optimal", optimal == (bound == value), why)?;
        let larger = value.unsigned_abs().max(bound.unsigned_abs()).max(1);
        let true_gap = value.abs_diff(bound) as f64 / larger as f64;
        let agrees = (gap - true_gap).abs() <= GAP_TOLERANCE;
        self.require("gap", agrees, format_args!("it should be {true_gap}"))?;
        self.prove(&["gap"]);
        if !optimal {
            self.prove(&["optimal"]);
        }
        if let Some((found, proved)) = solve_again() {
            let key_at_fault = if self.has(key) { key } else { "optimal" };
            self.require(
                key_at_fault,
                bound <= found,
                "solving again gives a better answer",
            )?;
            if bound <= proved {
                self.prove(&[key, "optimal"]);
            }
        }
        Ok(())
    }

    pub(crate) fn finish(mut self, message: String) -> Verification {
        self.prove(&["command", "version", "input"]);
        let with = |standing: Option<Standing>| {
            let keys = self.keys.keys();
            (keys.filter(|key| self.standings.get(key.as_str()).copied() == standing))
                .cloned()
                .collect()
        };
        Verification {
            valid: true,
            message,
            proved: with(Some(Standing::Proved)),
            tested: with(Some(Standing::Tested)),
            trusted: with(None),
        }
    }
}

/// What a result says of its answer's quality, as costs.
#[derive(Clone, Copy)]
pub(crate) struct Claim {
    pub(crate) value: i128,
    pub(crate) bound: i128,
    pub(crate) gap: f64,
    pub(crate) optimal: bool,
}

fn shown(value: &impl Serialize) -> String {
    let json = serde_json::to_string(value).unwrap_or_default();
    match json.char_indices().nth(SHOWN_CHARACTERS) {
        Some((cut, _)) => format!("{}…", &json[..cut]),
        None => json,
    }
}

/// The keys of a result's type, which serde passes to any deserializer.
pub(crate) fn fields<R: DeserializeOwned>() -> &'static [&'static str] {
    struct Probe<'a>(&'a mut &'static [&'static str]);

    impl<'de> de::Deserializer<'de> for Probe<'_> {
        type Error = de::value::Error;

        fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Self::Error> {
            Err(de::Error::custom("only the names are wanted"))
        }

        fn deserialize_struct<V: Visitor<'de>>(
            self,
            _: &'static str,
            fields: &'static [&'static str],
            visitor: V,
        ) -> Result<V::Value, Self::Error> {
            *self.0 = fields;
            self.deserialize_any(visitor)
        }

        forward_to_deserialize_any! {
            bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
            unit_struct newtype_struct seq tuple tuple_struct map enum identifier ignored_any
        }
    }
    let mut fields = &[][..];
    let _ = R::deserialize(Probe(&mut fields));
    fields
}
