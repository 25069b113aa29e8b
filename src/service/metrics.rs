//! What `/metrics` reports.

use std::time::Duration;

use prometheus_client::encoding::prometheus_text;
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::Registry;

use super::system::resident_bytes;
use crate::error::{Error, Result};

type MetricLabels<const N: usize> = [(&'static str, String); N];
type Durations<const N: usize> = Family<MetricLabels<N>, Histogram, fn() -> Histogram>;

/// Its clones share the figures.
#[derive(Clone)]
pub(crate) struct Metrics {
    requests: Family<MetricLabels<3>, Counter>,
    request_seconds: Durations<1>,
    job_seconds: Durations<2>,
    leaderboard_seconds: Durations<2>,
    direct_seconds: Durations<2>,
}

/// The values that are read at the moment of a scrape.
pub(crate) struct Gauges {
    /// `None` while the database is down.
    pub queued_jobs: Option<u64>,
    pub running_jobs: u64,
    pub waiting_direct: u64,
    pub running_direct: u64,
    pub files_set_aside: u64,
    pub reserved_bytes: u64,
    pub limit_bytes: u64,
}

impl Default for Metrics {
    fn default() -> Self {
        let from_a_millisecond_to_an_hour = || Histogram::new(exponential_buckets(0.001, 4.0, 12));
        Self {
            requests: Family::default(),
            request_seconds: Family::new_with_constructor(from_a_millisecond_to_an_hour),
            job_seconds: Family::new_with_constructor(from_a_millisecond_to_an_hour),
            leaderboard_seconds: Family::new_with_constructor(from_a_millisecond_to_an_hour),
            direct_seconds: Family::new_with_constructor(from_a_millisecond_to_an_hour),
        }
    }
}

impl Metrics {
    /// `route` is a pattern and `method` a standard one, so that the labels stay few.
    pub fn request(&self, method: &str, route: &str, status: u16, took: Duration) {
        let labels = [("method", method.into()), ("route", route.into()), ("status", status.to_string())];
        self.requests.get_or_create(&labels).inc();
        self.request_seconds.get_or_create(&[("route", route.into())]).observe(took.as_secs_f64());
    }

    pub fn job(&self, measure: &str, status: &str, took: Duration) {
        let labels = [("measure", measure.into()), ("status", status.into())];
        self.job_seconds.get_or_create(&labels).observe(took.as_secs_f64());
    }

    pub fn leaderboard(&self, measure: &str, status: &str, took: Duration) {
        let labels = [("measure", measure.into()), ("status", status.into())];
        self.leaderboard_seconds.get_or_create(&labels).observe(took.as_secs_f64());
    }

    pub fn direct(&self, kind: &str, status: &str, took: Duration) {
        self.direct_seconds
            .get_or_create(&[("kind", kind.into()), ("status", status.into())])
            .observe(took.as_secs_f64());
    }

    pub fn render(&self, gauges: &Gauges) -> Result<String> {
        let mut registry = Registry::with_prefix("walkrank");
        registry.register("http_requests", "Requests answered", self.requests.clone());
        registry.register(
            "http_request_duration_seconds",
            "Time until the answer began",
            self.request_seconds.clone(),
        );
        registry.register(
            "job_duration_seconds",
            "Time from claiming a job to its end",
            self.job_seconds.clone(),
        );
        registry.register(
            "leaderboard_duration_seconds",
            "Time that one refresh of a leaderboard took",
            self.leaderboard_seconds.clone(),
        );
        registry.register(
            "direct_duration_seconds",
            "Time that a computation for one request ran",
            self.direct_seconds.clone(),
        );
        for (name, help, level) in [
            ("jobs_queued", "Depth of the queue, over all replicas", gauges.queued_jobs),
            ("jobs_running", "Jobs that this process is running", Some(gauges.running_jobs)),
            (
                "direct_waiting",
                "Computations for one request that wait for a thread",
                Some(gauges.waiting_direct),
            ),
            ("direct_running", "Computations for one request that are running", Some(gauges.running_direct)),
            (
                "files_set_aside",
                "Files that the catalog does not know, at the last sweep",
                Some(gauges.files_set_aside),
            ),
            ("memory_reserved_bytes", "The part of memory_limit in use", Some(gauges.reserved_bytes)),
            ("memory_limit_bytes", "The setting memory_limit", Some(gauges.limit_bytes)),
            ("memory_resident_bytes", "Resident memory of this process", resident_bytes()),
        ] {
            if let Some(level) = level {
                let gauge: Gauge = Gauge::default();
                gauge.set(level.try_into().unwrap_or(i64::MAX));
                registry.register(name, help, gauge);
            }
        }
        let mut text = String::new();
        prometheus_text::encode(&mut text, &registry).map_err(Error::internal)?;
        Ok(text)
    }
}
