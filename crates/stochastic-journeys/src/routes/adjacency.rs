//! Adjacency lists in one array.

/// A way out of a vertex.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Hop {
    pub(crate) to: u32,
    /// The edge's position in the list from which the adjacency was built.
    pub(crate) edge: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Adjacency {
    offsets: Vec<usize>,
    hops: Vec<Hop>,
}

impl Adjacency {
    /// From the tail and head of each edge.
    pub(crate) fn new(
        vertex_count: usize,
        edges: impl Iterator<Item = (u32, u32)> + Clone,
        directed: bool,
    ) -> Self {
        let arcs = (0..).zip(edges).flat_map(|(edge, (u, v))| {
            let both = [(u, Hop { to: v, edge }), (v, Hop { to: u, edge })];
            both.into_iter().take(if directed { 1 } else { 2 })
        });
        let mut offsets = vec![0; vertex_count + 2];
        for (from, _) in arcs.clone() {
            offsets[from as usize + 2] += 1;
        }
        for vertex in 2..offsets.len() {
            offsets[vertex] += offsets[vertex - 1];
        }
        let mut hops = vec![Hop::default(); offsets[vertex_count + 1]];
        for (from, hop) in arcs {
            hops[offsets[from as usize + 1]] = hop;
            offsets[from as usize + 1] += 1;
        }
        offsets.pop();
        Self { offsets, hops }
    }

    pub(crate) fn vertex_count(&self) -> usize {
        self.offsets.len() - 1
    }

    pub(crate) fn from(&self, vertex: u32) -> &[Hop] {
        &self.hops[self.offsets[vertex as usize]..self.offsets[vertex as usize + 1]]
    }

    pub(crate) fn sort_each_by_key(&mut self, key: impl Fn(&Hop) -> u32) {
        for range in self.offsets.windows(2) {
            self.hops[range[0]..range[1]].sort_by_key(&key);
        }
    }

    /// The fewest hops from `start` to each vertex, or `u32::MAX`. `allowed` sees each hop with the
    /// number that it would have in its route.
    pub(crate) fn hop_counts(&self, start: u32, allowed: impl Fn(Hop, u32) -> bool) -> Vec<u32> {
        let mut counts = vec![u32::MAX; self.vertex_count()];
        counts[start as usize] = 0;
        let mut queue = std::collections::VecDeque::from([start]);
        while let Some(vertex) = queue.pop_front() {
            let count = counts[vertex as usize] + 1;
            for &hop in self.from(vertex) {
                if counts[hop.to as usize] == u32::MAX && allowed(hop, count) {
                    counts[hop.to as usize] = count;
                    queue.push_back(hop.to);
                }
            }
        }
        counts
    }
}
