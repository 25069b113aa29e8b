//! Values out of rows. One that cannot be decoded is damage.

use sqlx::any::AnyRow;
use sqlx::{Any, Decode, Row, Type};

use super::errors::unreadable_row;
use crate::error::Result;

pub(crate) trait RowExt {
    fn value<T: for<'r> Decode<'r, Any> + Type<Any>>(&self, column: &str) -> Result<T>;

    fn text(&self, column: &str) -> Result<String> {
        self.value(column)
    }
}

impl RowExt for AnyRow {
    fn value<T: for<'r> Decode<'r, Any> + Type<Any>>(&self, column: &str) -> Result<T> {
        self.try_get(column).map_err(unreadable_row)
    }
}

pub(crate) trait RowsExt {
    /// The row of a query that always has one.
    fn only(&self) -> Result<&AnyRow>;
    fn first_as<T>(&self, decode: fn(&AnyRow) -> Result<T>) -> Result<Option<T>>;
    fn all_as<T>(&self, decode: fn(&AnyRow) -> Result<T>) -> Result<Vec<T>>;
}

impl RowsExt for Vec<AnyRow> {
    fn only(&self) -> Result<&AnyRow> {
        self.first().ok_or_else(|| unreadable_row("it is missing"))
    }

    fn first_as<T>(&self, decode: fn(&AnyRow) -> Result<T>) -> Result<Option<T>> {
        self.first().map(decode).transpose()
    }

    fn all_as<T>(&self, decode: fn(&AnyRow) -> Result<T>) -> Result<Vec<T>> {
        self.iter().map(decode).collect()
    }
}
