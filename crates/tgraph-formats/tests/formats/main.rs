//! Tests of every format, through the front door.

mod archives;
mod compression;
mod feeds;
mod gtfs;
mod gtfs_brute_force;
mod gtfs_passengers;
mod gtfs_rules;
mod parquet;
mod round_trip;
mod support;
mod workbooks;
