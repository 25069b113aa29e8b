//! Which column holds the source, the target, the time and the optional values.

pub(super) mod assign;
pub(super) mod by_name;
pub(super) mod by_value;
pub(super) mod earlier_roles;
pub(super) mod partial_roles;
pub(super) mod spread_time;
