//! The arrays of a batch as the text of cells. Each field of a struct is a column of its own.

use arrow_array::cast::AsArray;
use arrow_array::{Array, OffsetSizeTrait};
use arrow_buffer::{ArrowNativeType, ScalarBuffer, i256};
use arrow_schema::{DataType, Fields, TimeUnit};

use crate::error::excerpt;
use crate::ingest::formats::typed::{Interpretation, SECOND, TypedValue};
use crate::ingest::row::Row;

/// Adds the value at an index to a row.
type CellWriter<'v> = Box<dyn Fn(usize, &mut Row) + 'v>;

/// The name of each column, in the order of [`writers`].
pub(super) fn names(fields: &Fields, prefix: &str) -> Vec<String> {
    let names = fields.iter().flat_map(|field| match field.data_type() {
        DataType::Struct(inner) => names(inner, &format!("{prefix}{}.", excerpt(field.name()))),
        _ => vec![format!("{prefix}{}", field.name())],
    });
    names.collect()
}

pub(super) fn writers(array: &dyn Array) -> Vec<CellWriter<'_>> {
    let writers = match array.as_struct_opt() {
        Some(fields) => fields.columns().iter().flat_map(|field| writers(field)).collect(),
        None => vec![writer(array).unwrap_or_else(|| Box::new(|_, row| row.push("")))],
    };
    writers.into_iter().map(|write| unless_null(array, write)).collect()
}

fn unless_null<'v>(array: &'v dyn Array, write: CellWriter<'v>) -> CellWriter<'v> {
    match array.nulls() {
        Some(nulls) => {
            Box::new(move |index, row| if nulls.is_null(index) { row.push("") } else { write(index, row) })
        }
        None => write,
    }
}

/// `None` for a type that holds neither nodes nor times.
fn writer(array: &dyn Array) -> Option<CellWriter<'_>> {
    use Interpretation::{Decimal, Instant, Length, Plain, Text};
    let nanoseconds = |unit: &TimeUnit| match unit {
        TimeUnit::Second => SECOND,
        TimeUnit::Millisecond => 1_000_000,
        TimeUnit::Microsecond => 1_000,
        TimeUnit::Nanosecond => 1,
    };
    Some(match array.data_type() {
        DataType::Boolean => typed(Plain, |index| TypedValue::Whole(array.as_boolean().value(index).into())),
        DataType::Float32 => numbers(array, Plain, TypedValue::Single),
        DataType::Float64 => numbers(array, Plain, TypedValue::Double),
        DataType::Date32 => whole(array, Instant { unit: 86_400 * SECOND, is_local: true })?,
        DataType::Date64 => whole(array, Instant { unit: 1_000_000, is_local: true })?,
        DataType::Timestamp(unit, zone) => {
            whole(array, Instant { unit: nanoseconds(unit), is_local: zone.is_none() })?
        }
        DataType::Time32(unit) | DataType::Time64(unit) | DataType::Duration(unit) => {
            whole(array, Length(nanoseconds(unit)))?
        }
        DataType::Decimal32(_, places)
        | DataType::Decimal64(_, places)
        | DataType::Decimal128(_, places)
        | DataType::Decimal256(_, places) => whole(array, Decimal((*places).into()))?,
        DataType::Utf8 => {
            typed(Text, |index| TypedValue::Bytes(array.as_string::<i32>().value(index).as_bytes()))
        }
        DataType::LargeUtf8 => {
            typed(Text, |index| TypedValue::Bytes(array.as_string::<i64>().value(index).as_bytes()))
        }
        DataType::Utf8View => {
            typed(Text, |index| TypedValue::Bytes(array.as_string_view().value(index).as_bytes()))
        }
        DataType::Binary => typed(Plain, |index| TypedValue::Bytes(array.as_binary::<i32>().value(index))),
        DataType::LargeBinary => {
            typed(Plain, |index| TypedValue::Bytes(array.as_binary::<i64>().value(index)))
        }
        DataType::BinaryView => typed(Plain, |index| TypedValue::Bytes(array.as_binary_view().value(index))),
        DataType::FixedSizeBinary(_) => {
            typed(Plain, |index| TypedValue::Bytes(array.as_fixed_size_binary().value(index)))
        }
        DataType::List(_) => lists::<i32>(array)?,
        DataType::LargeList(_) => lists::<i64>(array)?,
        DataType::Dictionary(..) => {
            let dictionary = array.as_any_dictionary_opt()?;
            let keys = dictionary.keys();
            let values = dictionary.values();
            let key = whole_numbers(keys)?;
            let write = unless_null(values, writer(values)?);
            Box::new(move |index, row| {
                match key(index).and_then(|key| usize::try_from(key).ok()).filter(|&key| key < values.len()) {
                    Some(key) => write(key, row),
                    None => row.push(""),
                }
            })
        }
        other if other.is_integer() => whole(array, Plain)?,
        _ => return None,
    })
}

fn typed<'v>(interpretation: Interpretation, value: impl Fn(usize) -> TypedValue<'v> + 'v) -> CellWriter<'v> {
    Box::new(move |index, row| interpretation.push(value(index), row))
}

fn numbers<T: ArrowNativeType>(
    array: &dyn Array,
    interpretation: Interpretation,
    value: fn(T) -> TypedValue<'static>,
) -> CellWriter<'static> {
    let values = values::<T>(array);
    typed(interpretation, move |index| value(values[index]))
}

fn whole(array: &dyn Array, interpretation: Interpretation) -> Option<CellWriter<'static>> {
    let number = whole_numbers(array)?;
    Some(typed(interpretation, move |index| number(index).map_or(TypedValue::Null, TypedValue::Whole)))
}

/// The values of any type that is stored as whole numbers, where they fit 128 bits.
fn whole_numbers(array: &dyn Array) -> Option<Box<dyn Fn(usize) -> Option<i128>>> {
    fn of<T: ArrowNativeType + Into<i128>>(array: &dyn Array) -> Box<dyn Fn(usize) -> Option<i128>> {
        let values = values::<T>(array);
        Box::new(move |index| Some(values[index].into()))
    }
    Some(match (array.data_type().primitive_width()?, array.data_type().is_unsigned_integer()) {
        (1, false) => of::<i8>(array),
        (2, false) => of::<i16>(array),
        (4, false) => of::<i32>(array),
        (8, false) => of::<i64>(array),
        (1, true) => of::<u8>(array),
        (2, true) => of::<u16>(array),
        (4, true) => of::<u32>(array),
        (8, true) => of::<u64>(array),
        (16, _) => of::<i128>(array),
        _ => {
            let values = values::<i256>(array);
            Box::new(move |index| values[index].to_i128())
        }
    })
}

fn values<T: ArrowNativeType>(array: &dyn Array) -> ScalarBuffer<T> {
    let data = array.to_data();
    ScalarBuffer::new(data.buffers()[0].clone(), data.offset(), data.len())
}

/// Lists of labels. Lists of measurements, or of lists, are no nodes.
fn lists<Offset: OffsetSizeTrait>(array: &dyn Array) -> Option<CellWriter<'_>> {
    let lists = array.as_list_opt::<Offset>()?;
    let members = Some(lists.values())
        .filter(|members| !members.data_type().is_floating() && !members.data_type().is_nested())?;
    let write = unless_null(members, writer(members)?);
    let offsets = lists.value_offsets();
    Some(Box::new(move |index, row| {
        row.push_list(offsets[index].as_usize()..offsets[index + 1].as_usize(), &write)
    }))
}
