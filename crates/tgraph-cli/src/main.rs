//! The `tgraph` command.

fn main() {}
