//! Remembers answers until the next write, so that reading a ranking again costs no query.

use std::hash::Hash;

use dashmap::DashMap;

const MAX_ENTRIES: usize = 1024;

/// Each answer carries the database's generation from before its query began.
pub(super) struct QueryCache<Q, A>(DashMap<Q, (u64, A)>);

impl<Q: Eq + Hash, A> Default for QueryCache<Q, A> {
    fn default() -> Self {
        Self(DashMap::new())
    }
}

impl<Q: Eq + Hash, A: Clone> QueryCache<Q, A> {
    pub fn get(&self, question: &Q, generation: u64) -> Option<A> {
        self.0.get(question).filter(|answer| answer.0 == generation).map(|answer| answer.1.clone())
    }

    pub fn put(&self, question: Q, generation: u64, answer: A) {
        if self.0.len() >= MAX_ENTRIES {
            self.0.clear();
        }
        self.0.insert(question, (generation, answer));
    }
}
