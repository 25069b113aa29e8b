//! The public [`Progress`].

/// Shows how far one computation is, and cancels it. Its clones are handles of the same computation, for other threads.
///
/// Use a new one for each call: its fraction never goes back, and a cancel is final.
///
/// ```
/// # use walkrank::{ErrorCode, Graph, Parameters, Progress};
/// let graph = Graph::from_edges([("a", "b", 1), ("b", "c", 2)], &[])?;
/// let progress = Progress::new();
/// graph.rank_with(&Parameters::new(), &progress)?;
/// assert_eq!(progress.fraction(), 1.0);
///
/// let progress = Progress::new();
/// progress.cancel();
/// let error = graph.rank_with(&Parameters::new(), &progress).unwrap_err();
/// assert!(progress.is_canceled() && error.code() == ErrorCode::Unavailable);
/// # Ok::<(), walkrank::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Progress(pub(super) crate::progress::Progress);

impl Progress {
    /// At 0, and not canceled.
    pub fn new() -> Self {
        Self::default()
    }

    /// The part of the work that is done, from 0 to 1.
    pub fn fraction(&self) -> f64 {
        self.0.fraction()
    }

    /// Makes the computation fail soon, with [`ErrorCode::Unavailable`](crate::ErrorCode::Unavailable).
    pub fn cancel(&self) {
        self.0.stop();
    }

    /// Whether [`Progress::cancel`] was called.
    pub fn is_canceled(&self) -> bool {
        self.0.is_stopped()
    }
}
