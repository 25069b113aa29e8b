//! The edge columns that a graph may or may not have, each declared once, at the end of this file.
//!
//! Sorting, joining, filtering, storing and memory estimates all go through these types, so they
//! cover a new column with no change.

use std::borrow::Cow;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::graph::arrays;
use crate::graph::arrays::bytes_of;
use crate::graph::column::{Column, SectionReader, filtered};

macro_rules! optional_columns {
    ($($(#[$doc:meta])* $variant:ident($noun:literal) => $field:ident: $value:ty,)*) => {
        /// Names an optional column. It displays as a plural noun, for messages.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::EnumCount, strum::VariantArray)]
        pub(crate) enum OptionalColumn {
            $(#[strum(to_string = $noun)] $variant,)*
        }

        /// Which optional columns a graph has. It is stored as JSON, where a missing field is false.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
        #[serde(default)]
        pub(crate) struct ColumnSet {
            $(pub $field: bool,)*
        }

        /// One edge's value in each optional column that its graph has.
        #[derive(Clone, Copy, Debug, Default)]
        pub(crate) struct OptionalValues {
            $(pub $field: Option<$value>,)*
        }

        /// The optional columns of a list of edges. Each that is present has a value for every edge.
        #[derive(Clone, Debug, Default, PartialEq)]
        pub(crate) struct OptionalColumns {
            $($(#[$doc])* pub $field: Option<Vec<$value>>,)*
        }

        /// The optional columns of a view, borrowed from the graph unless the view is filtered.
        #[derive(Clone, Debug)]
        pub(crate) struct OptionalSlices<'a> {
            $(pub $field: Option<Cow<'a, [$value]>>,)*
        }

        impl ColumnSet {
            pub fn from_fn(has: impl Fn(OptionalColumn) -> bool) -> Self {
                Self { $($field: has(OptionalColumn::$variant),)* }
            }

            pub fn has(self, column: OptionalColumn) -> bool {
                match column {
                    $(OptionalColumn::$variant => self.$field,)*
                }
            }

            pub fn bytes_per_edge(self) -> u64 {
                0 $(+ bytes_of::<$value>(self.$field.into()))*
            }
        }

        impl OptionalColumns {
            pub fn present(&self) -> ColumnSet {
                ColumnSet { $($field: self.$field.is_some(),)* }
            }

            /// Adds the missing columns of `columns`. There must be no edges yet if any is missing.
            pub fn include(&mut self, columns: ColumnSet) {
                $(if columns.$field {
                    self.$field.get_or_insert_default();
                })*
            }

            #[inline]
            pub fn push(&mut self, values: OptionalValues) {
                $(if let Some(value) = values.$field {
                    self.$field.get_or_insert_default().push(value);
                })*
            }

            pub fn append(&mut self, other: &Self) {
                $(if let Some(values) = &other.$field {
                    arrays::extend(self.$field.get_or_insert_default(), values.iter().copied());
                })*
            }

            pub(in crate::graph) fn extend_from(&mut self, other: &Self, edges: Range<usize>) {
                $(if let Some(values) = &other.$field {
                    self.$field.get_or_insert_default().extend_from_slice(&values[edges.clone()]);
                })*
            }

            pub(in crate::graph) fn slices(&self, edges: Range<usize>) -> OptionalSlices<'_> {
                OptionalSlices { $($field: self.$field.as_ref().map(|all| all[edges.clone()].into()),)* }
            }

            pub(in crate::graph) fn iter(&self) -> impl Iterator<Item = &dyn Column> {
                [$(self.$field.as_ref().map(|values| values as &dyn Column)),*].into_iter().flatten()
            }

            pub(in crate::graph) fn iter_mut(&mut self) -> impl Iterator<Item = &mut dyn Column> {
                [$(self.$field.as_mut().map(|values| values as &mut dyn Column)),*].into_iter().flatten()
            }

            /// One section of a file for each declared column, empty if it is absent.
            pub(in crate::graph) fn sections(&self) -> impl Iterator<Item = &[u8]> {
                [$(bytemuck::cast_slice(self.$field.as_deref().unwrap_or_default())),*].into_iter()
            }

            /// A file that was written before a column was declared has no section for it.
            pub(in crate::graph) fn read(file: &mut impl SectionReader, columns: ColumnSet) -> Result<Self> {
                Ok(Self {
                    $($field: match columns.$field || file.has_next() {
                        true => Some(file.next()?).filter(|_| columns.$field),
                        false => None,
                    },)*
                })
            }
        }

        impl OptionalSlices<'_> {
            pub fn borrowed(&self) -> OptionalSlices<'_> {
                OptionalSlices { $($field: self.$field.as_deref().map(Cow::Borrowed),)* }
            }

            pub(in crate::graph) fn picked(&self, edges: &[usize]) -> OptionalSlices<'static> {
                OptionalSlices {
                    $($field: self.$field.as_deref().map(|all| edges.iter().map(|&edge| all[edge]).collect()),)*
                }
            }

            pub(in crate::graph) fn filtered(&self, keep: &[bool]) -> OptionalSlices<'static> {
                OptionalSlices { $($field: self.$field.as_deref().map(|all| filtered(all, keep).into()),)* }
            }
        }
    };
}

impl OptionalColumns {
    /// Drops the values of the edges for which `keep` is false. It is not evaluated if there are no columns.
    pub fn keep_only(&mut self, keep: impl Iterator<Item = bool>) {
        if self.iter().next().is_some() {
            let keep: Vec<bool> = keep.collect();
            self.iter_mut().for_each(|column| column.keep_only(&keep));
        }
    }

    pub fn clear(&mut self) {
        self.iter_mut().for_each(Column::clear);
    }
}

// The order and the field names are part of the stored format: add at the end, and rename nothing.
optional_columns! {
    /// Each edge's own transition time, in ticks. Every arrival fits an `i64`.
    Transitions("transition times") => transitions: u64,
    /// Each edge's weight: finite, and 0 or more.
    Weights("weights") => weights: f64,
}
