//! The rolling windows of a job, cut down to the rows that a request wants.

use std::collections::HashSet;
use std::sync::Arc;

use serde::Serialize;
use utoipa::ToSchema;

use super::LazyJson;
use crate::error::{Error, Result};
use crate::graph::NodeId;
use crate::ranking::{STREAM_BYTES, Window};
use crate::service::Service;

use crate::service::ids::JobId;
use crate::service::threads::blocking;

/// The ranking of each rolling window.
#[derive(Default, Serialize, ToSchema)]
pub(crate) struct Timeline {
    windows: Vec<Window>,
}

impl Service {
    /// A [`Timeline`] with the first `k` rows of each window: of all nodes, or of `labels` if there are any.
    pub async fn timeline(&self, id: &JobId, labels: Vec<String>, k: usize) -> Result<LazyJson> {
        let job = self.store.job(id).await?;
        let (stored, ranking, reservation) =
            self.store.load_timeline(&job, STREAM_BYTES).await?.ok_or_else(|| {
                let detail = "This job has no timeline. Queue one with window, such as {\"window\":\"1d\"}.";
                Error::invalid_parameter("window", detail)
            })?;
        blocking(move || {
            let found = || {
                ranking.labels().find_all(labels.iter().map(String::as_str)).into_iter().flatten().collect()
            };
            let wanted: Option<Arc<HashSet<NodeId>>> = (!labels.is_empty()).then(found).map(Arc::new);
            let windows = stored.windows().into_iter().map(move |(window, positions)| {
                let (stored, ranking, wanted) = (Arc::clone(&stored), Arc::clone(&ranking), wanted.clone());
                let rows = positions.map(move |position| stored.row(position));
                let rows = rows
                    .filter(move |row| wanted.as_ref().is_none_or(|wanted| wanted.contains(&row.node)))
                    .take(k);
                LazyJson::object(
                    &window,
                    [("ranking", LazyJson::list(rows.map(move |row| LazyJson::of(&ranking.expand(row)))))],
                )
            });
            Ok(LazyJson::object(&Timeline::default(), [("windows", LazyJson::list(windows))])
                .holding(reservation))
        })
        .await
    }
}
