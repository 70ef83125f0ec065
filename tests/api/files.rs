//! Files of steps, and the bytes that any file may come as.

use crate::common::*;
use std::io::Write;
use zz::ErrorKind::*;

const CLEAN: &str = "i 0\ni 1\ni 2\ni 0 1\ni 0 2\ni 1 2\ni 0 1 2\nd 0 1 2\nd 1 2\nd 0 1\n";

/// A square of four vertices is filled, opened and cut.
const GUDHI: &str = "i 0.\ni 0.\ni 0.\ni 0.5\ni 1. 0 1\ni 1. 1 2\ni 1. 2 3\ni 2. 0 3\ni 3.5 4 5 6 7\nr 4. 8 2\nr 6. 5 1\n";

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// The same text as different programs save it.
pub fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| Vec::from_iter(text.encode_utf16().flat_map(bytes));
    let (marked, (front, back)) =
        (format!("\u{feff}{text}"), text.as_bytes().split_at(text.len() / 2));
    let mut forms = vec![
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        gzip(&utf16(&marked, u16::to_le_bytes)),
        [gzip(front), gzip(back)].concat(),
        [b"# caf\xe9\n", text.as_bytes()].concat(),
    ];
    let endings =
        ["\r\n", "\r", "\n\n", " \t\n", "\n# a comment\n"].map(|end| text.replace('\n', end));
    forms.extend(
        endings
            .into_iter()
            .chain([marked, text.trim_end().into(), format!("{text}\x1a")])
            .map(String::into_bytes),
    );
    forms
}

#[test]
fn a_file_of_steps_in_any_form() {
    let typed = [
        format!("10\n{CLEAN}"),
        format!("A filled triangle\n10\n{CLEAN}"),
        CLEAN.to_uppercase(),
        CLEAN.replace(' ', "\t"),
        CLEAN.replace(' ', "\u{a0} "),
        CLEAN.replace(' ', ", "),
        CLEAN.replace(' ', ";").replace('\n', ";;\n"),
        CLEAN.replace("0 1 2", "2 0 1").replace('\n', " # why\n"),
    ];
    for form in saved_forms(CLEAN).into_iter().chain(typed.map(String::into_bytes)) {
        let barcode = read(&form, "")
            .unwrap_or_else(|error| panic!("{}: {error}", String::from_utf8_lossy(&form)));
        assert_eq!(intervals(&barcode), intervals(&run(&Default::default(), &example())));
    }
    assert!(["", "\n", "# nothing", "0\n"].iter().all(|empty| read(empty, "").unwrap().is_empty()));
}

#[test]
fn a_line_end_may_fall_between_two_reads() {
    struct Trickle<'a>(&'a [u8]);
    impl std::io::Read for Trickle<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
            self.0.read(&mut buffer[..1])
        }
    }
    let text = format!("{}i 0\r\n", CLEAN.replace('\n', "\r\n"));
    let source = zz::formats::Source::new(Trickle(text.as_bytes()), &Default::default()).unwrap();
    assert_fails(
        build(&Default::default(), |sink| source.read(sink).map(drop)),
        AlreadyPresent,
        "line 11: step 10",
    );
}

#[test]
fn gudhi_files_are_recognised_and_oriented() {
    let expected =
        [(0, 0.0, 1.0), (0, 0.0, 1.0), (0, 0.0, INF), (0, 0.5, 1.0), (1, 2.0, 3.5), (1, 4.0, 6.0)];
    for options in verified_settings() {
        assert_eq!(diagram(&read_with(&options, GUDHI, "").unwrap()), expected);
    }
    let typed = [GUDHI.replace(".5", ",5").replace('.', ""), GUDHI.to_uppercase()];
    for form in saved_forms(GUDHI).into_iter().chain(typed.map(String::into_bytes)) {
        assert_eq!(diagram(&read(form, "").unwrap()), expected);
    }
    // Whole values and no removal: this may as well be a slip in a file of steps.
    assert_fails(read("i 0\ni 0\ni 1 0 1\n", ""), AlreadyPresent, "line 2");
    assert_eq!(
        diagram(&read("i 0\ni 0\ni 1 0 1\n", "format=gudhi").unwrap()),
        [(0, 0.0, 1.0), (0, 0.0, INF)]
    );
}

#[test]
fn a_fault_is_named_with_its_line() {
    for (text, kind, words) in [
        ("i 0\n\n# so far so good\ni 0 1\n", MissingFace, "line 4: step 1: cannot insert [0, 1]"),
        ("i 0\nx 1\n", Parse, "line 2: a step starts with `i` or `d`, not \"x\""),
        ("x 1\ni 0\n", Parse, "line 1"),
        ("x 1 2\ni 0\n", Parse, "line 1"),
        ("i 0\ni\n", EmptySimplex, "line 2"),
        ("i 0\ni -1\n", Parse, "line 2: \"-1\" is not a vertex"),
        ("i 4294967296\n", Parse, "line 1: \"4294967296\" is not a vertex"),
        ("i 0\ni 1.5\n", Parse, "set `format` to gudhi"),
        ("i 1\ni 0\ni 1,000\n", Parse, "line 3: \"1,000\""),
        ("i 0\nr 0\n", Parse, "line 2"),
        ("3\ni 0\ni 1\n", Parse, "line 1: the file promises 3 steps, but has 2"),
        ("i 0\n5\n", Parse, "line 2"),
        ("just some words\n", Parse, "no steps"),
        ("i 0\ni 1\0\n", Parse, "line 2: it has a zero byte"),
        ("PK\x03\x04", Parse, "spreadsheet"),
        ("i 0.\nr 1. 0 2\n", Parse, "line 2: cell 0 has dimension 0, not 2"),
        ("i 0.\ni 1.\ni 0.5 0 1\n", InvalidTime, "line 3"),
        ("i 0.\ni 1. 0 7\n", MissingFace, "line 2"),
    ] {
        assert_fails(read(text, ""), kind, words);
    }
    assert_fails(read(CLEAN, "radius=1"), InvalidArgument, "`radius` is for points with times");
    assert_fails(read(CLEAN, "colour=red"), InvalidArgument, "\"colour\"");
}

#[test]
fn damaged_and_oversized_streams_are_refused() {
    let packed = gzip(CLEAN.as_bytes());
    assert_fails(read(&packed[..packed.len() - 5], ""), Parse, "cut short");
    assert_fails(read(vec![b'#'; zz::limits::MAX_LINE_BYTES + 1], ""), Limit, "line 1");
    let comment = gzip(&[&vec![b'#'; 1 << 20][..], b"\n"].concat());
    assert_fails(read([packed, comment.repeat(4000)].concat(), ""), Limit, "times its size");
}
