//! What the declaration of a parameter holds, and the builder that the table of parameters writes it with.

use std::marker::PhantomData;

use serde::Serialize;
use strum::VariantArray;

use super::condition::Condition;
use super::control::Control;
use super::types::{Keyword, ValueKind, ValueType};
use crate::graph::Summary;

/// The name of a declared parameter, with its type.
pub(in crate::params) struct Parameter<T> {
    pub name: &'static str,
    value_type: PhantomData<T>,
}

impl<T> Parameter<T> {
    pub const fn named(name: &'static str) -> Self {
        Self { name, value_type: PhantomData }
    }
}

impl<K: Keyword> Parameter<K> {
    pub fn is(self, value: K) -> Condition {
        Condition::Is { parameters: vec![self.name], values: vec![value.into()] }
    }

    /// Holds for the values that pass `test`.
    pub fn matches(self, test: impl Fn(K) -> bool) -> Condition {
        let values = <K as VariantArray>::VARIANTS.iter().copied().filter(|&value| test(value));
        Condition::Is { parameters: vec![self.name], values: values.map(K::into).collect() }
    }
}

#[derive(Serialize)]
pub(in crate::params) struct Declaration {
    pub name: &'static str,
    #[serde(flatten)]
    pub kind: ValueKind,
    #[serde(skip)]
    help: &'static str,
    /// Where this does not hold, the parameter would have no effect and is refused.
    pub applies: Condition,
    /// The first whose condition holds is used. With none, the parameter is optional.
    pub defaults: Vec<(Condition, DefaultValue)>,
    /// Whether it makes no sense for a ranking that is computed and returned at once.
    #[serde(skip)]
    pub needs_stored_job: bool,
    pub control: Option<Control>,
}

/// What a parameter is when it is not given.
#[derive(Serialize)]
#[serde(rename_all = "snake_case")]
pub(in crate::params) enum DefaultValue {
    Value(String),
    /// That of another parameter, which alone shows in the resolved parameters.
    Inherited(&'static str),
    /// That of another parameter. Both show in the resolved parameters.
    CopyOf(&'static str),
    /// A property of the graph, described in words.
    OfGraph {
        words: &'static str,
        #[serde(skip)]
        value: fn(&Summary) -> Option<String>,
    },
    /// It has no value, and these words say what that means.
    Unset {
        words: &'static str,
    },
    /// It must be given, or else the job is refused with this message.
    Required(&'static str),
}

impl Declaration {
    /// The help of the specification and of the flag: its meaning, its default and where it applies.
    pub fn description(&self) -> String {
        let text = self.meaning_and_default();
        if self.applies.is_always() { text } else { format!("{text} Applies only if {}.", self.applies) }
    }

    pub fn meaning_and_default(&self) -> String {
        let mut text = self.help.trim().to_owned();
        let cases = self.defaults.iter().map(|(condition, default)| {
            let value = match default {
                DefaultValue::Value(value) => value.as_str(),
                DefaultValue::Inherited(other) | DefaultValue::CopyOf(other) => other,
                DefaultValue::OfGraph { words, .. } | DefaultValue::Unset { words } => words,
                DefaultValue::Required(_) => "none, it is required",
            };
            if condition.is_always() { value.to_owned() } else { format!("{value} if {condition}") }
        });
        if !self.defaults.is_empty() {
            text += &format!(" Default: {}.", cases.collect::<Vec<_>>().join("; else "));
        }
        text
    }
}

pub(in crate::params) struct DeclarationBuilder<T>(Declaration, PhantomData<T>);

impl<T: ValueType> DeclarationBuilder<T> {
    pub fn new(Parameter { name, value_type }: Parameter<T>, help: &'static str) -> Self {
        let declaration = Declaration {
            name,
            kind: T::kind(),
            help,
            applies: Condition::ALWAYS,
            defaults: Vec::new(),
            needs_stored_job: false,
            control: None,
        };
        Self(declaration, value_type)
    }

    pub fn only_if(mut self, condition: Condition) -> Self {
        self.0.applies = condition;
        self
    }

    pub fn needs_stored_job(mut self) -> Self {
        self.0.needs_stored_job = true;
        self
    }

    pub fn default(self, value: T::Value) -> Self {
        self.default_if(Condition::ALWAYS, value)
    }

    pub fn default_if(self, condition: Condition, value: T::Value) -> Self {
        self.case(condition, DefaultValue::Value(value.to_string()))
    }

    /// A default for every value of the keyword parameter `other`.
    pub fn default_by<K: Keyword>(mut self, other: Parameter<K>, value: fn(K) -> T::Value) -> Self {
        let mut values: Vec<String> = Vec::new();
        for text in <K as VariantArray>::VARIANTS.iter().map(|&keyword| value(keyword).to_string()) {
            if !values.contains(&text) {
                let condition =
                    Parameter::named(other.name).matches(|keyword| value(keyword).to_string() == text);
                self = self.case(condition, DefaultValue::Value(text.clone()));
                values.push(text);
            }
        }
        self
    }

    pub fn inherits(self, other: Parameter<T>) -> Self {
        self.case(Condition::ALWAYS, DefaultValue::Inherited(other.name))
    }

    pub fn inherits_if_given(self, other: Parameter<T>) -> Self {
        self.case(Condition::Given(vec![other.name]), DefaultValue::Inherited(other.name))
    }

    pub fn default_copy_of(self, other: Parameter<T>) -> Self {
        self.case(Condition::ALWAYS, DefaultValue::CopyOf(other.name))
    }

    pub fn default_of_graph(self, words: &'static str, value: fn(&Summary) -> Option<String>) -> Self {
        self.case(Condition::ALWAYS, DefaultValue::OfGraph { words, value })
    }

    pub fn unset_means(self, words: &'static str) -> Self {
        self.unset_means_if(Condition::ALWAYS, words)
    }

    pub fn unset_means_if(self, condition: Condition, words: &'static str) -> Self {
        self.case(condition, DefaultValue::Unset { words })
    }

    pub fn required(self, message: &'static str) -> Self {
        self.case(Condition::ALWAYS, DefaultValue::Required(message))
    }

    pub fn control(mut self, control: Control) -> Self {
        self.0.control = Some(control);
        self
    }

    pub fn build(self) -> Declaration {
        self.0
    }

    fn case(mut self, condition: Condition, default: DefaultValue) -> Self {
        self.0.defaults.push((condition, default));
        self
    }
}
