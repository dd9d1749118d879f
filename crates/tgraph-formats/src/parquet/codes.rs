//! The numbers that parquet.thrift gives to its enumerations and to the members of its unions.

pub(super) mod physical {
    pub(crate) const BOOLEAN: i32 = 0;
    pub(crate) const INT32: i32 = 1;
    pub(crate) const INT64: i32 = 2;
    pub(crate) const INT96: i32 = 3;
    pub(crate) const FLOAT: i32 = 4;
    pub(crate) const DOUBLE: i32 = 5;
    pub(crate) const BYTE_ARRAY: i32 = 6;
    pub(crate) const FIXED_LEN_BYTE_ARRAY: i32 = 7;
}

pub(super) mod repetition {
    pub(crate) const REQUIRED: i32 = 0;
    pub(crate) const OPTIONAL: i32 = 1;
}

pub(super) mod logical {
    pub(crate) const STRING: u8 = 1;
    pub(crate) const MAP: u8 = 2;
    pub(crate) const LIST: u8 = 3;
    pub(crate) const ENUM: u8 = 4;
    pub(crate) const DECIMAL: u8 = 5;
    pub(crate) const DATE: u8 = 6;
    pub(crate) const TIME: u8 = 7;
    pub(crate) const TIMESTAMP: u8 = 8;
    pub(crate) const INTEGER: u8 = 10;
    pub(crate) const ALWAYS_NULL: u8 = 11;
    pub(crate) const JSON: u8 = 12;
    pub(crate) const BSON: u8 = 13;
    pub(crate) const UUID: u8 = 14;
    pub(crate) const FLOAT16: u8 = 15;
    pub(crate) const VARIANT: u8 = 16;
    pub(crate) const GEOMETRY: u8 = 17;
    pub(crate) const GEOGRAPHY: u8 = 18;
}

/// The forerunners of the logical types.
pub(super) mod converted {
    pub(crate) const UTF8: i32 = 0;
    pub(crate) const MAP: i32 = 1;
    pub(crate) const MAP_KEY_VALUE: i32 = 2;
    pub(crate) const LIST: i32 = 3;
    pub(crate) const ENUM: i32 = 4;
    pub(crate) const DECIMAL: i32 = 5;
    pub(crate) const DATE: i32 = 6;
    pub(crate) const TIME_MILLIS: i32 = 7;
    pub(crate) const TIME_MICROS: i32 = 8;
    pub(crate) const TIMESTAMP_MILLIS: i32 = 9;
    pub(crate) const TIMESTAMP_MICROS: i32 = 10;
    pub(crate) const UINT_8: i32 = 11;
    pub(crate) const UINT_64: i32 = 14;
    pub(crate) const INT_8: i32 = 15;
    pub(crate) const INT_64: i32 = 18;
    pub(crate) const JSON: i32 = 19;
    pub(crate) const BSON: i32 = 20;
    pub(crate) const INTERVAL: i32 = 21;
}

pub(super) mod encoding {
    pub(crate) const PLAIN: i32 = 0;
    pub(crate) const PLAIN_DICTIONARY: i32 = 2;
    pub(crate) const RLE: i32 = 3;
    pub(crate) const DELTA_BINARY_PACKED: i32 = 5;
    pub(crate) const DELTA_LENGTH_BYTE_ARRAY: i32 = 6;
    pub(crate) const DELTA_BYTE_ARRAY: i32 = 7;
    pub(crate) const RLE_DICTIONARY: i32 = 8;
    pub(crate) const BYTE_STREAM_SPLIT: i32 = 9;
}

pub(super) mod codec {
    pub(crate) const UNCOMPRESSED: i32 = 0;
    pub(crate) const SNAPPY: i32 = 1;
    pub(crate) const GZIP: i32 = 2;
    pub(crate) const LZO: i32 = 3;
    pub(crate) const BROTLI: i32 = 4;
    pub(crate) const LZ4: i32 = 5;
    pub(crate) const ZSTD: i32 = 6;
    pub(crate) const LZ4_RAW: i32 = 7;
}

pub(super) mod page {
    pub(crate) const DATA: i32 = 0;
    pub(crate) const DICTIONARY: i32 = 2;
    pub(crate) const DATA_V2: i32 = 3;
}
