//! A minimum vertex cover of a static graph, by a bounded search tree.

use tgraph_core::petgraph::unionfind::UnionFind;
use tgraph_core::work::{Halt, Meter};

/// Bounds the stack. No search that needs more would end.
const MAX_DEPTH: usize = 400;

pub(super) type Edge = [u32; 2];

/// A minimum cover of the distinct `edges`, if it has at most `limit` vertices.
pub(super) fn minimum_cover(
    edges: &[Edge],
    limit: usize,
    depth: usize,
    meter: &mut Meter,
) -> Result<Option<Vec<u32>>, Halt> {
    meter.spend(200 + 150 * edges.len() as u64)?;
    if depth > MAX_DEPTH {
        return Err(Halt::OutOfWork);
    }
    let mut graph = Graph::new(edges);
    let mut cover = graph.take_forced();
    let components = graph.components();
    let floors: Vec<usize> = components.iter().map(|c| matching_size(c)).collect();
    let mut reserved: usize = floors.iter().sum();
    if cover.len() + reserved > limit {
        return Ok(None);
    }
    for (component, floor) in components.iter().zip(floors) {
        reserved -= floor;
        let share = limit - cover.len() - reserved;
        match branch(&graph, component, floor..=share, depth, meter)? {
            Some(found) => cover.extend(found),
            None => return Ok(None),
        }
    }
    let name = |&vertex: &u32| graph.names[vertex as usize];
    Ok(Some(cover.iter().map(name).collect()))
}

/// A minimum cover of a component, if its size is in `sizes`. It has the vertex of highest degree, or
/// else all of that vertex's neighbours.
fn branch(
    graph: &Graph,
    component: &[Edge],
    sizes: std::ops::RangeInclusive<usize>,
    depth: usize,
    meter: &mut Meter,
) -> Result<Option<Vec<u32>>, Halt> {
    let (floor, mut limit) = sizes.into_inner();
    let vertices = component.iter().flatten().copied();
    let busiest = (vertices.max_by_key(|&v| graph.degrees[v as usize])).unwrap_or(0);
    let mut best = None;
    for mut taken in [vec![busiest], graph.neighbours(busiest).collect()] {
        if taken.len().max(floor) > limit {
            break;
        }
        taken.sort_unstable();
        let is_uncovered = |edge: &Edge| edge.iter().all(|end| taken.binary_search(end).is_err());
        let rest: Vec<Edge> = component.iter().copied().filter(is_uncovered).collect();
        if let Some(found) = minimum_cover(&rest, limit - taken.len(), depth + 1, meter)? {
            taken.extend(found);
            limit = taken.len() - 1;
            best = Some(taken);
        }
    }
    Ok(best)
}

/// The size of a maximal matching. A cover needs a vertex for each of its edges.
pub(super) fn matching_size(edges: &[Edge]) -> usize {
    let mut matched = std::collections::HashSet::new();
    for edge in edges {
        if edge.iter().all(|end| !matched.contains(end)) {
            matched.extend(*edge);
        }
    }
    matched.len() / 2
}

/// A graph on dense ids, from which vertices can be taken into the cover.
struct Graph {
    /// Each vertex's id in the edges given.
    names: Vec<u32>,
    adjacent: Vec<Vec<u32>>,
    /// The uncovered edges at each vertex.
    degrees: Vec<usize>,
}

impl Graph {
    fn new(edges: &[Edge]) -> Self {
        let mut names = edges.as_flattened().to_vec();
        names.sort_unstable();
        names.dedup();
        let mut adjacent = vec![Vec::new(); names.len()];
        for edge in edges {
            let [u, v] = edge.map(|end| names.partition_point(|&name| name < end));
            adjacent[u].push(v as u32);
            adjacent[v].push(u as u32);
        }
        let degrees = adjacent.iter().map(Vec::len).collect();
        Self {
            names,
            adjacent,
            degrees,
        }
    }

    fn neighbours(&self, vertex: u32) -> impl Iterator<Item = u32> {
        let all = self.adjacent[vertex as usize].iter().copied();
        all.filter(|&other| self.degrees[other as usize] > 0)
    }

    /// Takes the neighbour of each vertex that has only one, which some minimum cover does too.
    fn take_forced(&mut self) -> Vec<u32> {
        let mut taken = Vec::new();
        let mut pending: Vec<u32> = (0..self.names.len() as u32).collect();
        while let Some(leaf) = pending.pop() {
            if self.degrees[leaf as usize] != 1 {
                continue;
            }
            let Some(forced) = self.neighbours(leaf).next() else {
                continue;
            };
            let first_freed = pending.len();
            pending.extend(self.neighbours(forced));
            for &freed in &pending[first_freed..] {
                self.degrees[freed as usize] -= 1;
            }
            self.degrees[forced as usize] = 0;
            taken.push(forced);
        }
        taken
    }

    /// The uncovered edges, by connected component.
    fn components(&self) -> Vec<Vec<Edge>> {
        let uncovered = (0..self.names.len() as u32).filter(|&u| self.degrees[u as usize] > 0);
        let edges: Vec<Edge> = uncovered
            .flat_map(|u| {
                self.neighbours(u)
                    .filter(move |&v| u < v)
                    .map(move |v| [u, v])
            })
            .collect();
        let mut sets = UnionFind::<u32>::new(self.names.len());
        for &[u, v] in &edges {
            sets.union(u, v);
        }
        let mut components = vec![Vec::new(); self.names.len()];
        for edge in edges {
            components[sets.find_mut(edge[0]) as usize].push(edge);
        }
        components.retain(|edges| !edges.is_empty());
        components
    }
}
