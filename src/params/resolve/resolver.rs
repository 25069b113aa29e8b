//! Gives each parameter its value by its declaration: as given, or else its default.
//!
//! It records what is read. A given parameter that was never read would have had no effect, and is refused.

use std::slice;

use crate::error::{Error, Fix, Result};
use crate::graph::Summary;
use crate::params::declare::types::ValueType;
use crate::params::declare::{Condition, Declaration, DefaultValue, Parameter, either};
use crate::params::job_params::JobParams;
use crate::params::keywords::MeasureName;
use crate::params::table::DECLARATIONS;

/// Parameters, each with its new value, or with `None` to leave it out.
type Changes = Vec<(&'static str, Option<&'static str>)>;

pub(in crate::params) struct ParamResolver<'a> {
    given: &'a JobParams,
    graph: &'a Summary,
    /// What has been read, in canonical form, defaults included.
    resolved: JobParams,
}

impl<'a> ParamResolver<'a> {
    pub fn new(given: &'a JobParams, graph: &'a Summary) -> Self {
        Self { given, graph, resolved: JobParams::default() }
    }

    /// `None` if the parameter does not apply, or is neither given nor has a default.
    pub fn optional<T: ValueType>(
        &mut self,
        Parameter { name, .. }: Parameter<T>,
    ) -> Result<Option<T::Value>> {
        match self.default_in_use(name) {
            Some(&DefaultValue::Inherited(other)) => return self.optional(Parameter::<T>::named(other)),
            Some(&DefaultValue::Required(message)) => {
                return Err(Error::invalid_parameter(name, message).with_fixes(self.without_need_for(name)));
            }
            _ => {}
        }
        let Some(text) = self.text(name) else { return Ok(None) };
        let value = T::parse(name, &text, self.graph.clock())?;
        self.resolved.insert(name, value.to_string());
        Ok(Some(value))
    }

    /// For a parameter that applies here, and has a default or is required.
    pub fn value<T: ValueType>(&mut self, parameter: Parameter<T>) -> Result<T::Value> {
        let name = parameter.name;
        self.optional(parameter)?.ok_or_else(|| {
            Error::internal(format!("{name} is read where its declaration gives it no value."))
        })
    }

    /// The canonical text of a parameter that has been read.
    pub fn resolved(&self, name: &str) -> Option<&str> {
        self.resolved.get(name)
    }

    /// The parameters that were read. Fails if another one was given.
    pub fn finish(self, measure: MeasureName) -> Result<JobParams> {
        let is_unread = |name| self.given.get(name).is_some() && self.resolved.get(name).is_none();
        let Some(Declaration { name, applies, .. }) = DECLARATIONS.iter().find(|each| is_unread(each.name))
        else {
            return Ok(self.resolved);
        };
        if self.holds(applies) {
            return Err(Error::internal(format!(
                "{name} is declared to apply to {measure}, which does not read it."
            )));
        }
        let remedy = self.remedy(applies);
        let detail = format!("{name} has no effect on this {measure} job. Leave it out, or {remedy}.");
        let fixes =
            self.changes_to_meet(applies).into_iter().map(|changes| Fix::new(label(&changes), changes));
        Err(Error::invalid_parameter(name, detail).or_leave_out().with_fixes(fixes))
    }

    /// Leaves out the parameters whose values make `name` required.
    fn without_need_for(&self, name: &str) -> Option<Fix> {
        let Condition::Is { parameters, values } = &self.applicable(name)?.applies else { return None };
        let is_cause =
            |parameter: &&str| self.given.get(parameter).is_some_and(|value| values.contains(&value));
        let causes = Vec::from_iter(parameters.iter().copied().filter(is_cause));
        Some(Fix::without(Fix::leave_out_label(&causes), causes))
    }

