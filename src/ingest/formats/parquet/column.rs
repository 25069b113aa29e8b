//! One column of a row group, some rows at a time.

use std::fs::File;
use std::ops::Range;
use std::sync::Arc;

use parquet::basic::{ConvertedType, Encoding, LogicalType, TimeUnit, Type};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use parquet::data_type::{ByteArray, DataType};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::serialized_reader::SerializedPageReader;

use super::pages::{self, damaged_parquet};
use crate::error::Result;
use crate::ingest::context::{MemoryHold, ReadContext};
use crate::ingest::errors::catch_panic;
use crate::ingest::formats::typed::{Interpretation, SECOND, TypedValue};
use crate::ingest::row::Row;

pub(super) struct ParquetColumn<'a> {
    reader: ColumnReader,
    kind: ColumnKind,
    /// The definition level of a value that is not null.
    present: i16,
    levels: [Vec<i16>; 2],
    memory: Arc<MemoryHold<'a>>,
}

#[derive(Clone, Copy)]
pub(super) struct ColumnKind {
    pub interpretation: Interpretation,
    is_unsigned: bool,
    pub is_list: bool,
    pub has_dictionary: bool,
}

/// Some rows of a column.
pub(super) struct ColumnSlice<'a> {
    pub kind: ColumnKind,
    values: StoredValues,
    /// Where each row's values end. Empty if each row has one.
    ends: Vec<usize>,
    /// Strings point into their pages, which must stay reserved.
    _memory: Arc<MemoryHold<'a>>,
}

enum StoredValues {
    Whole(Vec<i64>),
    Wide(Vec<i128>),
    Single(Vec<f32>),
    Double(Vec<f64>),
    Bytes(Vec<ByteArray>),
}

impl<'a> ParquetColumn<'a> {
    /// `rows_at_once` are the most rows of it that are in memory together.
    pub fn open(
        file: &Arc<File>,
        chunk: &ColumnChunkMetaData,
        [rows, rows_at_once]: [usize; 2],
        depth: usize,
        context: &'a ReadContext<'a>,
    ) -> Result<Self> {
        let memory =
            Arc::new(context.hold(pages::check_sizes(file, chunk, [rows, rows_at_once], depth, context)?)?);
        let column = chunk.column_descr_ptr();
        let present = chunk.column_descr().max_def_level();
        let pages =
            catch_panic("Parquet", || SerializedPageReader::new(Arc::clone(file), chunk, rows, None))?;
        let kind = ColumnKind::of(chunk);
        let levels = usize::from(present > 0) + usize::from(kind.is_list);
        let reader = get_column_reader(column, Box::new(pages::CheckedPages { pages, levels }));
        Ok(Self { reader, kind, present, levels: Default::default(), memory })
    }

    /// Reads the next `rows`.
    pub fn read(&mut self, rows: usize) -> Result<ColumnSlice<'a>> {
        let levels = &mut self.levels;
        let is_unsigned = self.kind.is_unsigned;
        let values = match &mut self.reader {
            ColumnReader::BoolColumnReader(reader) => {
                StoredValues::Whole(read(reader, rows, levels)?.into_iter().map(i64::from).collect())
            }
            ColumnReader::Int32ColumnReader(reader) => {
                let widen =
                    |number: i32| if is_unsigned { (number as u32).into() } else { i64::from(number) };
                StoredValues::Whole(read(reader, rows, levels)?.into_iter().map(widen).collect())
            }
            ColumnReader::Int64ColumnReader(reader) => match read(reader, rows, levels)? {
                numbers if is_unsigned && numbers.iter().any(|&number| number < 0) => {
                    StoredValues::Wide(numbers.into_iter().map(|number| (number as u64).into()).collect())
                }
                numbers => StoredValues::Whole(numbers),
            },
            ColumnReader::Int96ColumnReader(reader) => {
                const JULIAN_1970: i128 = 2_440_588;
                let times = read(reader, rows, levels)?.into_iter().map(|time| {
                    let [low, high, day] = [0, 1, 2].map(|word| i128::from(time.data()[word]));
                    (day - JULIAN_1970) * 86_400 * SECOND + (high << 32 | low)
                });
                StoredValues::Wide(times.collect())
            }
            ColumnReader::FloatColumnReader(reader) => StoredValues::Single(read(reader, rows, levels)?),
            ColumnReader::DoubleColumnReader(reader) => StoredValues::Double(read(reader, rows, levels)?),
            ColumnReader::ByteArrayColumnReader(reader) => StoredValues::Bytes(read(reader, rows, levels)?),
            ColumnReader::FixedLenByteArrayColumnReader(reader) => {
                StoredValues::Bytes(read(reader, rows, levels)?.into_iter().map(ByteArray::from).collect())
            }
        };
        Ok(ColumnSlice { kind: self.kind, values, ends: self.row_ends(), _memory: Arc::clone(&self.memory) })
    }

    /// See [`ColumnSlice::ends`]. A repetition level of 0 starts a row.
    fn row_ends(&self) -> Vec<usize> {
        let [definitions, repetitions] = &self.levels;
        let mut ends = Vec::new();
        let mut values = 0;
        if self.kind.is_list
            || definitions.iter().fold(false, |has_null, &level| has_null | (level != self.present))
        {
            for (index, &level) in definitions.iter().enumerate() {
                values += usize::from(level == self.present);
                ends.extend(repetitions.get(index + 1).is_none_or(|&next| next == 0).then_some(values));
            }
        }
        ends
    }
}

