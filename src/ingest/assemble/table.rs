//! One file or sheet as rows. Its first rows are held back as a sample, to work out its layout from.

use std::sync::Arc;

use strum::VariantArray;

use super::assembler::{Assembler, with_columns};
use super::other_readings::SampledTable;
use super::rows::edge_parser::EdgeParser;
use crate::error::{Code, Error, Fix, Result, excerpt};
use crate::graph::OptionalColumn;
use crate::ingest::append::AppendBase;
use crate::ingest::container::SkipReason;
use crate::ingest::context::{MAX_COLUMNS, MemoryHold};
use crate::ingest::errors::{invalid, invalid_at};
use crate::ingest::options::{OptionalRole, ReadOptions};
use crate::ingest::read_as::ReadAs;
use crate::ingest::row::Row;
use crate::ingest::sniff;
use crate::ingest::sniff::times::TimeKind;
use crate::ingest::sniff::{Layout, NodeLayout, TableInfo};
use crate::ingest::warnings::Warnings;

/// The fuzzer's files are short, and must reach the paths that follow the sample.
const SAMPLE_ROWS: usize = if cfg!(fuzzing) { 12 } else { 2000 };
const SAMPLE_BYTES: usize = 1 << 20;
/// The sample, what is worked out from it, a batch, and the buffers of a format's reader.
const WORKING_BYTES: u64 = 2 << 20;

pub(in crate::ingest) struct TableReader<'s, 'a> {
    pub assembler: &'s mut Assembler<'a>,
    pub info: TableInfo,
    /// `None` once the layout is known.
    sample: Option<Vec<Row>>,
    sample_bytes: usize,
    /// Of a table of nodes, once it is known.
    node_layout: Option<NodeLayout>,
    _memory: MemoryHold<'a>,
}

impl<'s, 'a> TableReader<'s, 'a> {
    pub fn new(assembler: &'s mut Assembler<'a>, info: TableInfo) -> Result<Self> {
        let _memory = assembler.context.hold(WORKING_BYTES)?;
        Ok(Self { assembler, info, sample: Some(Vec::new()), sample_bytes: 0, node_layout: None, _memory })
    }

    pub fn is_sampling(&self) -> bool {
        self.sample.is_some()
    }

    /// Whether the sample has any rows.
    pub fn has_rows(&self) -> bool {
        self.sample_bytes > 0
    }

    /// Whether the sample can take `row` without coming to its end.
    pub fn has_room_for(&self, row: &Row) -> bool {
        self.sample.as_ref().is_some_and(|rows| rows.len() + 1 < SAMPLE_ROWS)
            && self.sample_bytes + row.bytes() < SAMPLE_BYTES
    }

    /// The parser of its rows, once they need not pass through [`Self::push`].
    pub fn edge_parser(&self) -> Option<&EdgeParser> {
        self.assembler.edge_parser().filter(|parser| !self.is_sampling() && parser.layout.split.is_none())
    }

    /// The column of a field that names itself, as in JSON. In a file of edges, a name that is new after
    /// the sample has none.
    pub fn column(&mut self, name: &str) -> Option<usize> {
        let names = &mut self.info.names;
        names.iter().position(|known| known == name).or_else(|| {
            let takes_names = self.sample.is_some() || self.node_layout.is_some();
            (takes_names && names.len() < MAX_COLUMNS / 16).then(|| {
                names.push(name.to_owned());
                self.node_layout.iter_mut().for_each(|layout| layout.names.push(name.to_owned()));
                names.len() - 1
            })
        })
    }

    /// Names the columns of rows that have come without names, if they are in the usual order.
    pub fn name_usual_columns(&mut self) {
        let is_usual = self
            .assembler
            .layout()
            .is_none_or(|layout| [layout.source, layout.target, layout.time] == [0, 1, 2]);
        if is_usual && self.info.names.is_empty() && self.sample.as_ref().is_none_or(|rows| !rows.is_empty())
        {
            self.info.names = ["source", "target", "time"].map(str::to_owned).into();
        }
    }

