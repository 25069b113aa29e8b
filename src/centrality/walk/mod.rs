//! Temporal walk centrality.
