//! `zz barcode` and `zz reps`.

use crate::Outcome;
use crate::args::Listing;
use crate::output::Output;
use crate::run::Run;
use crate::sorter::{Key, Sorter};
use std::io::{self, Write};
use zz::{Bar, Barcode, Cycle, Form, Module};

/// The ends of a bar as `zz barcode` prints them. An index is exact as a double.
pub fn ends(barcode: &Barcode, bar: &Bar) -> [f64; 2] {
    if barcode.has_times() {
        [bar.birth_time, bar.death_time]
    } else {
        [bar.birth as f64, bar.death as f64]
    }
}

/// Turns the bits of a double into a word that sorts as it does, or back.
fn flip(word: u64, is_negative: bool) -> u64 {
    if is_negative { !word } else { word ^ 1 << 63 }
}

pub fn key(barcode: &Barcode, bar: &Bar) -> Key {
    let [birth, death] = ends(barcode, bar).map(|end| flip(end.to_bits(), end.is_sign_negative()));
    [u64::from(bar.module == Module::Boundary) << 32 | bar.dim as u64, birth, death]
}

fn write_line(out: &mut dyn Write, [group, birth, death]: Key) -> io::Result<()> {
    let mark = if group >> 32 == 1 { "B " } else { "" };
    let dim = group as u32;
    let [birth, death] = [birth, death].map(|word| f64::from_bits(flip(word, word >> 63 == 0)));
    if [birth, death].iter().all(|&end| end == f64::from(end as u32)) {
        return writeln!(out, "{mark}{dim} {} {}", birth as u32, death as u32);
    }
    writeln!(out, "{mark}{dim} {birth} {death}")
}

pub fn barcode(Listing { job, stream }: &Listing) -> Outcome {
    let (mut run, path) = (Run::new(job)?, job.output.as_deref());
    (run.options.representatives, run.options.tight) = (false, false);
    if *stream {
        let write = |output: &mut Output, one: &Barcode| {
            Ok(write_line(output.writer(), key(one, &one.bar(0)?))?)
        };
        return Ok(run.stream(Output::open(path)?, write)?.commit()?);
    }
    if run.options.algorithm == zz::Algorithm::Wired {
        // Then memory does not grow with the length of the filtration.
        let sorter =
            run.stream(Sorter::default(), |sorter, one| Ok(sorter.push(key(one, &one.bar(0)?))?))?;
        return Output::write(path, |out| Ok(sorter.drain(|key| write_line(out, key))?));
    }
    let barcode = run.collect()?.0;
    Output::write(path, |out| {
        in_order(&barcode)
            .try_for_each(|bar| Ok(write_line(out, key(&barcode, &barcode.bar(bar)?))?))
    })
}

/// The numbers of the bars, in the order of the lines of `zz barcode`.
fn in_order(barcode: &Barcode) -> impl Iterator<Item = usize> + use<> {
    // Without times the bars are in that order already.
    let mut timed = Vec::new();
    if barcode.has_times() {
        timed.extend(barcode.bars().map(|bar| key(barcode, &bar)).zip(0..));
    }
    timed.sort_unstable();
    (0..barcode.len()).map(move |line| timed.get(line).map_or(line, |bar| bar.1))
}

/// The number of the bar on a line of `zz barcode`, counted from 0.
pub fn bar_on_line(barcode: &Barcode, line: usize) -> zz::Result<usize> {
    barcode.bar(line)?;
    Ok(in_order(barcode).nth(line).expect("there is a line for each bar"))
}

pub fn reps(Listing { job, stream }: &Listing) -> Outcome {
    let (mut run, path) = (Run::new(job)?, job.output.as_deref());
    // Bars that are not in frames are printed with the indices of their steps, which
    // `zz verify` must find again in the file.
    run.options.count_steps = true;
    if *stream {
        return Ok(run
            .stream(Output::open(path)?, |output, one| write_json(output.writer(), one, 0))?
            .commit()?);
    }
    let barcode = run.collect()?.0;
    let mut output = Output::open(path)?;
    in_order(&barcode).try_for_each(|bar| write_json(output.writer(), &barcode, bar))?;
    Ok(output.commit()?)
}

/// A vertex, by the name that the input gave it.
#[derive(serde::Serialize)]
#[serde(untagged)]
enum Vertex<'a> {
    Number(u32),
    Name(&'a str),
}

struct Simplices<'a>(&'a Barcode, Cycle<'a>);

struct Simplex<'a>(&'a Barcode, &'a [u32]);

impl serde::Serialize for Simplices<'_> {
    fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_seq(self.1.simplices().map(|simplex| Simplex(self.0, simplex)))
    }
}

impl serde::Serialize for Simplex<'_> {
    fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_seq(
            self.1
                .iter()
                .map(|&vertex| self.0.label(vertex).map_or(Vertex::Number(vertex), Vertex::Name)),
        )
    }
}

/// Writes `,"key":value`. An infinite time becomes null.
fn field(out: &mut impl Write, key: &str, value: impl serde::Serialize) -> io::Result<()> {
    write!(out, ",\"{key}\":")?;
    Ok(serde_json::to_writer(out, &value)?)
}

/// Written piece by piece, as one bar's cycles may not fit in memory.
fn write_json(out: &mut impl Write, barcode: &Barcode, number: usize) -> Outcome {
    let bar = barcode.bar(number)?;
    let mut pieces = barcode.representative(number, Form::Pieces)?;
    let module = if bar.module == Module::Homology { "homology" } else { "boundary" };
    write!(
        out,
        r#"{{"module":"{module}","dim":{},"birth":{},"death":{},"cycles":["#,
        bar.dim, bar.birth, bar.death
    )?;
    let mut before_next = "";
    while let Some(cycle) = pieces.next_cycle()? {
        let comma = std::mem::replace(&mut before_next, ",");
        write!(out, r#"{comma}{{"first":{},"last":{}"#, cycle.first, cycle.last)?;
        match barcode.has_cells() {
            true => field(out, "cells", cycle.cells)?,
            false => field(out, "simplices", Simplices(barcode, cycle))?,
        }
        field(out, "coefficients", cycle.coefficients)?;
        if barcode.has_times() {
            field(out, "start_time", cycle.start_time)?;
            field(out, "end_time", cycle.end_time)?;
        }
        write!(out, "}}")?;
    }
    write!(out, "]")?;
    let cause = |by_insertion: bool| if by_insertion { "insertion" } else { "deletion" };
    field(out, "alive", bar.alive)?;
    field(out, "born_by", cause(bar.born_by_insertion))?;
    field(out, "died_by", (!bar.alive).then(|| cause(bar.died_by_insertion)))?;
    if barcode.has_times() {
        field(out, "birth_time", bar.birth_time)?;
        field(out, "death_time", bar.death_time)?;
    }
    Ok(writeln!(out, "}}")?)
}
