//! An Arrow schema: what each column holds, and where its buffers are among a batch's.

use tgraph_core::io::{Error, Period};

use super::broken;
use super::flatbuffers::Object;
use crate::columnar::Counting;
use crate::fault::unsupported;

/// Of all columns and of their parts. Fields may share a child, so the tree can dwarf its message.
const MOST_FIELDS: usize = 1 << 16;
const MOST_DEPTH: usize = 64;
const MOST_NAME_BYTES: usize = 1 << 10;
const MOST_PLACES: i32 = 38;
/// From this version of the metadata on, a union has no buffer for nulls.
const VERSION_5: i16 = 4;

/// How the values of a flat column are laid out. Widths are in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Null,
    Boolean,
    Signed(usize),
    Unsigned(usize),
    Float(usize),
    Days,
    DaysAndMilliseconds,
    MonthsDaysAndNanoseconds,
    /// Strings, by the width of their offsets.
    Offsets(usize),
    Views,
    Fixed(usize),
    Uuid,
}

/// How many entries of each of a batch's lists belong to some columns.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    pub nodes: usize,
    /// Without those that hold the strings of views, whose number each batch states.
    pub buffers: usize,
    pub views: usize,
}

pub(crate) struct Field {
    pub name: String,
    /// Of the values; or what they are, if they can be no label and no time.
    pub content: Result<(Kind, Counting), &'static str>,
    /// The id of its dictionary, and the kind of its keys.
    pub(super) dictionary: Option<(u64, Kind)>,
    /// Of the columns before it.
    pub(super) before: Extent,
}

pub(crate) struct Schema {
    pub fields: Vec<Field>,
    pub(super) pandas: Option<Vec<u8>>,
}

/// The members of the union `Type`.
mod code {
    pub(super) const NULL: u8 = 1;
    pub(super) const INT: u8 = 2;
    pub(super) const FLOAT: u8 = 3;
    pub(super) const BINARY: u8 = 4;
    pub(super) const UTF8: u8 = 5;
    pub(super) const BOOL: u8 = 6;
    pub(super) const DECIMAL: u8 = 7;
    pub(super) const DATE: u8 = 8;
    pub(super) const TIME: u8 = 9;
    pub(super) const TIMESTAMP: u8 = 10;
    pub(super) const INTERVAL: u8 = 11;
    pub(super) const LIST: u8 = 12;
    pub(super) const STRUCT: u8 = 13;
    pub(super) const UNION: u8 = 14;
    pub(super) const FIXED_BINARY: u8 = 15;
    pub(super) const FIXED_LIST: u8 = 16;
    pub(super) const MAP: u8 = 17;
    pub(super) const DURATION: u8 = 18;
    pub(super) const LARGE_BINARY: u8 = 19;
    pub(super) const LARGE_UTF8: u8 = 20;
    pub(super) const LARGE_LIST: u8 = 21;
    pub(super) const RUN_ENDS: u8 = 22;
    pub(super) const BINARY_VIEW: u8 = 23;
    pub(super) const UTF8_VIEW: u8 = 24;
    pub(super) const LIST_VIEW: u8 = 25;
    pub(super) const LARGE_LIST_VIEW: u8 = 26;
}

impl Schema {
    pub(super) fn read(schema: Object<'_>, version: i16) -> Result<Self, Error> {
        if schema.i16(0).is_some_and(|endianness| endianness != 0) {
            return Err(unsupported("the Arrow file is big-endian; save it again"));
        }
        let (mut fields, mut extent) = (Vec::new(), Extent::default());
        for field in schema.objects(1) {
            let field = field.ok_or_else(|| broken("a column lies outside its schema"))?;
            let name = field.text(0);
            let keys = |encoding: Object<'_>| {
                let kind = encoding.object(1).map_or(Some(Kind::Signed(4)), integer);
                (encoding.u64(0), kind.unwrap_or(Kind::Null))
            };
            fields.push(Field {
                name: String::from_utf8_lossy(&name[..name.len().min(MOST_NAME_BYTES)]).into(),
                content: content(field),
                dictionary: field.object(4).map(keys),
                before: extent,
            });
            extent.add(field, version, 0)?;
        }
        let pandas = schema.value_of(2, "pandas").map(<[u8]>::to_vec);
        Ok(Self { fields, pandas })
    }

    /// The schema that a Parquet file keeps, as a message in Base64.
    #[cfg(feature = "parquet")]
    pub(crate) fn embedded(text: &[u8]) -> Option<Self> {
        const DIGITS: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
        let (mut bytes, mut pending, mut bits) = (Vec::new(), 0_usize, 0);
        for digit in text.iter().take_while(|&&digit| digit != b'=') {
            pending = pending << 6 | DIGITS.iter().position(|known| known == digit)?;
            bits += 6;
            if bits >= 8 {
                bits -= 8;
                bytes.push((pending >> bits) as u8);
            }
        }
        let prefixed = bytes.strip_prefix(&super::message::CONTINUATION);
        let message = Object::root(prefixed.unwrap_or(&bytes).get(4..)?)?;
        Self::read(message.object(2)?, VERSION_5).ok()
    }
}

