//! The `nodes` of a JSON graph, as attributes.
//!
//! A node is an object with an id, a pair of an id and an object as NetworkX lists it, or a field of an object
//! by id. The list is optional, so an entry that makes no sense gets a warning and not an error.

use std::borrow::Cow;

use serde_json::value::RawValue;

use super::record::JsonFields;
use super::scan::{Scanner, parse};
use super::values::{fields_of, flatten, scalar};
use crate::error::{Error, Result};
use crate::ingest::assemble::Assembler;
use crate::ingest::node_table::NodeTableTask;
use crate::ingest::row::Row;
use crate::ingest::warnings::WarningCode;

/// The fields that may hold the label which the edges use, the likeliest first.
const ID_FIELDS: [&str; 4] = ["id", "key", "node", "name"];

/// Reads the value of the key `nodes`.
pub(super) fn read(scanner: &mut Scanner<'_>, assembler: &mut Assembler<'_>) -> Result<()> {
    let (opening, closing) = match scanner.peek()? {
        Some(b'[') => (b'[', b']'),
        Some(b'{') => (b'{', b'}'),
        _ => return scanner.skip(),
    };
    if let Some(task) = assembler.context.node_table {
        task.refuse_names()?;
    }
    let given_id = assembler.context.node_table.and_then(|task| task.options.node.as_deref());
    let id_fields = given_id.as_ref().map_or(&ID_FIELDS[..], std::slice::from_ref);
    let mut key = Vec::new();
    let mut text = Vec::new();
    let mut row = Row::default();
    let mut memory = assembler.context.hold(0)?;
    let mut is_first = true;
    scanner.take(opening)?;
    while scanner.has_next(closing, std::mem::take(&mut is_first))? {
        if opening == b'{' {
            scanner.long_value(&mut key, 0, &mut memory)?;
            scanner.take(b':')?;
        }
        let line = scanner.long_value(&mut text, key.len(), &mut memory)?;
        if as_row(&key, &text, id_fields, &mut row).is_some() {
            let values = (1..row.len()).step_by(2).map(|name| (row.get(name), row.get(name + 1)));
            assembler.attributes.set(row.get(0), values)?;
        } else {
            let finding = "Entries of \"nodes\" were left out, the first on line ";
            let example = format_args!("{line}. Each needs to be valid JSON with a field {}.", id_fields[0]);
            assembler.warnings.add_first(WarningCode::AttributesIgnored, 1, finding, example);
        }
    }
    Ok(())
}

/// Reads a table of nodes that is one object keyed by label, and says whether `fields` are that:
/// `{"a":{"role":"NUR"}}`, `{"role":{"a":"NUR"}}`, or with the option names `{"a":"NUR"}`.
pub(super) fn read_keyed(
    fields: &JsonFields,
    task: NodeTableTask<'_>,
    assembler: &mut Assembler<'_>,
) -> Result<bool> {
    let is_object = |value: &RawValue| value.get().starts_with('{');
    let keys = fields.iter().map(|(key, _)| key.as_str());
    if task.options.node.is_some() || keys.clone().any(|key| ["id", "node"].contains(&key)) {
        return Ok(false);
    }
    let nodes = task.count_nodes(keys);
    let are_objects = fields.iter().all(|(_, value)| is_object(value));
    let mut values: Vec<[Cow<'_, str>; 3]> = Vec::new();
    if are_objects {
        task.refuse_names()?;
        for (key, object) in fields {
            for (inner, value) in fields_of(object.get().as_bytes(), 1)? {
                values.push(if nodes > 0 {
                    [key.into(), inner, scalar(value)]
                } else {
                    [inner, key.into(), scalar(value)]
                });
            }
        }
        // pandas keys each column by the numbers of the rows, where the labels are a column of their own.
        let first_column = values.iter().take_while(|[_, name, _]| *name == values[0][1]);
        let in_column = task.count_nodes(first_column.clone().map(|[.., value]| &**value));
        if nodes == 0 && in_column >= task.count_nodes(first_column.map(|[label, ..]| &**label)) {
            return Ok(false);
        }
    } else if 2 * nodes > fields.len() || (nodes > 0 && task.options.names.is_some()) {
        let advice = "The JSON gives each label one value. Name that attribute, as in names=role.";
        let name = task.options.names.as_deref().filter(|name| !name.contains(','));
        let name = name.ok_or_else(|| Error::invalid_parameter("names", advice))?;
        values.extend(fields.iter().map(|(key, value)| [key.into(), name.into(), scalar(value)]));
    } else {
        return Ok(false);
    }
    let is_text = |value: &&[Cow<'_, str>; 3]| {
        !value[0].trim().is_empty() && !value.iter().any(|text| text.contains('\0'))
    };
    for [label, name, value] in values.iter().filter(is_text) {
        assembler.attributes.set(label.trim(), [(name.trim(), value.trim())])?;
    }
    let detail = "Values with an empty label, or with text that is not valid, were left out.";
    assembler.warnings.add(
        WarningCode::AttributesIgnored,
        (values.len() - values.iter().filter(is_text).count()) as u64,
        detail,
    );
    Ok(true)
}

/// Fills `row` with the node's label and then each name and value. `key` is empty in a list.
fn as_row(key: &[u8], entry: &[u8], id_fields: &[&str], row: &mut Row) -> Option<()> {
    row.start(0);
    let (id, object): (Option<&RawValue>, &[u8]) = match entry.first() {
        Some(b'{') => (parse(key, 0).ok(), entry),
        Some(b'[') => parse::<(&RawValue, &RawValue)>(entry, 0)
            .ok()
            .map(|(id, object)| (Some(id), object.get().as_bytes()))?,
        // A bare label has no attributes.
        _ => return Some(()),
    };
    let mut cells = flatten(0, fields_of(object, 0).ok()?).ok()?;
    let position = || id_fields.iter().find_map(|&field| cells.iter().position(|(name, _)| name == field));
    let label = match id {
        Some(id) => id,
        None => cells.remove(position()?).1,
    };
    row.push(&scalar(label));
    cells.into_iter().flat_map(|(name, value)| [name, scalar(value)]).for_each(|text| row.push(&text));
    (!row.get(0).is_empty() && !row.cells().any(|text| text.contains('\0'))).then_some(())
}
