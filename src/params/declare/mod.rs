//! What a parameter is declared with: its type, its default, where it applies, and its control.

mod condition;
mod control;
mod declaration;
pub(super) mod node_sets;
mod times;
pub(super) mod types;

pub(super) use condition::{Condition, either};
pub(super) use control::{FormSection, SliderScale};
pub(super) use declaration::{Declaration, DeclarationBuilder, DefaultValue, Parameter};
pub(crate) use times::instant;
