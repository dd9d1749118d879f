//! Time zones, and the steps that follow their clocks.

use pyo3::prelude::*;
use tgraph_api::Error;
use tgraph_api::tgraph_core::{self, Clock, TimeUnit, Zone};

use crate::error::raised;

fn parse(py: Python<'_>, zone: &str) -> PyResult<Zone> {
    zone.parse()
        .map_err(|error| raised(py, &Error::usage(error)))
}

/// The usual spelling of a zone's name or offset.
#[pyfunction]
pub(crate) fn zone_name(py: Python<'_>, zone: &str) -> PyResult<&'static str> {
    Ok(parse(py, zone)?.name())
}

/// Which ticks of a graph of dates each of its steps holds.
#[pyclass(frozen, module = "pytgraph._native")]
pub(crate) struct Steps(pub(crate) tgraph_core::Steps);

#[pymethods]
impl Steps {
    #[new]
    fn new(py: Python<'_>, decimals: u8, step: Option<u64>, zone: &str) -> PyResult<Self> {
        let unit = TimeUnit::new(decimals).map_err(|error| raised(py, &Error::usage(error)))?;
        let unit = unit.with_step(step.and_then(|step| step.try_into().ok()));
        Ok(Self(tgraph_core::Steps::new(
            unit,
            Clock::Dates,
            parse(py, zone)?,
        )))
    }

    /// The first tick of a step.
    fn start(&self, step: i128) -> i128 {
        self.0.start(step)
    }
}
