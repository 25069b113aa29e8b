//! Copying every row of one catalog into another.

use sqlx::any::AnyRow;
use sqlx::{AssertSqlSafe, Column, Row, query};

use super::Catalog;
use super::database::SqlQuery;
use super::rows::RowExt;
use crate::error::{Code, Error, Result};

const NUMBERS: &[&str] = &[
    "version",
    "has_edges",
    "has_timeline",
    "has_plan",
    "attempts",
    "lease_until",
    "created_at",
    "started_at",
    "finished_at",
];

impl Catalog {
    /// Copies all or nothing, and returns the number of graphs. No graph here is replaced.
    pub(in crate::service::store) async fn copy_from(&self, source: &Self) -> Result<usize> {
        let mut tables = Vec::new();
        for table in ["graphs", "segments", "jobs"] {
            tables.push((
                table,
                source.database.read(query(AssertSqlSafe(format!("SELECT * FROM {table}")))).await?,
            ));
        }
        let graphs = &tables[0].1;
        let mut transaction = self.database.begin().await?;
        for graph in graphs {
            let id = graph.text("id")?;
            if !transaction.run(query("SELECT id FROM graphs WHERE id = $1").bind(&id)).await?.is_empty() {
                let detail = format!(
                    "The database already has a graph {id:?}, so no rows were copied. Delete one of the two."
                );
                return Err(Error::new(Code::Conflict, detail));
            }
        }
        for (table, rows) in &tables {
            for row in rows {
                transaction.run(insert(table, row)?).await?;
            }
        }
        transaction.commit().await?;
        self.notify(None).await;
        Ok(graphs.len())
    }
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
