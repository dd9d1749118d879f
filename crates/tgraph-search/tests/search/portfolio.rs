use std::sync::Mutex;
use std::time::Duration;

use rand::RngExt;
use tgraph_core::work::Meter;
use tgraph_core::{Budget, StopFlag};
use tgraph_search::{Bid, Gain, Ledger, Part, Phases, Plan, Portfolio, Settings, Tactic, Turn};

const WORK: u64 = 10_000_000;

/// A gap that findings narrow from either side.
#[derive(Clone, Debug, PartialEq)]
struct Gap {
    size: u64,
    left: u64,
}

impl Part for Gap {
    type Finding = [u64; 2];

    fn size(&self) -> u64 {
        self.size
    }

    fn is_open(&self) -> bool {
        self.left > 0
    }

    fn accept(&mut self, [answer, bound]: [u64; 2], _: &Budget) -> Gain {
        self.left = self.left.saturating_sub(answer + bound);
        Gain::new(answer as f64, bound as f64)
    }
}

fn endless(size: u64) -> Gap {
    Gap {
        size,
        left: u64::MAX,
    }
}

/// Spends its allowance, and then finds whatever `find` says.
struct Stub<F>(&'static str, Bid, F);

impl<F: FnMut(&Gap, &mut Turn<'_>) -> [u64; 2] + Send> Tactic<Gap> for Stub<F> {
    fn name(&self) -> &'static str {
        self.0
    }

    fn bid(&self, _: &Gap) -> Option<Bid> {
        Some(self.1)
    }

    fn run(&mut self, gap: &Gap, turn: &mut Turn<'_>) -> Option<[u64; 2]> {
        let found = self.2(gap, turn);
        turn.meter.charge(turn.meter.left());
        Some(found)
    }
}

fn stub<'a>(
    name: &'static str,
    bid: Bid,
    find: impl FnMut(&Gap, &mut Turn<'_>) -> [u64; 2] + Send + 'a,
) -> Box<dyn Tactic<Gap> + 'a> {
    Box::new(Stub(name, bid, find))
}

fn idle<'a>(name: &'static str, bid: Bid) -> Box<dyn Tactic<Gap> + 'a> {
    stub(name, bid, |_, _| [0, 0])
}

fn search<'a>(
    parts: Vec<Gap>,
    settings: &Settings,
    budget: &'a Budget,
    tactics: impl Fn(&Gap) -> Phases<'a, Gap> + Send + Sync + 'a,
) -> (Vec<Gap>, Ledger) {
    let mut portfolio = Portfolio::new(parts, tactics, settings, 1, budget);
    portfolio.run(Plan::new(WORK, 1_000.0, 1.5), |_| false);
    portfolio.finish()
}

fn share_of_work(ledger: &Ledger, name: &str) -> f64 {
    let entry = ledger
        .statistics()
        .iter()
        .find(|entry| entry.tactic == name);
    entry.map_or(0.0, |entry| entry.work as f64 / WORK as f64)
}

#[test]
fn work_moves_to_the_side_that_gains_and_a_proof_keeps_its_share() {
    let bid = Bid::share(1.0).parallel();
    for moving in [[1, 0], [0, 1]] {
        let (_, ledger) = search(vec![endless(1)], &Settings::new(), &Budget::new(), |_| {
            vec![vec![
                idle("stalled", bid),
                stub("moving", bid, move |_, _| moving),
                idle("proof", bid.steady_if(true)),
            ]]
        });
        let [stalled, gaining, proof] =
            ["stalled", "moving", "proof"].map(|name| share_of_work(&ledger, name));
        assert!(0.05 < stalled && 4.0 * stalled < gaining);
        assert!((gaining - proof).abs() < 0.01);
        assert!((stalled + gaining + proof - 1.0).abs() < 0.01);
        let entry = ledger.statistics()[1];
        assert_eq!(
            [entry.answer_gains, entry.bound_gains].map(|gains| gains.min(1)),
            moving
        );
    }
}

#[test]
fn a_tactic_on_one_thread_gets_at_most_half_of_its_phase() {
    let (_, ledger) = search(vec![endless(1)], &Settings::new(), &Budget::new(), |_| {
        vec![vec![
            idle("long", Bid::share(9.0)),
            idle("short", Bid::share(1.0)),
        ]]
    });
    assert!((share_of_work(&ledger, "long") - 0.5).abs() < 0.01);
}

#[test]
fn a_tactic_saves_up_for_a_long_turn() {
    let allowances = Mutex::new(Vec::new());
    let note = |_: &Gap, turn: &mut Turn<'_>| {
        allowances.lock().unwrap().push(turn.meter.allowance());
        [0, 0]
    };
    search(vec![endless(1)], &Settings::new(), &Budget::new(), |_| {
        vec![vec![
            stub("long", Bid::share(1.0).at_least(WORK / 10), note),
            idle("short", Bid::share(1.0)),
        ]]
    });
    let allowances = allowances.into_inner().unwrap();
    assert!(allowances.len() > 1 && allowances.iter().all(|&work| work >= WORK / 10));
}

