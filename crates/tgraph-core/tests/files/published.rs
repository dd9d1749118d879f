//! Public data sets, read without options from the folder that `TGRAPH_DATA` names.

use std::path::PathBuf;

use tgraph_core::io::Reader;

fn data_folder() -> PathBuf {
    std::env::var_os("TGRAPH_DATA")
        .expect("TGRAPH_DATA is not set")
        .into()
}

#[test]
#[ignore = "needs the public data sets, in the folder TGRAPH_DATA"]
fn public_data_sets_have_their_known_counts() {
    let folder = data_folder();
    for (file, expected) in [
        ("CollegeMsg.txt.gz", "1899 59795 1082040961 1098777142"),
        ("email-Eu-core-temporal.txt.gz", "986 327333 0 69459254"),
        ("fb-forum.edges", "899 33682 1084585996 1098798101"),
        ("out.opsahl-ucsocial", "1899 59795 1082008561 1098744742"),
        (
            "soc-sign-bitcoinotc.csv.gz",
            "5881 35592 1289241911.72836 1453684323.75728",
        ),
        ("hospital_lyon_contacts.dat.gz", "75 32424 140 347640"),
        ("ht2009_contact_list.dat.gz", "113 20818 20 212360"),
        ("workplace_InVS15_tij.dat.gz", "217 78249 28840 1022380"),
        ("tnet_malawi_pilot.csv.gz", "86 102293 0 1155800"),
    ] {
        let (network, report) = Reader::new().read_path(folder.join(file)).unwrap();
        let (graph, names) = (network.graph().view(), network.names());
        let lifetime = graph.lifetime().unwrap();
        let (first, last) = (names.time(lifetime.start), names.time(lifetime.end));
        assert_eq!(
            format!(
                "{} {} {first} {last}",
                graph.vertex_count(),
                graph.contact_count()
            ),
            expected,
            "{report}"
        );
        assert!(report.warnings().is_empty(), "{report}");
    }
}

#[test]
#[ignore = "needs the public data sets, in the folder TGRAPH_DATA"]
fn events_indexes_and_missing_ends_of_public_data_sets() {
    let folder = data_folder();
    let read = |reader: Reader, file| reader.open_path(folder.join(file)).unwrap().dataset();

    let (uci, report) = read(Reader::new(), "ml_uci.csv.gz").unwrap();
    let graph = uci.graph().temporal().unwrap();
    assert_eq!(
        (graph.vertex_count(), graph.contact_count()),
        (1899, 59_795)
    );
    assert!(report.warnings().is_empty(), "{report}");

    let (haggle, report) = read(Reader::new(), "haggle-one-intel.tsv").unwrap();
    assert_eq!(haggle.labels().len(), 9);
    assert!(report.to_string().contains("1364 intervals"), "{report}");
    assert!(report.warnings().is_empty(), "{report}");

    let baboons = "baboons_obs_data.txt.gz";
    assert_eq!(
        read(Reader::new(), baboons).unwrap_err().flag(),
        Some("--skip-bad-rows")
    );
    let (_, report) = read(Reader::new().with_skip_bad_rows(true), baboons).unwrap();
    assert_eq!(
        (report.rows(), report.rows() - report.skipped()),
        (5377, 3196)
    );

    let (caltrain, report) = read(Reader::new(), "caltrain.csv").unwrap();
    let graph = caltrain.graph().connections().unwrap();
    assert_eq!(
        (graph.vertex_count(), graph.connections().len()),
        (29, 1389)
    );
    assert!(report.warnings().is_empty(), "{report}");
}
