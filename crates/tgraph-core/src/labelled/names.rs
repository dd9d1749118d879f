//! Messages in the user's own labels and time unit.

use crate::{Labels, Time, TimeUnit, Vertex};

/// How to write vertices and times in a message. The default writes ids and ticks.
#[derive(Clone, Copy, Debug, Default)]
pub struct Names<'a> {
    labels: Option<&'a Labels>,
    unit: TimeUnit,
}

impl<'a> Names<'a> {
    /// Writes vertices by these labels, and times in this unit.
    pub fn new(labels: &'a Labels, unit: TimeUnit) -> Self {
        Self {
            labels: Some(labels),
            unit,
        }
    }

    /// The vertex's label, or its id if it has none.
    pub fn vertex(&self, vertex: Vertex) -> String {
        let label = self.labels.and_then(|labels| labels.get(vertex));
        label.map_or_else(|| vertex.to_string(), str::to_owned)
    }

    /// The time in the file's unit.
    pub fn time(&self, time: Time) -> String {
        self.unit.format(time.into())
    }

    /// A length of time, or a sum of lengths, in the file's unit.
    pub fn length(&self, ticks: impl Into<u128>) -> String {
        self.unit
            .format(i128::try_from(ticks.into()).unwrap_or(i128::MAX))
    }
}

/// An error that can name its witness as the user knows it.
///
/// Solvers see only ids and ticks, and so does `Display`.
///
/// # Examples
///
/// ```
/// use tgraph_core::{Describe, NetworkBuilder, Rules, Step, Vertex, Walk};
///
/// let network = NetworkBuilder::new().contact("ann", "bo", 5).build()?;
/// let (ann, bo) = (Vertex::new(0), Vertex::new(1));
/// let walk = Walk::new(ann, vec![Step::new(ann, bo, 6)]);
/// let violation = walk.verify(network.graph(), Rules::new()).unwrap_err();
/// assert_eq!(violation.describe(&network.names()), "step 1: there is no edge from ann to bo at 6");
/// # Ok::<(), tgraph_core::Error>(())
/// ```
pub trait Describe {
    /// The message, with vertices and times written by `names`.
    fn describe(&self, names: &Names<'_>) -> String;
}

/// Implements `Display` and `Error` for a type that implements [`Describe`](crate::Describe).
#[macro_export]
macro_rules! described_error {
    ($name:ty) => {
        impl ::std::fmt::Display for $name {
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                f.write_str(&$crate::Describe::describe(self, &$crate::Names::default()))
            }
        }

        impl ::std::error::Error for $name {}
    };
}
