//! The nodes of a GEXF file, as attributes: each one's `label`, and the last value of each declared attribute.

use std::collections::HashMap;

use quick_xml::escape::unescape;
use quick_xml::events::Event;

use crate::error::Result;
use crate::ingest::assemble::Assembler;
use crate::ingest::attributes::MAX_ATTRIBUTES;
use crate::ingest::formats::xml::{TagAttributes, name};
use crate::ingest::warnings::WarningCode;

/// Longer ids, titles and defaults are not kept.
const MAX_DECLARED_BYTES: usize = 1024;

#[derive(Default)]
pub(super) struct GexfNodes {
    /// Whether the attributes that are being declared are those of nodes.
    is_declaring: bool,
    /// The title of each, by its id.
    titles: HashMap<String, String>,
    last_title: Option<String>,
    /// The text of the open `default` element, still escaped.
    default_text: Option<String>,
    /// Titles, each with the value of a node that gives none.
    defaults: Vec<(String, String)>,
    /// The id of the open node.
    node: Option<String>,
}

impl GexfNodes {
    /// Takes every event of the file.
    pub fn take(&mut self, event: &Event<'_>, line: u64, assembler: &mut Assembler<'_>) -> Result<()> {
        let is_in_node = self.node.is_some();
        let is_about_nodes = |element| {
            ["attributes", "attribute", "default", "node"].contains(&element)
                || (element == "attvalue" && is_in_node)
        };
        match (event, &mut self.default_text) {
            (Event::Start(tag), _) if is_about_nodes(name(tag)) => {
                // The nodes are optional, so a tag that is not valid does not stop the edges.
                let attributes = TagAttributes::of(tag, line).unwrap_or_else(|error| {
                    let finding = "Tags about nodes were left out. The first: ";
                    assembler.warnings.add_first(WarningCode::AttributesIgnored, 1, finding, error);
                    TagAttributes::default()
                });
                return self.open(name(tag), &attributes, assembler);
            }
            (Event::Text(more), Some(text)) if text.len() <= MAX_DECLARED_BYTES => text.push_str(more),
            (Event::GeneralRef(entity), Some(text)) if text.len() <= MAX_DECLARED_BYTES => {
                text.extend(["&", &**entity, ";"])
            }
            (Event::End(tag), _) if tag.local_name().into_inner() == "node" => self.node = None,
            (Event::End(_), _) => self.close_default(),
            _ => {}
        }
        Ok(())
    }

    fn open(
        &mut self,
        element: &str,
        attributes: &TagAttributes,
        assembler: &mut Assembler<'_>,
    ) -> Result<()> {
        match (element, &self.node) {
            ("attributes", _) => {
                self.is_declaring = attributes.get(&["class"]).is_some_and(|class| class == "node")
            }
            ("attribute", _) => {
                let is_kept = |text: &String| {
                    self.is_declaring
                        && self.titles.len() < MAX_ATTRIBUTES
                        && text.len() <= MAX_DECLARED_BYTES
                };
                let [id, title] = ["id", "title"].map(|key| attributes.get(&[key]).filter(is_kept));
                self.last_title = title.or(id.clone());
                self.titles.extend(id.zip(self.last_title.clone()));
            }
            ("default", _) => self.default_text = Some(String::new()),
            ("node", _) => {
                self.node =
                    attributes.get(&["id"]).map(|id| id.trim().to_owned()).filter(|id| !id.is_empty());
                let label = attributes.get(&["label"]).unwrap_or_default();
                let defaults = self.defaults.iter().map(|(title, value)| (&**title, &**value));
                if let Some(id) = &self.node {
                    assembler.attributes.set(id, [("label", label.trim())].into_iter().chain(defaults))?;
                }
            }
            ("attvalue", Some(node)) => {
                let [id, value] =
                    [&["for", "id"][..], &["value"]].map(|keys| attributes.get(keys).unwrap_or_default());
                assembler
                    .attributes
                    .set(node, [(self.titles.get(&id).unwrap_or(&id).as_str(), value.trim())])?;
            }
            _ => {}
        }
        Ok(())
    }

    fn close_default(&mut self) {
        let Some(text) = self.default_text.take().filter(|text| text.len() <= MAX_DECLARED_BYTES) else {
            return;
        };
        let value = unescape(text.trim()).ok().map(String::from);
        self.defaults
            .extend(self.last_title.take().zip(value).filter(|_| self.defaults.len() < MAX_ATTRIBUTES));
    }
}
