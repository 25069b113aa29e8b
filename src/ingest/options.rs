//! The upload options: what a user says about a file, in place of what would be detected.

use encoding_rs::Encoding;
use jiff::tz::TimeZone;
use serde::de::{DeserializeOwned, IntoDeserializer, value};
use serde::{Deserialize, Serialize};
use strum::{IntoStaticStr, VariantArray, VariantNames};
use utoipa::ToSchema;

use super::attributes::{self, GivenAttribute};
use super::delimiter::Delimiter;
use super::time_format::TimeFormat;
use super::time_zone;
use crate::error::{Error, Fix, Result};
use crate::graph::{OptionalColumn, TimeUnit};
use crate::parse;

/// How to read a file. Whatever is left out is detected.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
pub(crate) struct ReadOptions {
    /// Whether an edge leads only from its source to its target. Default: what the file says, else true.
    pub directed: Option<bool>,
    /// The column of the node that an edge leaves, by header name or by position from 1.
    pub source: Option<String>,
    /// The column of the node that an edge reaches, by header name or by position from 1.
    pub target: Option<String>,
    /// The column of the time at which an edge leaves, by header name or by position from 1, or several that hold it together, as `year,month,day`.
    pub time: Option<String>,
    /// The column of each edge's own transition time. Used only if given here or headed `transition`.
    pub transition: Option<String>,
    /// The column of each edge's arrival time. Used only if given here or headed `arrival`.
    pub arrival: Option<String>,
    /// The column of each edge's weight, a finite number from 0 up. Used only if given here.
    pub weight: Option<String>,
    /// `NAME:COLUMN`, as `role:4`: a column that holds an attribute of the source node. It may be repeated.
    #[serde(default)]
    pub source_attributes: Vec<String>,
    /// `NAME:COLUMN`, as `role:5`: a column that holds an attribute of the target node. It may be repeated.
    #[serde(default)]
    pub target_attributes: Vec<String>,
    /// One character that separates several nodes in a cell. A row gives an edge for each source and target.
    pub split: Option<String>,
    /// Whether sources and targets are two kinds of node, whose ids are kept apart as `source:7` and `target:7`.
    pub bipartite: Option<bool>,
    /// Whether the list of nodes in a JSON, GEXF or GraphML file gives attributes. Default: true.
    pub node_list: Option<bool>,
    /// How times are written: a strftime pattern, `day_first`, `month_first`, `year_first`, `decimal_comma` or `decimal_point`.
    pub time_format: Option<String>,
    /// The IANA zone of dates that name none, such as `Europe/Paris`. Default: what the file says, else UTC.
    pub time_zone: Option<String>,
    /// What a plain number counts. Default: `s` or `ms` for numbers that look like Unix time, else unknown.
    #[schema(inline)]
    pub time_unit: Option<TimeUnit>,
    /// The format of the file, inside any compression or archive.
    #[schema(inline)]
    pub input_format: Option<InputFormat>,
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
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema, VariantNames)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
#[schema(as = Format)]
pub(crate) enum InputFormat {
    #[default]
    #[serde(alias = "csv", alias = "tsv", alias = "txt")]
    Text,
    #[serde(alias = "jsonl", alias = "ndjson")]
    Json,
    Parquet,
    Xlsx,
    Gexf,
    Graphml,
    #[serde(alias = "feather")]
    Arrow,
    Xls,
    Ods,
}

/// What a bad row does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum OnError {
    Fail,
    Skip,
}

/// What a column of a file may hold beside the source, the target and the time. Each is named as its option.
#[derive(Clone, Copy, Debug, PartialEq, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
pub(super) enum OptionalRole {
    Transition,
    Arrival,
    Weight,
}

impl OptionalRole {
    pub fn all() -> impl Iterator<Item = Self> {
        Self::VARIANTS.iter().copied()
    }

