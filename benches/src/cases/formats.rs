//! Parquet beside the same rows as text.

use std::fs::File;
use std::io;
use std::path::PathBuf;

use anyhow::Result;
use tgraph_formats::{Opener, write_parquet};

use super::files::{self, Form};
use crate::{Case, Outcome, cached_input};

pub(super) fn cases() -> Vec<Case> {
    let open = |form: Form| {
        let case = Case::new(
            format!("formats/open-parquet-{}-5m", form.name()),
            move |_| {
                let path = parquet_input(form)?;
                let megabytes = path.metadata()?.len() / 1_000_000;
                Ok(move || {
                    let rows = Opener::default().read_path(&path)?.1.rows();
                    Ok(Outcome::new(
                        rows as f64,
                        format!("{rows} rows in {megabytes} MB"),
                    ))
                })
            },
        );
        case.with_baseline(format!("files/open-{}-5m", form.name()))
    };
    vec![open(Form::Sorted), open(Form::Named)]
}

fn parquet_input(form: Form) -> Result<PathBuf> {
    let path = cached_input(&format!("contacts-{}-1.parquet", form.name()), |file| {
        let (dataset, _) = Opener::default().read_path(files::input(form, 1)?)?;
        Ok(write_parquet(file, &dataset)?)
    })?;
    // The cases time reading, not the disk.
    io::copy(&mut File::open(&path)?, &mut io::sink())?;
    Ok(path)
}
