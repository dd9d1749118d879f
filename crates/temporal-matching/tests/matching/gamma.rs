//! γ-matchings against their own definition.

use temporal_matching::tgraph_core::{Budget, Contact, generate};
use temporal_matching::{Algorithm, Error, Options, Violation, gamma};

use crate::brute_force::{graph, most_without_clash, options};

#[test]
fn agrees_with_brute_force() {
    for seed in 0..400 {
        let steps = 1 + seed as i64 % 4;
        let intervals = generate::uniform_intervals(6, 9, 14, 7, seed).unwrap();
        let graph = intervals.to_contacts(&Budget::new()).unwrap();
        let lasts = |c: &Contact| (0..steps).all(|step| graph.contains(c.u, c.v, c.time + step));
        let runs: Vec<_> = graph.contacts().iter().copied().filter(lasts).collect();
        let occupied =
            |c: Contact| (0..steps).flat_map(move |s| [(c.u, c.time + s), (c.v, c.time + s)]);
        let best = most_without_clash(&runs, |a, b| {
            occupied(a).any(|x| occupied(b).any(|y| x == y))
        });
        for algorithm in [Algorithm::Auto, Algorithm::Representative] {
            let found = gamma::solve(&graph, steps, &options(algorithm)).unwrap();
            assert_eq!((found.size(), found.is_optimal()), (best, true));
            assert_eq!(found.verify(&intervals), Ok(()));
        }
    }
}

#[test]
fn a_run_that_ends_too_soon_is_rejected() {
    let short = graph([(0, 1, 1), (0, 1, 2), (0, 1, 4)]);
    let missing = Err(Violation::MissingContact {
        contact: Contact::new(0, 1, 3),
    });
    assert_eq!(gamma::verify(&short, 2, &[Contact::new(0, 1, 1)]), Ok(()));
    assert_eq!(
        gamma::verify(&short, i64::MAX, &[Contact::new(0, 1, 1)]),
        missing
    );

    let whole = graph((1..=3).map(|time| (0, 1, time)));
    assert_eq!(
        gamma::solve(&whole, 3, &Options::new())
            .unwrap()
            .verify(&short),
        missing
    );
}

#[test]
fn gamma_must_be_positive() {
    let refused = gamma::solve(&graph([(0, 1, 1)]), 0, &Options::new());
    assert_eq!(
        refused,
        Err(Error::NotPositive {
            name: "γ",
            value: 0
        })
    );
}