impl Extent {
    fn add(&mut self, field: Object<'_>, version: i16, depth: usize) -> Result<(), Error> {
        self.nodes += 1;
        if self.nodes > MOST_FIELDS || depth > MOST_DEPTH {
            return Err(unsupported(
                "the Arrow file has over 65,536 fields, or nests them over 64 deep",
            ));
        }
        // A batch holds only the keys of a dictionary.
        if field.object(4).is_some() {
            self.buffers += 2;
            return Ok(());
        }
        let kind = field.byte(2);
        self.views += usize::from(matches!(kind, code::BINARY_VIEW | code::UTF8_VIEW));
        self.buffers += match kind {
            code::NULL | code::RUN_ENDS => 0,
            code::STRUCT | code::FIXED_LIST => 1,
            code::BINARY
            | code::UTF8
            | code::LARGE_BINARY
            | code::LARGE_UTF8
            | code::LIST_VIEW
            | code::LARGE_LIST_VIEW => 3,
            code::UNION => {
                let is_dense = field.object(3).and_then(|union| union.i16(0)) == Some(1);
                1 + usize::from(is_dense) + usize::from(version < VERSION_5)
            }
            code::INT..=code::UTF8_VIEW => 2,
            _ => {
                return Err(unsupported(
                    "the Arrow file has a type that is newer than tgraph",
                ));
            }
        };
        field.objects(5).try_for_each(|child| {
            let child = child.ok_or_else(|| broken("a field lies outside its schema"))?;
            self.add(child, version, depth + 1)
        })
    }
}

fn width(bits: i32) -> Option<usize> {
    [8, 16, 32, 64, 128, 256]
        .contains(&bits)
        .then_some(bits as usize / 8)
}

fn integer(details: Object<'_>) -> Option<Kind> {
    let width = width(details.i32(0)?).filter(|&width| width <= 16)?;
    Some(match details.byte(1) {
        0 => Kind::Unsigned(width),
        _ => Kind::Signed(width),
    })
}

fn content(field: Object<'_>) -> Result<(Kind, Counting), &'static str> {
    let plain = |kind| Ok((kind, Counting::Number(0)));
    let stored = match field.byte(2) {
        code::NULL => plain(Kind::Null),
        code::BOOL => plain(Kind::Boolean),
        code::BINARY | code::UTF8 => plain(Kind::Offsets(4)),
        code::LARGE_BINARY | code::LARGE_UTF8 => plain(Kind::Offsets(8)),
        code::BINARY_VIEW | code::UTF8_VIEW => plain(Kind::Views),
        code::LIST | code::LARGE_LIST | code::FIXED_LIST => Err("lists"),
        code::LIST_VIEW | code::LARGE_LIST_VIEW => Err("list views"),
        code::STRUCT => Err("structs"),
        code::MAP => Err("maps"),
        code::UNION => Err("unions"),
        code::RUN_ENDS => Err("run-end encoded values"),
        code::DECIMAL => field
            .object(3)
            .and_then(decimal)
            .ok_or("decimals of that scale"),
        code::INTERVAL => match field.object(3).and_then(|details| details.i16(0)) {
            Some(1) => Ok((Kind::DaysAndMilliseconds, Counting::Seconds(3))),
            Some(2) => Ok((Kind::MonthsDaysAndNanoseconds, Counting::Seconds(9))),
            _ => Err("intervals of months"),
        },
        kind => (field.object(3).and_then(|details| sized(kind, details))).ok_or("an unknown type"),
    };
    let extension = field
        .value_of(6, "ARROW:extension:name")
        .unwrap_or_default();
    match stored? {
        (Kind::Fixed(16), _) if extension == b"arrow.uuid" => plain(Kind::Uuid),
        (kind @ Kind::Signed(8), _) if extension == Period::EXTENSION.as_bytes() => {
            let json = field.value_of(6, "ARROW:extension:metadata");
            let period = json.and_then(|json| Period::of_metadata(str::from_utf8(json).ok()?));
            let period = period.ok_or("periods of an unknown frequency")?;
            Ok((kind, Counting::Periods(period)))
        }
        other => Ok(other),
    }
}

fn decimal(details: Object<'_>) -> Option<(Kind, Counting)> {
    let scale = details.i32(1).unwrap_or(0);
    let kind = Kind::Signed(width(details.i32(2).unwrap_or(128))?);
    (0..=MOST_PLACES)
        .contains(&scale)
        .then_some((kind, Counting::Number(scale as u8)))
}

/// The types whose details are a width or a unit.
fn sized(kind: u8, details: Object<'_>) -> Option<(Kind, Counting)> {
    // From seconds to nanoseconds, the units are 0 to 3.
    let places = |default| {
        let unit = details.i16(0).unwrap_or(default);
        (0..=3).contains(&unit).then(|| 3 * unit as u8)
    };
    let ticks = Kind::Signed(8);
    Some(match kind {
        code::INT => match integer(details)? {
            kind @ Kind::Unsigned(8) => (kind, Counting::Unsigned),
            kind => (kind, Counting::Number(0)),
        },
        code::FLOAT => {
            let width = [2, 4, 8].get(details.i16(0).unwrap_or(0) as usize)?;
            (Kind::Float(*width), Counting::Number(0))
        }
        code::FIXED_BINARY => {
            let width = usize::try_from(details.i32(0)?).ok()?;
            (Kind::Fixed(width), Counting::Number(0))
        }
        code::DATE if details.i16(0) == Some(0) => (Kind::Days, Counting::LocalDates(0)),
        code::DATE => (ticks, Counting::LocalDates(3)),
        code::TIME => {
            let width = width(details.i32(1).unwrap_or(32)).filter(|&width| width <= 8)?;
            (Kind::Signed(width), Counting::Seconds(places(1)?))
        }
        code::TIMESTAMP if details.text(1).is_empty() => (ticks, Counting::LocalDates(places(0)?)),
        code::TIMESTAMP => (ticks, Counting::Instants(places(0)?)),
        code::DURATION => (ticks, Counting::Seconds(places(1)?)),
        _ => return None,
    })
}
