//! Stacks of grey images in TIFF. Each page is a frame, or a slice of one.

use crate::builders::{self, Images, Pixels};
use crate::error::{Error, ErrorKind, Result, fail};
use crate::filtration::{Origin, Sink};
use crate::formats::notes::Context;
use crate::formats::text::stream::unreadable;
use crate::host::Buf;
use crate::settings::{Format, Use};
use std::io::{Cursor, Read};
use tiff::decoder::{Decoder, DecodingResult};
use tiff::tags::Tag;
use tiff::{ColorType, TiffError};

/// The pixels of all pages. Those of other types than the first three are doubles.
#[derive(Default)]
struct Stack {
    bytes: Buf<u8>,
    shorts: Buf<u16>,
    singles: Buf<f32>,
    doubles: Buf<f64>,
}

impl Stack {
    fn add(&mut self, page: DecodingResult) -> Result<()> {
        Ok(match page {
            DecodingResult::U8(page) => self.bytes.append(&page),
            DecodingResult::U16(page) => self.shorts.append(&page),
            DecodingResult::F32(page) => self.singles.append(&page),
            DecodingResult::F64(page) => self.doubles.append(&page),
            DecodingResult::F16(page) => self.singles.extend(page.into_iter().map(f32::from)),
            DecodingResult::I8(page) => self.doubles.extend(page.into_iter().map(f64::from)),
            DecodingResult::I16(page) => self.doubles.extend(page.into_iter().map(f64::from)),
            DecodingResult::I32(page) => self.doubles.extend(page.into_iter().map(f64::from)),
            DecodingResult::U32(page) => self.doubles.extend(page.into_iter().map(f64::from)),
            _ => fail!(Parse, "its pixels are 64-bit integers: save them with 32 bits or fewer"),
        }?)
    }

    /// `None` if the pages differ in their type.
    fn pixels(&self) -> Option<Pixels<'_>> {
        match (&self.bytes[..], &self.shorts[..], &self.singles[..], &self.doubles[..]) {
            (all, [], [], []) => Some(Pixels::U8(all)),
            ([], all, [], []) => Some(Pixels::U16(all)),
            ([], [], all, []) => Some(Pixels::F32(all)),
            ([], [], [], all) => Some(Pixels::F64(all)),
            _ => None,
        }
    }
}

fn damaged(error: TiffError) -> Error {
    Error::new(ErrorKind::Parse, format!("cannot read this TIFF: {error}"))
}

/// The whole file, as its pages may lie anywhere in it.
fn bytes_of(mut reader: impl Read, sink: &mut dyn Sink) -> Result<Buf<u8>> {
    let (mut all, mut part) = (Buf::new(), Vec::new());
    while reader.by_ref().take(1 << 16).read_to_end(&mut part).map_err(unreadable)? > 0 {
        sink.poll(1 << 12)?;
        all.append(&part)?;
        part.clear();
    }
    Ok(all)
}

fn read_page(
    decoder: &mut Decoder<Cursor<&[u8]>>,
    [width, height]: [u32; 2],
) -> Result<DecodingResult> {
    if decoder.dimensions().map_err(damaged)? != (width, height) {
        fail!(Parse, "its size is not that of the first page, {width} by {height}");
    }
    let mut page = decoder.read_image().map_err(damaged)?;
    // The decoder inverts a page that shows 0 as white, as masks often do. A threshold is for the stored values.
    if decoder.get_tag_u32(Tag::PhotometricInterpretation).is_ok_and(|shown| shown == 0) {
        match &mut page {
            DecodingResult::U8(page) => page.iter_mut().for_each(|x| *x = !*x),
            DecodingResult::U16(page) => page.iter_mut().for_each(|x| *x = !*x),
            _ => fail!(Parse, "it shows 0 as white: save it with 0 as black, or with 8 or 16 bits"),
        }
    }
    Ok(match (decoder.colortype().map_err(damaged)?, page) {
        (ColorType::Gray(1), DecodingResult::U8(bits)) => {
            let bit = |row: &[u8], k: usize| row[k / 8] >> (7 - k % 8) & 1;
            let rows = bits.chunks_exact(width.div_ceil(8) as usize);
            DecodingResult::U8(
                Buf::collect(rows.flat_map(|row| (0..width as usize).map(move |k| bit(row, k))))?
                    .into_vec(),
            )
        }
        (ColorType::Gray(8 | 16 | 32 | 64), page) => page,
        (other, _) => fail!(
            Parse,
            "its pixels are {other:?}: save one channel as grey values of 8 bits or more"
        ),
    })
}

