//! The times that the attributes of a tag give.

use crate::ingest::formats::xml::TagAttributes;
use crate::ingest::sniff::times::set_members;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Spell {
    pub start: String,
    pub end: Option<String>,
}

impl TagAttributes {
    pub(super) fn spells(&self) -> Vec<Spell> {
        let start = self.get(&["start", "startopen", "timestamp"]);
        let end = self.get(&["end", "endopen"]);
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
