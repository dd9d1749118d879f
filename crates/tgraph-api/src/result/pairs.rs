//! A value for each of some vertices.

use std::collections::HashMap;
use std::fmt;
use std::marker::PhantomData;

use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::load::Label;

/// A JSON object from labels to values, in the order given.
#[derive(Clone, Debug)]
pub struct Pairs<T>(pub(crate) Vec<(Label, T)>);

impl<T> Pairs<T> {
    /// The labels with their values.
    pub fn as_slice(&self) -> &[(Label, T)] {
        &self.0
    }

    /// The value for this label, by a linear search.
    pub fn get(&self, label: &str) -> Option<&T> {
        let found = self.0.iter().find(|(other, _)| other.as_str() == label);
        found.map(|(_, value)| value)
    }

    /// A label that has no equal value in both, or is listed twice here.
    pub(crate) fn difference<'a>(&'a self, other: &'a Self) -> Option<&'a Label>
    where
        T: PartialEq,
    {
        let mut left: HashMap<_, _> = (other.0.iter())
            .map(|(label, value)| (label.as_str(), value))
            .collect();
        let unequal =
            (self.0.iter()).find(|(label, value)| left.remove(label.as_str()) != Some(value));
        let missing = || (other.0.iter()).find(|(label, _)| left.contains_key(label.as_str()));
        unequal.or_else(missing).map(|(label, _)| label)
    }
}

impl<T: Serialize> Serialize for Pairs<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(label, value)| (label, value)))
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Pairs<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Entries<T>(PhantomData<T>);

        impl<'de, T: Deserialize<'de>> Visitor<'de> for Entries<T> {
            type Value = Pairs<T>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("an object with a value for each vertex")
            }

            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Pairs<T>, A::Error> {
                let entries = std::iter::from_fn(|| map.next_entry().transpose());
                entries.collect::<Result<_, _>>().map(Pairs)
            }
        }
        deserializer.deserialize_map(Entries(PhantomData))
    }
}
