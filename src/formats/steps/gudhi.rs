//! The format of GUDHI's zigzag example: cells named by the number of the step that inserts them.

use super::fzz::{Title, action, words};
use crate::error::{Result, fail, quoted};
use crate::filtration::Intake;
use crate::formats::place::on_line;
use crate::formats::text::lines::Lines;
use crate::host::{Buf, Map};

/// A living cell. Its faces and their signs are kept only if signs matter.
struct Cell {
    dim: usize,
    boundary: Buf<(u64, i64)>,
}

type Living = Map<u64, Cell>;

pub(crate) fn read(
    lines: &mut Lines,
    sink: &mut dyn Intake,
    notes: &mut Vec<String>,
) -> Result<()> {
    let mut living = Living::default();
    let mut steps = 0;
    let mut title = Title::default();
    while let Some((number, line)) = lines.next()? {
        sink.poll(16 + line.len())?;
        let is_title = steps == 0 && title.passes_over(number, &line, notes);
        if !is_title && words(&line).next().is_some() {
            sink.at_line(number);
            step(&line, steps, &mut living, sink).map_err(on_line(number))?;
            steps += 1;
        }
    }
    Ok(())
}

/// A cell that the step inserts gets the id `number`.
fn step(line: &str, number: u64, living: &mut Living, sink: &mut dyn Intake) -> Result<()> {
    let mut words = words(line);
    let first = words.next().unwrap_or_default();
    let second = words.next().unwrap_or_default();
    let Some(letter) = action(first).filter(|&letter| letter != b'd') else {
        fail!(Parse, "a step of a GUDHI file starts with `i` or `r`, not {}", quoted(first));
    };
    let Ok(time) = second.replace(',', ".").parse::<f64>() else {
        fail!(Parse, "{} is not a filtration value", quoted(second));
    };
    let mut ids = Buf::new();
    for word in words {
        let Ok(id) = word.parse::<u64>() else {
            fail!(Parse, "{} is not the id of a cell", quoted(word))
        };
        ids.push(id)?;
    }
    sink.set_time(time)?;
    if letter == b'r' { remove(&ids, living, sink) } else { insert(number, ids, living, sink) }
}

fn remove(numbers: &[u64], living: &mut Living, sink: &mut dyn Intake) -> Result<()> {
    let (id, given_dim) = match *numbers {
        [id] => (id, None),
        [id, dim] => (id, Some(dim)),
        _ => fail!(Parse, "a removal has a value, an id and a dimension"),
    };
    if let (Some(&Cell { dim, .. }), Some(given)) = (living.get(id), given_dim)
        && dim as u64 != given
    {
        fail!(Parse, "cell {id} has dimension {dim}, not {given}");
    }
    living.remove(id);
    sink.delete_cell(id)
}

fn insert(id: u64, mut faces: Buf<u64>, living: &mut Living, sink: &mut dyn Intake) -> Result<()> {
    faces.sort_unstable();
    if let Some(pair) = faces.windows(2).find(|pair| pair[0] == pair[1]) {
        fail!(Parse, "the face {} is repeated", pair[0]);
    }
    // The sink refuses a face that is not there, whatever dimension is taken for it here.
    let dim = faces.first().map_or(0, |&face| living.get(face).map_or(0, |cell| cell.dim) + 1);
    let mut boundary = Buf::collect(faces.iter().map(|&face| (face, 1)))?;
    let has_signs = sink.options().field != 2;
    if has_signs {
        orient(&mut boundary, living)?;
    }
    sink.insert_cell(id, dim, &boundary)?;
    Ok(living.insert(id, Cell { dim, boundary: if has_signs { boundary } else { Buf::new() } })?)
}

/// A ridge, which is a face of a face, as it occurs in the boundary of the face at a position.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Incidence {
    ridge: u64,
    position: usize,
    sign: i64,
}

/// The file has no signs. They follow from making each two faces cancel on the ridge they share,
/// and the sink refuses the cell if that cannot be done.
fn orient(faces: &mut [(u64, i64)], living: &Living) -> Result<()> {
    const UNKNOWN: i64 = 0;
    let ridges_of = |face: u64| living.get(face).map_or(&[][..], |cell| &cell.boundary);
    let mut incidences = Buf::new();
    for (position, (face, face_sign)) in faces.iter_mut().enumerate() {
        let ridges = ridges_of(*face).iter();
        incidences.extend(ridges.map(|&(ridge, sign)| Incidence { ridge, position, sign }))?;
        // The two ends of an edge share nothing, and simply get opposite signs.
        *face_sign = if incidences.is_empty() { [1, -1][position % 2] } else { UNKNOWN };
    }
    incidences.sort_unstable();
    let sharing = |ridge: u64| {
        let start = incidences.partition_point(|other| other.ridge < ridge);
        incidences[start..].iter().take(2).filter(move |other| other.ridge == ridge)
    };
    let mut pending = Buf::new();
    for start in 0..faces.len() {
        if faces[start].1 == UNKNOWN {
            faces[start].1 = 1;
            pending.push(start)?;
        }
        while let Some(position) = pending.pop() {
            let (face, face_sign) = faces[position];
            for &(ridge, sign) in ridges_of(face) {
                for other in sharing(ridge) {
                    let (_, other_face_sign) = &mut faces[other.position];
                    if *other_face_sign == UNKNOWN {
                        *other_face_sign = -face_sign * sign * other.sign;
                        pending.push(other.position)?;
                    }
                }
            }
        }
    }
    Ok(())
}
