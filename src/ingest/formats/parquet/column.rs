//! One column of a row group, as the text of cells.

use std::fs::File;
use std::sync::Arc;

use jiff::Timestamp;
use parquet::basic::{ConvertedType, LogicalType, TimeUnit};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use parquet::data_type::DataType;
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::serialized_reader::SerializedPageReader;
use parquet::schema::types::ColumnDescriptor;

use super::pages::{self, damaged_parquet};
use crate::error::Result;
use crate::ingest::context::{MemoryHold, ReadContext};
use crate::ingest::errors::catch_panic;
use crate::ingest::row::Row;

const SECOND: i128 = 1_000_000_000;
/// The values of one batch, as the library and as this reader hold them.
const BATCH_BYTES: u64 = 1 << 15;

/// What a stored number or string of bytes stands for.
#[derive(Clone, Copy, PartialEq)]
enum Interpretation {
    Plain,
    Unsigned,
    /// With this many decimal places.
    Decimal(i32),
    /// A count of this many nanoseconds, since 1970 or since midnight.
    Instant(i128),
    TimeOfDay(i128),
    Uuid,
}

enum ParquetValue {
    Whole(i128),
    Single(f32),
    Double(f64),
    Bytes(parquet::data_type::ByteArray),
}

pub(super) struct ParquetColumn<'a> {
    reader: ColumnReader,
    interpretation: Interpretation,
    /// The definition level of a value that is not null.
    present: i16,
    /// The values of the current batch, last row first.
    values: Vec<Option<ParquetValue>>,
    _pages: MemoryHold<'a>,
}

impl<'a> ParquetColumn<'a> {
    pub fn open(
        file: &Arc<File>,
        chunk: &ColumnChunkMetaData,
        rows: usize,
        depth: usize,
        context: &'a ReadContext<'a>,
    ) -> Result<Self> {
        let _pages = context.hold(BATCH_BYTES + pages::check_sizes(file, chunk, depth, context)?)?;
        let (column, present) = (chunk.column_descr_ptr(), chunk.column_descr().max_def_level());
        let pages =
            catch_panic("Parquet", || SerializedPageReader::new(Arc::clone(file), chunk, rows, None))?;
        let interpretation = Interpretation::of(&column);
        let reader =
            get_column_reader(column, Box::new(pages::CheckedPages { pages, has_levels: present > 0 }));
        Ok(Self { reader, interpretation, present, values: Vec::new(), _pages })
    }

    /// Reads the next `rows` values.
    pub fn advance(&mut self, rows: usize) -> Result<()> {
        let (present, is_unsigned) = (self.present, self.interpretation == Interpretation::Unsigned);
        self.values = match &mut self.reader {
            ColumnReader::BoolColumnReader(reader) => {
                batch(reader, rows, present, |flag| ParquetValue::Whole(flag.into()))
            }
            ColumnReader::Int32ColumnReader(reader) => batch(reader, rows, present, |number| {
                ParquetValue::Whole(if is_unsigned { (number as u32).into() } else { number.into() })
            }),
            ColumnReader::Int64ColumnReader(reader) => batch(reader, rows, present, |number| {
                ParquetValue::Whole(if is_unsigned { (number as u64).into() } else { number.into() })
            }),
            ColumnReader::Int96ColumnReader(reader) => batch(reader, rows, present, |time| {
                const JULIAN_1970: i128 = 2_440_588;
                let [low, high, day] = [0, 1, 2].map(|word| i128::from(time.data()[word]));
                ParquetValue::Whole((day - JULIAN_1970) * 86_400 * SECOND + (high << 32 | low))
            }),
            ColumnReader::FloatColumnReader(reader) => batch(reader, rows, present, ParquetValue::Single),
            ColumnReader::DoubleColumnReader(reader) => batch(reader, rows, present, ParquetValue::Double),
            ColumnReader::ByteArrayColumnReader(reader) => batch(reader, rows, present, ParquetValue::Bytes),
            ColumnReader::FixedLenByteArrayColumnReader(reader) => {
                batch(reader, rows, present, |bytes| ParquetValue::Bytes(bytes.into()))
            }
        }?;
        Ok(())
    }

