//! `workloads NAME SCALE SEED` writes a benchmark filtration as `i` and `d` lines. Without
//! arguments it times each builder against the reduction that follows, as `name building reducing`.

mod generators;

use generators::Builder;
use std::io::{BufWriter, Write};
use std::time::Instant;
use zz::{Intake, Options, Result, Sink, Zigzag};

/// Shows each step to a function, and drops the times.
struct Steps<F>(F, Options);

fn steps(show: impl FnMut(char, &[u32])) -> impl Intake {
    Steps(show, Options::default())
}

impl<F: FnMut(char, &[u32])> Intake for Steps<F> {
    fn options(&self) -> &Options {
        &self.1
    }
}

impl<F: FnMut(char, &[u32])> Sink for Steps<F> {
    fn insert(&mut self, vertices: &[u32]) -> Result<()> {
        self.0('i', vertices);
        Ok(())
    }
    fn delete(&mut self, vertices: &[u32]) -> Result<()> {
        self.0('d', vertices);
        Ok(())
    }
    fn insert_cell(&mut self, _: u64, _: usize, _: &[(u64, i64)]) -> Result<()> {
        Ok(())
    }
    fn delete_cell(&mut self, _: u64) -> Result<()> {
        Ok(())
    }
    fn set_time(&mut self, _: f64) -> Result<()> {
        Ok(())
    }
    fn next_complex(&mut self) -> Result<()> {
        Ok(())
    }
}

/// The median seconds that a builder takes alone, and that an engine then adds.
fn time(builder: &Builder) -> [f64; 2] {
    let median = |work: &dyn Fn()| {
        let mut runs = [(); 5].map(|()| (Instant::now(), work()).0.elapsed());
        runs.sort();
        runs[2].as_secs_f64()
    };
    let alone = median(&|| builder(&mut steps(|_, _: &[u32]| {})).unwrap());
    let whole = median(&|| {
        // Or else the engine would get other steps than those that were timed alone.
        let mut options = Options::default();
        options.shrink = false;
        let mut zigzag = Zigzag::new(&options).unwrap();
        zigzag.feed(builder).and_then(|()| zigzag.finish()).unwrap();
    });
    [alone, whole - alone]
}

fn main() -> std::io::Result<()> {
    let arguments = Vec::from_iter(std::env::args().skip(1).filter(|word| word != "--bench"));
    let mut out = BufWriter::new(std::io::stdout());
    if let [name, scale, seed] = &arguments[..] {
        let builder = generators::named(name, scale.parse().unwrap(), seed.parse().unwrap());
        builder(&mut steps(|op, vertices: &[u32]| {
            write!(out, "{op}").unwrap();
            vertices.iter().for_each(|vertex| write!(out, " {vertex}").unwrap());
            writeln!(out).unwrap();
        }))
        .unwrap();
    } else {
        for name in [
            "orips",
            "swarm",
            "window",
            "network",
            "images",
            "levelset",
            "mesh",
            "exact",
            "matrices",
            "landmarks",
            "grey",
        ] {
            let [building, reducing] = time(&generators::named(name, 1.0, 1));
            writeln!(out, "{name} {building:.3} {reducing:.3}")?;
        }
    }
    out.flush()
}
