//! A job's scores, added up by an attribute.

use serde::Serialize;
use utoipa::ToSchema;

use super::rows_memory;
use crate::error::Result;
use crate::ranking::{self, Group};
use crate::service::Service;
use crate::service::ids::JobId;

#[derive(Serialize, ToSchema)]
pub(crate) struct Groups {
    /// The largest share first.
    groups: Vec<Group>,
}

impl Service {
    pub async fn groups(&self, id: &JobId, by: String) -> Result<Groups> {
        let job = self.store.job(id).await?;
        job.succeeded()?;
        let permit = self.thread_permit().await?;
        let values =
            self.store.load_ranking(&job, 0).await?.0.attributes().column("by", &by)?.values.len() as u64;
        let (ranking, reservation) =
            self.store.load_ranking(&job, rows_memory(values + 1, &job.version.summary)).await?;
        permit
            .run(move |_| {
                let _reservation = reservation;
                Ok(Groups { groups: ranking::groups(&ranking, &by)? })
            })
            .await
    }
}
