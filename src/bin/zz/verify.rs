//! `zz verify`.

use crate::args::Job;
use crate::output::Output;
use crate::run::{Run, in_file, tell_notes};
use crate::{Outcome, invalid};
use std::collections::HashMap;
use std::io::{BufReader, Read};
use std::path::Path;
use zz::{Checker, Error, ErrorKind, Intake, Module, Result, Sink};

#[derive(serde::Deserialize, Default)]
#[serde(rename_all = "lowercase")]
enum ModuleName {
    #[default]
    Homology,
    Boundary,
}

#[derive(serde::Deserialize)]
struct Claim {
    #[serde(default)]
    module: ModuleName,
    dim: usize,
    birth: u64,
    death: u64,
    cycles: Vec<Piece>,
}

#[derive(serde::Deserialize)]
struct Piece {
    first: u64,
    last: u64,
    #[serde(default)]
    simplices: Vec<Vec<Vertex>>,
    cells: Option<Vec<u64>>,
    coefficients: Option<Vec<u32>>,
}

#[derive(serde::Deserialize)]
#[serde(untagged)]
enum Vertex {
    Number(u32),
    Name(String),
}

/// Gives a file's steps to the checker.
struct CheckerSink {
    checker: Checker,
    options: zz::Options,
    vertices: HashMap<String, u32>,
    has_times: bool,
}

impl Sink for CheckerSink {
    fn insert(&mut self, vertices: &[u32]) -> Result<()> {
        self.checker.insert(vertices)
    }

    fn delete(&mut self, vertices: &[u32]) -> Result<()> {
        self.checker.delete(vertices)
    }

    fn insert_cell(&mut self, id: u64, dim: usize, boundary: &[(u64, i64)]) -> Result<()> {
        self.checker.insert_cell(id, dim, boundary)
    }

    fn delete_cell(&mut self, id: u64) -> Result<()> {
        self.checker.delete_cell(id)
    }

    fn set_time(&mut self, _: f64) -> Result<()> {
        self.has_times = true;
        Ok(())
    }

    fn next_complex(&mut self) -> Result<()> {
        Err(invalid("given bars can be checked only where indices count steps: leave them out"))
    }
}

impl Intake for CheckerSink {
    fn options(&self) -> &zz::Options {
        &self.options
    }

    fn set_labels(&mut self, names: &mut dyn Iterator<Item = &str>) -> Result<()> {
        self.vertices = names.map(String::from).zip(0..).collect();
        Ok(())
    }
}

impl CheckerSink {
    fn add(&mut self, claim: Claim) -> Result<()> {
        let module = if matches!(claim.module, ModuleName::Homology) {
            Module::Homology
        } else {
            Module::Boundary
        };
        self.checker.add_bar(module, claim.dim, claim.birth, claim.death)?;
        let wrong = |message: String| Error::new(ErrorKind::CheckFailed, message);
        for Piece { first, last, simplices, cells, coefficients } in claim.cycles {
            let coefficients = coefficients
                .unwrap_or_else(|| vec![1; cells.as_ref().map_or(simplices.len(), Vec::len)]);
            if let Some(cells) = cells {
                self.checker.add_cell_piece(first, last, &cells, &coefficients)?;
                continue;
            }
            if simplices.iter().any(|simplex| simplex.len().checked_sub(1) != Some(claim.dim)) {
                return Err(wrong(format!(
                    "a simplex at {first} does not have dimension {}",
                    claim.dim
                )));
            }
            let number = |vertex: Vertex| match vertex {
                Vertex::Number(number) => Ok(number),
                Vertex::Name(name) => self
                    .vertices
                    .get(&name)
                    .copied()
                    .ok_or_else(|| wrong(format!("{name:?} is not in the file"))),
            };
            let vertices =
                simplices.into_iter().flatten().map(number).collect::<Result<Vec<_>>>()?;
            self.checker.add_piece(first, last, &vertices, &coefficients)?;
        }
        Ok(())
    }

    /// Returns the number of bars.
    fn add_all(&mut self, path: &Path) -> Result<usize> {
        let cannot = |error| Error::new(ErrorKind::Io, format!("cannot open the file: {error}"));
        let reader: Box<dyn Read> = match path == Path::new("-") {
            true => Box::new(std::io::stdin()),
            false => Box::new(std::fs::File::open(path).map_err(cannot)?),
        };
        // A Windows shell saves redirected output as UTF-16, or with a byte-order mark.
        let text = encoding_rs_io::DecodeReaderBytesBuilder::new().strip_bom(true).build(reader);
        let mut count = 0;
        for claim in serde_json::Deserializer::from_reader(BufReader::new(text)).into_iter() {
            count += 1;
            let claim = claim.map_err(|error| Error::new(ErrorKind::Parse, error.to_string()))?;
            self.add(claim).map_err(|error| error.at(format_args!("line {count}")))?;
        }
        Ok(count)
    }
}

pub fn verify(job: &Job, bars: Option<&Path>, partial: bool) -> Outcome {
    if job.file == Path::new("-") && bars == Some(Path::new("-")) {
        return Err(
            invalid("the filtration and the bars cannot both come from standard input").into()
        );
    }
    let mut run = Run::new(job)?;
    let (count, is_whole) = match bars {
        None => {
            run.options.verify = true;
            (run.collect()?.0.len(), true)
        }
        Some(path) => {
            let checker = Checker::new(run.options.field)?;
            let (options, given) = (run.options.clone(), job.options()?);
            let mut judge =
                CheckerSink { checker, options, vertices: HashMap::new(), has_times: false };
            tell_notes(&run.read(&mut judge)?);
            let count = judge.add_all(path).map_err(in_file(path))?;
            // With times, the bars of zero length are never printed.
            let partial =
                partial || judge.has_times || given.max_dim.is_some() || given.min_length > 1.0;
            judge.checker.run(partial).map_err(in_file(path))?;
            (count, !partial)
        }
    };
    let caveat = if is_whole { "" } else { ", taken as a selection of the barcode" };
    Output::write(job.output.as_deref(), |out| Ok(writeln!(out, "valid: {count} bars{caveat}")?))
}
