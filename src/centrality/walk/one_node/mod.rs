//! Looks into one node's score: splits it among its terms, or draws walks by them.

pub(super) mod draw;
pub(super) mod explain;
pub(super) mod star;
pub(super) mod weights;
