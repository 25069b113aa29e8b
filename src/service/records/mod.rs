//! What the catalog holds, as the values that the parts of the service hand to each other.

mod graphs;
mod jobs;
mod page;

pub(crate) use graphs::{
    GraphRecord, MergeNote, Precondition, SegmentNote, SegmentRecord, UploadInfo, Version,
};
pub(crate) use jobs::{
    DeletedJob, Expiry, JobFilter, JobRecord, JobResult, LeaderboardRecord, Status, WorkSize,
};
pub(crate) use page::Page;
