//! The table of settings, and what an engine keeps of its caller's wishes.

use crate::common::*;
use std::ops::ControlFlow::{Break, Continue};
use zz::builders::{self, Clouds};
use zz::settings::{Duration, Kind};
use zz::{At, ErrorKind, Intake, Join, Options, Settings, TimeKind, Zigzag};

const SQUARE: [f64; 8] = [0.0, 0.0, 1.0, 0.0, 1.0, 1.0, 0.0, 1.0];

#[test]
fn every_default_can_be_set_by_its_text_and_nonsense_cannot() {
    let check = |row: &zz::settings::Setting, set: &mut dyn FnMut(&str) -> zz::Result<()>| {
        row.default_text().iter().for_each(|text| set(text).unwrap());
        row.choices.iter().for_each(|word| set(word).unwrap());
        if row.kind != Kind::Text {
            assert_fails(set("nonsense"), ErrorKind::InvalidArgument, "nonsense");
        }
    };
    for row in Settings::TABLE {
        check(row, &mut |text| settings().set(row.name, text));
    }
    for row in Options::TABLE {
        check(row, &mut |text| Options::default().set(row.name, text));
    }
    assert_fails(settings().set("radios", "1"), ErrorKind::InvalidArgument, "radios");
}

#[test]
fn a_setting_that_would_be_ignored_is_refused() {
    let refused = |words: &str, builder: &dyn Fn(&mut dyn Intake) -> zz::Result<()>| {
        assert_fails(build(&small(), builder), ErrorKind::InvalidArgument, words);
    };
    let rips =
        |sink: &mut dyn Intake, chosen: Settings| moving_rips(sink, &SQUARE, [4, 2], None, chosen);
    refused("`share` is for graphs", &|sink| rips(sink, settings().radius(1.0).share(0.5)));
    refused("is for images", &|sink| rips(sink, settings().radius(1.0).join(Join::And)));
    refused("radii", &|sink| rips(sink, settings().radius(1.0).radii(vec![1.0])));
    refused("`top-dim` is for", &|sink| {
        builders::grid_levelset(sink, &SQUARE, &[8], &settings().top_dim(1))
    });
    assert_fails(read("i 0\n", "radius=1"), ErrorKind::InvalidArgument, "`radius` is for");
}

#[test]
fn a_cancelled_builder_keeps_what_the_caller_has_set() {
    let mut rng = fastrand::Rng::with_seed(2);
    let pairs = Vec::from_iter((0..60_000).map(|_| [rng.u32(..300), rng.u32(300..600)]));
    let times = Vec::from_iter((0..60_000).map(f64::from));
    let places = Vec::from_iter((0..1200).map(|_| rng.f64()));
    let names = Vec::from_iter((0..600).map(|vertex| format!("v{vertex}")));
    let chosen = settings().window(Duration::seconds(500.0));
    let contacts = |sink: &mut dyn Intake| builders::contacts(sink, &pairs, &times, &chosen);
    for shrink in [false, true] {
        let mut zigzag = Zigzag::new(&options(|o| o.shrink = shrink)).unwrap();
        zigzag.set_labels(names.iter().map(String::as_str)).unwrap();
        zigzag.set_positions(&Clouds::single(&places, 2, &600)).unwrap();
        zigzag.declare_times(TimeKind::Dates, &[], 0.0).unwrap();
        zigzag.on_progress(|_| Break(())).unwrap();
        assert_fails(zigzag.feed(contacts), ErrorKind::Cancelled, "cancelled");
        zigzag.on_progress(|_| Continue(())).unwrap();
        zigzag.feed(contacts).unwrap();
        let barcode = zigzag.finish().unwrap();
        assert!(barcode.has_dates() && barcode.label(7) == Some("v7"));
        let shapes = barcode.geometry(0, At::Index(barcode.bar(0).unwrap().birth)).unwrap();
        assert!(places.chunks(2).any(|place| place == &shapes.values[..2]));
    }
}

#[test]
fn the_manual_lists_every_setting() {
    let manual = ["docs/inputs.md", "docs/concepts.md", "docs/formats.md"]
        .map(|path| std::fs::read_to_string(path).unwrap())
        .concat();
    for row in Settings::TABLE.iter().chain(Options::TABLE) {
        assert!(manual.contains(&format!("`{}`", row.name)), "{}", row.name);
    }
}
