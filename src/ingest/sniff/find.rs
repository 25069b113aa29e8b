//! From the first rows of a table to its [`Layout`].

use super::columns::names::NameMeaning;
use super::columns::profile::{as_time, commonest};
use super::columns::sample::Sample;
use super::layout::Layout;
use super::roles::assign::Roles;
use super::table_info::TableInfo;
use super::times::{ParsedTime, TimeKind, first_of_set};
use super::{attribute_columns, digit_dates, header, warn, warn_labels};
use crate::error::{Error, Result, excerpt};
use crate::ingest::errors::invalid;
use crate::ingest::options::{InputFormat, ReadOptions};
use crate::ingest::read_as::ReadAs;
use crate::ingest::row::{Row, is_missing};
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
    let layout = layout_of(&mut sample, top.header, pattern.as_ref(), info, options, earlier, warnings)
        .map_err(|error| error.with(|fault| fault.columns = sample.shown_columns()))?;
    Ok((layout, size_lines + top.start))
}

fn layout_of(
    sample: &mut Sample<'_>,
    header: Option<Row>,
    pattern: Option<&TimeFormat>,
    info: &TableInfo,
    options: &ReadOptions,
    earlier: Option<&ReadAs>,
    warnings: &mut Warnings,
) -> Result<Layout> {
    check_header_width(sample, info, options, warnings)?;
    let mut attributes = attribute_columns::given(sample, options)?;
    sample.reserved = attributes.iter().map(|attribute| attribute.column).collect();
    let roles = Roles::find(sample, info, options, earlier, warnings)?;
    if let Some(earlier) = earlier.filter(|_| attributes.is_empty()) {
        attributes = attribute_columns::inherited(sample, &roles, earlier);
    }
    let [source, target] = roles.ends.map(|column| &sample.columns[column]);
    let times = TimeProfile::of(sample, &roles, pattern);
    if options.time_zone.is_some() && times.kind != TimeKind::Date && times.are_readable {
        let detail = "time_zone has no effect, because the times are not dates. Leave it out, or describe them with time_format.";
        return Err(Error::invalid_parameter("time_zone", detail).or_leave_out());
    }
    let is_rectangular =
        info.format == InputFormat::Text && options.time.is_none() && sample.is_rectangular();
    let mut layout = Layout {
        names: sample.columns.iter().map(|column| column.name.clone()).collect(),
        columns: sample.shown_columns(),
        header,
        delimiter: info.delimiter.clone(),
        row_word: if info.counts_rows { "row" } else { "line" },
        source: roles.ends[0],
        target: roles.ends[1],
        time: roles.time,
        time_parts: roles.time_parts,
        optional: roles.optional,
        attributes,
        interval_end: None,
        time_sets: sample.columns[roles.time].time_sets(),
        directions: info.banner.map_or_else(|| sample.stated_directions(), |banner| vec![banner.directed]),
        kind: times.kind,
        has_readable_times: times.are_readable,
        has_short_years: times.have_short_years,
        time_zone: options
            .time_zone
            .clone()
            .or(info.time_zone.clone())
            .or_else(|| earlier?.time_zone.clone()),
        split: options.given_split()?.or_else(|| earlier?.split.as_ref()?.parse().ok()),
        is_bipartite: options.bipartite.unwrap_or(earlier.is_some_and(|earlier| earlier.bipartite)),
        is_rectangular,
        rejects_short_rows: is_rectangular && info.delimiter.as_deref() == Some(" ") && sample.is_full(),
        has_numbered_nodes: source.is_numbers() && target.is_numbers(),
        float_id_column: sample.floats_beside_integers(roles.ends),
    };
    let is_end = |&column: &usize| !layout.uses(column) && sample.ends_interval(layout.time, column);
    layout.interval_end = (0..layout.width()).find(is_end).filter(|_| layout.transitions().is_none());
    if options.time_format.is_none()
        && options.time_unit.is_none()
        && earlier.is_none()
        && layout.time_parts.is_none()
    {
        digit_dates::check(&sample.columns[layout.time], warnings)?;
    }
    warn::about(&layout, sample, options, warnings);
    warn_labels::about(&layout, sample, info, warnings);
    Ok(layout)
}

/// What the times of the first rows look like.
struct TimeProfile {
    kind: TimeKind,
    are_readable: bool,
    have_short_years: bool,
}

impl TimeProfile {
    fn of(sample: &Sample<'_>, roles: &Roles, pattern: Option<&TimeFormat>) -> Self {
        let texts = sample.rows.iter().filter(|row| !is_missing(row.get(roles.time)));
        let texts =
            texts.map(|row| roles.time_parts.map_or(row.get(roles.time).into(), |parts| parts.text(row)));
        let texts: Vec<String> = texts.collect();
        let parse = |text: &String| match pattern {
            Some(_) => ParsedTime::parse(first_of_set(text).unwrap_or(text), pattern),
            None => as_time(text, None).or_else(|| ParsedTime::parse(text, None)),
        };
        let times: Vec<ParsedTime> = texts.iter().filter_map(parse).collect();
        Self {
            kind: commonest(times.iter().map(|time| time.kind)).unwrap_or(TimeKind::Number),
            are_readable: 2 * times.len() >= texts.len(),
            have_short_years: times.iter().any(|time| time.has_short_year),
        }
    }
}

/// A header with more names than any row has values may not stand above its columns. That is certain if it
/// leaves the time or an end without values.
fn check_header_width(
    sample: &Sample<'_>,
    info: &TableInfo,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<()> {
    let values = sample.rows.iter().map(Row::len).max().unwrap_or(0);
    let is_given = options.source.is_some() && options.target.is_some() && options.time.is_some();
    if info.delimiter.is_none() || sample.columns.len() <= values || is_given {
        return Ok(());
    }
    let finding =
        format!("The header has {} names, and the rows have only {values} values", sample.columns.len());
    let is_lost = |meaning| {
        let named =
            sample.columns.iter().position(|column| column.means(meaning) && !column.means(NameMeaning::End));
        named.is_some_and(|first| first >= values)
    };
    if values >= 3 && [NameMeaning::Source, NameMeaning::Target, NameMeaning::Time].into_iter().any(is_lost) {
        return Err(invalid(format!(
            "{finding}, so the names do not fit the columns. Mend the header, or give source, target and time by position."
        )));
    }
    warnings.add(
        WarningCode::ColumnsGuessed,
        1,
        format!("{finding}. The last names were taken to have none."),
    );
    Ok(())
}
