//! NumPy's format for one array: a short description, and then the values.
//!
//! The crates for it parse any Python literal, recursively, so a hostile file could overflow the
//! stack of the host. Arrays of plain numbers need only three flat fields.

use crate::builders::{self, Pixels};
use crate::error::{Result, fail, quoted};
use crate::filtration::Sink;
use crate::formats::text::stream::unreadable;
use crate::host::Buf;
use crate::times::check_distinct;
use std::io::Read;

pub(crate) const MAGIC: &[u8] = b"\x93NUM";
const LONGEST_HEADER: u64 = 1 << 16;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Boolean,
    Signed,
    Unsigned,
    Float,
}

/// How one value is stored.
#[derive(Clone, Copy)]
pub(crate) struct Dtype {
    pub kind: Kind,
    bytes: usize,
    is_big_endian: bool,
}

pub(crate) struct Npy<'a> {
    reader: Box<dyn Read + 'a>,
    pub shape: Vec<usize>,
    pub dtype: Dtype,
    /// Whether the first axis runs fastest.
    is_fortran: bool,
}

/// With the last axis running fastest.
pub(crate) enum Values {
    Bytes(Buf<u8>),
    Singles(Buf<f32>),
    Doubles(Buf<f64>),
}

impl Values {
    pub fn pixels(&self) -> Pixels<'_> {
        match self {
            Self::Bytes(values) => Pixels::U8(values),
            Self::Singles(values) => Pixels::F32(values),
            Self::Doubles(values) => Pixels::F64(values),
        }
    }

    pub fn doubles(self) -> Result<Buf<f64>> {
        Ok(match self {
            Self::Bytes(values) => Buf::collect(values.iter().map(|&value| value.into()))?,
            Self::Singles(values) => Buf::collect(values.iter().map(|&value| value.into()))?,
            Self::Doubles(values) => values,
        })
    }
}

fn read_up_to(reader: &mut dyn Read, count: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(count).read_to_end(&mut bytes).map_err(unreadable)?;
    Ok(bytes)
}

fn big_endian<'a>(bytes: impl Iterator<Item = &'a u8>) -> u64 {
    bytes.fold(0, |bits, &byte| bits << 8 | u64::from(byte))
}

/// The text after a key of the description.
fn field<'a>(header: &'a str, key: &str) -> &'a str {
    header.split_once(key).map_or("", |(_, rest)| rest.trim_start_matches(['\'', '"', ':', ' ']))
}

/// Reads a tuple such as `(3, 4)`, which Python 2 wrote as `(3L, 4L)`.
fn shape_in(header: &str) -> Option<Vec<usize>> {
    let (sides, _) = field(header, "shape").strip_prefix('(')?.split_once(')')?;
    let sides = sides.split([',', ' ', 'L']).filter(|side| !side.is_empty());
    sides.map(|side| side.parse().ok()).collect()
}

/// The value of a float of 16 bits: a sign, 5 bits of exponent and 10 of fraction.
fn from_half_precision(bits: u64) -> f64 {
    let sign = if bits >> 15 == 0 { 1.0 } else { -1.0 };
    let fraction = (bits & 1023) as f64;
    sign * match (bits >> 10 & 31) as i32 {
        0 => fraction * 2f64.powi(-24),
        31 if fraction == 0.0 => f64::INFINITY,
        31 => f64::NAN,
        exponent => (1024.0 + fraction) * 2f64.powi(exponent - 25),
    }
}

impl Dtype {
    /// Reads a name such as `<f8`: the order of the bytes, the kind, and their number.
    fn parse(name: &str) -> Option<Self> {
        let &[order, letter, size] = name.as_bytes() else { return None };
        let kind = match (letter, size) {
            (b'b', b'1') => Kind::Boolean,
            (b'i', b'1' | b'2' | b'4' | b'8') => Kind::Signed,
            (b'u', b'1' | b'2' | b'4' | b'8') => Kind::Unsigned,
            (b'f', b'2' | b'4' | b'8') => Kind::Float,
            _ => return None,
        };
        Some(Self { kind, bytes: usize::from(size - b'0'), is_big_endian: order == b'>' })
    }

    fn bits(self, bytes: &[u8]) -> u64 {
        if self.is_big_endian { big_endian(bytes.iter()) } else { big_endian(bytes.iter().rev()) }
    }

