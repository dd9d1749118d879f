//! The quick cases under criterion, which compares each run with the one before.

use criterion::Criterion;

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    for case in tgraph_benches::cases()
        .iter()
        .filter(|case| !case.slow && !case.lacks_data())
    {
        let prepare = || case.prepare(1).expect("the input could not be made");
        tgraph_benches::sample(&mut criterion, "tgraph", &case.name, prepare);
    }
    criterion.final_summary();
}
