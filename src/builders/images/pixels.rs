//! From grey values to lit pixels.

use crate::builders::threshold::Threshold;
use crate::error::{Result, fail};
use crate::filtration::Sink;
use crate::host::Buf;

/// The values of all pixels, frame by frame.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Pixels<'a> {
    /// Bytes.
    U8(&'a [u8]),
    /// 16-bit integers, as from many microscopes.
    U16(&'a [u16]),
    /// Single precision. A threshold is rounded to that too.
    F32(&'a [f32]),
    /// Double precision.
    F64(&'a [f64]),
}

impl Pixels<'_> {
    /// A byte for each pixel, 1 if it is lit. A frame has `size` pixels.
    pub(super) fn lit(
        self,
        sink: &mut dyn Sink,
        threshold: Threshold,
        size: usize,
    ) -> Result<Buf<u8>> {
        match self {
            Self::U8(values) => lit(sink, values, threshold, size),
            Self::U16(values) => lit(sink, values, threshold, size),
            Self::F32(values) => lit(sink, values, threshold.in_single_precision(), size),
            Self::F64(values) => lit(sink, values, threshold, size),
        }
    }
}

fn lit<T: Copy + Into<f64>>(
    sink: &mut dyn Sink,
    values: &[T],
    threshold: Threshold,
    size: usize,
) -> Result<Buf<u8>> {
    let mut lit = Buf::with_capacity(values.len())?;
    for part in values.chunks(1 << 16) {
        sink.poll(part.len() / 8)?;
        let numbers = part.iter().map(|&value| value.into());
        if numbers.clone().fold(false, |any, value| any | value.is_nan()) {
            let at = lit.len() + numbers.take_while(|value| !value.is_nan()).count();
            fail!(InvalidArgument, "frame {}, pixel {}: its value is NaN", at / size, at % size);
        }
        lit.extend(numbers.map(move |value| u8::from(threshold.admits(value))))?;
    }
    Ok(lit)
}
