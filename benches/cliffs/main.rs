//! Searches for input on which the default route is slow.
//!
//! `cliffs FIRST END [STEPS]` times the seeds from FIRST to before END, and prints a line for each: the seed, the
//! field, the seconds and the terms of the default route, and its time over the wired route's, or `neither` if
//! both ran out of time. `cliffs write SEED
//! [STEPS]` writes one filtration.

mod generator;

use generator::Generator;
use std::io::{BufWriter, Write};
use std::ops::ControlFlow;
use std::time::{Duration, Instant};
use zz::{Algorithm, Form, Options, Result, Zigzag};

/// Neither route is given longer than this.
const PATIENCE: Duration = Duration::from_secs(20);

/// The time and the terms of all that `zz bench` covers, on one thread. It fails once it has taken too long.
fn run(
    input: &Generator,
    field: u32,
    algorithm: Algorithm,
    limit: Duration,
) -> Result<(Duration, usize)> {
    let (mut options, start) = (Options::default(), Instant::now());
    (options.field, options.algorithm, options.threads) = (field, algorithm, 1);
    options.memory_cap = Some(6 << 30);
    let mut zigzag = Zigzag::new(&options)?;
    zigzag.on_progress(move |_| {
        if start.elapsed() > limit { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    })?;
    for (inserts, simplex) in &input.steps {
        if *inserts { zigzag.insert(simplex) } else { zigzag.delete(simplex) }?;
    }
    let (barcode, mut terms) = (zigzag.finish()?, 0);
    let mut cycles = barcode.representative(0, Form::Compact)?;
    for bar in 0..barcode.len() {
        cycles.seek(bar)?;
        while let Some(cycle) = cycles.next_cycle()? {
            terms += cycle.coefficients.len();
        }
    }
    Ok((start.elapsed(), terms))
}

fn compare(seed: u64, steps: usize) -> String {
    let (input, field) = (Generator::new(seed, steps), if seed % 4 == 3 { 3 } else { 2 });
    let (time, terms) = run(&input, field, Algorithm::Auto, PATIENCE).unwrap_or((PATIENCE, 0));
    // It is enough to know that the wired route is the slower.
    let ratio = match run(&input, field, Algorithm::Wired, time) {
        Ok((wired, _)) => format!("{:.2}", time.div_duration_f64(wired)),
        Err(_) if time == PATIENCE => "neither".into(),
        Err(_) => "<1".into(),
    };
    format!("{seed} {field} {:.2} {terms} {ratio} {}", time.as_secs_f64(), input.story.join("; "))
}

fn main() -> std::io::Result<()> {
    let arguments = Vec::from_iter(std::env::args().skip(1).filter(|word| word != "--bench"));
    let number =
        |at: usize, default: u64| arguments.get(at).map_or(default, |word| word.parse().unwrap());
    let (steps, mut out) = (number(2, 1_000_000) as usize, BufWriter::new(std::io::stdout()));
    if arguments.first().is_some_and(|word| word == "write") {
        for (inserts, simplex) in Generator::new(number(1, 0), steps).steps {
            write!(out, "{}", if inserts { 'i' } else { 'd' })?;
            simplex.iter().try_for_each(|vertex| write!(out, " {vertex}"))?;
            writeln!(out)?;
        }
    } else {
        for seed in number(0, 0)..number(1, 20) {
            writeln!(out, "{}", compare(seed, steps))?;
            out.flush()?;
        }
    }
    out.flush()
}
