//! Resolves each kind of request for a job, and checks the fixes that its errors offer.

use super::{fixes, ranking};
use crate::error::{Error, Fix, Result};
use crate::graph::Summary;
use crate::params::job_params::JobParams;
use crate::params::spec::{JobSpec, PlanSpec};
use crate::params::table;

impl JobSpec {
    pub fn resolve(given: &JobParams, graph: &Summary) -> Result<Self> {
        resolve(given, graph).map_err(|error| with_checked_fixes(error, given, graph))
    }

    /// For a ranking that is not stored, and so has nowhere to put a timeline or a plan.
    pub fn resolve_unstored(given: &JobParams, graph: &Summary) -> Result<Self> {
        if given.get(table::WINDOW.name).is_some() {
            let detail = "window needs a stored job, which has a timeline. For one window, use from and to.";
            return Err(refuse(table::WINDOW.name, detail, given, graph));
        }
        if given.get(table::GOAL.name).is_some() {
            let detail = "goal makes a plan, and this gives only a ranking. Queue a job and read its plan, or use walkrank plan or Graph::plan.";
            return Err(refuse(table::GOAL.name, detail, given, graph));
        }
        Self::resolve(given, graph)
    }

    /// For a leaderboard, which is a ranking and nothing else.
    pub fn resolve_leaderboard(given: &JobParams, graph: &Summary) -> Result<Self> {
        for (name, product, advice) in [
            (table::WINDOW.name, "a timeline", "For a moving window, use last."),
            (table::GOAL.name, "a plan", "Queue a job for that."),
        ] {
            if given.get(name).is_some() {
                let detail =
                    format!("{name} makes {product}, and a leaderboard has only a ranking. {advice}");
                return Err(refuse(name, detail, given, graph));
            }
        }
        Self::resolve(given, graph)
    }

    /// For a plan that is not stored. `measure` is then `simulation`, and `goal` is `stop` by default.
    pub fn resolve_plan(given: &JobParams, graph: &Summary) -> Result<Self> {
        let mut params = given.clone();
        for (name, default) in [(table::MEASURE.name, "simulation"), (table::GOAL.name, "stop")] {
            params.insert(name, given.get(name).unwrap_or(default).into());
        }
        // Only a parameter that was given can be left out, and another measure would make no plan.
        let is_possible = |fix: &Fix| {
            fix.changes().all(|(name, value)| match value {
                Some(_) => name != table::MEASURE.name,
                None => given.get(name).is_some(),
            })
        };
        Self::resolve(&params, graph).map_err(|error| error.with(|fault| fault.fixes.retain(is_possible)))
    }

    /// Fits `fix` to this job, and gives the job that results. `None` if there is none, or it is the same.
    pub fn after_fix(&self, fix: Fix) -> Option<(Fix, Self)> {
        let (fix, params) = fixes::fit(fix, &self.params, &self.graph)?;
        Some((fix, resolve(&params, &self.graph).ok()?))
    }

    /// For an error that arose as this job was computed: keeps the fixes that give another valid job.
    pub fn fit_fixes(&self, error: Error) -> Error {
        error.with(|fault| {
            let offered = std::mem::take(&mut fault.fixes).into_iter();
            for (fix, _) in offered.filter_map(|fix| self.after_fix(fix)) {
                if fault.fixes.iter().all(|other| other.set != fix.set) {
                    fault.fixes.push(fix);
                }
            }
        })
    }
}

fn resolve(given: &JobParams, graph: &Summary) -> Result<JobSpec> {
    ranking::job(given, graph, |params, scope| PlanSpec::resolve(params, scope, graph))
}

/// Adds the fix of leaving the parameter at fault out. Then tries each fix, and keeps those that get past `error`.
fn with_checked_fixes(error: Error, given: &JobParams, graph: &Summary) -> Error {
    let mut checked: Vec<Fix> = Vec::new();
    for fix in error.clone().or_leave_out().fixes() {
        let Some((fix, changed)) = fixes::fit(fix.clone(), given, graph) else { continue };
        // A request may have several faults, and a fix need only mend this one.
        let is_other_fault = |next: Error| {
            next.parameter()
                .is_some_and(|name| Some(name) != error.parameter() && !fix.set.contains_key(name))
        };
        let is_new = checked.iter().all(|other| other.set != fix.set);
        if is_new && resolve(&changed, graph).err().is_none_or(is_other_fault) {
            checked.push(fix);
        }
    }
    error.with(|fault| fault.fixes = checked)
}

/// Refuses a parameter that this kind of request does not take. Its fix also removes those that depend on it.
fn refuse(name: &str, detail: impl Into<String>, given: &JobParams, graph: &Summary) -> Error {
    let fix = fixes::fit(Fix::leave_out(name), given, graph).map(|(fix, _)| fix);
    Error::invalid_parameter(name, detail).with_fixes(fix)
}
