//! Files with a simplex on each line, and its times after a colon.

use crate::builders;
use crate::error::{Result, fail, quoted};
use crate::filtration::Origin;
use crate::formats::notes::Context;
use crate::formats::place::Place;
use crate::formats::table::header::is_comment;
use crate::formats::table::names::Names;
use crate::formats::text::lines::Lines;
use crate::host::Buf;
use crate::settings::{Format, Use};

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_whitespace() || c == ',').filter(|word| !word.is_empty())
}

/// With lifetimes, a simplex enters and leaves at its times in turn. With snapshots, it is in those
/// of its times.
pub(crate) fn read(lines: &mut Lines, format: Format, context: &mut Context) -> Result<()> {
    let Context { options, sink, notes } = context;
    let mut names = Names::new(options.names);
    let mut vertices = Buf::new();
    let mut times = Buf::new();
    // For each simplex, where its vertices are and where its times are.
    let mut ranges = Buf::new();
    while let Some((number, line)) = lines.next()? {
        sink.poll(16 + line.len())?;
        if line.trim().is_empty() || is_comment(&line) {
            continue;
        }
        let place = Place::Line(number);
        let has_words = |text: &str| words(text).next().is_some();
        // A name may have a colon in it, but a time cannot.
        let parts =
            line.rsplit_once(':').filter(|(left, right)| has_words(left) && has_words(right));
        let Some((simplex, its_times)) = parts else {
            fail!(
                Parse,
                "line {number}: {} is not vertices, a colon and times, as in `0 1 2: 0.5 3`",
                quoted(&line)
            );
        };
        let (first_vertex, first_time) = (vertices.len(), times.len());
        for name in words(simplex) {
            vertices.push(names.add(name, place).map_err(|error| error.at(place))?)?;
        }
        for word in words(its_times) {
            match word.parse::<f64>() {
                // A lifetime may end at infinity.
                Ok(time) if time.is_finite() || time > 0.0 && format == Format::Lifetimes => {
                    times.push(time)?
                }
                _ => fail!(Parse, "{place}: {} is not a time", quoted(word)),
            }
        }
        ranges.push((first_vertex..vertices.len(), first_time..times.len()))?;
    }
    let (numbering, labels) = names.finish(notes)?;
    vertices.iter_mut().for_each(|name| *name = numbering[*name as usize]);
    sink.begin(Origin::Builder)?;
    if let Some(labels) = labels {
        sink.set_labels(&mut labels.iter())?;
    }
    let simplices = Buf::collect(ranges.iter().map(|(range, _)| &vertices[range.clone()]))?;
    let times = Buf::collect(ranges.iter().map(|(_, range)| &times[range.clone()]))?;
    match format {
        Format::Lifetimes => {
            builders::lifetimes(*sink, &simplices, &times, &options.only_for(Use::Lifetimes))
        }
        _ => builders::hyperedges(*sink, &simplices, &times, &options.only_for(Use::Snapshot)),
    }
}
