//! Phase 2: from the first rows of a table, works out its header, what each column is for, and how
//! its times are written.
//!
//! Each role goes to the first of these that has an answer: an option, the graph's first file,
//! a name in the header ([`roles::by_name`]), the values ([`roles::by_value`]).

mod attribute_columns;
mod columns;
mod digit_dates;
mod find;
mod header;
mod layout;
mod node_table;
mod roles;
mod table_info;
mod time_parts;
pub(super) mod times;
mod warn;
mod warn_labels;

pub(super) use columns::names::{names_a_time, names_an_end};
pub(super) use columns::profile::{as_time, commonest};
pub(super) use find::find_layout;
pub(super) use header::names_roles;
pub(super) use layout::{Layout, TimeSets};
pub(super) use node_table::{NodeLayout, find_node_layout};
pub(super) use table_info::{Banner, TableInfo};
