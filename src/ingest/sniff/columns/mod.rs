//! What each column of the first rows is called and what it holds, before it has a role.

pub(super) mod locate;
pub(super) mod names;
pub(super) mod pairing;
pub(super) mod profile;
pub(super) mod sample;
