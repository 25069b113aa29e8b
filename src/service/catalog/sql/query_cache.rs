//! Caches query results until the next write, so that reading a ranking again costs no query.

use std::hash::Hash;

use dashmap::DashMap;

const MAX_ENTRIES: usize = 1024;

/// Each result carries the database's generation from before its query began.
pub(crate) struct QueryCache<Q, A>(DashMap<Q, (u64, A)>);

impl<Q: Eq + Hash, A> Default for QueryCache<Q, A> {
    fn default() -> Self {
        Self(DashMap::new())
    }
}

impl<Q: Eq + Hash, A: Clone> QueryCache<Q, A> {
    pub fn get(&self, query: &Q, generation: u64) -> Option<A> {
        self.0.get(query).filter(|result| result.0 == generation).map(|result| result.1.clone())
    }

    pub fn put(&self, query: Q, generation: u64, result: A) {
        if self.0.len() >= MAX_ENTRIES {
            self.0.clear();
        }
        self.0.insert(query, (generation, result));
    }
}
