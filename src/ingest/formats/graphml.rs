//! GraphML. An edge's `data` are its columns, one of which holds its time, and a node's are its attributes.

use std::io::Read;

use foldhash::HashMap;
use quick_xml::events::{BytesStart, Event};

use super::xml::{TagAttributes, Xml, append_text, name, other_root};
use crate::error::{Result, excerpt};
use crate::ingest::assemble::{Assembler, TableReader};
use crate::ingest::container::SkipReason;
use crate::ingest::context::{MAX_COLUMNS, MAX_RECORD};
use crate::ingest::errors::invalid_at;
use crate::ingest::options::InputFormat;
use crate::ingest::row::Row;
use crate::ingest::sniff::TableInfo;
use crate::ingest::warnings::WarningCode;

/// XML attributes of an edge that say nothing about the contact.
const STRUCTURAL: [&str; 4] = ["id", "directed", "sourceport", "targetport"];
/// The most defaults that are kept for nodes, and for edges.
const MAX_DEFAULTS: usize = 256;
/// The names of the keys, the text of one value, the values of one edge, and its row.
const WORKING_BYTES: u64 = 4 * MAX_RECORD as u64;

pub(super) fn read(stream: &mut dyn Read, assembler: &mut Assembler<'_>) -> Result<()> {
    let context = assembler.context;
    context.node_table.map_or(Ok(()), |task| task.refuse_names())?;
    let _memory = context.hold(WORKING_BYTES)?;
    let names = ["source", "target"].map(str::to_owned).into();
    let mut table = TableReader::new(
        assembler,
        TableInfo { format: InputFormat::Graphml, names, ..TableInfo::default() },
    )?;
    let mut xml = Xml::new(stream);
    let mut graph = GraphMl::default();
    let mut row = Row::default();
    loop {
        xml.allow(MAX_RECORD);
        let line = xml.line();
        let depth = xml.depth;
        let Some(event) = xml.next()? else { return table.finish() };
        match (&event, &mut graph.value) {
            (Event::Start(tag), _) if depth == 0 && name(tag) != "graphml" => {
                table.assembler.skip_reason = Some(SkipReason::NoEdges);
                return Err(other_root(tag));
            }
            (Event::Start(tag), None) => graph.open(tag, line, depth, table.assembler)?,
            (Event::End(_), Some(value)) if depth == value.depth + 1 => {
                graph.close_value(line, table.assembler)?
            }
            // Editors keep their drawings in elements inside a value.
            (_, Some(value)) if depth == value.depth + 1 => append_text(&event, &mut value.text, line)?,
            (Event::End(tag), None) if tag.local_name().into_inner() == "edge" => {
                if let Some((line, fields)) = graph.edge.take().filter(|_| context.node_table.is_none()) {
                    let own =
                        (0..fields.len()).step_by(2).map(|name| (fields.get(name), fields.get(name + 1)));
                    let defaults = graph.defaults[EDGES].iter().map(|(name, value)| (&**name, &**value));
                    table.push_named(&mut row, line, own.chain(defaults))?;
                }
            }
            (Event::End(tag), None) if tag.local_name().into_inner() == "node" => graph.node = None,
            _ => {}
        }
    }
}

/// Indexes of [`GraphMl::defaults`].
const NODES: usize = 0;
const EDGES: usize = 1;

#[derive(Default)]
struct GraphMl {
    /// The name of each key, by its id.
    names: HashMap<String, String>,
    /// The name of the last key, and what it is for.
    key: (String, String),
    /// Names, each with the value of a node or an edge that gives none.
    defaults: [Vec<(String, String)>; 2],
    is_undirected: bool,
    /// The id of the open node.
    node: Option<String>,
    /// The line of the open edge, and the name and the value of each of its fields.
    edge: Option<(u64, Row)>,
    value: Option<OpenValue>,
}

/// A `data` or a `default` element.
struct OpenValue {
    /// `None` for a default.
    name: Option<String>,
    text: String,
    depth: usize,
}

impl GraphMl {
    fn open(
        &mut self,
        tag: &BytesStart<'_>,
        line: u64,
        depth: usize,
        assembler: &mut Assembler<'_>,
    ) -> Result<()> {
        let attributes = TagAttributes::of(tag, line)?;
        let get = |key| attributes.get(&[key]).unwrap_or_default();
        match name(tag) {
            "key" => {
                self.key =
                    (excerpt(&attributes.get(&["attr.name"]).unwrap_or_else(|| get("id"))), get("for"));
                if self.names.len() < MAX_COLUMNS {
                    self.names.insert(excerpt(&get("id")), self.key.0.clone());
                }
            }
            "default" => self.value = Some(OpenValue { name: None, text: String::new(), depth }),
            "data" => {
                let key = excerpt(&get("key"));
                self.value = Some(OpenValue {
                    name: Some(self.names.get(&key).cloned().unwrap_or(key)),
                    text: String::new(),
                    depth,
                });
            }
            "graph" => self.is_undirected = get("edgedefault") == "undirected",
            "node" => {
                self.node = Some(get("id").trim().to_owned())
                    .filter(|id| !id.is_empty() && assembler.reads_node_list());
                let defaults = self.defaults[NODES].iter().map(|(name, value)| (&**name, &**value));
                self.node.as_ref().map_or(Ok(()), |id| assembler.attributes.set(id, defaults))?;
            }
            "edge" => {
                assembler.note_direction(
                    attributes
                        .get(&["directed"])
                        .map_or(!self.is_undirected, |flag| flag == "true" || flag == "1"),
                )?;
                let mut fields = Row::default();
                let own = attributes.0.iter().filter(|(key, _)| !STRUCTURAL.contains(&key.as_str()));
                own.flat_map(|(key, value)| [key, value]).for_each(|text| fields.push(text));
                self.edge = Some((line, fields));
            }
            "hyperedge" => assembler.warnings.add(WarningCode::RowsSkipped, 1, "Hyperedges were left out."),
            _ => {}
        }
        Ok(())
    }

    fn close_value(&mut self, line: u64, assembler: &mut Assembler<'_>) -> Result<()> {
        let Some(OpenValue { name, text, .. }) = self.value.take() else { return Ok(()) };
        match (name, &mut self.edge, &self.node) {
            (None, ..) => {
                let is_for = |kind| ["", "all", kind].contains(&self.key.1.as_str());
                for (defaults, _) in
                    self.defaults.iter_mut().zip(["node", "edge"]).filter(|(_, kind)| is_for(kind))
                {
                    defaults.extend(
                        (defaults.len() < MAX_DEFAULTS).then(|| (self.key.0.clone(), excerpt(text.trim()))),
                    );
                }
            }
            (Some(_), Some((_, fields)), _) if fields.bytes() > MAX_RECORD => {
                return Err(invalid_at(line, "an edge is longer than 1 MiB."));
            }
            (Some(name), Some((_, fields)), _) => [name, text].iter().for_each(|text| fields.push(text)),
            (Some(name), None, Some(node)) => {
                assembler.attributes.set(node, [(name.as_str(), text.trim())])?
            }
            (Some(_), None, None) => {}
        }
        Ok(())
    }
}
