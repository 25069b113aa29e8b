//! The rolling windows of a timeline, and the limit on their number.

use crate::error::{Error, Result};
use crate::graph::{Clock, Scope, Summary, Time};

const MAX_WINDOWS: i128 = 10_000;

/// Windows of length `window` that start `step` apart, both above 0, and how many nodes each keeps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Windows {
    pub window: Time,
    pub step: Time,
    pub keep: u32,
    /// The graph's, to show lengths in its unit.
    pub clock: Clock,
}

impl Windows {
    /// How many windows a job has. An open end of `scope` is the graph's first departure or last arrival.
    pub fn count_in(&self, scope: &Scope, graph: &Summary) -> Result<usize> {
        self.count(scope.from.unwrap_or(graph.first), scope.to.unwrap_or(graph.last_arrival(scope.delta)))
    }

    /// How many windows there are: up to the first that reaches `to`, and none that starts after it.
    pub fn count(&self, from: Time, to: Time) -> Result<usize> {
        if to < from {
            return Ok(0);
        }
        let span = (to - from).0;
        let beyond_first = (span - self.window.0).max(0);
        let count = 1 + divide_up(beyond_first, self.step.0).min(span / self.step.0);
        if count > MAX_WINDOWS {
            let fits = Time(round_up(divide_up(beyond_first, MAX_WINDOWS - 1)));
            let [step, shown] = [self.step, fits].map(|length| self.clock.show_length(length));
            let detail = format!(
                "step {step} makes {count} windows, and a timeline has at most {MAX_WINDOWS}. \
                 Use a step of {shown} or more, or narrow from and to."
            );
            let error = Error::invalid_parameter("step", detail);
            return Err(error.with_fix(format!("Move the window by {shown}"), [("step", fits)]));
        }
        Ok(count as usize)
    }
}

fn divide_up(length: i128, by: i128) -> i128 {
    (length + by - 1) / by
}

/// To two significant digits.
fn round_up(length: i128) -> i128 {
    let unit = 10i128.pow(length.max(1).ilog10().saturating_sub(1));
    divide_up(length, unit) * unit
}
