//! A tag's name, its XML attributes, and the times that they give.

use quick_xml::XmlVersion;
use quick_xml::events::BytesStart;

use crate::error::Result;
use crate::ingest::formats::xml::malformed;
use crate::ingest::sniff::times::set_members;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Spell {
    pub start: String,
    pub end: Option<String>,
}

/// The attributes of a tag.
#[derive(Default)]
pub(super) struct TagAttributes(Vec<(String, String)>);

impl TagAttributes {
    pub fn of(tag: &BytesStart<'_>, line: u64) -> Result<Self> {
        let mut attributes = tag.attributes();
        let pairs = attributes.with_checks(false).take(64).map(|attribute| {
            let attribute = attribute.map_err(|error| malformed(line, error))?;
            let value = attribute
                .normalized_value(XmlVersion::Implicit1_0)
                .map_err(|error| malformed(line, error))?;
            Ok((attribute.key.0.to_owned(), value.into_owned()))
        });
        pairs.collect::<Result<_>>().map(Self)
    }

    pub fn get(&self, keys: &[&str]) -> Option<String> {
        self.0.iter().find(|(key, _)| keys.contains(&key.as_str())).map(|(_, value)| value.clone())
    }

    pub fn spells(&self) -> Vec<Spell> {
        let (start, end) = (self.get(&["start", "startopen", "timestamp"]), self.get(&["end", "endopen"]));
        let spell =
            |start: &str, end: Option<&str>| Spell { start: start.into(), end: end.map(str::to_owned) };
        if let Some(set) = self.get(&["timestamps"]) {
            set_members(&set).flatten().map(|time| spell(time, None)).collect()
        } else if let Some(set) = self.get(&["intervals"]) {
            set_members(&set).map(|mut ends| spell(ends.next().unwrap_or_default(), ends.next())).collect()
        } else if start.is_some() || end.is_some() {
            vec![Spell { start: start.unwrap_or_default(), end }]
        } else {
            Vec::new()
        }
    }
}

pub(super) fn name<'t>(tag: &'t BytesStart<'_>) -> &'t str {
    tag.local_name().into_inner()
}
