//! The arcs of a view, and the order in which a sweep meets their departures and arrivals.

pub(super) mod arcs;
pub(super) mod event_order;
pub(super) mod events;
