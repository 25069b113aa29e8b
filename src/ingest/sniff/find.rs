//! From the first rows of a table to its [`Layout`].

use super::layout::Layout;
use super::profile::Sample;
use super::roles::Roles;
use super::table_info::TableInfo;
use super::times::{ParsedTime, TimeKind};
use super::{attribute_columns, header, warn};
use crate::error::{Result, excerpt};
use crate::ingest::errors::invalid;
use crate::ingest::options::{InputFormat, ReadOptions};
use crate::ingest::read_as::ReadAs;
use crate::ingest::row::Row;
use crate::ingest::time_format::TimeFormat;
use crate::ingest::warnings::{WarningCode, Warnings};

/// The layout of a table, and the first of `rows` that is data.
pub(in crate::ingest) fn find_layout(
    rows: &[Row],
    info: &TableInfo,
    options: &ReadOptions,
    earlier: Option<&ReadAs>,
    warnings: &mut Warnings,
) -> Result<(Layout, usize)> {
    let time_format =
        options.given_time_format()?.or_else(|| TimeFormat::named(earlier?.time_format.as_ref()?));
    let pattern = time_format.filter(|time_format| matches!(time_format, TimeFormat::Pattern(_)));
    let has_size_line = info.banner.is_some_and(|banner| banner.has_size_line);
    let size_lines = usize::from(has_size_line && rows.first().is_some_and(|row| row.width() == 3));
    let rows = &rows[size_lines..];
    let top = header::find(rows, info, options, earlier, pattern.as_ref());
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
    let mut sample = Sample::new(data, top.names, pattern.as_ref());
    let mut attributes = attribute_columns::given(&sample, options)?;
    sample.reserved = attributes.iter().map(|attribute| attribute.column).collect();
    let roles = Roles::find(&sample, info, options, earlier, warnings)?;
    if let Some(earlier) = earlier.filter(|_| attributes.is_empty()) {
        attributes = attribute_columns::inherited(&sample, &roles, earlier);
    }
    let [source, target] = roles.ends.map(|column| &sample.columns[column]);
    let by_pattern =
        data.iter().find_map(|row| ParsedTime::parse(row.get(roles.time), Some(pattern.as_ref()?)));
    let is_rectangular =
        info.format == InputFormat::Text && options.time.is_none() && sample.is_rectangular();
    let mut layout = Layout {
        names: sample.columns.iter().map(|column| column.name.clone()).collect(),
        header: top.header,
        delimiter: info.delimiter.clone(),
        row_word: if info.counts_rows { "row" } else { "line" },
        source: roles.ends[0],
        target: roles.ends[1],
        time: roles.time,
        time_of_day: roles.time_of_day,
        optional: roles.optional,
        attributes,
        interval_end: None,
        time_sets: sample.columns[roles.time].time_sets(),
        directions: info.banner.map_or_else(|| sample.stated_directions(), |banner| vec![banner.directed]),
        kind: by_pattern
            .map(|time| time.kind)
            .or(sample.columns[roles.time].commonest_kind())
            .unwrap_or(TimeKind::Number),
        is_rectangular,
        rejects_short_rows: is_rectangular && info.delimiter.as_deref() == Some(" ") && sample.is_full(),
        has_numbered_nodes: source.is_numbers() && target.is_numbers(),
        float_id_column: sample.floats_beside_integers(roles.ends),
    };
    let is_end = |&column: &usize| !layout.uses(column) && sample.ends_interval(layout.time, column);
    layout.interval_end = (0..layout.width()).find(is_end).filter(|_| layout.transitions().is_none());
    warn::about(&layout, &sample, info, warnings);
    Ok((layout, size_lines + top.start))
}
