//! Rankings that follow a graph as it changes. Each is computed by a *refresh*, which is a job that no list shows.

mod boards;
mod refresh;

pub(crate) use boards::Leaderboards;
