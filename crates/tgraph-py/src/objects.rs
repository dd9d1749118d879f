//! A serde serializer whose output is Python objects, with labels and times in the caller's types.

use std::fmt;

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyString};
use serde::Serialize;
use serde::ser::{self, Impossible};
use tgraph_api::quantity::Number;
use tgraph_api::tgraph_core::io::ExactTime;

use crate::zones::Steps;

/// The attributes of `pytgraph._dialect.Conversions`. A function that is `None` changes nothing.
#[derive(FromPyObject)]
pub(crate) struct Conversions<'py> {
    /// From a label's text.
    label: Bound<'py, PyAny>,
    /// From ticks, or steps if there is a step.
    moment: Bound<'py, PyAny>,
    length: Bound<'py, PyAny>,
    decimals: u8,
    step: Option<u64>,
    steps: Bound<'py, Steps>,
}

type Made<'py> = Result<Bound<'py, PyAny>, Failure>;

impl<'py> Conversions<'py> {
    pub(crate) fn py(&self) -> Python<'py> {
        self.label.py()
    }

    pub(crate) fn object(&self, value: &(impl Serialize + ?Sized)) -> PyResult<Bound<'py, PyAny>> {
        value.serialize(self).map_err(|failure| failure.0)
    }

    fn plain(&self, value: impl IntoPyObject<'py>) -> Made<'py> {
        Ok(value.into_bound_py_any(self.py())?)
    }

    /// The ticks in a time or a length, whether its JSON is a number or a date.
    fn ticks(&self, json: &str) -> Option<i128> {
        let places = self.step.map_or(self.decimals, |_| 0);
        match (json.parse(), json.strip_prefix('"')) {
            (Ok(whole), _) if places == 0 => Some(whole),
            (_, None) => json.parse::<Number>().ok()?.ticks(places),
            (_, Some(spelled)) => {
                let time: ExactTime = spelled.strip_suffix('"')?.parse().ok()?;
                Some(self.steps.get().0.containing(time.floor(self.decimals)))
            }
        }
    }

    fn time(&self, value: &(impl Serialize + ?Sized), convert: &Bound<'py, PyAny>) -> Made<'py> {
        let json = serde_json::to_string(value).map_err(<Failure as ser::Error>::custom)?;
        let stays_spelled = convert.is_none() && json.starts_with('"');
        let ticks = match self.ticks(&json).filter(|_| !stays_spelled) {
            Some(ticks) => match i64::try_from(ticks) {
                Ok(small) => self.plain(small)?,
                Err(_) => self.plain(ticks)?,
            },
            // A result that was read back without its graph has times of any scale and form.
            None => return self.decimal(json.trim_matches('"')),
        };
        converted(ticks, convert)
    }

    fn decimal(&self, text: &str) -> Made<'py> {
        (text.parse::<f64>()).map_or_else(|_| self.plain(text), |number| self.plain(number))
    }
}

fn converted<'py>(value: Bound<'py, PyAny>, convert: &Bound<'py, PyAny>) -> Made<'py> {
    if convert.is_none() {
        return Ok(value);
    }
    Ok(convert.call1((value,))?)
}

#[derive(Debug)]
pub(crate) struct Failure(PyErr);

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for Failure {}

impl ser::Error for Failure {
    fn custom<T: fmt::Display>(message: T) -> Self {
        Self(PyValueError::new_err(message.to_string()))
    }
}

macro_rules! plain {
    ($($method:ident: $value:ty),*) => {$(
        fn $method(self, value: $value) -> Made<'py> {
            self.plain(value)
        }
    )*};
}

impl<'a, 'py> ser::Serializer for &'a Conversions<'py> {
    type Ok = Bound<'py, PyAny>;
    type Error = Failure;
    type SerializeSeq = Items<'a, 'py>;
    type SerializeTuple = Items<'a, 'py>;
    type SerializeTupleStruct = Impossible<Self::Ok, Failure>;
    type SerializeTupleVariant = Impossible<Self::Ok, Failure>;
    type SerializeMap = Entries<'a, 'py>;
    type SerializeStruct = Entries<'a, 'py>;
    type SerializeStructVariant = Impossible<Self::Ok, Failure>;

    plain!(
        serialize_bool: bool, serialize_char: char, serialize_str: &str, serialize_bytes: &[u8],
        serialize_i8: i8, serialize_i16: i16, serialize_i32: i32, serialize_i64: i64,
        serialize_u8: u8, serialize_u16: u16, serialize_u32: u32, serialize_u64: u64,
        serialize_i128: i128, serialize_u128: u128, serialize_f32: f32, serialize_f64: f64
    );

