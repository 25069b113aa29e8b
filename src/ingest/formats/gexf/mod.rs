//! Dynamic GEXF, Gephi's format. An edge gives one row for each of its spells or time stamps.

mod nodes;
mod spells;

use std::collections::HashMap;
use std::io::Read;

use quick_xml::events::{BytesStart, Event};

use super::xml::{TagAttributes, Xml, name, other_root};
use crate::error::{Result, excerpt};
use crate::ingest::assemble::{Assembler, TableReader};
use crate::ingest::container::SkipReason;
use crate::ingest::context::{MAX_COLUMNS, MAX_RECORD, MemoryHold};
use crate::ingest::options::InputFormat;
use crate::ingest::row::Row;
use crate::ingest::sniff::TableInfo;
use nodes::GexfNodes;
use spells::Spell;

/// The bytes that an attribute's value takes until its edge ends: a fixed part, and a multiple of its
/// tag's length, since every two bytes of a set of times may become a [`Spell`].
const VALUE_OVERHEAD: u64 = 128;
const TAG_EXPANSION: u64 = 32;

const WEIGHT: &str = "weight";

pub(super) fn read(stream: &mut dyn Read, assembler: &mut Assembler<'_>) -> Result<()> {
    let context = assembler.context;
    if let Some(task) = context.node_table {
        task.refuse_names()?;
    }
    let memory = context.hold(0)?;
    let wants_weights = context
        .options
        .weight
        .as_ref()
        .map_or(context.base.is_some_and(|base| base.columns.weights), |column| {
            column.eq_ignore_ascii_case(WEIGHT)
        });
    let names = ["source", "target"].map(str::to_owned).into();
    let table =
        TableReader::new(assembler, TableInfo { format: InputFormat::Gexf, names, ..TableInfo::default() })?;
    let mut graph = Gexf {
        table,
        memory,
        wants_weights,
        is_directed: false,
        describes_edges: false,
        titles: HashMap::new(),
        edge: None,
        row: Row::default(),
    };
    let mut xml = Xml::new(stream);
    let mut nodes = GexfNodes::default();
    loop {
        xml.allow(MAX_RECORD);
        let line = xml.line();
        let is_root = xml.depth == 0;
        let Some(event) = xml.next()? else { return graph.table.finish() };
        if graph.table.assembler.reads_node_list() {
            nodes.take(&event, line, graph.table.assembler)?;
        }
        match event {
            Event::Start(tag) if is_root && name(&tag) != "gexf" => {
                graph.table.assembler.skip_reason = Some(SkipReason::NoEdges);
                return Err(other_root(&tag));
            }
            _ if context.node_table.is_some() => {}
            Event::Start(tag) => graph.open(&tag, line)?,
            Event::End(tag) if tag.local_name().into_inner() == "edge" => graph.close_edge()?,
            _ => {}
        }
    }
}

struct Gexf<'s, 'a> {
    table: TableReader<'s, 'a>,
    memory: MemoryHold<'a>,
    /// Whether rows get the edges' `weight`.
    wants_weights: bool,
    /// For an edge that does not say.
    is_directed: bool,
    /// Whether the attributes that are being declared are those of edges.
    describes_edges: bool,
    /// The title of each, by its id.
    titles: HashMap<String, String>,
    edge: Option<GexfEdge>,
    row: Row,
}

/// An edge whose element is still open. Its times are the first of these that it has: spells, its
/// own, those of its attributes' values, an attribute that holds a time.
#[derive(Default)]
struct GexfEdge {
    line: u64,
    ends: [String; 2],
    has_spells: bool,
    own: Vec<Spell>,
    of_values: Vec<Spell>,
    /// Attributes that do not change, by title.
    values: Vec<(String, String)>,
    /// The weight on its tag, and those that it has from a given time on.
    weight: Option<String>,
    weight_from: HashMap<String, String>,
    bytes: u64,
}

impl GexfEdge {
    /// GEXF's default is 1. A weight that changes must have a value at the spell's start.
    fn weight_in(&self, spell: Option<&Spell>) -> &str {
        let changing = spell.and_then(|spell| self.weight_from.get(&spell.start));
        changing
            .or(self.weight.as_ref())
            .map_or(if self.weight_from.is_empty() { "1" } else { "" }, String::as_str)
    }
}

