//! A job's scores, added up by an attribute.

use serde::Serialize;
use utoipa::ToSchema;

use super::{LazyJson, NODE_SECONDS};
use crate::error::Result;
use crate::ranking::{self, Group, STREAM_BYTES};
use crate::service::Service;
use crate::service::ids::JobId;

#[derive(Default, Serialize, ToSchema)]
pub(crate) struct Groups {
    /// The largest share first.
    groups: Vec<Group>,
}

impl Service {
    /// The first `most` [`Groups`] of a job.
    pub async fn groups(&self, id: &JobId, by: String, most: usize) -> Result<LazyJson> {
        let job = self.store.job(id).await?;
        job.succeeded()?;
        let nodes = job.version.summary.nodes;
        let permit = self.thread_permit("groups", NODE_SECONDS * nodes as f64).await?;
        let values =
            self.store.load_ranking(&job, 0).await?.0.attributes().column("by", &by)?.values.len() as u64;
        let (ranking, reservation) =
            self.store.load_ranking(&job, ranking::groups_memory(nodes, values) + STREAM_BYTES).await?;
        permit
            .run(move |_| {
                let groups = ranking::groups(&ranking, &by)?;
                let column = ranking.attributes().names().position(|name| name == by).unwrap_or_default();
                let groups = groups.into_iter().take(most).map(move |group| {
                    LazyJson::of(&group.expand(&ranking, &ranking.attributes().columns[column]))
                });
                Ok(LazyJson::object(&Groups::default(), [("groups", LazyJson::list(groups))])
                    .holding(reservation))
            })
            .await
    }
}