    /// Whether the values of `column` still matter.
    pub fn needs(&self, column: usize) -> bool {
        self.is_sampling() || self.assembler.layout().is_none_or(|layout| layout.uses(column))
    }

    /// Takes a row whose cells come with the names of their columns. Of two with one name, the first counts.
    pub fn push_named<N: AsRef<str>, V: AsRef<str>>(
        &mut self,
        row: &mut Row,
        line: u64,
        fields: impl Iterator<Item = (N, V)>,
    ) -> Result<()> {
        let place = |(name, value): (N, V)| (self.column(name.as_ref()).ok_or(self.info.names.len()), value);
        row.scatter(line, fields.map(place));
        self.push(row)
    }

    pub fn push(&mut self, row: &Row) -> Result<()> {
        if let Some(layout) = &self.node_layout {
            return self.assembler.push_node(layout, row);
        }
        let Some(sample) = &mut self.sample else { return self.assembler.push(row) };
        if row.width() > MAX_COLUMNS {
            return Err(invalid_at(row.line, format!("the row has more than {MAX_COLUMNS} columns.")));
        }
        if row.width() > 0 {
            self.sample_bytes += row.bytes();
            sample.push(row.clone());
        }
        if sample.len() >= SAMPLE_ROWS || self.sample_bytes >= SAMPLE_BYTES {
            self.end_sampling()
        } else {
            Ok(())
        }
    }

    pub fn finish(mut self) -> Result<()> {
        self.end_sampling()?;
        self.assembler.flush()
    }

    /// Gives the `columns` of the rows so far to an error that stops the reading before the sample is complete.
    pub fn with_columns(&self, error: Error) -> Error {
        let Some(sample) = &self.sample else { return error };
        let context = self.assembler.context;
        let columns = match context.node_table {
            _ if sample.is_empty() => return error,
            Some(task) => sniff::find_node_layout(sample, &self.info, context.options, task)
                .map(|(layout, _)| layout.columns),
            None => self.find_layout(sample, &mut Warnings::default()).map(|(layout, _)| layout.columns),
        };
        with_columns(error, &columns.unwrap_or_else(|other| other.fault().columns.clone()))
    }

    /// Whether the rows so far read as edges, or would with the right options.
    pub fn holds_edges(&self) -> bool {
        let found = self.find_layout(self.sample.as_deref().unwrap_or_default(), &mut Warnings::default());
        found.err().is_none_or(|error| error.code() == Code::AmbiguousInput)
    }

    fn find_layout(&self, sample: &[Row], warnings: &mut Warnings) -> Result<(Layout, usize)> {
        sniff::find_layout(sample, &self.info, self.assembler.context.options, self.earlier(), warnings)
    }

    /// How the first file of the archive, or of the graph, was read.
    fn earlier(&self) -> Option<&ReadAs> {
        self.assembler.read_as.as_ref().or(self.assembler.context.base.map(|base| base.read_as))
    }

    fn end_sampling(&mut self) -> Result<()> {
        let Some(sample) = self.sample.take() else { return Ok(()) };
        let sample = Arc::<[Row]>::from(sample);
        match self.assembler.context.node_table {
            None => self.open_edges(&sample),
            Some(_) if sample.is_empty() => Ok(()),
            Some(task) => {
                let (layout, start) =
                    sniff::find_node_layout(&sample, &self.info, self.assembler.context.options, task)?;
                self.assembler.open_nodes(self.node_layout.insert(layout), &sample[start..])
            }
        }
    }