/// The pages in a frame, from the description that ImageJ or tifffile has written.
fn slices_per_frame(description: &str, pages: usize) -> Result<usize> {
    let count = |key: &str| {
        description.lines().find_map(|line| line.strip_prefix(key)?.parse::<usize>().ok())
    };
    let ome_count =
        |key: &str| description.split_once(key)?.1.split('"').next()?.parse::<usize>().ok();
    if count("channels=").or(ome_count(" SizeC=\"")).is_some_and(|channels| channels > 1) {
        fail!(Parse, "this TIFF has several channels: save the one that is meant");
    }
    if let Some(images) = count("images=").filter(|&images| images != pages) {
        fail!(
            Parse,
            "this TIFF has {pages} pages, but says that it has {images} images: save it as BigTIFF or .npy"
        );
    }
    let shape = description.strip_prefix("{\"shape\": [").and_then(|rest| rest.split(']').next());
    let sides = shape
        .into_iter()
        .flat_map(|shape| shape.split(','))
        .filter_map(|side| side.trim().parse().ok());
    let frames = match Vec::from_iter(sides.filter(|&side: &usize| side > 1))[..] {
        [frames, _, _, _] => Some(frames),
        [_, _, _, _, _, ..] => {
            fail!(Parse, "this TIFF has more axes than frames, slices, rows and columns")
        }
        _ => count("frames=").or(ome_count(" SizeT=\"")),
    };
    Ok(frames
        .filter(|&frames| frames > 1 && pages.is_multiple_of(frames))
        .map_or(1, |frames| pages / frames))
}

/// A frame's time is its number. As a field, all pages are one grid.
pub(crate) fn read(reader: impl Read, format: Format, context: &mut Context) -> Result<()> {
    let bytes = bytes_of(reader, context.sink)?;
    let mut decoder = Decoder::new(Cursor::new(&bytes[..])).map_err(damaged)?;
    let (width, height) = decoder.dimensions().map_err(damaged)?;
    let description = decoder.get_tag_ascii_string(Tag::ImageDescription).unwrap_or_default();
    let (mut stack, mut pages) = (Stack::default(), 0);
    loop {
        context.sink.poll(width as usize * height as usize)?;
        pages += 1;
        let page = read_page(&mut decoder, [width, height]).and_then(|page| stack.add(page));
        page.map_err(|error| error.at(format_args!("page {pages}")))?;
        if !decoder.more_images() {
            break;
        }
        decoder.next_image().map_err(damaged)?;
    }
    let Some(pixels) = stack.pixels() else {
        fail!(Parse, "the pages of this TIFF differ in their type of pixel")
    };
    let slices = slices_per_frame(&description, pages)?;
    let depth = if format == Format::Field { pages } else { slices };
    let shape = &[depth, height as usize, width as usize][usize::from(depth == 1)..];
    context.sink.begin(Origin::Builder)?;
    if format == Format::Images {
        let times = Buf::collect((0..pages / slices).map(|frame| frame as f64))?;
        let images = Images { pixels, shape, times: Some(&times) };
        return builders::images(context.sink, &images, &context.options.only_for(Use::Images));
    }
    if slices > 1 {
        fail!(
            InvalidArgument,
            "a field has no frames, but this TIFF has {} of {slices} slices",
            pages / slices
        );
    }
    let whole =
        stack.bytes.iter().map(|&x| f64::from(x)).chain(stack.shorts.iter().map(|&x| x.into()));
    let values = Buf::collect(
        whole.chain(stack.singles.iter().map(|&x| x.into())).chain(stack.doubles.iter().copied()),
    )?;
    builders::grid_levelset(context.sink, &values, shape, &context.options.only_for(Use::Levelset))
}
