//! The names of vertices.

use std::fmt;
use std::hash::BuildHasher;
use std::sync::OnceLock;

use hashbrown::{DefaultHashBuilder, HashTable};

use crate::Vertex;

/// A two-way table between vertices and their names. Ids follow the order of first use.
///
/// # Examples
///
/// ```
/// let mut labels = tgraph_core::Labels::new();
/// let seven = labels.intern("7");
/// assert_ne!(labels.intern("07"), seven);
/// assert_eq!(labels.vertex("7"), Some(seven));
/// assert_eq!(labels.get(seven), Some("7"));
/// ```
#[derive(Clone, Default)]
pub struct Labels {
    names: Texts,
    /// Built at the first look-up, which many uses never make.
    index: OnceLock<Index>,
}

/// All names in one string, which spares an allocation for each.
#[derive(Clone, Default, PartialEq, Eq)]
struct Texts {
    text: String,
    ends: Vec<usize>,
}

#[derive(Clone, Default)]
struct Index {
    vertices: HashTable<Vertex>,
    hasher: DefaultHashBuilder,
}

impl Labels {
    /// An empty table.
    pub fn new() -> Self {
        Self::default()
    }

    /// The names `0`, `1`, ... for `count` vertices.
    pub fn numbered(count: usize) -> Self {
        let mut labels = Self::new();
        for id in 0..count {
            labels.push_distinct(&id.to_string());
        }
        labels
    }

    /// The vertex with this name, which is added if it is new.
    pub fn intern(&mut self, label: &str) -> Vertex {
        self.vertex(label)
            .unwrap_or_else(|| self.push_distinct(label))
    }

    /// Adds a name that the caller knows to be new.
    pub(crate) fn push_distinct(&mut self, label: &str) -> Vertex {
        let vertex = Vertex::from_index(self.len());
        self.names.text.push_str(label);
        self.names.ends.push(self.names.text.len());
        if let Some(index) = self.index.get_mut() {
            index.insert(&self.names, vertex);
        }
        vertex
    }

    /// Whether every name given to [`push_distinct`](Self::push_distinct) was indeed new.
    #[cfg(feature = "io")]
    pub(crate) fn are_distinct(&self) -> bool {
        self.index().vertices.len() == self.len()
    }

    /// The vertex with this name.
    pub fn vertex(&self, label: &str) -> Option<Vertex> {
        let Index { vertices, hasher } = self.index();
        let has_label = |vertex: &Vertex| self.names.at(vertex.index()) == label;
        vertices.find(hasher.hash_one(label), has_label).copied()
    }

    /// The name of this vertex.
    pub fn get(&self, vertex: Vertex) -> Option<&str> {
        (vertex.index() < self.len()).then(|| self.names.at(vertex.index()))
    }

    /// Every name, in the order of the ids.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.len()).map(|index| self.names.at(index))
    }

    /// How many vertices have a name.
    pub fn len(&self) -> usize {
        self.names.ends.len()
    }

    /// Whether there are no names.
    pub fn is_empty(&self) -> bool {
        self.names.ends.is_empty()
    }

    /// About how many bytes of memory the table holds, with the index that a look-up builds.
    pub(crate) fn bytes(&self) -> u128 {
        let index = 5 * (self.len() * 8 / 7).next_power_of_two();
        (self.names.text.len() + size_of_val(self.names.ends.as_slice()) + index) as u128
    }

    fn index(&self) -> &Index {
        self.index.get_or_init(|| {
            let mut index = Index {
                vertices: HashTable::with_capacity(self.len()),
                ..Index::default()
            };
            for id in 0..self.len() {
                index.insert(&self.names, Vertex::from_index(id));
            }
            index
        })
    }
}

impl Texts {
    #[inline]
    fn at(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start..self.ends[index]]
    }
}

impl Index {
    fn insert(&mut self, names: &Texts, vertex: Vertex) {
        let hash = |vertex: &Vertex| self.hasher.hash_one(names.at(vertex.index()));
        let is_same = |other: &Vertex| names.at(other.index()) == names.at(vertex.index());
        self.vertices
            .entry(hash(&vertex), is_same, hash)
            .or_insert(vertex);
    }
}

impl PartialEq for Labels {
    fn eq(&self, other: &Self) -> bool {
        self.names == other.names
    }
}

impl Eq for Labels {}

impl fmt::Debug for Labels {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}