    fn open_edges(&mut self, sample: &Arc<[Row]>) -> Result<()> {
        let sampled_table = SampledTable {
            rows: Arc::clone(sample),
            info: self.info.clone(),
            earlier: self.earlier().cloned(),
        };
        let mut warnings = Warnings::default();
        let (layout, start) = self.find_layout(sample, &mut warnings).map_err(|error| {
            self.assembler.skip_reason = match error.code() {
                Code::AmbiguousInput => self.assembler.layout().map(|_| SkipReason::OtherLayout),
                _ => Some(SkipReason::NoEdges),
            };
            // An archive may hold thousands of files that are not meant as edges.
            if error.fixes().is_empty() && self.assembler.member.is_none() {
                return error.with_fixes(sampled_table.other_readings(None, self.assembler.context));
            }
            error
        })?;
        let rows = &sample[start..];
        let passes_trial = || match self.assembler.layout() {
            Some(earlier) => earlier.is_continued_by(&layout, rows),
            None => layout.header.as_ref().is_some_and(sniff::names_roles) && layout.has_readable_times,
        };
        if self.assembler.is_on_trial && !passes_trial() {
            return Err(invalid("It is named as other data, and is not like the files of edges."));
        }
        self.assembler.is_on_trial = false;
        self.assembler.columns.clone_from(&layout.columns);
        self.assembler.sampled_table = Some(sampled_table);
        if let Some(base) = &self.assembler.context.base {
            check_append(&layout, base, self.assembler.context.options, rows)?;
        }
        match self.assembler.layout() {
            Some(earlier) if !earlier.joins(&layout) => {
                self.assembler.skip_reason = Some(SkipReason::OtherLayout);
                return Err(invalid("Its columns are not those of the files before it."));
            }
            Some(_) => {}
            None => self.assembler.read_as = Some(self.read_as(&layout)),
        }
        self.assembler.warnings.merge(warnings);
        layout.directions.iter().try_for_each(|&directed| self.assembler.note_direction(directed))?;
        self.assembler.open(layout, rows)
    }

    fn read_as(&self, layout: &Layout) -> ReadAs {
        let position = |column: usize| column as u32 + 1;
        let attributes = |end: usize| {
            let of_end = layout.attributes.iter().filter(|attribute| attribute.end == end);
            of_end.map(|attribute| format!("{}:{}", attribute.name, position(attribute.column))).collect()
        };
        let parts = layout.time_parts.unwrap_or_default();
        let spread = parts.iter().filter(|_| parts.clock_beside_date().is_none());
        let mut read_as = ReadAs {
            format: self.info.format,
            delimiter: self.info.delimiter.clone(),
            sheet: self.info.sheet.clone(),
            header: layout.has_names(),
            source: position(layout.source),
            target: position(layout.target),
            time: position(layout.time),
            time_of_day: parts.clock_beside_date().map(position),
            time_parts: spread.map(|(part, column)| format!("{part}:{}", position(column))).collect(),
            time_zone: layout.time_zone.clone(),
            split: layout.split.map(String::from),
            bipartite: layout.is_bipartite,
            source_attributes: attributes(0),
            target_attributes: attributes(1),
            time_unit: self.assembler.context.options.time_unit,
            columns: layout.columns.clone(),
            ..ReadAs::default()
        };
        layout.optional.iter().for_each(|(role, column)| read_as.set_position(role, position(column)));
        read_as
    }
}

fn check_append(layout: &Layout, base: &AppendBase<'_>, options: &ReadOptions, rows: &[Row]) -> Result<()> {
    if layout.kind != TimeKind::Number && base.clock.unit.is_none() {
        let mut times = rows.iter().map(|row| row.get(layout.time));
        let example =
            times.clone().find(|time| time.parse::<f64>().is_err()).or(times.next()).unwrap_or_default();
        return Err(invalid(format!(
            "The file has dates, such as {:?}, and the graph's times are plain numbers with no unit. \
             Send numbers, or upload the graph again with time_unit.",
            excerpt(example)
        )));
    }
    OptionalColumn::VARIANTS.iter().try_for_each(|&column| match (base.columns.has(column), layout.optional.get(column)) {
        (true, None) => {
            let roles = OptionalRole::all().filter(|role| role.fills() == column);
            let names = roles.map(OptionalRole::option).collect::<Vec<_>>().join(" or ");
            Err(invalid(format!(
                "The graph's edges have their own {column}, and these have none. Name their column with {names}."
            )))
        }
        (false, Some((role, _))) => Err(Error::invalid_parameter(
            role.option(),
            format!(
                "These edges have their own {column}, and the graph's have none. \
                 Leave that column out, or upload the whole graph again with it."
            ),
        ).with_fixes(role.given(options).map(|_| Fix::leave_out(role.option())))),
        (true, Some(_)) | (false, None) => Ok(()),
    })
}
