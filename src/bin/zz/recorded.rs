//! A file's steps held in memory, so that they can be timed without the reading.

use zz::{Error, ErrorKind, Intake, Options, Result, Sink};

/// With the number of vertices or faces.
#[derive(Clone, Copy)]
enum Op {
    Insert(u32),
    Delete(u32),
    InsertCell(u32),
    DeleteCell,
    SetTime,
    NextComplex,
}

pub struct RecordedSteps {
    options: Options,
    ops: Vec<Op>,
    vertices: Vec<u32>,
    /// Ids, dimensions and the bits of times.
    words: Vec<u64>,
    faces: Vec<(u64, i64)>,
    /// From each of these ops on, each step is on the next line.
    lines: Vec<(usize, u64)>,
    next_line: u64,
}

fn append<T: Copy>(list: &mut Vec<T>, items: &[T]) -> Result<u32> {
    list.try_reserve(items.len())
        .map_err(|_| Error::new(ErrorKind::OutOfMemory, "out of memory"))?;
    list.extend_from_slice(items);
    Ok(items.len() as u32)
}

fn take<'a, T>(list: &mut &'a [T], count: u32) -> &'a [T] {
    list.split_off(..count as usize).unwrap_or_default()
}

impl RecordedSteps {
    pub fn new(options: &Options) -> Self {
        Self {
            options: options.clone(),
            ops: Vec::new(),
            vertices: Vec::new(),
            words: Vec::new(),
            faces: Vec::new(),
            lines: Vec::new(),
            next_line: 0,
        }
    }

    fn push(&mut self, op: Op, words: &[u64]) -> Result<()> {
        append(&mut self.words, words)?;
        append(&mut self.ops, &[op]).map(drop)
    }

    pub fn play(&self, sink: &mut dyn Sink) -> Result<()> {
        let mut vertices = &self.vertices[..];
        let mut words = &self.words[..];
        let mut faces = &self.faces[..];
        let mut word = || take(&mut words, 1)[0];
        for (at, &op) in self.ops.iter().enumerate() {
            let played = match op {
                Op::Insert(count) => sink.insert(take(&mut vertices, count)),
                Op::Delete(count) => sink.delete(take(&mut vertices, count)),
                Op::InsertCell(count) => {
                    sink.insert_cell(word(), word() as usize, take(&mut faces, count))
                }
                Op::DeleteCell => sink.delete_cell(word()),
                Op::SetTime => sink.set_time(f64::from_bits(word())),
                Op::NextComplex => sink.next_complex(),
            };
            played.map_err(|error| match self.lines.iter().rfind(|start| start.0 <= at) {
                // A time takes no line of its own, but comes before the step of its line.
                Some(&(start, line)) => {
                    let steps =
                        self.ops[start..at].iter().filter(|op| !matches!(op, Op::SetTime)).count();
                    error.at(format_args!("line {}", line + steps as u64))
                }
                None => error,
            })?;
        }
        Ok(())
    }
}

impl Sink for RecordedSteps {
    fn insert(&mut self, vertices: &[u32]) -> Result<()> {
        append(&mut self.vertices, vertices).and_then(|count| self.push(Op::Insert(count), &[]))
    }

    fn delete(&mut self, vertices: &[u32]) -> Result<()> {
        append(&mut self.vertices, vertices).and_then(|count| self.push(Op::Delete(count), &[]))
    }

    fn insert_cell(&mut self, id: u64, dim: usize, boundary: &[(u64, i64)]) -> Result<()> {
        append(&mut self.faces, boundary)
            .and_then(|count| self.push(Op::InsertCell(count), &[id, dim as u64]))
    }

    fn delete_cell(&mut self, id: u64) -> Result<()> {
        self.push(Op::DeleteCell, &[id])
    }

    fn set_time(&mut self, time: f64) -> Result<()> {
        self.push(Op::SetTime, &[time.to_bits()])
    }

    fn next_complex(&mut self) -> Result<()> {
        self.push(Op::NextComplex, &[])
    }

    fn at_line(&mut self, line: u64) {
        if std::mem::replace(&mut self.next_line, line + 1) != line {
            self.lines.push((self.ops.len(), line));
        }
    }
}

impl Intake for RecordedSteps {
    fn options(&self) -> &Options {
        &self.options
    }
}