    /// The ways to make a condition hold that does not. There is none where the user must choose a value.
    fn changes_to_meet(&self, condition: &Condition) -> Vec<Changes> {
        let ways_for = |parts: &[Condition]| {
            Vec::from_iter(
                parts.iter().filter(|part| !self.holds(part)).map(|part| self.changes_to_meet(part)),
            )
        };
        let first_of_each = |ways: Vec<Vec<Changes>>| {
            let firsts: Option<Vec<Changes>> = ways.into_iter().map(|ways| ways.into_iter().next()).collect();
            Vec::from_iter(firsts.map(|firsts| firsts.concat()))
        };
        match condition {
            Condition::Is { parameters, values } => {
                let Some((&name, &value)) = parameters.first().zip(values.first()) else { return Vec::new() };
                let declaration = DECLARATIONS.iter().find(|each| each.name == name);
                let mut ways =
                    declaration.map_or(Vec::new(), |each| ways_for(slice::from_ref(&each.applies)));
                ways.push(vec![vec![(name, Some(value))]]);
                first_of_each(ways)
            }
            Condition::Given(_) => Vec::new(),
            Condition::LeftOut(parameters) => vec![parameters.iter().map(|&name| (name, None)).collect()],
            Condition::All(parts) => first_of_each(ways_for(parts)),
            Condition::Any(parts) => ways_for(parts).concat(),
        }
    }

    /// What would make a condition hold that does not. Of several parameters that would do, it names the first.
    fn remedy(&self, condition: &Condition) -> String {
        let unmet = |parts: &[Condition], word: &str| {
            let remedies = parts.iter().filter(|part| !self.holds(part)).map(|part| self.remedy(part));
            remedies.collect::<Vec<_>>().join(word)
        };
        let give = |parameters: &[&str], value: &str| {
            let name = parameters.first().copied().unwrap_or_default();
            match DECLARATIONS.iter().find(|each| each.name == name && !self.holds(&each.applies)) {
                Some(other) => format!("{} and pass {name}={value}", self.remedy(&other.applies)),
                None => format!("pass {name}={value}"),
            }
        };
        match condition {
            Condition::Is { parameters, values } => give(parameters, &either(values)),
            Condition::Given(parameters) => give(parameters, "…"),
            Condition::LeftOut(parameters) => format!("leave {} out", either(parameters)),
            Condition::All(parts) => unmet(parts, " and "),
            Condition::Any(parts) => unmet(parts, ", or "),
        }
    }

    pub fn is_given(&self, name: &str) -> bool {
        self.given.get(name).is_some() && self.applicable(name).is_some()
    }

    /// The text of a parameter's value, unchecked and without recording it.
    pub fn text(&self, name: &str) -> Option<String> {
        if self.is_given(name) {
            return self.given.get(name).map(String::from);
        }
        match self.default_in_use(name)? {
            DefaultValue::Value(text) => Some(text.clone()),
            DefaultValue::Inherited(other) | DefaultValue::CopyOf(other) => self.text(other),
            DefaultValue::OfGraph { value, .. } => value(self.graph),
            DefaultValue::Unset { .. } | DefaultValue::Required(_) => None,
        }
    }

    fn applicable(&self, name: &str) -> Option<&'static Declaration> {
        DECLARATIONS.iter().find(|each| each.name == name).filter(|each| self.holds(&each.applies))
    }

    /// `None` if the parameter is given, does not apply, or has no default.
    fn default_in_use(&self, name: &str) -> Option<&'static DefaultValue> {
        let declaration = self.applicable(name).filter(|_| self.given.get(name).is_none())?;
        declaration.defaults.iter().find(|(condition, _)| self.holds(condition)).map(|(_, default)| default)
    }

    fn holds(&self, condition: &Condition) -> bool {
        match condition {
            Condition::Is { parameters, values } => parameters
                .iter()
                .filter_map(|name| self.text(name))
                .any(|text| values.contains(&text.as_str())),
            Condition::Given(parameters) => parameters.iter().any(|name| self.is_given(name)),
            Condition::LeftOut(parameters) => !parameters.iter().all(|name| self.is_given(name)),
            Condition::All(parts) => parts.iter().all(|part| self.holds(part)),
            Condition::Any(parts) => parts.iter().any(|part| self.holds(part)),
        }
    }
}

/// Such as "Use measure temporal_katz and direction out".
fn label(changes: &Changes) -> String {
    let used = Vec::from_iter(changes.iter().filter_map(|&(name, value)| Some(format!("{name} {}", value?))));
    if used.is_empty() {
        return Fix::leave_out_label(&Vec::from_iter(changes.iter().map(|&(name, _)| name)));
    }
    format!("Use {}", used.join(" and "))
}