impl Gexf<'_, '_> {
    fn open(&mut self, tag: &BytesStart<'_>, line: u64) -> Result<()> {
        let attributes = || TagAttributes::of(tag, line);
        match (name(tag), &mut self.edge) {
            ("graph", _) => {
                let attributes = attributes()?;
                self.is_directed =
                    attributes.get(&["defaultedgetype"]).is_some_and(|kind| kind == "directed");
                self.table.info.time_zone = attributes.get(&["timezone"]).filter(|zone| !zone.is_empty());
            }
            ("attribute", _) if self.describes_edges && self.titles.len() < MAX_COLUMNS => {
                let attributes = attributes()?;
                let [id, title] =
                    ["id", "title"].map(|key| attributes.get(&[key]).map(|text| excerpt(&text)));
                self.titles.extend(id.zip(title));
            }
            ("attributes", _) => {
                self.describes_edges = attributes()?.get(&["class"]).is_some_and(|class| class == "edge")
            }
            ("edge", _) => {
                let attributes = attributes()?;
                let is_directed =
                    attributes.get(&["type"]).map_or(self.is_directed, |kind| kind == "directed");
                self.table.assembler.note_direction(is_directed)?;
                let ends = ["source", "target"].map(|end| attributes.get(&[end]).unwrap_or_default());
                self.edge = Some(GexfEdge {
                    line,
                    ends,
                    own: attributes.spells(),
                    weight: attributes.get(&[WEIGHT]),
                    ..GexfEdge::default()
                });
            }
            ("spell" | "slice", Some(edge)) => {
                edge.has_spells = true;
                let mut spells = attributes()?.spells();
                if spells.is_empty() {
                    spells.push(Spell { start: String::new(), end: None });
                }
                spells.iter().try_for_each(|spell| self.write(line, Some(spell)))?;
            }
            ("attvalue", Some(edge)) => {
                edge.bytes += VALUE_OVERHEAD + TAG_EXPANSION * tag.len() as u64;
                self.memory.resize(edge.bytes)?;
                let attributes = attributes()?;
                let id = attributes.get(&["for", "id"]).unwrap_or_default();
                let spells = attributes.spells();
                let title = self.titles.get(&id).cloned().unwrap_or(id);
                let value = attributes.get(&["value"]).unwrap_or_default();
                if self.wants_weights && title.eq_ignore_ascii_case(WEIGHT) {
                    match spells.is_empty() {
                        true => edge.weight = Some(value),
                        false => edge
                            .weight_from
                            .extend(spells.iter().map(|spell| (spell.start.clone(), excerpt(&value)))),
                    }
                } else if spells.is_empty() && edge.values.len() < 64 {
                    edge.values.push((title, value));
                }
                edge.of_values.extend(spells);
            }
            _ => {}
        }
        Ok(())
    }

    fn close_edge(&mut self) -> Result<()> {
        if let Some(edge) = self.edge.as_mut().filter(|edge| !edge.has_spells) {
            // Several attributes may change at one time.
            edge.of_values.sort();
            edge.of_values.dedup_by(|one, other| one.start == other.start);
            let line = edge.line;
            match std::mem::take(if edge.own.is_empty() { &mut edge.of_values } else { &mut edge.own }) {
                spells if spells.is_empty() => self.write(line, None)?,
                spells => spells.iter().try_for_each(|spell| self.write(line, Some(spell)))?,
            }
        }
        self.edge = None;
        Ok(())
    }

    fn write(&mut self, line: u64, spell: Option<&Spell>) -> Result<()> {
        let Some(edge) = &self.edge else { return Ok(()) };
        let options = self.table.assembler.context.options;

        let is_wanted = |title: &String| spell.is_none() || options.value_columns().any(|name| name == title);
        let ends = ["source", "target"].into_iter().zip(edge.ends.iter().map(String::as_str));
        let start = spell.map(|spell| ("start", spell.start.as_str()));
        let end = spell.and_then(|spell| Some(("end", spell.end.as_deref()?)));
        let values = edge
            .values
            .iter()
            .filter(|(title, _)| is_wanted(title))
            .map(|(title, value)| (&**title, &**value));
        let weight = self.wants_weights.then(|| (WEIGHT, edge.weight_in(spell)));
        self.table.push_named(&mut self.row, line, ends.chain(start).chain(end).chain(values).chain(weight))
    }
}