    fn serialize_none(self) -> Made<'py> {
        Ok(self.py().None().into_bound(self.py()))
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Made<'py> {
        value.serialize(self)
    }

    fn serialize_unit(self) -> Made<'py> {
        self.serialize_none()
    }

    fn serialize_unit_struct(self, _: &str) -> Made<'py> {
        self.serialize_none()
    }

    fn serialize_unit_variant(self, _: &str, _: u32, variant: &str) -> Made<'py> {
        self.plain(variant)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, name: &str, value: &T) -> Made<'py> {
        match name {
            "Label" => converted(value.serialize(self)?, &self.label),
            "Moment" => self.time(value, &self.moment),
            "Length" => self.time(value, &self.length),
            _ => value.serialize(self),
        }
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &str,
        _: u32,
        variant: &str,
        value: &T,
    ) -> Made<'py> {
        let dict = PyDict::new(self.py());
        dict.set_item(variant, value.serialize(self)?)?;
        Ok(dict.into_any())
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Items<'a, 'py>, Failure> {
        Ok(Items(self, PyList::empty(self.py())))
    }

    fn serialize_tuple(self, _: usize) -> Result<Items<'a, 'py>, Failure> {
        self.serialize_seq(None)
    }

    fn serialize_tuple_struct(
        self,
        name: &str,
        _: usize,
    ) -> Result<Self::SerializeTupleStruct, Failure> {
        Err(unknown(name))
    }

    fn serialize_tuple_variant(
        self,
        name: &str,
        _: u32,
        _: &str,
        _: usize,
    ) -> Result<Self::SerializeTupleVariant, Failure> {
        Err(unknown(name))
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Entries<'a, 'py>, Failure> {
        Ok(Entries {
            conversions: self,
            dict: PyDict::new(self.py()),
            held: None,
        })
    }

    fn serialize_struct(self, _: &str, _: usize) -> Result<Entries<'a, 'py>, Failure> {
        self.serialize_map(None)
    }

    fn serialize_struct_variant(
        self,
        name: &str,
        _: u32,
        _: &str,
        _: usize,
    ) -> Result<Self::SerializeStructVariant, Failure> {
        Err(unknown(name))
    }
}

fn unknown(name: &str) -> Failure {
    ser::Error::custom(format!("{name} has no form in Python"))
}

pub(crate) struct Items<'a, 'py>(&'a Conversions<'py>, Bound<'py, PyList>);

impl<'py> ser::SerializeSeq for Items<'_, 'py> {
    type Ok = Bound<'py, PyAny>;
    type Error = Failure;

    fn serialize_element<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Failure> {
        Ok(self.1.append(value.serialize(self.0)?)?)
    }

    fn end(self) -> Made<'py> {
        Ok(self.1.into_any())
    }
}

impl<'py> ser::SerializeTuple for Items<'_, 'py> {
    type Ok = Bound<'py, PyAny>;
    type Error = Failure;

    fn serialize_element<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Failure> {
        ser::SerializeSeq::serialize_element(self, value)
    }

    fn end(self) -> Made<'py> {
        Ok(self.1.to_tuple().into_any())
    }
}

pub(crate) struct Entries<'a, 'py> {
    conversions: &'a Conversions<'py>,
    dict: Bound<'py, PyDict>,
    /// A key that waits for its value, or the number that the whole stands for.
    held: Option<Bound<'py, PyAny>>,
}

impl<'py> ser::SerializeMap for Entries<'_, 'py> {
    type Ok = Bound<'py, PyAny>;
    type Error = Failure;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<(), Failure> {
        self.held = Some(key.serialize(self.conversions)?);
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Failure> {
        Ok((self.dict).set_item(self.held.take(), value.serialize(self.conversions)?)?)
    }

    fn end(self) -> Made<'py> {
        Ok(self.dict.into_any())
    }
}

impl<'py> ser::SerializeStruct for Entries<'_, 'py> {
    type Ok = Bound<'py, PyAny>;
    type Error = Failure;

    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        key: &str,
        value: &T,
    ) -> Result<(), Failure> {
        let value = value.serialize(self.conversions)?;
        // An exact decimal is a raw value of serde_json's, which is a struct with one such field.
        if key.starts_with("$serde_json") {
            self.held = Some(self.conversions.decimal(&value.to_string())?);
            return Ok(());
        }
        Ok((self.dict).set_item(PyString::intern(self.dict.py(), key), value)?)
    }

    fn end(self) -> Made<'py> {
        Ok(self.held.unwrap_or_else(|| self.dict.into_any()))
    }
}
