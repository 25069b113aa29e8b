//! Copying every row of one catalog into another.

use std::path::Path;
use std::sync::Arc;

use sqlx::any::AnyRow;
use sqlx::{AssertSqlSafe, Column, Row, query};

use super::inventory::{FEEDS_SCHEMA, OUTPUTS_SCHEMA, TOMBSTONES_SCHEMA};
use super::sql::{Change, OpenMode, RowExt, SqlQuery, Transaction, open_sqlite};
use super::tables::Catalog;
use crate::error::{Code, Error, Result};

const BATCH: usize = 200;

/// The columns of whole numbers, in any schema.
#[rustfmt::skip]
const NUMBERS: &[&str] = &[
    "version", "versions", "bytes", "trimming_until", "has_edges", "has_timeline", "has_plan", "work_size", "failures",
    "attempts", "lease_until", "created_at", "started_at", "finished_at", "lifetime", "read_at",
];

/// Each table with the first schema that has it.
const TABLES: [(&str, usize); 6] = [
    ("graphs", 1),
    ("segments", 1),
    ("jobs", 1),
    ("retired", TOMBSTONES_SCHEMA),
    ("leaderboards", FEEDS_SCHEMA),
    ("versions", OUTPUTS_SCHEMA),
];

impl Catalog {
    /// Copies one moment of `source`, all or nothing, and returns the number of graphs. No graph here is replaced.
    /// Both catalogs must have the same schema.
    pub async fn copy_from(&self, source: &Self) -> Result<usize> {
        let mut snapshot = source.database.snapshot().await?;
        let mut transaction = self.database.begin().await?;
        let mut graphs = 0;
        for (table, _) in TABLES.into_iter().filter(|&(_, schema)| schema <= source.database.schema) {
            let mut after = String::new();
            loop {
                let select = format!("SELECT * FROM {table} WHERE id > $1 ORDER BY id LIMIT {BATCH}");
                let rows = snapshot.run(query(AssertSqlSafe(select)).bind(&after)).await?;
                let Some(last) = rows.last() else { break };
                after = last.text("id")?;
                for row in &rows {
                    if table == "graphs" {
                        refuse_existing(&mut transaction, &row.text("id")?).await?;
                        graphs += 1;
                    }
                    transaction.run(insert(table, row)?).await?;
                }
            }
        }
        transaction.commit().await?;
        self.database.announce(Change::Several).await;
        Ok(graphs)
    }

    /// Writes one moment of the catalog to a new SQLite file with the same schema, and opens that for reading.
    pub async fn snapshot_to(&self, path: &Path) -> Result<Self> {
        let open = async |mode| open_sqlite(path, mode, Default::default()).await.map(Arc::new).map(Self::of);
        if self.database.is_shared() {
            let copy = open(OpenMode::UpToSchema(self.database.schema)).await?;
            copy.database.install(self.database.installation().await?).await?;
            copy.copy_from(self).await?;
            copy.database.empty_log().await?;
            copy.database.close().await;
        } else {
            self.database.vacuum_into(path).await?;
        }
        open(OpenMode::ReadOnly).await
    }
}

async fn refuse_existing(transaction: &mut Transaction<'_>, id: &str) -> Result<()> {
    if transaction.run(query("SELECT id FROM graphs WHERE id = $1").bind(id)).await?.is_empty() {
        return Ok(());
    }
    let detail =
        format!("The database already has a graph {id:?}, so no rows were copied. Delete one of the two.");
    Err(Error::new(Code::Conflict, detail))
}

fn insert(table: &str, row: &AnyRow) -> Result<SqlQuery<'static>> {
    let columns: Vec<&str> = row.columns().iter().map(Column::name).collect();
    let places: Vec<String> = (1..=columns.len()).map(|place| format!("${place}")).collect();
    let sql = format!("INSERT INTO {table} ({}) VALUES ({})", columns.join(", "), places.join(", "));
    // A NULL has no type in SQLite and needs one in PostgreSQL, so types go by the column's name.
    columns.into_iter().try_fold(query(AssertSqlSafe(sql)), |insert, column| {
        Ok(match column {
            "progress" => insert.bind(row.value::<f64>(column)?),
            _ if NUMBERS.contains(&column) => insert.bind(row.value::<Option<i64>>(column)?),
            _ => insert.bind(row.value::<Option<String>>(column)?),
        })
    })
}
