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

/// The kinds of computation whose durations are reported.
#[derive(Clone, Copy)]
pub(crate) enum Work {
    Job,
    Refresh,
    Direct,
}

/// For each [`Work`]: its metric, the label that names one computation, and the help.
const WORK_METRICS: [(&str, &str, &str); 3] = [
    ("job_duration_seconds", "measure", "Time from claiming a job to its end"),
    ("leaderboard_duration_seconds", "measure", "Time that one refresh of a leaderboard took"),
    ("direct_duration_seconds", "kind", "Time that a computation for one request ran"),
];

/// Its clones share the figures.
#[derive(Clone)]
pub(crate) struct Metrics {
    requests: Family<MetricLabels<3>, Counter>,
    request_seconds: Durations<1>,
    /// By [`Work`].
    work_seconds: [Durations<2>; 3],
}

/// A value that is read at the moment of a scrape, after its name and its help. With `None` it is left out.
pub(crate) type Level = (&'static str, &'static str, Option<u64>);

impl Default for Metrics {
    fn default() -> Self {
        let from_a_millisecond_to_an_hour = || Histogram::new(exponential_buckets(0.001, 4.0, 12));
        Self {
            requests: Family::default(),
            request_seconds: Family::new_with_constructor(from_a_millisecond_to_an_hour),
            work_seconds: [(); 3].map(|()| Family::new_with_constructor(from_a_millisecond_to_an_hour as _)),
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

    pub fn work(&self, work: Work, name: &str, status: &str, took: Duration) {
        let (_, label, _) = WORK_METRICS[work as usize];
        let labels = [(label, name.into()), ("status", status.into())];
        self.work_seconds[work as usize].get_or_create(&labels).observe(took.as_secs_f64());
    }

    pub fn render(&self, levels: &[Level]) -> Result<String> {
        let mut registry = Registry::with_prefix("walkrank");
        registry.register("http_requests", "Requests answered", self.requests.clone());
        let help = "Time until the answer began";
        registry.register("http_request_duration_seconds", help, self.request_seconds.clone());
        for ((name, _, help), seconds) in WORK_METRICS.into_iter().zip(&self.work_seconds) {
            registry.register(name, help, seconds.clone());
        }
        let resident = ("memory_resident_bytes", "Resident memory of this process", resident_bytes());
        for &(name, help, level) in levels.iter().chain([&resident]) {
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
