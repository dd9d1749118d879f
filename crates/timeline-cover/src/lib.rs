//! The shortest activity intervals that explain all interactions of a temporal graph.
