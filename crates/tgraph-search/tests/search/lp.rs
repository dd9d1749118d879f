use rand::RngExt;
use tgraph_core::work::{Halt, Meter};
use tgraph_core::{Budget, StopFlag, random};
use tgraph_search::lp::{Pace, Program, Row, Structure};

const SIDE: usize = 3;

/// Each worker of an assignment problem takes at most one job. Variable `SIDE * worker + job`.
struct Workers;

impl Structure for Workers {
    fn row_count(&self) -> usize {
        SIDE
    }

    fn set_loads(&mut self, values: &[f64], loads: &mut [f64]) {
        for (load, jobs) in loads.iter_mut().zip(values.chunks(SIDE)) {
            *load = jobs.iter().sum();
        }
    }

    fn add_charges(&mut self, duals: &[f64], charges: &mut [f64]) {
        for (variable, charge) in charges.iter_mut().enumerate() {
            *charge += duals[variable / SIDE];
        }
    }
}

/// The value of the duals, by weak duality.
fn bound(program: &Program, gains: &[f64], structure: &mut impl Structure) -> f64 {
    let mut charges = vec![0.0; gains.len()];
    structure.add_charges(program.implicit_duals(), &mut charges);
    let mut total: f64 = program.implicit_duals().iter().sum();
    for row in program.rows() {
        assert!(row.dual >= 0.0);
        row.charge(row.dual, &mut charges);
        total += row.dual * f64::from(row.limit);
    }
    let profit = |(gain, charge): (&f64, f64)| (gain - charge).max(0.0);
    total + gains.iter().zip(charges).map(profit).sum::<f64>()
}

fn best_of_all_sets(gains: &[f64], is_feasible: impl Fn(&[f64]) -> bool) -> f64 {
    let point = |set: u32| {
        (0..gains.len())
            .map(|v| f64::from(set >> v & 1))
            .collect::<Vec<_>>()
    };
    let points = (0..1 << gains.len()).map(point).filter(|x| is_feasible(x));
    let value = |x: Vec<f64>| x.iter().zip(gains).map(|(x, gain)| x * gain).sum();
    points.map(value).fold(0.0, f64::max)
}

fn assert_converges(
    program: &mut Program,
    gains: &[f64],
    structure: &mut impl Structure,
    pace: Pace,
    optimum: f64,
) {
    let budget = Budget::new();
    for _ in 0..30 {
        program
            .iterate(structure, 100, pace, &mut Meter::unlimited(&budget))
            .unwrap();
        assert!(bound(program, gains, structure) >= optimum - 1e-9);
    }
    let value: f64 = program
        .values()
        .iter()
        .zip(gains)
        .map(|(x, gain)| x * gain)
        .sum();
    assert!(
        bound(program, gains, structure) <= optimum + 1e-3,
        "{pace:?}"
    );
    assert!(
        (value - optimum).abs() <= 1e-2,
        "{pace:?}: {value} and {optimum}"
    );
}

#[test]
fn implicit_and_listed_rows_reach_the_best_assignment() {
    for seed in 0..60 {
        let random = &mut random::stream(seed, 0);
        let gains: Vec<f64> = (0..SIDE * SIDE)
            .map(|_| f64::from(random.random_range(-1..=5)))
            .collect();
        let jobs = [[0, 3, 6], [1, 4, 7], [2, 5, 8]];
        let rows = jobs.each_ref().map(|workers| Row::new(workers, &[], 1));
        let optimum = best_of_all_sets(&gains, |x| {
            let is_single = |jobs: &[f64]| jobs.iter().sum::<f64>() <= 1.0;
            rows.iter().all(|row| row.violation(x) <= 0.0) && x.chunks(SIDE).all(is_single)
        });
        for pace in [Pace::Balanced, Pace::Proportional(0.5)] {
            let mut program = Program::new(gains.clone(), Vec::new());
            program.add_rows(rows);
            assert_converges(&mut program, &gains, &mut Workers, pace, optimum);
        }
    }
}

#[test]
fn negative_coefficients_reach_the_heaviest_closure() {
    for seed in 0..60 {
        let random = &mut random::stream(seed, 1);
        let gains: Vec<f64> = (0..8)
            .map(|_| f64::from(random.random_range(-5..=5)))
            .collect();
        let arcs: Vec<[u32; 2]> = (0..seed % 12)
            .map(|_| [(); 2].map(|()| random.random_range(0..8)))
            .collect();
        let optimum = best_of_all_sets(&gains, |x| {
            arcs.iter().all(|&[a, b]| x[a as usize] <= x[b as usize])
        });
        let mut program = Program::new(gains.clone(), Vec::new());
        program.add_rows(arcs.iter().map(|arc| Row::new(&arc[..1], &arc[1..], 0)));
        assert_converges(&mut program, &gains, &mut (), Pace::Balanced, optimum);
    }
}

#[test]
fn rows_are_added_once_counted_while_idle_and_renumbered() {
    let budget = Budget::new();
    let mut program = Program::new(vec![1.0; 3], Vec::new());
    let tight = Row::new(&[0, 1], &[], 1);
    program.add_rows([tight, Row::new(&[2], &[], 5), tight]);
    for _ in 0..2 {
        program
            .iterate(&mut (), 50, Pace::Balanced, &mut Meter::unlimited(&budget))
            .unwrap();
    }
    assert_eq!(
        program.rows().map(|row| row.idle_runs).collect::<Vec<_>>(),
        [0, 2]
    );
    program.retain_rows(|row, _| row.idle_runs == 0);
    program.renumber(&[3, 1], vec![1.0; 4], Vec::new());
    assert_eq!(
        program.rows().map(|row| row.plus).collect::<Vec<_>>(),
        [[3, 1]]
    );
}

#[test]
fn a_stop_leaves_the_program_as_it_was() {
    let flag = StopFlag::new();
    flag.stop();
    let budget = Budget::new().with_stop(flag);
    let mut program = Program::new(vec![1.0], vec![0.25]);
    let outcome = program.iterate(&mut (), 10, Pace::Balanced, &mut Meter::unlimited(&budget));
    assert_eq!(
        (outcome, program.values()),
        (Err(Halt::Stopped), &[0.25][..])
    );
}
