//! From an Arrow array to the cells that the reader's sink takes.

use std::borrow::Cow;

use arrow_array::Array;
use arrow_array::cast::AsArray;
use arrow_array::types::{
    Decimal32Type, Decimal64Type, Decimal128Type, Decimal256Type, DecimalType, Float16Type,
    Float32Type, Float64Type, Int64Type, IntervalDayTimeType, IntervalMonthDayNanoType, UInt64Type,
};
use arrow_schema::{DataType, Field, IntervalUnit, TimeUnit};
use tgraph_api::tgraph_core::io::{Cells, Period};

const SECONDS_PER_DAY: i64 = 86_400;

/// A constructor of [`Cells`] for ticks.
type Counting = for<'t> fn(&'t [i64], u8) -> Cells<'t>;

const NUMBERS: Counting = |ticks, places| Cells::decimals(ticks, places);
const INSTANTS: Counting = |ticks, places| Cells::dates(ticks, places);
const LOCAL_DATES: Counting = |ticks, places| Cells::local_dates(ticks, places);
const SECONDS: Counting = |ticks, places| Cells::seconds(ticks, places);

/// What a column's metadata adds to its type.
#[derive(Clone, Copy, Default)]
pub(crate) enum Extension {
    #[default]
    None,
    /// Its texts are decimals.
    Numerals,
    Uuid,
    /// Of an unknown frequency if there is none.
    Periods(Option<Period>),
}

impl Extension {
    pub(crate) fn of(field: &Field) -> Self {
        match field.extension_type_name() {
            Some("arrow.uuid") => Self::Uuid,
            Some(Period::EXTENSION) => Self::Periods(
                field
                    .extension_type_metadata()
                    .and_then(Period::of_metadata),
            ),
            _ => Self::None,
        }
    }
}

enum Values<'a> {
    Unused,
    Ticks(Cow<'a, [i64]>, u8, Counting),
    Floats(Cow<'a, [f64]>),
    Texts(Vec<&'a str>),
    /// Text that is not in the array as it is read.
    Written(Vec<String>),
}

/// One column of a batch, borrowed where Arrow's layout is the sink's.
pub(crate) struct Column<'a> {
    values: Values<'a>,
    present: Option<Vec<bool>>,
    is_numerals: bool,
}

impl<'a> Column<'a> {
    pub(crate) const UNUSED: Self = Self {
        values: Values::Unused,
        present: None,
        is_numerals: false,
    };

    /// The error says what the array holds, if that can have no role.
    pub(crate) fn of(array: &'a dyn Array, extension: Extension) -> Result<Self, String> {
        let values = match (extension, array.as_fixed_size_binary_opt()) {
            (Extension::Uuid, Some(uuids)) => {
                Values::Written((0..array.len()).map(|row| uuid(uuids.value(row))).collect())
            }
            (Extension::Periods(period), _) => {
                let (period, numbers) = (period.zip(array.as_primitive_opt::<Int64Type>()))
                    .ok_or("periods of an unknown frequency")?;
                let starts = numbers.values().iter().map(|&number| period.start(number));
                Values::Ticks(starts.collect(), period.places(), LOCAL_DATES)
            }
            _ => values(array)?,
        };
        let nulls = array.logical_nulls().filter(|nulls| nulls.null_count() > 0);
        Ok(Self {
            values,
            is_numerals: matches!(extension, Extension::Numerals)
                || matches!(kind(array.data_type()).0, "decimal" | "int"),
            present: nulls.map(|nulls| nulls.iter().collect()),
        })
    }

    /// Makes durations plain numbers of seconds, if `wanted`.
    pub(crate) fn counted_if(mut self, wanted: bool) -> Self {
        if wanted && let Values::Ticks(_, _, counting) = &mut self.values {
            *counting = NUMBERS;
        }
        self
    }

    /// What [`cells`](Self::cells) must borrow beside the column.
    pub(crate) fn written(&self) -> Vec<&str> {
        match &self.values {
            Values::Written(texts) => texts.iter().map(String::as_str).collect(),
            _ => Vec::new(),
        }
    }

    pub(crate) fn cells<'b>(&'b self, written: &'b [&'b str]) -> Cells<'b> {
        let cells = match &self.values {
            Values::Unused => Cells::unused(),
            Values::Ticks(ticks, places, counting) => counting(ticks, *places),
            Values::Floats(numbers) => Cells::floats(numbers),
            Values::Texts(texts) if self.is_numerals => Cells::numerals(texts),
            Values::Texts(texts) => Cells::texts(texts),
            Values::Written(_) if self.is_numerals => Cells::numerals(written),
            Values::Written(_) => Cells::texts(written),
        };
        (self.present.as_ref()).map_or(cells, |present| cells.with_present(present))
    }
}

