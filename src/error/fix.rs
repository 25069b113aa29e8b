//! A change to a request that gets past an error, a warning or a note.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;

use crate::time::Clock;

/// A change of options. Sending the same request again with it gets past the message that offers it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Fix {
    /// What the change does, in a few words that fit on a button.
    pub(crate) label: String,
    /// The options or parameters to set. A value of `null` removes one.
    pub(crate) set: BTreeMap<String, Value>,
}

impl Fix {
    /// What the change does, such as "Skip bad rows".
    pub fn label(&self) -> &str {
        &self.label
    }

    /// Each option or parameter with its new value, or with `None` if it must be left out.
    pub fn changes(&self) -> impl Iterator<Item = (&str, Option<String>)> {
        self.set.iter().map(|(name, value)| {
            let text = match value {
                Value::Null => None,
                Value::String(text) => Some(text.clone()),
                other => Some(other.to_string()),
            };
            (name.as_str(), text)
        })
    }

    /// Each value must mean the same in a query and in JSON, so it is text, a number, a boolean or null.
    pub(crate) fn new<'a, V: Into<Value>>(
        label: impl Into<String>,
        set: impl IntoIterator<Item = (&'a str, V)>,
    ) -> Self {
        let set = set.into_iter().map(|(name, value)| (name.to_owned(), value.into()));
        Self { label: label.into(), set: set.collect() }
    }

    /// Removes the options `names` from the request.
    pub(crate) fn without<'a>(label: impl Into<String>, names: impl IntoIterator<Item = &'a str>) -> Self {
        Self::new(label, names.into_iter().map(|name| (name, Value::Null)))
    }

    /// Gives every edge of a job the shortest transition time above 0.
    pub(crate) fn take_time(clock: Clock) -> Self {
        Self::new("Let no chain take two edges at one time", [("delta", clock.tick())])
    }

    /// Removes one option, under a label that names it.
    pub(crate) fn leave_out(name: &str) -> Self {
        Self::without(Self::leave_out_label(&[name]), [name])
    }

    /// The names are quoted, since some of them are plain words, such as `to`.
    pub(crate) fn leave_out_label(names: &[&str]) -> String {
        format!("Leave out {}", Vec::from_iter(names.iter().map(|name| format!("{name:?}"))).join(" and "))
    }
}
