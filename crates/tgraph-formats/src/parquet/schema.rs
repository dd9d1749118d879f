//! The columns of a file: how each is stored, and what its values mean.

use tgraph_core::io::Error;

use super::bytes::broken;
use super::codes::{converted, logical, physical, repetition};
use super::thrift::Value;
use crate::arrow::Kind;
use crate::columnar::Counting;

const MOST_PLACES: i64 = 38;
const UNKNOWN: &str = "an unknown type";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Physical {
    Boolean,
    Int32,
    Int64,
    /// Nanoseconds of the day, then the Julian day.
    Int96,
    Float,
    Double,
    Bytes,
    Fixed(usize),
}

/// How a physical value is decoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    /// As its type says: bytes are text.
    Plain,
    Unsigned,
    /// Bytes are a big-endian integer.
    Decimal,
    /// Sixteen bytes are a little-endian integer, as polars writes those that Parquet lacks.
    Signed128,
    Unsigned128,
    Days,
    /// Months, days and milliseconds.
    Interval,
    Half,
    Uuid,
}

/// A column with one value, or none, in each row.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    /// Its place among the column chunks of a row group.
    pub leaf: usize,
    pub physical: Physical,
    pub meaning: Meaning,
    pub counting: Counting,
    pub is_optional: bool,
}

/// What a column's values mean; or what they are, if they can be no label and no time.
type Annotation = Result<(Meaning, Counting), &'static str>;

const PLAIN: Annotation = Ok((Meaning::Plain, Counting::Number(0)));
const UNSIGNED: Annotation = Ok((Meaning::Unsigned, Counting::Unsigned));
const DAYS: Annotation = Ok((Meaning::Days, Counting::LocalDates(0)));

pub(super) struct Field {
    pub name: String,
    pub layout: Result<Layout, &'static str>,
}

impl Field {
    /// Gives back the Arrow type that the column had, where Parquet has none like it.
    pub(super) fn restore(&mut self, original: Result<(Kind, Counting), &'static str>) {
        let Ok(
            layout @ Layout {
                meaning: Meaning::Plain,
                ..
            },
        ) = &mut self.layout
        else {
            return;
        };
        let is_bare = layout.counting == Counting::Number(0);
        match (layout.physical, original) {
            (
                Physical::Int64,
                Ok((_, counting @ (Counting::Seconds(_) | Counting::Periods(_)))),
            ) if is_bare => {
                layout.counting = counting;
            }
            (Physical::Int64, Err(values)) if is_bare => self.layout = Err(values),
            (Physical::Int96, Ok((_, Counting::LocalDates(_)))) => {
                layout.counting = Counting::LocalDates(9);
            }
            (Physical::Fixed(16), Ok((Kind::Signed(16), _))) => layout.meaning = Meaning::Signed128,
            (Physical::Fixed(16), Ok((Kind::Unsigned(16), _))) => {
                layout.meaning = Meaning::Unsigned128;
            }
            (Physical::Fixed(16), Ok((Kind::Uuid, _))) => layout.meaning = Meaning::Uuid,
            (Physical::Fixed(2), Ok((Kind::Float(2), _))) => layout.meaning = Meaning::Half,
            _ => {}
        }
    }
}

/// One node of the schema's tree, which is written depth first.
#[derive(Default)]
pub(super) struct Element {
    name: String,
    physical: Option<i32>,
    length: usize,
    repetition: i32,
    children: u64,
    converted: Option<i32>,
    scale: i64,
    logical: Option<Annotation>,
}

impl Element {
    pub(super) fn read(value: Value<'_, '_>) -> Result<Self, Error> {
        let (mut element, mut is_named) = (Self::default(), false);
        value.fields(&mut |id, field| {
            match id {
                1 => element.physical = Some(field.code()?),
                2 => element.length = usize::try_from(field.code()?).unwrap_or(0),
                3 => element.repetition = field.code()?,
                4 => {
                    element.name = String::from_utf8_lossy(field.binary()?).into();
                    is_named = true;
                }
                5 => element.children = field.size()?,
                6 => element.converted = Some(field.code()?),
                7 => element.scale = field.integer()?,
                10 => field.fields(&mut |member, details| {
                    element.logical = Some(annotation(member, details)?);
                    Ok(())
                })?,
                _ => field.skip()?,
            }
            Ok(())
        })?;
        is_named
            .then_some(element)
            .ok_or_else(|| broken("a column has no name"))
    }

    fn is_leaf(&self) -> bool {
        self.children == 0 && self.physical.is_some()
    }

    fn annotation(&self) -> Annotation {
        let ticks = |counting| Ok((Meaning::Plain, counting));
        match (self.logical, self.converted) {
            // No logical type stands for an interval.
            (_, Some(converted::INTERVAL)) => Ok((Meaning::Interval, Counting::Seconds(3))),
            (Some(annotation), _) => annotation,
            (None, None) => PLAIN,
            (None, Some(code)) => match code {
                converted::UTF8
                | converted::ENUM
                | converted::JSON
                | converted::INT_8..=converted::INT_64 => PLAIN,
                converted::UINT_8..=converted::UINT_64 => UNSIGNED,
                converted::DECIMAL => decimal(self.scale),
                converted::DATE => DAYS,
                converted::TIME_MILLIS => ticks(Counting::Seconds(3)),
                converted::TIME_MICROS => ticks(Counting::Seconds(6)),
                converted::TIMESTAMP_MILLIS => ticks(Counting::Instants(3)),
                converted::TIMESTAMP_MICROS => ticks(Counting::Instants(6)),
                converted::LIST => Err("lists"),
                converted::MAP | converted::MAP_KEY_VALUE => Err("maps"),
                converted::BSON => Err("BSON documents"),
                _ => Err(UNKNOWN),
            },
        }
    }