/// The values of the next `rows` that are not null. `levels` get those of definition and repetition.
fn read<T: DataType>(
    reader: &mut ColumnReaderImpl<T>,
    rows: usize,
    levels: &mut [Vec<i16>; 2],
) -> Result<Vec<T::T>> {
    levels.iter_mut().for_each(Vec::clear);
    let [definitions, repetitions] = levels;
    let mut values = Vec::with_capacity(rows);
    let (read, ..) = catch_panic("Parquet", || {
        reader.read_records(rows, Some(definitions), Some(repetitions), &mut values)
    })?;
    if read == rows { Ok(values) } else { Err(damaged_parquet("a column has fewer rows than it states")) }
}

impl ColumnSlice<'_> {
    #[inline(always)]
    fn range(&self, row: usize) -> Range<usize> {
        match self.ends.get(row) {
            Some(&end) => row.checked_sub(1).map_or(0, |before| self.ends[before])..end,
            None => row..row + 1,
        }
    }

    #[inline(always)]
    fn value(&self, index: usize) -> TypedValue<'_> {
        let value = match &self.values {
            StoredValues::Whole(all) => all.get(index).map(|&number| TypedValue::Whole(number.into())),
            StoredValues::Wide(all) => all.get(index).copied().map(TypedValue::Whole),
            StoredValues::Single(all) => all.get(index).copied().map(TypedValue::Single),
            StoredValues::Double(all) => all.get(index).copied().map(TypedValue::Double),
            StoredValues::Bytes(all) => all.get(index).map(|bytes| TypedValue::Bytes(bytes.data())),
        };
        value.unwrap_or(TypedValue::Null)
    }

    /// The value of a row, in a column that has no lists.
    #[inline(always)]
    pub fn get(&self, row: usize) -> TypedValue<'_> {
        self.range(row).next().map_or(TypedValue::Null, |index| self.value(index))
    }

    /// Adds the cell of `row` to `cells`.
    pub fn push(&self, row: usize, cells: &mut Row) {
        match self.kind {
            ColumnKind { is_list: false, interpretation, .. } => interpretation.push(self.get(row), cells),
            ColumnKind { interpretation, .. } => cells
                .push_list(self.range(row), |index, members| interpretation.push(self.value(index), members)),
        }
    }
}

impl ColumnKind {
    fn of(chunk: &ColumnChunkMetaData) -> Self {
        let column = chunk.column_descr();
        let nanoseconds = |unit: &TimeUnit| match unit {
            TimeUnit::MILLIS => 1_000_000,
            TimeUnit::MICROS => 1_000,
            TimeUnit::NANOS => 1,
        };
        let instant = |unit, is_local| Interpretation::Instant { unit, is_local };
        let interpretation = match (column.logical_type_ref(), column.converted_type()) {
            _ if column.physical_type() == Type::INT96 => instant(1, true),
            (Some(LogicalType::Timestamp(time)), _) => {
                instant(nanoseconds(&time.unit), !time.is_adjusted_to_u_t_c)
            }
            (Some(LogicalType::Time(time)), _) => Interpretation::Length(nanoseconds(&time.unit)),
            (Some(LogicalType::Uuid), _) => Interpretation::Uuid,
            (_, ConvertedType::DATE) => instant(86_400 * SECOND, true),
            (_, ConvertedType::TIMESTAMP_MILLIS) => instant(1_000_000, false),
            (_, ConvertedType::TIMESTAMP_MICROS) => instant(1_000, false),
            (_, ConvertedType::DECIMAL) => Interpretation::Decimal(column.type_scale()),
            (_, ConvertedType::UTF8 | ConvertedType::ENUM | ConvertedType::JSON) => Interpretation::Text,
            _ => Interpretation::Plain,
        };
        let is_unsigned = matches!(column.converted_type(), ConvertedType::UINT_32 | ConvertedType::UINT_64);
        let has_dictionary = chunk
            .encodings()
            .any(|encoding| matches!(encoding, Encoding::RLE_DICTIONARY | Encoding::PLAIN_DICTIONARY));
        Self { interpretation, is_unsigned, is_list: column.max_rep_level() > 0, has_dictionary }
    }
}
