//! `--stats` adds to a result, and changes nothing in it.

use serde_json::json;

use crate::Folder;

#[test]
fn statistics_are_added_to_the_same_answer_and_taken_on_trust() {
    let folder = Folder::new();
    folder.stdout("generate uniform --vertices 12 --contacts 40 --steps 20 --output g.csv");
    for command in ["match g.csv --delta 4", "cover g.csv", "explore g.csv"] {
        let summary = folder.stdout(&format!("{command} --stats --output r.json"));
        assert!(summary.contains("\n  statistics  "), "{summary}");
        assert!(!folder.stdout(command).contains("statistics"));

        let mut result: serde_json::Value = serde_json::from_str(&folder.read("r.json")).unwrap();
        let statistics = result.as_object_mut().unwrap().remove("statistics");
        assert!(statistics.unwrap().is_array());
        assert_eq!(result, folder.json(command));
        let trusted = &folder.json("verify g.csv r.json")["trusted"];
        assert!(trusted.as_array().unwrap().contains(&json!("statistics")));
    }
}

#[test]
fn another_programs_statistics_are_taken_on_trust_too() {
    let folder = Folder::with_rows("a b 1; b c 2");
    for command in ["match g.txt --delta 4", "reach g.txt --all"] {
        let mut result = folder.json(command);
        result["statistics"] = json!({"seconds": 1.5});
        folder.write("r.json", result.to_string());
        let trusted = &folder.json("verify g.txt r.json")["trusted"];
        assert!(trusted.as_array().unwrap().contains(&json!("statistics")));
    }
}
