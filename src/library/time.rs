//! The public [`Time`].

use std::fmt;

/// An instant or a length of time, in the graph's unit. Dates count seconds from the Unix epoch.
/// It displays as a decimal number with every digit.
///
/// ```
/// # use walkrank::{Graph, Parameters, Progress};
/// let graph = Graph::from_edges([("a", "b", 1.0), ("b", "c", 3.5)], &[])?;
/// let wait = graph.stats(&Parameters::new(), 1, &Progress::new())?.median_wait.expect("b passes it on");
/// assert_eq!((wait.to_f64(), wait.to_string()), (2.5, "2.5".into()));
/// # Ok::<(), walkrank::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(pub(super) crate::time::Time);

impl Time {
    /// As a double, which rounds a time of more than about 15 digits.
    pub fn to_f64(self) -> f64 {
        self.0.to_f64()
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
