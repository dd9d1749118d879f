//! Files that were once refused or misread, each against its twin in text.

use tgraph_core::Dataset;
use tgraph_core::io::{Error, Report};
use tgraph_formats::Opener;

use crate::support::*;

fn open(name: &str) -> Result<(Dataset, Report), Error> {
    Opener::default().read_path(case_path(name))
}

#[test]
fn each_reads_as_its_twin_without_a_warning() {
    let days = "u,v,t\na,b,2024-05-01\nb,c,2024-05-02";
    for (name, twin) in [
        (
            "interval.parquet",
            "u,v,t,duration\nq,r,2024-05-01 09:00,2:00:00\np,q,2024-05-01 10:00,0:01:00",
        ),
        (
            "infinity.parquet",
            "u,v,start,end\nq,r,2024-05-01 09:00,\np,q,2024-05-01 10:00,2024-05-01 11:00",
        ),
        ("period.parquet", days),
        ("wide-ids.parquet", "1 2 1\n2 3 2"),
        (
            "far-date.parquet",
            "u,v,t\na,b,2024-05-01 09:00\nb,c,2024-05-01 10:00",
        ),
        ("range-index.parquet", "a b 5\nb c 6"),
        ("partitioned", days),
        ("days", "a b 1\nb c 2"),
        ("frame.feather", "a b 1\nb c 2"),
        ("inline.xlsx", "a b 1\nb c 2"),
        ("merged.xlsx", "u,v,start,end\np,x,1,2\nq,r,1,2\np,q,5,9"),
        ("spells.gexf", "u,v,start,end\na,b,1,2\na,b,8,9\nb,c,4,5"),
    ] {
        let (dataset, report) = open(name).unwrap();
        assert_eq!(dataset, read(twin), "{name}");
        assert_eq!(report.warnings(), [""; 0], "{name}");
    }
}

#[test]
fn a_far_date_can_be_an_end() {
    let opener = with_columns("u=source,v=target,start=time,end=valid_to");
    assert_eq!(
        opener.read_path(case_path("far-date.parquet")).unwrap().0,
        read("u,v,start,end\na,b,2024-05-01 09:00,9999-12-31\nb,c,2024-05-01 10:00,9999-12-31")
    );
}

#[test]
fn formulas_that_were_never_calculated_are_named() {
    assert_says(
        &open("no-cached-value.xlsx").unwrap_err(),
        &["D2", "never calculated"],
    );
    assert_says(
        &open("zero-cached.xlsx").unwrap().1,
        &["warning", "stored value is 0", "C3"],
    );
}

#[test]
fn a_contact_plan_moves_its_reference_time() {
    let (plan, report) = open("plan.ionrc").unwrap();
    let twin = read("u,v,start,end,travel\n1,2,0,59,5\n2,3,100,159,20");
    assert_eq!(plan, twin.with_clock(plan.clock()));
    assert_eq!(report.warnings(), [""; 0]);
}
