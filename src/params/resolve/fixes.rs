//! Fits a fix to a job's parameters.
//!
//! Whoever refuses a job knows one change that would help, such as a lower alpha. It does not know the rest of
//! the request, in which that change may leave another parameter without effect.

use serde_json::Value;

use super::resolver::ParamResolver;
use crate::error::Fix;
use crate::graph::Summary;
use crate::params::job_params::JobParams;
use crate::params::table::{ALPHA, ALPHA_IN, ALPHA_OUT};

/// The whole change that `fix` needs, and the parameters after it. `None` if it changes nothing.
pub(super) fn fit(mut fix: Fix, params: &JobParams, graph: &Summary) -> Option<(Fix, JobParams)> {
    fix.set.retain(|name, value| !value.is_null() || params.get(name).is_some());
    lower_each_alpha(&mut fix, params);
    let before = ParamResolver::new(params, graph);
    loop {
        let changed = params.with_fix(&fix).ok()?;
        let after = ParamResolver::new(&changed, graph);
        let has_lost_effect =
            |name: &&str| before.is_given(name) && changed.get(name).is_some() && !after.is_given(name);
        match JobParams::names().find(has_lost_effect) {
            Some(name) => fix.set.insert(name.into(), Value::Null),
            None => return (changed != *params).then_some((fix, changed)),
        };
    }
}

/// Where the two sides of a walk have their own alphas, a fix of `alpha` lowers those that are above it.
fn lower_each_alpha(fix: &mut Fix, params: &JobParams) {
    let has_sides = [ALPHA_IN.name, ALPHA_OUT.name].into_iter().any(|name| params.get(name).is_some());
    let Some(most) = fix.set.get(ALPHA.name).and_then(Value::as_f64).filter(|_| has_sides) else { return };
    fix.set.remove(ALPHA.name);
    for name in [ALPHA.name, ALPHA_IN.name, ALPHA_OUT.name] {
        if params.get(name).and_then(|text| text.parse::<f64>().ok()).is_some_and(|alpha| alpha > most) {
            fix.set.insert(name.into(), most.into());
        }
    }
}
