//! From rows to records.

use std::time::Duration;

use jiff::Timestamp;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use sqlx::any::AnyRow;

use super::sql::{RowExt, unreadable_row};
use crate::error::{Error, Result};
use crate::graph::Summary;
use crate::service::files::SCORES;
use crate::service::ids::{EntityTag, GraphId, JobId, WriteId};
use crate::service::records::{
    DeletedJob, Expiry, GraphRecord, JobRecord, SegmentRecord, UploadInfo, Version,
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
        etag: EntityTag(row.text("etag")?),
        created_at: timestamp(row.value("created_at")?)?,
        origin,
    })
}

/// A column that an older schema lacks has its default, here and in the other rows.
pub(super) fn job(row: &AnyRow) -> Result<JobRecord> {
    let status = row.text("status")?;
    let instant = |column| row.value::<Option<i64>>(column)?.map(timestamp).transpose();
    let expiry = |lifetime: i64| {
        let lifetime = Duration::from_micros(lifetime.unsigned_abs());
        Ok(Expiry { lifetime, read_at: timestamp(row.value("read_at")?)? })
    };
    Ok(JobRecord {
        id: JobId(row.text("id")?),
        graph: GraphId(row.text("graph")?),
        version: version(row, from_json(&row.text("summary")?)?)?,
        params: from_json(&row.text("params")?)?,
        status: status.parse().map_err(|_| unreadable_row(format!("unknown status {status}")))?,
        progress: row.value("progress")?,
        lease: row.value::<Option<String>>("lease")?.map(WriteId),
        created_at: timestamp(row.value("created_at")?)?,
        started_at: instant("started_at")?,
        finished_at: instant("finished_at")?,
        result: row.value::<Option<String>>("result")?.as_deref().map(from_json).transpose()?,
        given: row.text("given").ok(),
        outputs: outputs(row),
        expiry: row.value("lifetime").ok().map(expiry).transpose()?,
        leaderboard: row.text("leaderboard").ok().map(WriteId),
        failures: row.value::<i64>("failures").unwrap_or(0) as u32,
        error: row.value::<Option<String>>("error")?.as_deref().map(from_json).transpose()?,
    })
}

pub(super) fn segment(row: &AnyRow) -> Result<SegmentRecord> {
    let id = write_id(row)?;
    let last = row.value::<i64>("version")?;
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
pub(super) const DELETED_JOB: &str = "lineage, lease, outputs";

pub(super) fn deleted_job(row: &AnyRow) -> Result<DeletedJob> {
    Ok(DeletedJob {
        lineage: WriteId(row.text("lineage")?),
        lease: row.value::<Option<String>>("lease")?.map(WriteId),
        outputs: outputs(row),
    })
}

/// The names of a job's stored outputs. If the column says nothing, the job may still have its scores.
pub(super) fn outputs(row: &AnyRow) -> Vec<String> {
    row.text("outputs").as_deref().unwrap_or(SCORES).split(',').map(String::from).collect()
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

pub(super) fn microseconds(time: Duration) -> i64 {
    time.as_micros().try_into().unwrap_or(i64::MAX)
}

fn timestamp(microseconds: i64) -> Result<Timestamp> {
    Timestamp::from_microsecond(microseconds).map_err(unreadable_row)
}

pub(super) fn from_json<T: DeserializeOwned>(json: &str) -> Result<T> {
    serde_json::from_str(json).map_err(unreadable_row)
}