#[test]
fn a_tactic_that_could_never_save_up_takes_nothing_from_the_others() {
    let turns_beside = |other: Bid| {
        let turns = Mutex::new(Vec::new());
        search(vec![endless(1)], &Settings::new(), &Budget::new(), |_| {
            let noted = stub("noted", Bid::share(1.0).parallel(), |_, turn| {
                turns.lock().unwrap().push(turn.meter.left());
                [0, 0]
            });
            vec![vec![noted, idle("other", other)]]
        });
        turns.into_inner().unwrap()
    };
    let hopeless = Bid::share(0.1).at_least(WORK / 2);
    assert_eq!(turns_beside(hopeless), turns_beside(Bid::fixed(0)));
}

#[test]
fn a_single_round_spends_what_its_meter_has_left() {
    let budget = Budget::new();
    let tactics = |_: &Gap| vec![vec![idle("only", Bid::share(1.0))]];
    let parts = vec![endless(1), endless(3)];
    let mut portfolio = Portfolio::new(parts, tactics, &Settings::new(), 1, &budget);
    let mut meter = Meter::new(&budget, WORK);
    meter.charge(WORK / 5);
    portfolio.run_round(&mut meter);
    assert_eq!(meter.spent(), WORK);
    assert_eq!(portfolio.finish().1.statistics()[0].work, WORK / 5 * 4);
}

#[test]
fn settings_scale_the_work_and_leave_tactics_out() {
    let settings = Settings::new().with_effort(0.5).without("second");
    let bid = Bid::share(1.0);
    let tactics = |_: &Gap| vec![vec![idle("first", bid), idle("second", bid)]];
    let budget = Budget::new();
    let (_, ledger) = search(vec![endless(1)], &settings, &budget, tactics);
    assert_eq!(ledger.statistics().len(), 1);
    assert!((share_of_work(&ledger, "first") - 0.5).abs() < 0.01);
    for nothing in [
        settings.without("first"),
        Settings::new().with_effort(f64::NAN),
    ] {
        assert_eq!(
            search(vec![endless(1)], &nothing, &budget, tactics).1,
            Ledger::default()
        );
    }
    assert_eq!(
        search(Vec::new(), &Settings::new(), &budget, tactics).1,
        Ledger::default()
    );
}

#[test]
fn a_capped_plan_ends_with_its_work_under_a_time_limit() {
    let budget = Budget::new().with_time_limit(Duration::from_hours(1));
    let tactics = |_: &Gap| vec![vec![idle("only", Bid::share(1.0))]];
    let mut portfolio = Portfolio::new(vec![endless(1)], tactics, &Settings::new(), 1, &budget);
    let mut rounds = 0;
    portfolio.run(Plan::new(WORK, 1_000.0, 1.5).capped(), |_| {
        rounds += 1;
        rounds > 40
    });
    assert!((share_of_work(&portfolio.finish().1, "only") - 1.0).abs() < 0.01);
}

#[test]
fn open_parts_share_the_work_by_size() {
    let parts = vec![endless(1), endless(3), Gap { size: 50, left: 0 }];
    let (_, ledger) = search(parts, &Settings::new(), &Budget::new(), |gap| {
        assert!(gap.is_open());
        vec![vec![idle(
            if gap.size == 1 { "small" } else { "large" },
            Bid::share(1.0),
        )]]
    });
    assert!((share_of_work(&ledger, "large") - 0.75).abs() < 0.01);
}

#[test]
fn a_phase_sees_the_findings_before_it_and_none_runs_on_a_closed_part() {
    let (parts, ledger) = search(
        vec![Gap { size: 1, left: 5 }],
        &Settings::new(),
        &Budget::new(),
        |_| {
            vec![
                vec![stub("opening", Bid::fixed(7), |_, _| [3, 0])],
                vec![stub("closing", Bid::share(1.0), |gap, _| {
                    [0, u64::from(gap.left == 2) * 2]
                })],
                vec![idle("late", Bid::share(1.0))],
            ]
        },
    );
    let names: Vec<_> = ledger
        .statistics()
        .iter()
        .map(|entry| entry.tactic)
        .collect();
    assert_eq!((parts[0].left, names), (0, vec!["opening", "closing"]));
    assert_eq!(ledger.statistics()[0].work, 7);
}

#[test]
fn the_stop_flag_ends_the_search_and_keeps_the_last_finding() {
    let flag = StopFlag::new();
    let budget = Budget::new().with_stop(flag.clone());
    let stop = |_: &Gap, _: &mut Turn<'_>| {
        flag.stop();
        [1, 0]
    };
    let (parts, _) = search(vec![endless(1)], &Settings::new(), &budget, |_| {
        vec![vec![stub("stopping", Bid::share(1.0), stop)]]
    });
    assert_eq!(parts[0].left, u64::MAX - 1);
}

#[test]
fn threads_do_not_change_the_result() {
    let draw = |gap: &Gap, turn: &mut Turn<'_>| {
        let draws = turn.in_lanes(8, |_, lane| {
            lane.random.random_range(0..1 + gap.left % 1_000)
        });
        [draws.iter().sum(), turn.random.random_range(0..9)]
    };
    let [one, five] = [1, 5].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| {
            search(
                (1..9).map(endless).collect(),
                &Settings::new(),
                &Budget::new(),
                |_| {
                    vec![Vec::from(
                        ["a", "b", "c"].map(|name| stub(name, Bid::share(1.0), draw)),
                    )]
                },
            )
        })
    });
    assert!(one.0.iter().all(|gap| gap.left < u64::MAX));
    assert_eq!(one, five);
}