    fn value(self, bits: u64) -> f64 {
        match (self.kind, self.bytes) {
            (Kind::Float, 8) => f64::from_bits(bits),
            (Kind::Float, 4) => f32::from_bits(bits as u32).into(),
            (Kind::Float, _) => from_half_precision(bits),
            (Kind::Signed, size) => {
                // Shifting up and back down fills the unused bits with the sign.
                let unused = 64 - 8 * size;
                ((bits << unused) as i64 >> unused) as f64
            }
            (Kind::Boolean | Kind::Unsigned, _) => bits as f64,
        }
    }
}

impl<'a> Npy<'a> {
    pub fn new(mut reader: Box<dyn Read + 'a>) -> Result<Self> {
        // The version says how many bytes hold the length of the description.
        let width = match read_up_to(&mut reader, 8)?[MAGIC.len()..] {
            [b'P', b'Y', 1, 0] => 2,
            [b'P', b'Y', 2 | 3, 0] => 4,
            _ => fail!(Parse, "byte 4: this is not a version of the .npy format that is known"),
        };
        let len = big_endian(read_up_to(&mut reader, width)?.iter().rev());
        let header = read_up_to(&mut reader, len.min(LONGEST_HEADER))?;
        let is_whole = header.len() as u64 == len;
        let header = String::from_utf8_lossy(&header);
        let Some(shape) = shape_in(&header).filter(|_| is_whole) else {
            let start = 8 + width;
            fail!(Parse, "byte {start}: the description of the array is damaged or cut short");
        };
        let name = field(&header, "descr").split(['\'', '"']).next().unwrap_or_default();
        let Some(dtype) = Dtype::parse(name) else {
            fail!(
                Parse,
                "the array's type {} is not one of plain numbers: save it with astype(float)",
                quoted(name)
            );
        };
        let is_fortran = field(&header, "fortran_order").starts_with("True");
        Ok(Self { reader, shape, dtype, is_fortran })
    }

    /// Memory grows with the bytes that come, and not with what the description promises.
    fn values<T: Copy>(&mut self, sink: &mut dyn Sink, cast: impl Fn(u64) -> T) -> Result<Buf<T>> {
        let count = builders::volume(&self.shape)?;
        let size = self.dtype.bytes;
        let mut values = Buf::new();
        while values.len() < count {
            let part = (count - values.len()).min(1 << 14);
            sink.poll(part)?;
            let bytes = read_up_to(&mut self.reader, (part * size) as u64)?;
            values.extend(bytes.chunks_exact(size).map(|bytes| cast(self.dtype.bits(bytes))))?;
            if bytes.len() < part * size {
                fail!(Parse, "the file ends after {} of its {count} values", values.len());
            }
        }
        if !read_up_to(&mut self.reader, 1)?.is_empty() {
            fail!(Parse, "there is more after the last of the array's {count} values");
        }
        if self.is_fortran { self.with_last_axis_fastest(&values, sink) } else { Ok(values) }
    }

    fn with_last_axis_fastest<T: Copy>(&self, values: &[T], sink: &mut dyn Sink) -> Result<Buf<T>> {
        let mut reordered = Buf::with_capacity(values.len())?;
        for mut at in 0..values.len() {
            sink.poll(2)?;
            // The indices along the axes are the digits of `at`, and in reverse those of `from`.
            let mut from = 0;
            for &side in self.shape.iter().rev() {
                from = from * side + at % side;
                at /= side;
            }
            reordered.push(values[from])?;
        }
        Ok(reordered)
    }

    /// The values, in the smallest type that holds them all.
    pub fn read(&mut self, sink: &mut dyn Sink) -> Result<Values> {
        let dtype = self.dtype;
        Ok(match (dtype.kind, dtype.bytes) {
            (Kind::Boolean | Kind::Unsigned, 1) => {
                Values::Bytes(self.values(sink, |bits| bits as u8)?)
            }
            (Kind::Float, 4) | (_, 1 | 2) => {
                Values::Singles(self.values(sink, |bits| dtype.value(bits) as f32)?)
            }
            (Kind::Signed | Kind::Unsigned, 8) => {
                let all = self.values(sink, |bits| bits)?;
                let whole = |&bits: &u64| match dtype.kind {
                    Kind::Signed => i128::from(bits as i64),
                    _ => i128::from(bits),
                };
                check_distinct(all.iter().map(whole))?;
                Values::Doubles(Buf::collect(all.iter().map(|&bits| dtype.value(bits)))?)
            }
            _ => Values::Doubles(self.values(sink, |bits| dtype.value(bits))?),
        })
    }
}