fn values(array: &dyn Array) -> Result<Values<'_>, String> {
    macro_rules! widened {
        ($native:ty) => {{
            let data = array.to_data();
            let numbers = &data.buffer::<$native>(0)[..array.len()];
            numbers
                .iter()
                .map(|&number| i64::from(number))
                .collect::<Vec<_>>()
        }};
    }
    let whole = |numbers: Vec<i64>| Values::Ticks(numbers.into(), 0, NUMBERS);
    let ticks =
        |unit: &TimeUnit, counting| Values::Ticks(widened!(i64).into(), places(*unit), counting);
    Ok(match array.data_type() {
        DataType::Int64 => {
            let numbers: &[i64] = array.as_primitive::<Int64Type>().values();
            Values::Ticks(numbers.into(), 0, NUMBERS)
        }
        DataType::Int8 => whole(widened!(i8)),
        DataType::Int16 => whole(widened!(i16)),
        DataType::Int32 => whole(widened!(i32)),
        DataType::UInt8 => whole(widened!(u8)),
        DataType::UInt16 => whole(widened!(u16)),
        DataType::UInt32 => whole(widened!(u32)),
        DataType::UInt64 => {
            let numbers = array.as_primitive::<UInt64Type>().values().iter();
            let fitting: Result<_, _> = numbers
                .clone()
                .map(|&number| i64::try_from(number))
                .collect();
            fitting.map_or_else(
                |_| Values::Written(numbers.map(u64::to_string).collect()),
                whole,
            )
        }
        DataType::Float64 => {
            let numbers: &[f64] = array.as_primitive::<Float64Type>().values();
            Values::Floats(numbers.into())
        }
        DataType::Float32 => {
            let numbers = array.as_primitive::<Float32Type>().values().iter();
            Values::Floats(numbers.map(|&number| shortest(number)).collect())
        }
        DataType::Float16 => {
            let numbers = array.as_primitive::<Float16Type>().values().iter();
            Values::Floats(numbers.map(|number| number.to_f64()).collect())
        }
        DataType::Decimal32(..) => decimals::<Decimal32Type>(array),
        DataType::Decimal64(..) => decimals::<Decimal64Type>(array),
        DataType::Decimal128(..) => decimals::<Decimal128Type>(array),
        DataType::Decimal256(..) => decimals::<Decimal256Type>(array),
        DataType::Timestamp(unit, Some(_)) => ticks(unit, INSTANTS),
        DataType::Timestamp(unit, None) => ticks(unit, LOCAL_DATES),
        DataType::Date64 => ticks(&TimeUnit::Millisecond, LOCAL_DATES),
        DataType::Date32 => {
            // The extremes stay extremes, which mean infinity.
            let is_infinite = |day: i64| day.abs() >= i32::MAX.into();
            let start = |day: i64| {
                if is_infinite(day) {
                    day.signum() * i64::MAX
                } else {
                    day * SECONDS_PER_DAY
                }
            };
            Values::Ticks(
                widened!(i32).into_iter().map(start).collect(),
                0,
                LOCAL_DATES,
            )
        }
        DataType::Interval(unit) => intervals(array, *unit)?,
        DataType::Duration(unit) | DataType::Time64(unit) => ticks(unit, SECONDS),
        DataType::Time32(unit) => Values::Ticks(widened!(i32).into(), places(*unit), SECONDS),
        DataType::Boolean => {
            let word = |holds| if holds { "true" } else { "false" };
            Values::Texts(array.as_boolean().values().iter().map(word).collect())
        }
        DataType::Utf8 => texts(array.as_string::<i32>().iter()),
        DataType::LargeUtf8 => texts(array.as_string::<i64>().iter()),
        DataType::Utf8View => texts(array.as_string_view().iter()),
        DataType::Binary => binary(array.as_binary::<i32>().iter()),
        DataType::LargeBinary => binary(array.as_binary::<i64>().iter()),
        DataType::BinaryView => binary(array.as_binary_view().iter()),
        DataType::FixedSizeBinary(_) => binary(array.as_fixed_size_binary().iter()),
        DataType::Null => Values::Texts(vec![""; array.len()]),
        DataType::Dictionary(..) => looked_up(array)?,
        other => return Err(other.to_string()),
    })
}

/// As a label, a decimal keeps its zeros, and so matches the caller's own `Decimal`.
fn decimals<T: DecimalType>(array: &dyn Array) -> Values<'static> {
    let numbers = array.as_primitive::<T>();
    Values::Written(
        (0..array.len())
            .map(|row| numbers.value_as_string(row))
            .collect(),
    )
}

