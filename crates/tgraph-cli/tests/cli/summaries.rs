//! What a person sees for the corpus, and that the corpus is what its README says.

use std::fs;

use crate::{Folder, corpus};

#[test]
fn summaries_of_the_corpus() {
    let folder = Folder::with_corpus();
    let commands = [
        "info outages.csv --properties",
        "reach office.csv --from 0",
        "reach office.csv --from 0 --to 5 --metric fastest",
        "reach office.csv --all",
        "cover office.csv",
        "match office.csv --delta 40 --algorithm greedy",
        "explore outages.csv --from 0 --algorithm roundabout",
        "fit office.csv --step 10 --memory 1 --output model.json",
        "arrival grid-model.json --from 0 --to 5",
        "policy grid-model.json --from 0 --to 5",
    ];
    let transcript =
        commands.map(|command| format!("$ tgraph {command}\n{}", folder.stdout(command)));
    insta::assert_snapshot!(transcript.join("\n"));
}

#[test]
fn the_corpus_is_made_by_its_documented_commands() {
    let folder = Folder::new();
    let readme = fs::read_to_string(corpus().join("README.md")).unwrap();
    let recipes: Vec<_> = readme
        .split('`')
        .filter_map(|code| code.strip_prefix("tgraph "))
        .filter(|code| code.starts_with("generate "))
        .collect();
    assert!(!recipes.is_empty());
    for recipe in recipes {
        folder.stdout(recipe);
        let name = recipe.rsplit(' ').next().unwrap();
        assert_eq!(
            folder.read(name),
            fs::read_to_string(corpus().join(name)).unwrap(),
            "{name}"
        );
    }
}
