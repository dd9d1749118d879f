//! `pytgraph._native`: `tgraph-api` for the Python package, which gives it keywords and types.
//!
//! Options arrive as the JSON of a request or a `Reading`, so a new option needs nothing here.

// Python hands over its arguments by value.
#![allow(clippy::needless_pass_by_value)]

mod buffers;
mod cells;
mod edges;
mod error;
mod frame;
mod objects;
mod report;
mod subject;
mod work;
mod zones;

use pyo3::prelude::*;

#[pymodule]
#[pyo3(name = "_native")]
fn native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<subject::Subject>()?;
    module.add_class::<report::Report>()?;
    module.add_class::<zones::Steps>()?;
    module.add_function(wrap_pyfunction!(zones::zone_name, module)?)?;
    module.add_function(wrap_pyfunction!(frame::from_arrow, module)?)?;
    module.add_function(wrap_pyfunction!(frame::from_columns, module)?)?;
    // As an attribute, it stays out of `__all__`, which the stub must match in every build.
    #[cfg(debug_assertions)]
    module.setattr(
        "_panic_in_worker",
        wrap_pyfunction!(work::panic_in_worker, module)?,
    )?;
    Ok(())
}
