//! The upload options: what a user says about a file, in place of what would be detected.

use encoding_rs::Encoding;
use serde::de::{DeserializeOwned, IntoDeserializer, value};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Precedent;
use super::text::Delimiter;
use super::times::Style;
use crate::error::{Error, Result};
use crate::graph::TimeUnit;

/// How to read a file. Whatever is left out is detected.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
pub(crate) struct ReadOptions {
    /// Whether an edge leads only from its source to its target. Default: what the file says, else true.
    pub directed: Option<bool>,
    /// The column of the node that an edge leaves, by header name or by position from 1.
    pub source: Option<String>,
    /// The column of the node that an edge reaches, by header name or by position from 1.
    pub target: Option<String>,
    /// The column of the time at which an edge leaves, by header name or by position from 1.
    pub time: Option<String>,
    /// The column of each edge's own transition time. Used only if given here or headed `transition`.
    pub transition: Option<String>,
    /// The column of each edge's arrival time. Used only if given here or headed `arrival`.
    pub arrival: Option<String>,
    /// How times are written: a strftime pattern, `day_first`, `month_first`, `year_first`, `decimal_comma` or `decimal_point`.
    pub time_format: Option<String>,
    /// What a plain number counts. Default: `s` or `ms` for numbers that look like Unix time, else unknown.
    #[schema(inline)]
    pub time_unit: Option<TimeUnit>,
    /// The format of the file, inside any compression or archive.
    #[schema(inline)]
    pub input_format: Option<Format>,
    /// What separates the columns of text: one character, or `tab`, `space`, `comma`, `semicolon` or `bar`.
    pub delimiter: Option<String>,
    /// The character encoding of text, such as `utf-8`, `utf-16le` or `windows-1252`.
    pub encoding: Option<String>,
    /// Whether the first row names the columns.
    pub header: Option<bool>,
    /// The sheet of a workbook, by name or by position from 1, or the name of one file in an archive.
    pub sheet: Option<String>,
    /// What a bad row does: `fail` the upload (the default), or `skip`, which counts it in a warning.
    #[schema(inline)]
    pub on_error: Option<OnError>,
}

/// The format of a file. `text` is any delimited text, and `json` includes JSON Lines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Format {
    #[default]
    #[serde(alias = "csv", alias = "tsv", alias = "txt")]
    Text,
    #[serde(alias = "jsonl", alias = "ndjson")]
    Json,
    Parquet,
    Xlsx,
    Gexf,
}

/// What a bad row does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum OnError {
    Fail,
    Skip,
}

impl ReadOptions {
    /// Sets the option `name` from its text in a query or on the command line.
    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        let text = || match value.trim() {
            "" => Err(Error::parameter(name, format!("{name} is empty. Give it a value, or leave it out."))),
            text => Ok(Some(text.to_owned())),
        };
        match name {
            "directed" => self.directed = Some(flag(name, value)?),
            "header" => self.header = Some(flag(name, value)?),
            "source" => self.source = text()?,
            "target" => self.target = text()?,
            "time" => self.time = text()?,
            "transition" => self.transition = text()?,
            "arrival" => self.arrival = text()?,
            "time_format" => self.time_format = text()?,
            "encoding" => self.encoding = text()?,
            "sheet" => self.sheet = text()?,
            "delimiter" => self.delimiter = Some(value.to_owned()),
            "time_unit" => self.time_unit = Some(word(name, value, "ns, us, ms, s, min, h or d")?),
            "on_error" => self.on_error = Some(word(name, value, "fail or skip")?),
            "input_format" => {
                self.input_format = Some(word(name, value, "text, json, parquet, xlsx or gexf")?);
            }
            _ => return Err(Error::parameter(name, format!("{name} is not an upload option."))),
        }
        self.check()
    }

    /// Refuses what is wrong whatever the file holds.
    pub(super) fn check(&self) -> Result<()> {
        self.style()?;
        self.given_delimiter()?;
        self.given_encoding()?;
        if self.transition.is_some() && self.arrival.is_some() {
            let detail = "transition and arrival say the same thing in two ways. Give only one of them.";
            return Err(Error::parameter("arrival", detail));
        }
        Ok(())
    }

    /// Refuses what contradicts the graph that the file is added to.
    pub(super) fn check_append(&self, first: &Precedent<'_>) -> Result<()> {
        let contradiction = |param, fact: &str| {
            let advice = format!("Leave {param} out, or upload the whole graph again.");
            Err(Error::parameter(param, format!("{fact}, and more edges cannot change that. {advice}")))
        };
        if self.directed.is_some_and(|directed| directed != first.directed) {
            let kind = if first.directed { "directed" } else { "undirected" };
            return contradiction("directed", &format!("The graph is {kind}"));
        }
        if ![None, first.clock.unit, first.read_as.time_unit].contains(&self.time_unit) {
            let unit = serde_json::to_string(&first.clock.unit).unwrap_or_default();
            return contradiction("time_unit", &format!("The graph's time unit is {unit}"));
        }
        Ok(())
    }

    pub(super) fn style(&self) -> Result<Option<Style>> {
        let expected = "day_first, month_first, year_first, decimal_comma, decimal_point or a pattern such as %d/%m/%Y %H:%M";
        parsed("time_format", self.time_format.as_deref(), Style::named, expected)
    }

    pub(super) fn given_delimiter(&self) -> Result<Option<Delimiter>> {
        let expected = "one ASCII punctuation mark, or tab, space, comma, semicolon or bar";
        parsed("delimiter", self.delimiter.as_deref(), Delimiter::named, expected)
    }

    pub(super) fn given_encoding(&self) -> Result<Option<&'static Encoding>> {
        let named = |label: &str| {
            let spellings = [label.to_owned(), label.replace("-sig", "").replace(['-', '_'], "")];
            spellings.iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()))
        };
        parsed("encoding", self.encoding.as_deref(), named, "a name such as utf-8, utf-16le or windows-1252")
    }
}

fn parsed<T>(
    name: &str,
    value: Option<&str>,
    parse: impl Fn(&str) -> Option<T>,
    expected: &str,
) -> Result<Option<T>> {
    value.map(|value| parse(value).ok_or_else(|| unexpected(name, value, expected))).transpose()
}

fn flag(name: &str, value: &str) -> Result<bool> {
    match value.to_ascii_lowercase().as_str() {
        "true" | "1" | "yes" => Ok(true),
        "false" | "0" | "no" => Ok(false),
        _ => Err(unexpected(name, value, "true or false")),
    }
}

fn word<T: DeserializeOwned>(name: &str, value: &str, expected: &str) -> Result<T> {
    T::deserialize(value.to_ascii_lowercase().into_deserializer())
        .map_err(|_: value::Error| unexpected(name, value, expected))
}

fn unexpected(name: &str, value: &str, expected: &str) -> Error {
    Error::parameter(name, format!("{name} cannot be {value:?}. Use {expected}."))
}
