//! Which columns hold the edges.
//!
//! Each role goes to the first of these that has an answer: an option, the graph's first file,
//! a name in the header, the evidence of the values.

mod evidence;
mod header;
mod layout;
mod named;
mod names;
mod profile;
mod roles;
mod warn;

pub(super) use layout::{Layout, Length, TimeSets};
pub(super) use names::names_a_time;
pub(super) use profile::{as_time, commonest};

use super::invalid;
use super::options::{Format, ReadOptions};
use super::report::{ReadAs, WarningCode, Warnings};
use super::row::Row;
use super::times::{Kind, Style, Written};
use crate::error::{Result, excerpt};
use profile::Sample;
use roles::Roles;

/// What a format knows about its table.
#[derive(Default)]
pub(super) struct Origin {
    pub format: Format,
    pub delimiter: Option<String>,
    pub sheet: Option<String>,
    /// The names of the columns, in a format that keeps them apart from the rows.
    pub names: Vec<String>,
    /// Comments above the rows, one of which may be a header.
    pub comments: Vec<Row>,
    pub banner: Option<Banner>,
}

/// The first line of a file of KONECT or Matrix Market. Its third column is a weight.
#[derive(Clone, Copy)]
pub(super) struct Banner {
    pub directed: bool,
    pub is_bipartite: bool,
    /// Whether the first row gives the size of a matrix.
    pub has_size_line: bool,
}

/// The layout of a table, and the first of `rows` that is data.
pub(super) fn find(
    rows: &[Row],
    origin: &Origin,
    options: &ReadOptions,
    earlier: Option<&ReadAs>,
    warnings: &mut Warnings,
) -> Result<(Layout, usize)> {
    let style = options.style()?.or_else(|| Style::named(earlier?.time_format.as_ref()?));
    let pattern = style.filter(|style| matches!(style, Style::Pattern(_)));
    let has_size_line = origin.banner.is_some_and(|banner| banner.has_size_line);
    let size_lines = usize::from(has_size_line && rows.first().is_some_and(|row| row.width() == 3));
    let rows = &rows[size_lines..];
    let top = header::find(rows, origin, options, earlier, pattern.as_ref());
    let data = &rows[top.start..];
    if data.is_empty() {
        return Err(invalid("The file has no edges. Each row needs a source, a target and a time."));
    }
    if let Some(title) = rows[..top.titles].first() {
        let detail = format!(
            "Lines above the data were left out, from {:?}.",
            excerpt(title.joined(0..title.width()).trim())
        );
        warnings.add(WarningCode::LinesIgnored, top.titles as u64, detail);
    }
    let sample = Sample::new(data, top.names, pattern.as_ref());
    let roles = Roles::find(&sample, origin, options, earlier, warnings)?;
    let [source, target] = roles.ends.map(|column| &sample.columns[column]);
    let by_pattern = data.iter().find_map(|row| Written::parse(row.get(roles.time), Some(pattern.as_ref()?)));
    let is_rectangular = origin.format == Format::Text && options.time.is_none() && sample.is_rectangular();
    let mut layout = Layout {
        names: sample.columns.iter().map(|column| column.name.clone()).collect(),
        header: top.header,
        delimiter: origin.delimiter.clone(),
        row_word: if matches!(origin.format, Format::Parquet | Format::Xlsx) { "row" } else { "line" },
        source: roles.ends[0],
        target: roles.ends[1],
        time: roles.time,
        time_of_day: roles.time_of_day,
        length: roles.length,
        interval_end: None,
        time_sets: sample.columns[roles.time].time_sets(),
        directions: origin.banner.map_or_else(|| sample.stated_directions(), |banner| vec![banner.directed]),
        kind: by_pattern
            .map(|time| time.kind)
            .or(sample.columns[roles.time].commonest_kind())
            .unwrap_or(Kind::Number),
        is_rectangular,
        is_full: is_rectangular && origin.delimiter.as_deref() == Some(" ") && sample.is_full(),
        has_numbered_nodes: source.is_numbers() && target.is_numbers(),
        float_nodes: sample.floats_beside_integers(roles.ends),
    };
    let is_end = |&column: &usize| !layout.uses(column) && sample.ends_interval(layout.time, column);
    layout.interval_end = (0..layout.width()).find(is_end).filter(|_| layout.length.is_none());
    warn::about(&layout, &sample, origin, warnings);
    Ok((layout, size_lines + top.start))
}
