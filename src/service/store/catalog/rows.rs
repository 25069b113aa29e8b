//! From rows to records.

use jiff::Timestamp;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use sqlx::any::AnyRow;
use sqlx::{Any, Decode, Row, Type};

use super::errors::unreadable_row;
use crate::error::{Error, Result};
use crate::graph::Summary;
use crate::service::ids::{GraphId, JobId, WriteId};
use crate::service::store::files::FileKind;
use crate::service::store::records::{
    DeletedJob, GraphRecord, JobRecord, SegmentRecord, Status, UploadInfo, Version,
};

/// The JSON of a graph's row.
#[derive(Serialize, Deserialize)]
struct Description {
    summary: Summary,
    origin: UploadInfo,
}

pub(super) fn describe(graph: &GraphRecord) -> Result<String> {
    to_json(&Description { summary: graph.version.summary, origin: graph.origin.clone() })
}

pub(super) fn to_json(value: &impl Serialize) -> Result<String> {
    serde_json::to_string(value).map_err(Error::internal)
}

pub(super) fn graph(row: &AnyRow) -> Result<GraphRecord> {
    let Description { summary, origin } = from_json(&row.text("description")?)?;
    Ok(GraphRecord {
        id: GraphId(row.text("id")?),
        version: version(row, summary)?,
        etag: WriteId(row.text("etag")?),
        created_at: timestamp(row.value("created_at")?)?,
        origin,
    })
}

pub(super) fn job(row: &AnyRow) -> Result<JobRecord> {
    let status = row.text("status")?;
    let instant = |column| row.value::<Option<i64>>(column)?.map(timestamp).transpose();
    Ok(JobRecord {
        id: JobId(row.text("id")?),
        graph: GraphId(row.text("graph")?),
        version: version(row, from_json(&row.text("summary")?)?)?,
        params: from_json(&row.text("params")?)?,
        status: Status::from_name(&status)
            .ok_or_else(|| unreadable_row(format!("unknown status {status}")))?,
        progress: row.value("progress")?,
        lease: row.value::<Option<String>>("lease")?.map(WriteId),
        created_at: timestamp(row.value("created_at")?)?,
        started_at: instant("started_at")?,
        finished_at: instant("finished_at")?,
        result: row.value::<Option<String>>("result")?.as_deref().map(from_json).transpose()?,
        leaderboard: row.text("leaderboard").ok().map(WriteId),
        failures: row.value::<i64>("failures").unwrap_or(0) as u32,
        error: row.value::<Option<String>>("error")?.as_deref().map(from_json).transpose()?,
    })
}

/// A column that an older schema lacks has its default.
pub(super) fn segment(row: &AnyRow) -> Result<SegmentRecord> {
    let (id, last) = (write_id(row)?, row.value::<i64>("version")?);
    let count = row.value::<i64>("versions").unwrap_or(1);
    if !(1..=last).contains(&count) {
        return Err(unreadable_row(format!("a segment of {count} versions ends at version {last}")));
    }
    Ok(SegmentRecord {
        versions: (last - count + 1) as u64..=last as u64,
        first_write: row.text("first_write").map_or_else(|_| id.clone(), WriteId),
        bytes: row.value::<i64>("bytes").unwrap_or(0) as u64,
        id,
    })
}

/// What must be known of a job's row to remove its files, which a damaged row may still tell.
pub(super) const DELETED_JOB: &str = "lineage, lease, has_timeline, has_plan";

pub(super) fn deleted_job(row: &AnyRow) -> Result<DeletedJob> {
    Ok(DeletedJob {
        lineage: WriteId(row.text("lineage")?),
        lease: row.value::<Option<String>>("lease")?.map(WriteId),
        files: result_files(row),
    })
}

/// The kinds of file that a job has once it has succeeded. A flag that an older schema lacks counts as not set.
pub(super) fn result_files(row: &AnyRow) -> Vec<FileKind> {
    let optional = [("has_timeline", FileKind::Timeline), ("has_plan", FileKind::Plan)];
    let present = optional.into_iter().filter(|(flag, _)| row.value::<i64>(flag).is_ok_and(|flag| flag == 1));
    [FileKind::Scores].into_iter().chain(present.map(|(_, kind)| kind)).collect()
}

/// The column `id` as the name of a write.
pub(super) fn write_id(row: &AnyRow) -> Result<WriteId> {
    row.text("id").map(WriteId)
}

fn version(row: &AnyRow, summary: Summary) -> Result<Version> {
    Ok(Version {
        lineage: WriteId(row.text("lineage")?),
        number: row.value::<i64>("version")? as u64,
        summary,
    })
}

fn timestamp(microseconds: i64) -> Result<Timestamp> {
    Timestamp::from_microsecond(microseconds).map_err(unreadable_row)
}

fn from_json<T: DeserializeOwned>(json: &str) -> Result<T> {
    serde_json::from_str(json).map_err(unreadable_row)
}

pub(super) trait RowExt {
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

pub(super) trait RowsExt {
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