    fn layout(&self, leaf: usize) -> Result<Layout, &'static str> {
        let (meaning, mut counting) = self.annotation()?;
        let is_optional = self.repetition == repetition::OPTIONAL;
        if !is_optional && self.repetition != repetition::REQUIRED {
            return Err("lists");
        }
        let physical = match self.physical.filter(|_| self.is_leaf()).ok_or("structs")? {
            physical::BOOLEAN => Physical::Boolean,
            physical::INT32 => Physical::Int32,
            physical::INT64 => Physical::Int64,
            physical::INT96 => Physical::Int96,
            physical::FLOAT => Physical::Float,
            physical::DOUBLE => Physical::Double,
            physical::BYTE_ARRAY => Physical::Bytes,
            physical::FIXED_LEN_BYTE_ARRAY if self.length > 0 => Physical::Fixed(self.length),
            _ => return Err(UNKNOWN),
        };
        match (physical, meaning) {
            (Physical::Int96, Meaning::Plain) => counting = Counting::Instants(9),
            (_, Meaning::Plain) if counting == Counting::Number(0) => {}
            (
                Physical::Int32 | Physical::Int64,
                Meaning::Plain | Meaning::Unsigned | Meaning::Decimal,
            )
            | (Physical::Bytes | Physical::Fixed(_), Meaning::Decimal)
            | (Physical::Int32, Meaning::Days)
            | (Physical::Fixed(2), Meaning::Half)
            | (Physical::Fixed(12), Meaning::Interval)
            | (Physical::Fixed(16), Meaning::Uuid) => {}
            _ => return Err(UNKNOWN),
        }
        Ok(Layout {
            leaf,
            physical,
            meaning,
            counting,
            is_optional,
        })
    }
}

fn decimal(scale: i64) -> Annotation {
    let places = (0..=MOST_PLACES).contains(&scale).then_some(scale as u8);
    Ok((
        Meaning::Decimal,
        Counting::Number(places.ok_or("decimals of that scale")?),
    ))
}

fn annotation(member: i64, details: Value<'_, '_>) -> Result<Annotation, Error> {
    let member = u8::try_from(member).unwrap_or(0);
    let mut scale = 0;
    let mut places = Err(UNKNOWN);
    let mut is_signed = true;
    let mut is_utc = true;
    details.fields(&mut |id, field| {
        match (member, id) {
            (logical::DECIMAL, 1) => scale = field.integer()?,
            (logical::INTEGER, 2) => is_signed = field.boolean()?,
            (logical::TIMESTAMP, 1) => is_utc = field.boolean()?,
            // Milliseconds, microseconds and nanoseconds are members 1, 2 and 3.
            (logical::TIME | logical::TIMESTAMP, 2) => field.fields(&mut |unit, empty| {
                places = (1..=3)
                    .contains(&unit)
                    .then(|| 3 * unit as u8)
                    .ok_or(UNKNOWN);
                empty.skip()
            })?,
            _ => field.skip()?,
        }
        Ok(())
    })?;
    let ticks = |counting: fn(u8) -> Counting| Ok((Meaning::Plain, counting(places?)));
    Ok(match member {
        logical::INTEGER if !is_signed => UNSIGNED,
        logical::STRING
        | logical::ENUM
        | logical::JSON
        | logical::INTEGER
        | logical::ALWAYS_NULL => PLAIN,
        logical::DECIMAL => decimal(scale),
        logical::DATE => DAYS,
        logical::TIME => ticks(Counting::Seconds),
        logical::TIMESTAMP if is_utc => ticks(Counting::Instants),
        logical::TIMESTAMP => ticks(Counting::LocalDates),
        logical::UUID => Ok((Meaning::Uuid, Counting::Number(0))),
        logical::FLOAT16 => Ok((Meaning::Half, Counting::Number(0))),
        logical::LIST => Err("lists"),
        logical::MAP => Err("maps"),
        logical::BSON => Err("BSON documents"),
        logical::VARIANT => Err("variants"),
        logical::GEOMETRY | logical::GEOGRAPHY => Err("geometries"),
        _ => Err(UNKNOWN),
    })
}

/// The children of the root, and how many leaves the tree has.
pub(super) fn fields(elements: Vec<Element>) -> Result<(Vec<Field>, usize), Error> {
    let (mut fields, mut leaves, mut descendants) = (Vec::new(), 0, 0_u64);
    let mut elements = elements.into_iter();
    let root = elements.next().ok_or_else(|| broken("it has no schema"))?;
    for element in elements {
        let (is_leaf, children) = (element.is_leaf(), element.children);
        if descendants == 0 {
            fields.push(Field {
                layout: element.layout(leaves),
                name: element.name,
            });
        }
        descendants = descendants.saturating_sub(1).saturating_add(children);
        leaves += usize::from(is_leaf);
    }
    if descendants > 0 || fields.len() as u64 != root.children {
        return Err(broken("its schema is not a tree"));
    }
    Ok((fields, leaves))
}
