//! Tests of every format, through the front door.

mod archives;
mod arrow;
mod cases;
mod compression;
mod contact_plans;
mod feeds;
mod gexf;
mod gtfs;
mod gtfs_brute_force;
mod gtfs_passengers;
mod gtfs_rules;
mod parquet;
mod parts;
mod round_trip;
mod support;
mod workbooks;
