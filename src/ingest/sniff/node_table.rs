//! From the first rows of a table of nodes to its [`NodeLayout`].
//!
//! Any text can be a name or a value, so nothing tells a header from data. A table has one unless the
//! options say otherwise, and a first row that is clearly data is refused.

use super::columns::locate::{column_named, locate};
use super::columns::sample::Sample;
use super::table_info::TableInfo;
use crate::error::{ColumnSample, Error, Result, excerpt};
use crate::ingest::attributes::{MAX_ATTRIBUTES, is_attribute_name};
use crate::ingest::errors::invalid;
use crate::ingest::node_table::NodeTableTask;
use crate::ingest::options::{InputFormat, ReadOptions};
use crate::ingest::row::Row;

pub(in crate::ingest) struct NodeLayout {
    /// The column of the labels, from 0.
    pub label: usize,
    /// By column, the attribute that it holds. Empty for the labels, and for a column without a name.
    pub names: Vec<String>,
    /// Each column as the user is shown it.
    pub columns: Vec<ColumnSample>,
    /// Whether the labels are not in the first column, though nothing said so.
    pub is_guess: bool,
    /// What a message calls a row.
    pub row_word: &'static str,
}

/// The layout, and the first of `rows` that is data. There must be a row.
pub(in crate::ingest) fn find_node_layout(
    rows: &[Row],
    info: &TableInfo,
    options: &ReadOptions,
    task: NodeTableTask<'_>,
) -> Result<(NodeLayout, usize)> {
    let given: Option<Vec<&str>> =
        task.options.names.as_ref().map(|names| names.split(',').map(str::trim).collect());
    let repeats_names =
        |names: &Vec<&str>| names.iter().all(|&name| rows[0].cells().any(|cell| cell == name));
    let has_header_row =
        info.names.is_empty() && options.header.unwrap_or_else(|| given.as_ref().is_none_or(repeats_names));
    let mut header = info.names.clone();
    let mut start = 0;
    if has_header_row {
        let is_data = options.header.is_none() && given.is_none() && looks_like_data(&rows[0], task);
        let comment = info.comments.last().filter(|comment| comment.width() == rows[0].width());
        let may_be_header = || {
            needs_names(&rows[0])
                .with(|fault| fault.columns = Sample::new(rows, Vec::new(), None).shown_columns())
        };
        let row = if is_data { comment.ok_or_else(may_be_header)? } else { &rows[0] };
        header = row.cells().take(row.width()).map(str::to_owned).collect();
        start = usize::from(!is_data);
    }
    if start == rows.len() {
        return Err(invalid(
            "The table has a header and no nodes. If that row is a node, name the columns with names.",
        ));
    }
    let sample = Sample::new(&rows[start..], header.clone(), None);
    let columns = sample.shown_columns();
    let with_columns = |error: Error| error.with(|fault| fault.columns = columns.clone());
    let label = match &task.options.node {
        Some(column) => locate(&sample, "node", column).map_err(with_columns)?,
        None => label_column(&sample, info, task),
    };
    let names = match given {
        Some(given) => place_names(given, label, rows.iter().map(Row::len).max().unwrap_or(0)),
        None if header.is_empty() => Err(needs_names(&rows[0])),
        None => Ok(header),
    };
    let mut names = names.map_err(with_columns)?;
    names.resize(names.len().max(label + 1), String::new());
    names[label].clear();
    check_names(&names).map_err(with_columns)?;
    let is_guess = label > 0 && task.options.node.is_none() && info.format != InputFormat::Json;
    let row_word = if info.counts_rows { "row" } else { "line" };
    Ok((NodeLayout { label, names, columns, is_guess, row_word }, start))
}

fn looks_like_data(row: &Row, task: NodeTableTask<'_>) -> bool {
    let column = match &task.options.node {
        None => 0,
        Some(given) => match given.parse::<usize>() {
            Ok(position) => position.saturating_sub(1),
            Err(_) => return false,
        },
    };
    row.get(column).parse::<i64>().is_ok() || task.count_nodes([row.get(column)].into_iter()) > 0
}

/// The first column, unless another fits the graph better: JSON gives its fields in any order, and pandas and R
/// put the number of each row first, under no name.
fn label_column(sample: &Sample<'_>, info: &TableInfo, task: NodeTableTask<'_>) -> usize {
    let nodes_in = |column: usize| task.count_nodes(sample.rows.iter().map(move |row| row.get(column)));
    let first_name = sample.columns.first().and_then(|column| column.name.as_deref());
    let is_index = sample.has_names() && first_name.is_none_or(|name| name == "Unnamed: 0");
    match ["id", "node"].into_iter().find_map(|name| column_named(sample, name)) {
        Some(0) => 0,
        Some(named) if is_index || nodes_in(named) > 2 * nodes_in(0) => named,
        Some(named) if info.format == InputFormat::Json && nodes_in(named) >= nodes_in(0) => named,
        None if is_index && nodes_in(1) > nodes_in(0) => 1,
        Some(_) | None => 0,
    }
}

/// The names by column. They may include one for the labels.
fn place_names(given: Vec<&str>, label: usize, width: usize) -> Result<Vec<String>> {
    let mut names: Vec<String> = given.into_iter().map(str::to_owned).collect();
    if names.len() + 1 == width {
        names.insert(label.min(names.len()), String::new());
    } else if names.len() != width {
        let detail = format!(
            "names has {} names, and the table has {} columns beside the labels. Give one for each, \
             or an empty one to leave a column out. If the columns are split wrongly, pass delimiter.",
            names.len(),
            width.saturating_sub(1)
        );
        return Err(Error::invalid_parameter("names", detail).or_leave_out());
    }
    Ok(names)
}

fn check_names(names: &[String]) -> Result<()> {
    let names: Vec<&String> = names.iter().filter(|name| !name.is_empty()).collect();
    if names.len() > MAX_ATTRIBUTES {
        return Err(invalid(format!(
            "The table has more than {MAX_ATTRIBUTES} attributes. Leave some columns out."
        )));
    }
    match (0..names.len())
        .find(|&index| !is_attribute_name(names[index]) || names[..index].contains(&names[index]))
    {
        Some(index) => Err(invalid(format!(
            "{:?} cannot name an attribute: each needs a name of its own, of at most 255 characters. \
             Rename the columns in the file, or with names and header=true.",
            excerpt(names[index])
        ))),
        None => Ok(()),
    }
}

fn needs_names(first: &Row) -> Error {
    let detail = format!(
        "The table starts with {:?}, which is not a header. Name the columns after the labels with names, \
         as in names=class,sex. If it is a header, pass header=true.",
        excerpt(&first.joined(0..first.width()))
    );
    Error::invalid_parameter("names", detail).with_fix("Read the first row as a header", [("header", true)])
}
