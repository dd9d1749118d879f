//! From a column that Python has laid out to an Arrow array, so that all tables go one way.

use std::sync::Arc;

use arrow_array::types::Int64Type;
use arrow_array::{
    Array, ArrayRef, DictionaryArray, Float32Array, Float64Array, Int64Array, LargeStringArray,
    make_array,
};
use arrow_schema::{DataType, TimeUnit};
use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use tgraph_api::Error;

use crate::cells::Extension;
use crate::error::raised;

/// The attributes of `pytgraph._columns.Buffers`.
#[derive(FromPyObject)]
pub(crate) struct Buffers<'py> {
    form: String,
    values: Bound<'py, PyAny>,
    places: u8,
    /// The zone of dates that are instants.
    zone_name: Option<String>,
    /// For each row, a position in `values`, or -1 for a null. Without it, `values` are the rows.
    keys: Option<Bound<'py, PyAny>>,
}

/// Stands for a missing date or length, as in `NumPy`.
const NOT_A_TIME: i64 = i64::MIN;

fn numbers<T: pyo3::buffer::Element>(buffer: &Bound<'_, PyAny>) -> PyResult<Vec<T>> {
    // An empty buffer may point anywhere, and would be refused as misaligned.
    if buffer.is_empty()? {
        return Ok(Vec::new());
    }
    PyBuffer::get(buffer)?.to_vec(buffer.py())
}

fn with_nulls(values: Vec<i64>, null: i64) -> Int64Array {
    let nulls = (values.contains(&null)).then(|| values.iter().map(|&it| it != null).collect());
    Int64Array::new(values.into(), nulls)
}

impl Buffers<'_> {
    pub(crate) fn extension(&self) -> Extension {
        match self.form.as_str() {
            "numerals" => Extension::Numerals,
            _ => Extension::None,
        }
    }

    pub(crate) fn array(&self) -> PyResult<ArrayRef> {
        let failed = |error| raised(self.values.py(), &Error::usage(error));
        let unit = match self.places {
            0 => TimeUnit::Second,
            3 => TimeUnit::Millisecond,
            6 => TimeUnit::Microsecond,
            _ => TimeUnit::Nanosecond,
        };
        // A zone that has no name still has its instants.
        let zone = self.zone_name.as_deref().unwrap_or("UTC");
        let times = |data_type| {
            let ticks = with_nulls(numbers(&self.values)?, NOT_A_TIME).into_data();
            let typed = ticks.into_builder().data_type(data_type).build();
            typed.map(make_array).map_err(failed)
        };
        let values: ArrayRef = match self.form.as_str() {
            "integers" => Arc::new(Int64Array::from(numbers::<i64>(&self.values)?)),
            "floats" => Arc::new(Float64Array::from(numbers::<f64>(&self.values)?)),
            "singles" => Arc::new(Float32Array::from(numbers::<f32>(&self.values)?)),
            "dates" => times(DataType::Timestamp(unit, None))?,
            "instants" => times(DataType::Timestamp(unit, Some(zone.into())))?,
            "seconds" => times(DataType::Duration(unit))?,
            _ => {
                let texts: Vec<PyBackedStr> = self.values.extract()?;
                Arc::new(LargeStringArray::from_iter_values(
                    texts.iter().map(|text| &**text),
                ))
            }
        };
        let Some(keys) = &self.keys else {
            return Ok(values);
        };
        let coded = DictionaryArray::<Int64Type>::try_new(with_nulls(numbers(keys)?, -1), values);
        Ok(Arc::new(coded.map_err(failed)?))
    }
}
