//! One file or sheet as rows. Its first rows are held back as a sample, to work out its layout from.

use super::columns::{self, Layout, Origin};
use super::context::{Held, MAX_COLUMNS};
use super::report::{ReadAs, Warnings};
use super::row::Row;
use super::sink::{Refusal, Sink};
use super::times::Kind;
use super::{Precedent, invalid};
use crate::error::{Code, Error, Result, excerpt};

const SAMPLE_ROWS: usize = 2000;
const SAMPLE_BYTES: usize = 1 << 20;
/// The sample, what is worked out from it, a batch, and the buffers of a format's reader.
const WORKING_BYTES: u64 = 2 << 20;

pub(super) struct Table<'s, 'a> {
    pub sink: &'s mut Sink<'a>,
    pub origin: Origin,
    /// `None` once the layout is known.
    sample: Option<Vec<Row>>,
    sample_bytes: usize,
    _memory: Held<'a>,
}

impl<'s, 'a> Table<'s, 'a> {
    pub fn new(sink: &'s mut Sink<'a>, origin: Origin) -> Result<Self> {
        let _memory = sink.context.hold(WORKING_BYTES)?;
        Ok(Self { sink, origin, sample: Some(Vec::new()), sample_bytes: 0, _memory })
    }

    pub fn is_sampling(&self) -> bool {
        self.sample.is_some()
    }

    /// The column of a field that names itself, as in JSON. A name that is new after the sample has none.
    pub fn column(&mut self, name: &str) -> Option<usize> {
        let names = &mut self.origin.names;
        names.iter().position(|known| known == name).or_else(|| {
            (self.sample.is_some() && names.len() < MAX_COLUMNS / 16).then(|| {
                names.push(name.to_owned());
                names.len() - 1
            })
        })
    }

    /// Names the columns of rows that have come without names, if they are in the usual order.
    pub fn name_usual_columns(&mut self) {
        let is_usual =
            self.sink.layout().is_none_or(|layout| [layout.source, layout.target, layout.time] == [0, 1, 2]);
        if is_usual
            && self.origin.names.is_empty()
            && self.sample.as_ref().is_none_or(|rows| !rows.is_empty())
        {
            self.origin.names = ["source", "target", "time"].map(str::to_owned).into();
        }
    }

    /// Whether the values of `column` still matter.
    pub fn needs(&self, column: usize) -> bool {
        self.is_sampling() || self.sink.layout().is_none_or(|layout| layout.uses(column))
    }

    /// Takes a row whose cells come with the names of their columns. Of two with one name, the first counts.
    pub fn push_named<N: AsRef<str>, V: AsRef<str>>(
        &mut self,
        row: &mut Row,
        line: u64,
        fields: impl Iterator<Item = (N, V)>,
    ) -> Result<()> {
        let mut cells: Vec<Option<V>> = Vec::new();
        for (name, value) in fields {
            // A value with no column goes past the last, so that a row of such values is not taken for an empty one.
            let column = self.column(name.as_ref());
            if let Some(column) = column.or(cells.is_empty().then_some(self.origin.names.len())) {
                cells.resize_with(cells.len().max(column + 1), || None);
                cells[column].get_or_insert(value);
            }
        }
        row.start(line);
        cells.iter().for_each(|cell| row.push(cell.as_ref().map_or("", V::as_ref)));
        self.push(row)
    }

    pub fn push(&mut self, row: &Row) -> Result<()> {
        let Some(sample) = &mut self.sample else { return self.sink.push(row) };
        if row.width() > MAX_COLUMNS {
            return Err(super::invalid_at(row.line, format!("the row has more than {MAX_COLUMNS} columns.")));
        }
        if row.width() > 0 {
            self.sample_bytes += row.bytes();
            sample.push(row.clone());
        }
        if sample.len() >= SAMPLE_ROWS || self.sample_bytes >= SAMPLE_BYTES { self.settle() } else { Ok(()) }
    }

    pub fn finish(mut self) -> Result<()> {
        self.settle()?;
        self.sink.flush()
    }

    /// Whether the rows so far read as edges, or would with the right options.
    pub fn holds_edges(&self) -> bool {
        let found = self.find_layout(self.sample.as_deref().unwrap_or_default(), &mut Warnings::default());
        found.err().is_none_or(|error| error.code() == Code::AmbiguousInput)
    }

    fn find_layout(&self, sample: &[Row], warnings: &mut Warnings) -> Result<(Layout, usize)> {
        let context = self.sink.context;
        let earlier = self.sink.read_as.as_ref().or(context.first.map(|first| first.read_as));
        columns::find(sample, &self.origin, context.options, earlier, warnings)
    }

    fn settle(&mut self) -> Result<()> {
        let Some(sample) = self.sample.take() else { return Ok(()) };
        let mut warnings = Warnings::default();
        let (layout, start) = self.find_layout(&sample, &mut warnings).inspect_err(|error| {
            self.sink.refusal = match error.code() {
                Code::AmbiguousInput => self.sink.layout().map(|_| Refusal::OtherLayout),
                _ => Some(Refusal::NoEdges),
            };
        })?;
        let rows = &sample[start..];
        if let Some(first) = &self.sink.context.first {
            check_append(&layout, first, rows)?;
        }
        match self.sink.layout() {
            Some(earlier) if !earlier.joins(&layout) => {
                self.sink.refusal = Some(Refusal::OtherLayout);
                return Err(invalid("Its columns are not those of the files before it."));
            }
            Some(_) => {}
            None => self.sink.read_as = Some(self.read_as(&layout, rows)),
        }
        for warning in warnings.0 {
            let is_repeated = self.sink.warnings.0.contains(&warning);
            self.sink.warnings.add(warning.code, if is_repeated { 0 } else { warning.count }, warning.detail);
        }
        layout.directions.iter().try_for_each(|&directed| self.sink.note_direction(directed))?;
        self.sink.open(layout, rows)
    }

    fn read_as(&self, layout: &Layout, rows: &[Row]) -> ReadAs {
        let position = |column: usize| column as u32 + 1;
        let (transition, arrival) = match layout.length {
            Some(columns::Length::Transition(column)) => (Some(position(column)), None),
            Some(columns::Length::Arrival(column)) => (None, Some(position(column))),
            None => (None, None),
        };
        ReadAs {
            format: self.origin.format,
            delimiter: self.origin.delimiter.clone(),
            sheet: self.origin.sheet.clone(),
            header: layout.has_names(),
            source: position(layout.source),
            target: position(layout.target),
            time: position(layout.time),
            time_of_day: layout.time_of_day.map(position),
            transition,
            arrival,
            time_unit: self.sink.context.options.time_unit,
            columns: (0..layout.width()).map(|column| layout.sample(column, rows)).collect(),
            ..ReadAs::default()
        }
    }
}

fn check_append(layout: &Layout, first: &Precedent<'_>, rows: &[Row]) -> Result<()> {
    if layout.kind != Kind::Number && first.clock.unit.is_none() {
        let example = rows.first().map_or("", |row| row.get(layout.time));
        return Err(invalid(format!(
            "The file has dates, such as {:?}, and the graph's times are plain numbers with no unit. \
             Send numbers, or upload the graph again with time_unit.",
            excerpt(example)
        )));
    }
    match (first.transitions, layout.length) {
        (true, None) => Err(invalid(
            "The graph's edges have their own transition times, and these have none. \
             Name their column with transition or arrival.",
        )),
        (false, Some(length)) => Err(Error::parameter(
            length.option(),
            "These edges have their own transition times, and the graph's have none. \
             Leave that column out, or upload the whole graph again with it.",
        )),
        _ => Ok(()),
    }
}
