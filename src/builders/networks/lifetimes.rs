//! A zigzag given, as Dionysus takes it, by the times at which each simplex enters and leaves.

use crate::builders::checks::{begin, require_length};
use crate::builders::order::{ordered, sort};
use crate::complex::{Action, Complex, at_step};
use crate::error::{Error, Result, fail};
use crate::filtration::Intake;
use crate::host::Buf;
use crate::settings::{Settings, Use};

/// Builds the zigzag in which simplex k enters at `times[k][0]`, leaves at `times[k][1]`, enters
/// again at `times[k][2]`, and so on. It may leave at infinity, and stays if it leaves and enters
/// at one time.
///
/// At equal times insertions come first, by rising dimension, then deletions, by falling dimension.
pub fn lifetimes(
    sink: &mut dyn Intake,
    simplices: &[impl AsRef<[u32]>],
    times: &[impl AsRef<[f64]>],
    settings: &Settings,
) -> Result<()> {
    begin(sink, settings, &[Use::Lifetimes])?;
    require_length("lists of times", times.len(), simplices.len())?;
    let mut events = Buf::<(f64, i64, usize)>::new();
    for (k, (simplex, times)) in simplices.iter().zip(times).enumerate() {
        let (size, mut times) = (simplex.as_ref().len() as i64, times.as_ref());
        sink.poll(times.len())?;
        if let (Some((&f64::INFINITY, finite)), 0) = (times.split_last(), times.len() % 2) {
            times = finite;
        }
        if !times.iter().all(|time| time.is_finite()) || !times.is_sorted() {
            fail!(InvalidTime, "the times of simplex {k} are not finite and in rising order");
        }
        for (j, &time) in times.iter().enumerate() {
            match j % 2 {
                0 if j > 0 && time == times[j - 1] => drop(events.pop()),
                0 => events.push((time, i64::MIN + size, k))?,
                _ => events.push((time, i64::MAX - size, k))?,
            }
        }
    }
    sort(sink, &mut events, |&(time, turn, k)| (ordered(time), turn, k))?;
    let place = |time: f64, k: usize| {
        move |error: Error| error.at(format_args!("simplex {k} at time {time}"))
    };
    // Bars that a callback has had cannot be taken back, so a fault must be found before the first.
    if sink.is_streaming() {
        let mut complex = Complex::new(2, u64::MAX);
        for (step, &(time, turn, k)) in events.iter().enumerate() {
            sink.poll(32)?;
            rehearse(&mut complex, step, turn < 0, simplices[k].as_ref())
                .map_err(place(time, k))?;
        }
    }
    for &(time, turn, k) in events.iter() {
        sink.set_time(time)?;
        let simplex = simplices[k].as_ref();
        if turn < 0 { sink.insert(simplex) } else { sink.delete(simplex) }
            .map_err(place(time, k))?;
    }
    Ok(())
}

/// Makes a step in a complex that only validates it.
fn rehearse(complex: &mut Complex, step: usize, inserts: bool, vertices: &[u32]) -> Result<()> {
    let made = complex.step(inserts, vertices);
    made.map(drop).map_err(|error| at_step(error, step, Action { inserts, vertices }))
}