    pub fn option(self) -> &'static str {
        self.into()
    }

    /// The graph's column that its values go to.
    pub fn fills(self) -> OptionalColumn {
        match self {
            Self::Transition | Self::Arrival => OptionalColumn::Transitions,
            Self::Weight => OptionalColumn::Weights,
        }
    }

    /// The column that the user has named for it.
    pub fn given(self, options: &ReadOptions) -> Option<&String> {
        match self {
            Self::Transition => options.transition.as_ref(),
            Self::Arrival => options.arrival.as_ref(),
            Self::Weight => options.weight.as_ref(),
        }
    }
}

impl ReadOptions {
    /// Sets the option `name` from its text in a query or on the command line. A repeatable
    /// option grows with each call.
    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        self.set_unchecked(name, value).and_then(|()| self.check()).map_err(Error::or_leave_out)
    }

    fn set_unchecked(&mut self, name: &str, value: &str) -> Result<()> {
        let text = || match value.trim() {
            "" => Err(Error::invalid_parameter(
                name,
                format!("{name} is empty. Give it a value, or leave it out."),
            )),
            text => Ok(Some(text.to_owned())),
        };
        match name {
            "directed" => self.directed = Some(parse::boolean(name, value)?),
            "header" => self.header = Some(parse::boolean(name, value)?),
            "node_list" => self.node_list = Some(parse::boolean(name, value)?),
            "bipartite" => self.bipartite = Some(parse::boolean(name, value)?),
            "source" => self.source = text()?,
            "target" => self.target = text()?,
            "time" => self.time = text()?,
            "transition" => self.transition = text()?,
            "arrival" => self.arrival = text()?,
            "weight" => self.weight = text()?,
            "source_attributes" => self.source_attributes.extend(text()?),
            "target_attributes" => self.target_attributes.extend(text()?),
            "time_format" => self.time_format = text()?,
            "time_zone" => self.time_zone = text()?,
            "split" => self.split = Some(value.to_owned()),
            "encoding" => self.encoding = text()?,
            "sheet" => self.sheet = text()?,
            "delimiter" => self.delimiter = Some(value.to_owned()),
            "time_unit" => self.time_unit = Some(time_unit(value)?),
            "on_error" => self.on_error = Some(word(name, value, &["fail", "skip"])?),
            "input_format" => {
                self.input_format = Some(word(name, value, InputFormat::VARIANTS)?);
            }
            _ => return Err(Error::invalid_parameter(name, format!("{name} is not an upload option."))),
        }
        Ok(())
    }

    /// Whether the option `name` is given.
    pub(super) fn has(&self, name: &str) -> bool {
        serde_json::to_value(self).is_ok_and(|options| !options[name].is_null())
    }

    /// These options as `fix` changes them.
    pub(super) fn with_fix(&self, fix: &Fix) -> Result<Self> {
        let mut json = serde_json::to_value(self).map_err(Error::internal)?;
        if let Some(options) = json.as_object_mut() {
            options.retain(|name, _| !fix.set.contains_key(name));
        }
        let mut changed: Self = serde_json::from_value(json).map_err(Error::internal)?;
        for (name, value) in fix.changes() {
            value.map_or(Ok(()), |value| changed.set(name, &value))?;
        }
        Ok(changed)
    }

    /// Refuses what is wrong whatever the file holds.
    pub(super) fn check(&self) -> Result<()> {
        self.given_time_format()?;
        self.given_time_zone()?;
        self.given_split()?;
        self.given_delimiter()?;
        self.given_encoding()?;
        self.given_attributes()?;
        if self.transition.is_some() && self.arrival.is_some() {
            let detail = "transition and arrival say the same thing in two ways. Give only one of them.";
            return Err(
                Error::invalid_parameter("arrival", detail).with_fixes([Fix::leave_out("transition")])
            );
        }
        Ok(())
    }

    /// Fails if the user has named another format than the one that the content shows.
    pub(super) fn check_format(&self, found: InputFormat) -> Result<()> {
        if self.input_format.is_some_and(|given| given != found) {
            let found = format!("{found:?}").to_lowercase();
            let detail =
                format!("The file is {found}, which is not what input_format says. Leave the option out.");
            return Err(Error::invalid_parameter("input_format", detail).or_leave_out());
        }
        Ok(())
    }

    /// The columns that the user has named for the time, the optional roles and attributes.
    pub(super) fn value_columns(&self) -> impl Iterator<Item = &str> {
        let attributes = self.source_attributes.iter().chain(&self.target_attributes);
        let roles = self.time.iter().chain(OptionalRole::all().filter_map(|role| role.given(self)));
        let parts = self.time.iter().filter(|time| time.contains(',')).flat_map(|time| time.split(','));
        roles
            .map(String::as_str)
            .chain(parts.map(str::trim))
            .chain(attributes.filter_map(|given| Some(given.split_once(':')?.1.trim())))
    }

    pub(super) fn given_attributes(&self) -> Result<Vec<GivenAttribute<'_>>> {
        attributes::given([&self.source_attributes, &self.target_attributes])
    }

    pub(super) fn given_time_format(&self) -> Result<Option<TimeFormat>> {
        let expected = "day_first, month_first, year_first, decimal_comma, decimal_point or a pattern such as %d/%m/%Y %H:%M";
        parsed("time_format", self.time_format.as_deref(), TimeFormat::named, expected).map_err(|error| {
            let names =
                Vec::from_iter(TimeFormat::ORDERS.iter().chain(&TimeFormat::MARKS).map(ToString::to_string));
            let names = Vec::from_iter(names.iter().map(String::as_str));
            error.with_fixes(
                self.time_format.as_ref().and_then(|given| parse::respell("time_format", given, &names)),
            )
        })
    }

    pub(super) fn given_time_zone(&self) -> Result<Option<TimeZone>> {
        let expected = "an IANA zone such as Europe/Paris or America/New_York, or an offset such as -05:00";
        parsed("time_zone", self.time_zone.as_deref(), time_zone::named, expected)
            .map_err(|error| error.with_fixes(self.time_zone.as_deref().and_then(time_zone::respell)))
    }

    pub(super) fn given_split(&self) -> Result<Option<char>> {
        let named = |name: &str| match Delimiter::named(name) {
            Some(delimiter) => delimiter.to_string().parse().ok(),
            None => name.parse().ok(),
        };
        parsed("split", self.split.as_deref(), named, "one character, or tab, space, comma, semicolon or bar")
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

fn word<T: DeserializeOwned>(name: &str, value: &str, words: &[&str]) -> Result<T> {
    T::deserialize(value.to_ascii_lowercase().into_deserializer()).map_err(|_: value::Error| {
        unexpected(name, value, &format!("one of {}", words.join(", ")))
            .with_fixes(parse::respell(name, value, words))
    })
}

/// A unit that is written in another way, such as `days`, is refused with a fix that has its name.
fn time_unit(value: &str) -> Result<TimeUnit> {
    const NAMES: [&str; 7] = ["ns", "us", "ms", "s", "min", "h", "d"];
    let named = |name: &str| word::<TimeUnit>("time_unit", name, &NAMES);
    named(value).map_err(|error| {
        let length = parse::duration(&format!("1 {}", value.to_lowercase())).map(|length| length.as_nanos());
        let meant =
            NAMES.into_iter().find(|name| named(name).is_ok_and(|unit| Some(unit.nanoseconds()) == length));
        let fix = meant.map(|name| Fix::new(format!("Use {name}"), [("time_unit", name)]));
        error.with(|fault| fault.fixes = Vec::from_iter(fix))
    })
}

fn unexpected(name: &str, value: &str, expected: &str) -> Error {
    Error::invalid_parameter(name, format!("{name} cannot be {value:?}. Use {expected}."))
}
