//! The names of vertices.

use std::collections::HashMap;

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
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Labels {
    names: Vec<Box<str>>,
    vertices: HashMap<Box<str>, Vertex>,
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
            labels.intern(&id.to_string());
        }
        labels
    }

    /// The vertex with this name, which is added if it is new.
    pub fn intern(&mut self, label: &str) -> Vertex {
        self.vertex(label).unwrap_or_else(|| {
            let vertex = Vertex::from_index(self.names.len());
            self.names.push(label.into());
            self.vertices.insert(label.into(), vertex);
            vertex
        })
    }

    /// The vertex with this name.
    pub fn vertex(&self, label: &str) -> Option<Vertex> {
        self.vertices.get(label).copied()
    }

    /// The name of this vertex.
    pub fn get(&self, vertex: Vertex) -> Option<&str> {
        self.names.get(vertex.index()).map(AsRef::as_ref)
    }

    /// Every name, in the order of the ids.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> {
        self.names.iter().map(AsRef::as_ref)
    }

    /// How many vertices have a name.
    pub fn len(&self) -> usize {
        self.names.len()
    }

    /// Whether there are no names.
    pub fn is_empty(&self) -> bool {
        self.names.is_empty()
    }
}