/// The lengths of SQL's intervals, in which a day is 24 hours.
fn intervals(array: &dyn Array, unit: IntervalUnit) -> Result<Values<'static>, String> {
    let length = |days: i32, nanoseconds: i64| {
        let days = i64::from(days).checked_mul(SECONDS_PER_DAY * 1_000_000_000);
        (days.and_then(|days| days.checked_add(nanoseconds))).ok_or("intervals of over 292 years")
    };
    let months = "intervals of months, which have no fixed length";
    let lengths: Result<_, &str> = match unit {
        IntervalUnit::YearMonth => Err(months),
        IntervalUnit::DayTime => (array.as_primitive::<IntervalDayTimeType>().iter())
            .map(Option::unwrap_or_default)
            .map(|it| length(it.days, i64::from(it.milliseconds) * 1_000_000))
            .collect(),
        IntervalUnit::MonthDayNano => (array.as_primitive::<IntervalMonthDayNanoType>().iter())
            .map(Option::unwrap_or_default)
            .map(|it| {
                if it.months == 0 {
                    length(it.days, it.nanoseconds)
                } else {
                    Err(months)
                }
            })
            .collect(),
    };
    Ok(Values::Ticks(lengths?, 9, SECONDS))
}

fn uuid(bytes: &[u8]) -> String {
    let number = u128::from_be_bytes(bytes.try_into().unwrap_or_default());
    let mut text = format!("{number:032x}");
    for at in [20, 16, 12, 8] {
        text.insert(at, '-');
    }
    text
}

fn places(unit: TimeUnit) -> u8 {
    match unit {
        TimeUnit::Second => 0,
        TimeUnit::Millisecond => 3,
        TimeUnit::Microsecond => 6,
        TimeUnit::Nanosecond => 9,
    }
}

/// The shortest decimal that gives the number back, so that 0.1 does not become 0.10000000149.
fn shortest(number: f32) -> f64 {
    if number.fract() == 0.0 {
        return number.into();
    }
    number.to_string().parse().unwrap_or(f64::NAN)
}

fn texts<'a>(strings: impl Iterator<Item = Option<&'a str>>) -> Values<'a> {
    Values::Texts(strings.map(Option::unwrap_or_default).collect())
}

/// Bytes that are not UTF-8 are escaped, as they are in a file.
fn binary<'a>(strings: impl Iterator<Item = Option<&'a [u8]>>) -> Values<'a> {
    let strings: Vec<&[u8]> = strings.map(Option::unwrap_or_default).collect();
    if let Ok(texts) = strings.iter().copied().map(str::from_utf8).collect() {
        return Values::Texts(texts);
    }
    let text = |bytes: &[u8]| {
        str::from_utf8(bytes).map_or_else(|_| bytes.escape_ascii().to_string(), str::to_owned)
    };
    Values::Written(strings.into_iter().map(text).collect())
}

fn looked_up(array: &dyn Array) -> Result<Values<'_>, String> {
    fn picked<T: Clone + Default, All: FromIterator<T>>(keys: &[i64], from: &[T]) -> All {
        // The key of a null is any number.
        let value = |&key: &i64| from.get(key as usize).cloned().unwrap_or_default();
        keys.iter().map(value).collect()
    }
    let coded = array.as_any_dictionary();
    let Values::Ticks(keys, ..) = values(coded.keys())? else {
        return Err(array.data_type().to_string());
    };
    Ok(match values(coded.values())? {
        Values::Unused => Values::Unused,
        Values::Ticks(ticks, places, counting) => {
            Values::Ticks(picked(&keys, &ticks), places, counting)
        }
        Values::Floats(numbers) => Values::Floats(picked(&keys, &numbers)),
        Values::Texts(texts) => Values::Texts(picked(&keys, &texts)),
        Values::Written(texts) => Values::Written(picked(&keys, &texts)),
    })
}

/// What a column holds, in the words of `pytgraph._dialect.Kind`: a name, a zone and a unit.
pub(crate) type Kind = (&'static str, Option<String>, &'static str);

pub(crate) fn field_kind(field: &Field) -> Kind {
    match Extension::of(field) {
        Extension::None | Extension::Numerals => kind(field.data_type()),
        Extension::Uuid => ("uuid", None, ""),
        Extension::Periods(_) => ("datetime", None, ""),
    }
}

pub(crate) fn kind(data_type: &DataType) -> Kind {
    let named = |unit| ["s", "ms", "us", "ns"][usize::from(places(unit) / 3)];
    let name = match data_type {
        DataType::Dictionary(_, values) => return kind(values),
        DataType::Timestamp(unit, zone) => {
            return ("datetime", zone.as_deref().map(str::to_owned), named(*unit));
        }
        DataType::Date32 | DataType::Date64 => "date",
        DataType::Duration(unit) => return ("timedelta", None, named(*unit)),
        DataType::Interval(_) => "timedelta",
        DataType::Time32(_) | DataType::Time64(_) => "time",
        DataType::Boolean => "bool",
        whole if whole.is_integer() => "int",
        inexact if inexact.is_floating() => "float",
        exact if exact.is_numeric() => "decimal",
        _ => "str",
    };
    (name, None, "")
}
