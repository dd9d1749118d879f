//! Reference figures for the public data sets, which are read from the folder `TGRAPH_DATA`.

use std::path::Path;
use std::{env, fs};

use crate::Folder;

/// A folder that holds the data set as `data`.
pub(crate) fn with_data(name: &str) -> Folder {
    let source = env::var_os("TGRAPH_DATA").expect("TGRAPH_DATA is not set");
    let folder = Folder::new();
    fs::copy(Path::new(&source).join(name), folder.path("data")).unwrap();
    folder
}

#[test]
#[ignore = "needs the public data sets, in the folder TGRAPH_DATA"]
fn counts() {
    let table = [
        (
            "CollegeMsg.txt.gz",
            1_899,
            59_795,
            "1082040961",
            "1098777142",
        ),
        (
            "email-Eu-core-temporal.txt.gz",
            986,
            327_333,
            "0",
            "69459254",
        ),
        ("fb-forum.edges", 899, 33_682, "1084585996", "1098798101"),
        (
            "out.opsahl-ucsocial",
            1_899,
            59_795,
            "1082008561",
            "1098744742",
        ),
        (
            "soc-sign-bitcoinotc.csv.gz",
            5_881,
            35_592,
            "1289241911.72836",
            "1453684323.75728",
        ),
        ("hospital_lyon_contacts.dat.gz", 75, 32_424, "140", "347640"),
        ("ht2009_contact_list.dat.gz", 113, 20_818, "20", "212360"),
        (
            "workplace_InVS15_tij.dat.gz",
            217,
            78_249,
            "28840",
            "1022380",
        ),
        ("tnet_malawi_pilot.csv.gz", 86, 102_293, "0", "1155800"),
    ];
    for (name, vertices, time_edges, first, last) in table {
        let folder = with_data(name);
        let expected = format!(
            r#""vertices":{vertices},"time_edges":{time_edges},"first_time":{first},"last_time":{last},"#
        );
        let found = folder.stdout("info data --json");
        assert!(found.contains(&expected), "{name}: {found}");
    }
}

#[test]
#[ignore = "needs the public data sets, in the folder TGRAPH_DATA"]
fn foremost_journeys() {
    let table = [
        ("CollegeMsg.txt.gz", "--from 1", 1_854, 2_011_992_569_330),
        (
            "CollegeMsg.txt.gz",
            "--from 1 --non-strict",
            1_854,
            2_011_992_569_330,
        ),
        ("ht2009_contact_list.dat.gz", "--from 1336", 112, 2_582_200),
        (
            "ht2009_contact_list.dat.gz",
            "--from 1336 --non-strict",
            112,
            2_582_080,
        ),
    ];
    for (name, flags, reached, sum) in table {
        let folder = with_data(name);
        let result = folder.json(&format!("reach data {flags}"));
        let arrivals = result["arrivals"].as_object().unwrap();
        assert_eq!(arrivals.len(), reached);
        assert_eq!(
            arrivals
                .values()
                .map(|time| time.as_i64().unwrap())
                .sum::<i64>(),
            sum
        );
    }
}

#[test]
#[ignore = "needs the public data sets, in the folder TGRAPH_DATA"]
fn best_policies() {
    let table = [
        (
            "hospital_lyon_contacts.dat.gz",
            "--from 1157 --to 1784",
            1_331.720_767,
        ),
        (
            "ht2009_contact_list.dat.gz",
            "--from 1336 --to 1360",
            206.087_467,
        ),
    ];
    for (name, terminals, expected) in table {
        let folder = with_data(name);
        folder.stdout("fit data --step 20 --memory 0 --output m.json");
        let found = folder.json(&format!("policy m.json {terminals}"))["expected"]
            .as_f64()
            .unwrap();
        assert!((found - expected).abs() < 1e-6, "{name}: {found}");
    }
}
