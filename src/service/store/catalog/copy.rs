//! Copying every row of one catalog into another.

use std::path::Path;

use sqlx::any::AnyRow;
use sqlx::{AssertSqlSafe, Column, Row, query};

use super::database::{SqlQuery, Transaction};
use super::inventory::{FEEDS_SCHEMA, TOMBSTONES_SCHEMA};
use super::rows::RowExt;
use super::{Catalog, OpenMode};
use crate::error::{Code, Error, Result};

const BATCH: usize = 200;

const NUMBERS: &[&str] = &[
    "version",
    "versions",
    "bytes",
    "trimming_until",
    "has_edges",
    "has_timeline",
    "has_plan",
    "work_size",
    "failures",
    "attempts",
    "lease_until",
    "created_at",
    "started_at",
    "finished_at",
];

impl Catalog {
    /// Copies one moment of `source`, all or nothing, and returns the number of graphs. No graph here is replaced.
    pub(in crate::service::store) async fn copy_from(&self, source: &Self) -> Result<usize> {
        let (mut snapshot, mut transaction, mut graphs) =
            (source.database.snapshot().await?, self.database.begin().await?, 0);
        let has_retired = source.schema >= TOMBSTONES_SCHEMA;
        let newer =
            [has_retired.then_some("retired"), (source.schema >= FEEDS_SCHEMA).then_some("leaderboards")];
        for table in ["graphs", "segments", "jobs"].into_iter().chain(newer.into_iter().flatten()) {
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
        if !has_retired {
            let retire = "INSERT INTO retired SELECT DISTINCT lineage FROM segments WHERE lineage NOT IN (SELECT lineage FROM graphs)";
            transaction.run(query(retire)).await?;
        }
        transaction.commit().await?;
        self.notify(None).await;
        Ok(graphs)
    }

    /// Writes one moment of the catalog to a new SQLite file, and opens that for reading.
    pub(in crate::service::store) async fn snapshot_to(&self, path: &Path) -> Result<Self> {
        let open = |mode| Self::sqlite(path, mode, Default::default());
        if self.is_shared() {
            let copy = open(OpenMode::ReadWrite).await?;
            copy.install(self.installation().await?).await?;
            copy.copy_from(self).await?;
            copy.empty_log().await?;
            copy.close().await;
        } else {
            self.vacuum_into(path).await?;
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
