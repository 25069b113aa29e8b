//! Lists of rows, a page at a time. A damaged row is named and passed over.

use sqlx::any::AnyRow;
use sqlx::{AssertSqlSafe, query};

use super::database::{Database, SqlQuery};
use super::row::{RowExt, RowsExt};
use crate::error::{Code, Result};
use crate::service::records::Page;

/// A page ends early once its rows hold this much text, as they may with long labels.
const MAX_BYTES: usize = 4 << 20;
const LONG_COLUMNS: [&str; 4] = ["description", "params", "given", "result"];

/// How to list one table.
pub(crate) struct Listing<T> {
    pub table: &'static str,
    /// The column that orders it.
    pub cursor: &'static str,
    pub decode: fn(&AnyRow) -> Result<T>,
    pub limit: usize,
}

/// A page as it is filled.
struct PageFiller<'a, T> {
    listing: &'a Listing<T>,
    page: Page<T>,
    last_cursor: Option<String>,
    bytes: usize,
}

impl<'a, T> PageFiller<'a, T> {
    fn new(listing: &'a Listing<T>) -> Self {
        Self {
            listing,
            page: Page { items: Vec::new(), damaged: Vec::new(), next: None },
            last_cursor: None,
            bytes: 0,
        }
    }

    /// Adds the row that has these `keys`, or returns false if the page was full.
    fn add(&mut self, keys: &AnyRow, row: Result<&AnyRow>) -> bool {
        if self.page.items.len() + self.page.damaged.len() == self.listing.limit || self.bytes > MAX_BYTES {
            self.page.next = self.last_cursor.take();
            return false;
        }
        self.last_cursor = keys.text(self.listing.cursor).ok().or(self.last_cursor.take());
        let texts = row.iter().flat_map(|row| LONG_COLUMNS.map(|column| row.text(column))).flatten();
        self.bytes += texts.map(|text| text.len()).sum::<usize>();
        match row.and_then(self.listing.decode) {
            Ok(item) => self.page.items.push(item),
            Err(error) => self.page.damaged.push((keys.text("id").unwrap_or_default(), error)),
        }
        true
    }
}

impl Database {
    /// `select(columns)` gives the rows of the page and one more.
    pub async fn page<'q, T>(
        &self,
        listing: Listing<T>,
        select: impl Fn(&str) -> SqlQuery<'q>,
    ) -> Result<Page<T>> {
        let mut filler = PageFiller::new(&listing);
        match self.read_while(select("*"), |row| filler.add(&row, Ok(&row))).await {
            Err(error) if error.code() == Code::Internal => {}
            read => return read.map(|()| filler.page),
        }
        // The driver itself could not decode some row, so each is read apart.
        let mut filler = PageFiller::new(&listing);
        for keys in self.read(select(&format!("id, {}", listing.cursor))).await? {
            let select = query(AssertSqlSafe(format!("SELECT * FROM {} WHERE id = $1", listing.table)));
            let has_room = match self.read(select.bind(keys.text("id")?)).await {
                Ok(rows) => rows.is_empty() || filler.add(&keys, rows.only()),
                Err(error) if error.code() == Code::Internal => filler.add(&keys, Err(error)),
                Err(error) => return Err(error),
            };
            if !has_room {
                break;
            }
        }
        Ok(filler.page)
    }
}
