//! Damaged files are read or refused, and never panic, hang or pass the memory limit.

use rand::RngExt;
use rand::seq::IndexedRandom;
use tgraph_core::io::{Format, Reader};
use tgraph_core::random::stream;
use tgraph_core::{Budget, ClockUnit};

use crate::{gzip, read, try_dataset, with_columns, written};

const LIMIT: u64 = 32 << 20;
const ALONE: &str = "TGRAPH_MUTATIONS_ALONE";
const PIECES: &[&str] = &[
    ",",
    ";",
    "\t",
    " ",
    "::",
    "\n",
    "\r",
    "\"",
    "#",
    "-",
    "+",
    ".",
    ":",
    "[",
    "]",
    "<",
    "{",
    "0",
    "Inf",
    "-Inf",
    "NA",
    "up",
    "down",
    "1e999",
    "1e-999",
    "9223372036854775806",
    "-9223372036854775807",
    "99999999",
    "0.000000000000000001",
    "170141183460469231731687303715884105727",
    "24:00",
    "é",
    "\u{feff}",
    "\0",
    "duration",
    "travel",
    "weight",
    "year",
    "#tgraph:vertex \"x\"\n",
];

fn seeds() -> Vec<Vec<u8>> {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/files/cases");
    let mut paths: Vec<_> = std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    paths.sort();
    let mut files: Vec<_> = paths
        .iter()
        .map(|path| std::fs::read(path).unwrap())
        .collect();
    let (network, _) = read("u,v,start,end\na,b,1.5,4\nb,c,2,3\n");
    files.extend([Format::Json, Format::Binary].map(|format| written(&network, format)));
    files.extend([
        gzip("a b 1\nb c 2\n"),
        b"u,v,departure,arrival,trip\na,b,1,2,x\nb,c,2,2,x\nc,b,2,2,x\nb,a,3,4,\n".to_vec(),
        b"u,v,start,end,travel,weight\na,b,1,Inf,2,0.5\nb,c,-Inf,3,0,7\n".to_vec(),
        b"year,month,day,hour,minute,u,v,duration_min\n2021,2,3,4,5,a,b,6\n".to_vec(),
        br#"[{"u": 1, "v": 2, "t": 3, "event": "up", "weight": 2}]"#.to_vec(),
    ]);
    files
}

/// The most memory that this process has held, where the system tells.
fn peak_bytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.trim_end_matches("kB").trim().parse::<u64>().ok()? << 10)
}

#[test]
fn mutated_files_are_read_or_refused() {
    // In a process of its own, the peak of memory is this test's.
    if std::env::var_os(ALONE).is_none() {
        let output = std::process::Command::new(std::env::current_exe().unwrap())
            .args(["--exact", "mutation::mutated_files_are_read_or_refused"])
            .env(ALONE, "1")
            .output()
            .unwrap();
        let said = String::from_utf8_lossy(&output.stdout);
        assert!(
            output.status.success() && said.contains("1 passed"),
            "{said}"
        );
        return;
    }
    let before = peak_bytes().unwrap_or(0);
    let rounds = std::env::var("TGRAPH_MUTATIONS").map_or(6000, |count| count.parse().unwrap());
    let readers = [
        Reader::new(),
        Reader::new().with_skip_bad_rows(true).with_half_open(true),
        Reader::new()
            .with_bipartite(true)
            .without("a")
            .with_undirected(true),
        Reader::new()
            .with_weights(true)
            .with_time_unit(ClockUnit::Day),
        with_columns("u,v,t,duration").with_rounded_times(1),
        with_columns("u,v,departure,arrival").with_skip_bad_rows(true),
    ]
    .map(|reader| reader.with_budget(Budget::new().with_memory_limit(LIMIT)));
    let (seeds, mut accepted) = (seeds(), 0);
    for round in 0..rounds {
        let mut rng = stream(round, 0);
        let mut file = seeds.choose(&mut rng).unwrap().clone();
        for _ in 0..rng.random_range(1..4) {
            let start = rng.random_range(0..=file.len());
            let end = file.len().min(start + rng.random_range(0..6));
            let other = seeds.choose(&mut rng).unwrap();
            let piece = match rng.random_range(0..6) {
                0 => vec![rng.random()],
                1 => Vec::new(),
                2 => other[rng.random_range(0..other.len())..].to_vec(),
                _ => PIECES.choose(&mut rng).unwrap().as_bytes().to_vec(),
            };
            file.splice(start..end, piece);
        }
        let reader = readers.choose(&mut rng).unwrap();
        let outcome =
            std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| try_dataset(reader, &file)));
        let shown = String::from_utf8_lossy(&file);
        match outcome.unwrap_or_else(|_| panic!("round {round}: {shown:?}")) {
            Ok((dataset, _)) => {
                assert!(dataset.bytes() <= LIMIT.into(), "round {round}: {shown:?}");
                accepted += 1;
            }
            Err(error) => assert!(!error.to_string().contains('\n'), "round {round}: {error}"),
        }
    }
    let grown = peak_bytes().unwrap_or(0) - before;
    assert!(grown <= LIMIT + LIMIT / 4, "{grown} bytes were held");
    assert!(
        (rounds / 10..rounds * 9 / 10).contains(&accepted),
        "{accepted} were read"
    );
}
