//! Limits on work that has no partial answer. No test reads a clock: a time limit of a nanosecond
//! has passed before the file is read.

use std::fmt::Write;

use crate::Folder;

const NO_TIME: &str = "--time-limit 0.000000001";

#[test]
fn a_holdout_ends_at_the_time_limit_and_a_plain_fit_does_not() {
    let folder = Folder::with_corpus();
    let fit = format!("fit office.csv --step 10 --output m.json {NO_TIME}");
    folder.fails(&format!("{fit} --holdout 0.3"), 1, "stopped");
    assert!(!folder.path("m.json").exists());
    folder.stdout(&fit);
}

#[test]
fn a_search_by_stretches_ends_at_the_time_limit_and_a_single_pass_does_not() {
    let folder = Folder::with_rows("u v start end; a b 0 1000; b c 500 2000");
    let reach = format!("reach g.txt --from a {NO_TIME}");
    folder.fails(&format!("{reach} --metric fastest"), 1, "stopped");
    folder.stdout(&reach);
}

/// The command watches its own size on Linux, and fails if an estimate was too low.
#[test]
#[cfg(target_os = "linux")]
fn counting_all_sources_stays_within_a_limit_that_its_estimate_fits() {
    let mut rows = String::new();
    for pair in 0..40_000 {
        writeln!(rows, "{} {} {pair}", 2 * pair, 2 * pair + 1).unwrap();
    }
    let folder = Folder::new();
    folder.write("g.txt", rows);
    let all = folder.json("reach g.txt --all --threads 2 --memory-limit 48M");
    assert_eq!(all["reachable"]["79999"], 1);
}
