//! Section 4.2: a kernel for graphs with one contact per time, and an exact solver on top of it.

use tgraph_core::{Contact, ContactGraph, Progress, Time, Vertex, Window};
use tgraph_search::Ledger;

use super::{Reduction, check_one_contact_per_time, derived_graph, preprocess};
use crate::reduce::Contraction;
use crate::search::{Goal, single};
use crate::timeline::{Bounded, Timeline};
use crate::verify::verify_coverage;
use crate::{Activity, Error, Options, Violation};

/// A graph of at most `8k` vertices, `9k` contacts and `9k(k + 1)` time steps that has a cover of
/// span `s <= k` exactly when the original has (Lemma 8).
///
/// Its new contacts can share a time with old ones, so it is an instance of the general problem.
///
/// # Examples
///
/// ```
/// use timeline_cover::paper::Kernel;
/// use timeline_cover::{Objective, Options, generate, solve, verify};
///
/// let graph = generate::small_span(10_000, 3, 1)?.into_graph();
/// assert!(Kernel::new(&graph, 2)?.is_none());
///
/// let kernel = Kernel::new(&graph, 3)?.expect("span 3 is possible");
/// assert!(kernel.graph().contacts().len() <= 27);
/// let small = solve(kernel.graph(), &Options::new())?;
/// verify(&graph, Objective::Total, &kernel.lift(small.timeline())?, 3)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Kernel {
    graph: ContactGraph,
    /// The kernel's contacts, in its order, before vertices were renumbered and times compressed.
    uncompressed: Vec<Contact>,
    contraction: Contraction,
    removed: Timeline,
    original_vertex_count: usize,
}

impl Kernel {
    /// The kernel for span `k`, or `None` if the graph has too many contacts for such a cover.
    ///
    /// # Errors
    ///
    /// [`Error::SharedTime`] if two contacts have the same time.
    ///
    /// # Complexity
    ///
    /// O(n + m + k log k).
    pub fn new(graph: &ContactGraph, k: u64) -> Result<Option<Self>, Error> {
        check_one_contact_per_time(graph)?;
        let reduction = preprocess(graph);
        Ok((excess(reduction.graph()) <= k).then(|| Self::of_reduced(&reduction, k)))
    }

    fn of_reduced(reduction: &Reduction, k: u64) -> Self {
        let original_vertex_count = reduction.graph().vertex_count();
        let too_long = k.saturating_add(1);
        let mut contacts = reduction.graph().contacts().to_vec();
        let contraction = Contraction::apply(original_vertex_count, &mut contacts, too_long);
        // Both renamings below keep order, so the two lists of contacts stay aligned.
        let uncompressed = derived_graph(original_vertex_count, contacts)
            .contacts()
            .to_vec();

        let mut vertices: Vec<Vertex> = uncompressed.iter().flat_map(|c| [c.u, c.v]).collect();
        vertices.sort_unstable();
        vertices.dedup();
        let renumbered = |vertex| Vertex::from_index(vertices.partition_point(|&v| v < vertex));
        let contacts = uncompressed
            .iter()
            .zip(compressed_times(&uncompressed, too_long))
            .map(|(contact, time)| {
                Contact::new(renumbered(contact.u), renumbered(contact.v), time)
            });
        Self {
            graph: derived_graph(vertices.len(), contacts.collect()),
            uncompressed,
            contraction,
            removed: reduction.removed.clone(),
            original_vertex_count,
        }
    }

    /// The kernel, with its own vertex ids and times.
    pub fn graph(&self) -> &ContactGraph {
        &self.graph
    }

    /// Turns a cover of the kernel into a cover of the original graph. If its span is at most `k`,
    /// the result's is no larger.
    ///
    /// # Errors
    ///
    /// If `timeline` does not cover the kernel.
    pub fn lift(&self, timeline: &[Activity]) -> Result<Vec<Activity>, Violation> {
        verify_coverage((&self.graph).into(), timeline)?;
        let timeline = Timeline::from_activities(self.graph.vertex_count(), timeline);
        Ok(self.lift_timeline(&timeline).activities().collect())
    }

    fn lift_timeline(&self, timeline: &Timeline) -> Timeline {
        let mut lifted = Timeline::idle(self.original_vertex_count);
        for (small, original) in self.graph.contacts().iter().zip(&self.uncompressed) {
            for (vertex, original_vertex) in [(small.u, original.u), (small.v, original.v)] {
                if timeline.is_active_at(vertex, small.time) {
                    lifted.include(original_vertex, original.time);
                }
            }
        }
        self.contraction.lift(&mut lifted);
        lifted.include_all(&self.removed);
        lifted
    }
}

/// `m - n`, a lower bound on the span: each contact of a vertex after its first costs at least 1.
fn excess(graph: &ContactGraph) -> u64 {
    let mut has_contact = vec![false; graph.vertex_count()];
    for contact in graph.contacts() {
        has_contact[contact.u.index()] = true;
        has_contact[contact.v.index()] = true;
    }
    let vertices = has_contact.into_iter().filter(|&has| has).count();
    graph.contacts().len().saturating_sub(vertices) as u64
}

/// The contacts' times with every gap cut to at most `longest`, from 1 on if they fit there.
fn compressed_times(contacts: &[Contact], longest: u64) -> impl Iterator<Item = Time> {
    let gaps = move || {
        let pairs = contacts.array_windows();
        pairs.map(move |[a, b]| b.time.abs_diff(a.time).min(longest))
    };
    let fits = gaps().sum::<u64>() < Window::ALL.end as u64;
    let first = if fits { 1 } else { Window::ALL.start };
    std::iter::once(0).chain(gaps()).scan(first, |time, gap| {
        *time = time.wrapping_add_unsigned(gap);
        Some(*time)
    })
}

/// Solves the kernel for growing `k`, until its optimum is at most `k`.
pub(crate) fn kernel_cover(graph: &ContactGraph, options: &Options) -> Result<Bounded, Error> {
    let budget = &options.budget;
    check_one_contact_per_time(graph)?;
    let reduction = preprocess(graph);
    let mut k = excess(reduction.graph());
    let mut ledger = Ledger::default();
    loop {
        budget.report(Progress::new("trying span", k, None));
        let kernel = Kernel::of_reduced(&reduction, k);
        // No gap exceeds the largest k, so its kernel is exact whatever the span.
        let ceiling = if k == u64::MAX { u128::MAX } else { k.into() };
        let found = single::least_total_span(&kernel.graph, Goal::Proof { ceiling }, options)?;
        ledger.merge(&found.ledger);
        // Compression only shortens covers, so the kernel's bound holds for the graph.
        let lower_bound = found.lower_bound;
        if lower_bound <= ceiling || budget.is_exhausted() {
            return Ok(Bounded {
                timeline: kernel.lift_timeline(&found.timeline),
                lower_bound,
                ledger,
            });
        }
        k = u64::try_from(lower_bound)
            .unwrap_or(u64::MAX)
            .max(k.saturating_mul(2));
    }
}
