//! How much memory graphs hold, for the checks against a [`Budget`](crate::Budget).

use crate::{AnyGraphRef, GraphRef, Interval};

const BYTES_PER_CONTACT: u128 = 17;
/// A connection, and its ends once more.
pub(crate) const BYTES_PER_CONNECTION: u128 = 40;
/// An arc and its window; then an edge, its offset, and its place among two lists of neighbours.
const BYTES_PER_ARC: u128 = 24 + 16;
const BYTES_PER_EDGE: u128 = 8 + 8 + 16;
/// What an [`IntervalGraph`](crate::IntervalGraph) needs for each interval while it is built.
pub(crate) const BYTES_TO_BUILD_INTERVAL: u128 =
    BYTES_PER_ARC + BYTES_PER_EDGE + size_of::<Interval>() as u128;

impl AnyGraphRef<'_> {
    /// About how many bytes of memory the graph holds.
    pub fn bytes(self) -> u128 {
        match self {
            Self::Temporal(GraphRef::Contacts(graph)) => {
                BYTES_PER_CONTACT * graph.contacts().len() as u128
            }
            Self::Temporal(GraphRef::Intervals(graph)) => {
                BYTES_PER_ARC * graph.arc_slice().len() as u128
                    + BYTES_PER_EDGE * graph.edges().len() as u128
                    + 8 * graph.vertex_count() as u128
            }
            Self::Connections(graph) => BYTES_PER_CONNECTION * graph.connections().len() as u128,
        }
    }

    /// The memory that building a second graph of this size takes.
    pub(crate) fn bytes_to_rebuild(self) -> u128 {
        match self {
            Self::Temporal(GraphRef::Intervals(graph)) => {
                self.bytes() + size_of_val(graph.arc_slice()) as u128
            }
            Self::Temporal(GraphRef::Contacts(_)) | Self::Connections(_) => self.bytes(),
        }
    }
}

impl GraphRef<'_> {
    /// The memory that [`to_intervals`](Self::to_intervals) takes.
    pub(crate) fn bytes_as_intervals(self) -> u128 {
        match self {
            Self::Contacts(graph) => {
                BYTES_TO_BUILD_INTERVAL * graph.arcs().count() as u128
                    + 8 * graph.vertex_count() as u128
            }
            Self::Intervals(_) => 0,
        }
    }
}
