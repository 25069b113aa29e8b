//! The rolling windows of a job, cut down to the rows that a request wants.

use serde::Serialize;
use utoipa::ToSchema;

use super::rows_memory;
use crate::error::{Error, Result};
use crate::ranking::{self, Window};
use crate::service::Service;
use crate::service::budget::Reservation;
use crate::service::ids::JobId;
use crate::service::threads::blocking;

/// The ranking of each rolling window.
#[derive(Serialize, ToSchema)]
pub(crate) struct Timeline {
    windows: Vec<Window>,
    #[serde(skip)]
    _reservation: Reservation,
}

impl Service {
    /// The first `k` rows of each window: of all nodes, or of `labels` if there are any.
    pub async fn timeline(&self, id: &JobId, labels: Vec<String>, k: usize) -> Result<Timeline> {
        let job = self.store.job(id).await?;
        let (stored, reservation) = self.store.load_timeline(&job).await?.ok_or_else(|| {
            let detail = "This job has no timeline. Queue one with window, such as {\"window\":\"1d\"}.";
            Error::invalid_parameter("window", detail)
        })?;
        let mut windows: Vec<Window> = blocking(move || {
            let wanted = |window: &Window| {
                let rows =
                    window.ranking.iter().filter(|row| labels.is_empty() || labels.contains(&row.node));
                Window { ranking: rows.take(k).cloned().collect(), ..*window }
            };
            Ok(stored.iter().map(wanted).collect())
        })
        .await?;
        if job.version.summary.attributes.columns == 0 {
            return Ok(Timeline { windows, _reservation: reservation });
        }
        drop(reservation);
        let rows = windows.iter().map(|window| window.ranking.len() as u64).sum();
        let (ranking, reservation) =
            self.store.load_ranking(&job, rows_memory(rows, &job.version.summary)).await?;
        blocking(move || {
            ranking::add_attributes(&mut windows, &ranking);
            Ok(Timeline { windows, _reservation: reservation })
        })
        .await
    }
}
