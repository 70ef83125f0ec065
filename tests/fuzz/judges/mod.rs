//! What each fuzz target does with its bytes. Each returns whether it got as far as a result.
//! `tests/seeded_fuzz.rs` runs the same functions.

mod calls;

pub use calls::calls;

use zz::formats::Source;
use zz::{Algorithm, At, Bar, Barcode, ErrorKind, Form, Options, Page, Settings, Zigzag};

fn sorted<T: PartialOrd>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort_by(|a, b| a.partial_cmp(b).unwrap());
    items
}

/// Reads a file on both routes and shrunk, one of them tight. All must agree, and the checker
/// judges each.
fn file(choices: u8, settings: &[(&str, &str)], bytes: &[u8]) -> bool {
    let mut reading = Settings::default();
    settings.iter().for_each(|(key, value)| reading.set(key, value).unwrap());
    let outcome = |algorithm: Algorithm, shrink: bool, tight: bool| {
        let mut options = Options::default();
        (options.algorithm, options.shrink, options.tight) = (algorithm, shrink, tight);
        (options.field, options.verify) = ([2, 3][usize::from(choices >> 7)], true);
        // Clique complexes are shrunk only if their highest dimension is not reported.
        options.max_dim = (choices & 64 != 0).then_some(1);
        let mut zigzag = Zigzag::new(&options).unwrap();
        let read = zigzag.feed(|sink| Source::new(bytes, &reading)?.read(sink)).map(drop);
        // Whatever was accepted before an error must have its right result too.
        (read.map_err(|error| error.to_string()), Vec::from_iter(zigzag.finish().unwrap().bars()))
    };
    let batch = outcome(Algorithm::Batch, false, false);
    assert_eq!(batch, outcome(Algorithm::Wired, false, bytes.len().is_multiple_of(2)));
    let shrunk = outcome(Algorithm::Batch, true, !bytes.len().is_multiple_of(2));
    let in_time = |bars: &[Bar]| {
        sorted(bars.iter().map(|bar| {
            (bar.dim, bar.birth_time, bar.death_time, bar.born_by_insertion, bar.died_by_insertion)
        }))
    };
    assert_eq!((&batch.0, in_time(&batch.1)), (&shrunk.0, in_time(&shrunk.1)));
    batch.0.is_ok()
}

/// The readers of fzz's and GUDHI's formats, and of gzip and encodings.
pub fn steps(data: &[u8]) -> bool {
    let Some((&choices, bytes)) = data.split_first() else { return false };
    let settings =
        [("format", "auto"), ("format", "fzz"), ("format", "gudhi"), ("encoding", "sjis")];
    file(choices, &[settings[usize::from(choices % 4)]], bytes)
}

/// The reader of tables.
pub fn tables(data: &[u8]) -> bool {
    let Some((&choices, bytes)) = data.split_first() else { return false };
    let kinds: [&[_]; 8] = [
        &[("window", "2")],
        &[("window", "2"), ("columns", "time,-,from,to"), ("isolated", "drop")],
        &[],
        &[("radius", "1.5")],
        &[("radius", "1.5"), ("join", "counted-intersection"), ("columns", "x=east")],
        &[("eta", "1"), ("rho", "2")],
        &[("window", "0.5"), ("names", "exact"), ("top-dim", "4")],
        &[("radius", "2"), ("columns", "time,x,y")],
    ];
    let extras =
        [("format", "auto"), ("decimal", "comma"), ("decimal", "point"), ("names", "fold")];
    file(
        choices,
        &[kinds[usize::from(choices % 8)], &[extras[usize::from(choices / 8 % 4)]]].concat(),
        bytes,
    )
}

/// The readers of xyz, OFF, .npy and lists of simplices, and of the exports of trackers.
pub fn shapes(data: &[u8]) -> bool {
    let Some((&choices, bytes)) = data.split_first() else { return false };
    let kinds: [&[_]; 12] = [
        &[("radius", "1.5")],
        &[],
        &[("neighbours", "2")],
        &[("format", "matrices"), ("share", "0.5")],
        &[("format", "images"), ("threshold", "2"), ("connectivity", "4"), ("join", "or")],
        &[("format", "field")],
        &[("format", "lifetimes")],
        &[("format", "snapshots")],
        &[("radius", "9000"), ("bin", "1h"), ("skip", "1")],
        &[("radius", "2"), ("landmarks", "3"), ("repeats", "split")],
        &[("threshold", "2"), ("dates", "mdy")],
        &[("width", "1.5"), ("axis", "x")],
    ];
    file(choices, kinds[usize::from(choices % 64 % 12)], bytes)
}

/// The reader of saved results. The checksum is put right, so that damage gets past it.
pub fn saved(data: &[u8]) -> bool {
    let mut crc = flate2::Crc::new();
    crc.update(data);
    let barcode = match Barcode::from_bytes(&[data, &crc.sum().to_le_bytes()].concat()) {
        Ok(barcode) => barcode,
        Err(error) => {
            assert_eq!(error.kind(), ErrorKind::Parse);
            return false;
        }
    };
    let copy = Barcode::from_bytes(&barcode.to_bytes().unwrap()).unwrap();
    assert!(copy.bars().eq(barcode.bars()));
    // The data may not be that of the bars, which is an error and no panic.
    assert!(barcode.tighten(None).iter().all(|tight| tight.bars().eq(barcode.bars())));
    // Two flags say that the cycles of some dimensions are left out, or all but the last.
    let has_all_cycles = data[13] & 3 == 0;
    for (number, bar) in barcode.bars().enumerate().filter(|_| barcode.has_representatives()) {
        for form in [Form::Pieces, Form::Compact] {
            let (mut cycles, mut next) = (barcode.representative(number, form).unwrap(), bar.birth);
            while let Some(cycle) = cycles.next_cycle().unwrap() {
                assert!((cycle.first == next || !has_all_cycles) && cycle.first <= cycle.last);
                next = cycle.last + 1;
            }
            assert!(next == bar.death + 1 || !has_all_cycles);
        }
        if !has_all_cycles {
            continue;
        }
        assert!(barcode.cycle_at(number, bar.death).unwrap().next_cycle().unwrap().is_some());
        // The scene may not fit the bars, which is an error and no panic.
        let time = barcode.moments(number, 1).unwrap()[0];
        let _ = (barcode.geometry(number, At::Index(bar.death)), barcode.components(number, time));
    }
    let _ = barcode.page(&Page::default());
    true
}