    pub fn push_next(&mut self, row: &mut Row) {
        match (self.values.pop().flatten(), self.interpretation) {
            (Some(ParquetValue::Whole(number)), interpretation) => push_whole(row, number, interpretation),
            (Some(ParquetValue::Single(number)), _) if !number.is_nan() => match number.fract() {
                // The shortest digits that identify a large float are not its value.
                0.0 => row.push_value(f64::from(number)),
                _ => row.push_value(number),
            },
            (Some(ParquetValue::Double(number)), _) if !number.is_nan() => row.push_value(number),
            (Some(ParquetValue::Bytes(bytes)), Interpretation::Decimal(_)) if bytes.len() <= 16 => {
                let sign = bytes.data().first().map_or(0, |&first| i128::from(first as i8 >> 7));
                push_whole(
                    row,
                    bytes.data().iter().fold(sign, |number, &byte| number << 8 | i128::from(byte)),
                    self.interpretation,
                );
            }
            (Some(ParquetValue::Bytes(bytes)), Interpretation::Uuid) if bytes.len() == 16 => {
                let hex: String = bytes.data().iter().map(|byte| format!("{byte:02x}")).collect();
                row.push(&[&hex[..8], &hex[8..12], &hex[12..16], &hex[16..20], &hex[20..]].join("-"));
            }
            (Some(ParquetValue::Bytes(bytes)), _) => row.push_bytes(bytes.data()),
            _ => row.push(""),
        }
    }
}

/// The next `rows` values of a column, last row first.
fn batch<T: DataType>(
    reader: &mut ColumnReaderImpl<T>,
    rows: usize,
    present: i16,
    convert: impl Fn(T::T) -> ParquetValue,
) -> Result<Vec<Option<ParquetValue>>> {
    let (mut levels, mut values) = (Vec::new(), Vec::new());
    let (read, ..) =
        catch_panic("Parquet", || reader.read_records(rows, Some(&mut levels), None, &mut values))?;
    if read != rows {
        return Err(damaged_parquet("a column has fewer rows than it states"));
    }
    let is_null = |row: usize| levels.get(row).is_some_and(|&level| level < present);
    Ok((0..rows).rev().map(|row| if is_null(row) { None } else { values.pop().map(&convert) }).collect())
}

fn push_whole(row: &mut Row, number: i128, interpretation: Interpretation) {
    match interpretation {
        Interpretation::Decimal(places) if places != 0 => {
            row.push_value(format_args!("{number}e{}", -i64::from(places)))
        }
        Interpretation::Instant(unit) => {
            match number.checked_mul(unit).filter(|nanos| nanos.abs() < 250_000_000_000 * SECOND) {
                Some(nanos) => row.push_value(Timestamp::from_nanosecond(nanos).unwrap_or_default()),
                None => row.push("a date out of range"),
            }
        }
        Interpretation::TimeOfDay(unit) => {
            let (seconds, nanos) = (number * unit / SECOND, number * unit % SECOND);
            row.push_value(format_args!(
                "{:02}:{:02}:{:02}.{nanos:09}",
                seconds / 3600,
                seconds / 60 % 60,
                seconds % 60
            ));
        }
        _ => row.push(itoa::Buffer::new().format(number)),
    }
}

impl Interpretation {
    fn of(column: &ColumnDescriptor) -> Self {
        let nanoseconds = |unit: &TimeUnit| match unit {
            TimeUnit::MILLIS => 1_000_000,
            TimeUnit::MICROS => 1_000,
            TimeUnit::NANOS => 1,
        };
        match (column.logical_type_ref(), column.converted_type()) {
            _ if column.physical_type() == parquet::basic::Type::INT96 => Self::Instant(1),
            (Some(LogicalType::Timestamp(time)), _) => Self::Instant(nanoseconds(&time.unit)),
            (Some(LogicalType::Time(time)), _) => Self::TimeOfDay(nanoseconds(&time.unit)),
            (Some(LogicalType::Uuid), _) => Self::Uuid,
            (_, ConvertedType::DATE) => Self::Instant(86_400 * SECOND),
            (_, ConvertedType::TIMESTAMP_MILLIS) => Self::Instant(1_000_000),
            (_, ConvertedType::TIMESTAMP_MICROS) => Self::Instant(1_000),
            (_, ConvertedType::DECIMAL) => Self::Decimal(column.type_scale()),
            (_, ConvertedType::UINT_32 | ConvertedType::UINT_64) => Self::Unsigned,
            _ => Self::Plain,
        }
    }
}
