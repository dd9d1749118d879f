use stochastic_journeys::tgraph_core::Vertex;
use stochastic_journeys::{Claim, Policy, Violation, arrival, generate, policy};

use crate::{case, model};

fn exactly(value: f64) -> Claim {
    Claim {
        expected: value,
        lower: value,
        upper: value,
    }
}

fn edited(policy: &Policy, edit: impl FnOnce(&mut serde_json::Value)) -> Policy {
    let mut stored = serde_json::to_value(policy).unwrap();
    edit(&mut stored);
    serde_json::from_value(stored).unwrap()
}

#[test]
fn a_wrong_arrival_is_rejected() {
    for table in [&[0.3][..], &[0.2, 0.7], &[0.1, 0.6, 0.3, 0.9]] {
        let (model, s, y) = case(generate::grid(2, 2, table));
        let answer = arrival::solve(&model, s, y, &arrival::Options::new()).unwrap();
        assert_eq!(answer.verify(&model), Ok(()));
        let check = |factor| arrival::verify(&model, s, y, exactly(factor * answer.expected()));
        assert!(matches!(check(1.04), Err(Violation::LowerTooHigh { .. })));
        assert!(matches!(check(0.96), Err(Violation::UpperTooLow { .. })));
        assert!(matches!(
            check(f64::INFINITY),
            Err(Violation::LowerTooHigh { .. })
        ));
        assert!(matches!(check(f64::NAN), Err(Violation::Disordered(_))));
        let unknown = Vertex::new(4);
        assert_eq!(
            arrival::verify(&model, s, unknown, exactly(1.0)),
            Err(Violation::UnknownVertex(unknown))
        );
    }
}

#[test]
fn a_finite_claim_is_rejected_where_the_edge_may_never_come() {
    let (model, s, y) = model(&[("s", "y", &[0.0, 0.5], "1")]);
    assert!(arrival::verify(&model, s, y, exactly(2.0)).is_err());
    assert_eq!(
        arrival::verify(&model, s, y, exactly(f64::INFINITY)),
        Ok(())
    );
}

#[test]
fn a_wrong_policy_value_is_rejected() {
    for (side, table, error) in [(3, &[0.3][..], 1e-7), (2, &[0.2, 0.7], 1e-7)] {
        let (model, s, y) = case(generate::grid(side, side, table));
        let answer = policy::solve(&model, s, y, &policy::Options::new()).unwrap();
        let check = |factor| {
            policy::verify(
                &model,
                s,
                answer.policy(),
                exactly(factor * answer.expected()),
            )
        };
        assert_eq!(check(1.0), Ok(()));
        assert!(matches!(
            check(1.0 + error),
            Err(Violation::LowerTooHigh { .. })
        ));
        assert!(matches!(
            check(1.0 - error),
            Err(Violation::UpperTooLow { .. })
        ));
        let other = case(generate::grid(side, side, &[0.9])).0;
        assert_eq!(answer.verify(&other), Err(Violation::ForeignPolicy));
    }
}

#[test]
fn a_wrong_simulated_value_is_rejected() {
    let (model, s, y) = case(generate::grid(6, 6, &[0.2, 0.7]));
    let answer = policy::solve(&model, s, y, &policy::Options::new()).unwrap();
    assert_eq!(answer.verify(&model), Ok(()));
    let boast = Claim {
        expected: 0.9 * answer.expected(),
        lower: answer.lower(),
        upper: 0.9 * answer.expected(),
    };
    let verdict = policy::verify(&model, s, answer.policy(), boast);
    assert!(matches!(verdict, Err(Violation::UpperTooLow { .. })));
}

#[test]
fn a_worse_policy_is_not_accepted_as_the_best() {
    let (triangle, s, y) = model(&[
        ("s", "y", &[0.25], ""),
        ("s", "a", &[0.5], ""),
        ("a", "y", &[0.5], ""),
    ]);
    let best = policy::solve(&triangle, s, y, &policy::Options::new()).unwrap();
    let direct = edited(best.policy(), |stored| {
        stored["ranking"] = serde_json::json!([1, 0, 2]);
    });
    let verdict = policy::verify(&triangle, s, &direct, exactly(4.0));
    assert_eq!(verdict, Err(Violation::Misranked(Vertex::new(2))));

    let (grid, s, y) = case(generate::grid(2, 2, &[0.2, 0.7]));
    let best = policy::solve(&grid, s, y, &policy::Options::new()).unwrap();
    let bent = edited(best.policy(), |stored| {
        stored["table"]["values"][1][3] = 1.0.into();
    });
    assert!(policy::verify(&grid, s, &bent, exactly(best.expected())).is_err());
}
