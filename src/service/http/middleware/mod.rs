//! What happens to every request before and after its handler.

mod access;
mod drain;
mod observe;
mod prefix;

pub(crate) use access::{ReadKey, check_address, cors, needs_key, refuse_foreign, require_key};
pub(crate) use drain::drain_unread_body;
pub(crate) use observe::observe;
pub(crate) use prefix::strip_base_path;
