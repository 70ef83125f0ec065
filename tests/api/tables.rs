//! Tables of contacts and of points.

use crate::common::*;
use crate::files::saved_forms;
use zz::ErrorKind::*;
use zz::formats::Source;

const CONTACTS: &str = "time,from,to\n0.5,Al,Bo\n1.5,Bo,Cy\n2.5,Cy,Zoë\n3.5,Zoë,Al\n";

/// The ring's birth and death, and the names of its vertices.
fn ring_of(text: impl AsRef<[u8]>, settings: &str) -> (f64, f64, String) {
    let barcode = read(&text, settings)
        .unwrap_or_else(|error| panic!("{}: {error}", String::from_utf8_lossy(text.as_ref())));
    let (number, bar) = barcode.bars().enumerate().find(|bar| bar.1.dim == 1).unwrap();
    let vertices = std::collections::BTreeSet::from_iter(
        all_pieces(&barcode)[number][0].terms.keys().flatten().copied(),
    );
    let names = vertices.into_iter().map(|v| barcode.label(v).map_or(v.to_string(), String::from));
    (bar.birth_time, bar.death_time, Vec::from_iter(names).join(" "))
}

#[test]
fn contacts_in_any_form() {
    let body = CONTACTS.split_once('\n').unwrap().1;
    let typed = [
        CONTACTS.replace(',', "\t"),
        CONTACTS.replace(',', "   "),
        CONTACTS.replace(',', " , "),
        CONTACTS.replace(',', "|"),
        CONTACTS.replace(',', ";").replace('.', ","),
        CONTACTS.replace(',', "\t").replace('.', ","),
        CONTACTS.replace("Al", " \"Al\"").replace('\n', ",,\n,,,,\n"),
        format!("Contacts, by time, from May to June\nsep=,\n\nTime (s),SOURCE,Target\n{body}"),
        format!("# t i j\n{}", body.replace(',', " ")),
        format!("{CONTACTS}{CONTACTS}"),
        "to,note,time,from\nAl,\"two,\nlines\",3.5,Zoë\nCy,,1.5,Bo\nAl,,0.5,Bo\nZoë,,2.5,Cy\n"
            .into(),
    ];
    let expected = (3.5, 5.5, "Al Bo Cy Zoë".into());
    for form in saved_forms(CONTACTS).into_iter().chain(typed.map(String::into_bytes)) {
        assert_eq!(ring_of(form, "window=5"), expected);
    }
    assert_eq!(ring_of(body, "window=5 columns=time,from,to"), expected);
    assert_eq!(ring_of(format!("Zeit,Von,An\n{body}"), "window=5 columns=time,from,to"), expected);
    assert_eq!(
        ring_of(format!("Zeit,Von,to\n{body}"), "window=5 columns=time=zeit,from=Von"),
        expected
    );
    assert_eq!(ring_of(CONTACTS.replace("Zoë,Al", "Zoë,al"), "window=5 names=fold"), expected);
    let cyrillic = CONTACTS.replace("Zoë", "Зоя");
    assert_eq!(
        ring_of(encoding_rs::WINDOWS_1251.encode(&cyrillic).0, "window=5 encoding=cp1251").2,
        "Al Bo Cy Зоя"
    );
}

#[test]
fn numbers_as_ids_stay_numbers() {
    let text = "start,end,u,v\n0,9,40,7\n1,,7.0,4294967295\n2,inf,4294967295,3\n3,8,3,40\n";
    assert_eq!(ring_of(text, ""), (3.0, 8.0, "3 7 40 4294967295".into()));
    assert_eq!(
        ring_of(text.replace("7.0", "7").replace(",7", ",007"), "").2,
        "3 40 4294967295 007"
    );
}

#[test]
fn iso_dates_are_seconds() {
    let dated = |dates: [&str; 4]| {
        (0..4).fold(CONTACTS.into(), |text: String, k| text.replace(&format!("{k}.5"), dates[k]))
    };
    let local =
        dated(["2024-02-28", "2024-02-29 00:00", "2024-02-29T12:00:00", "2024-03-01T00:00:00.25"]);
    let zoned = dated([
        "2024-02-28T00:00Z",
        "2024-02-29T00:00Z",
        "2024-02-29T12:00Z",
        "2024-03-01T02:00:00.25+02:00",
    ]);
    for text in [local, zoned] {
        assert_eq!(
            ring_of(text, "window=259200s"),
            (1_709_251_200.25, 1_709_337_600.0, "Al Bo Cy Zoë".into())
        );
    }
}

#[test]
fn tracks_and_points() {
    let square = |time: u32, side: f64| {
        format!("{time},a,0,0\n{time},b,{side},0\n{time},c,{side},{side}\n{time},d,0,{side}\n")
    };
    let text = format!("frame,id,x,y\n{}{}{}", square(30, 1.5), square(10, 0.5), square(20, 1.0));
    for form in saved_forms(&text)
        .into_iter()
        .chain([text.replace(',', ";").replace('.', ",").into_bytes()])
    {
        assert_eq!(ring_of(form, "radius=1.2"), (20.0, 30.0, "a b c d".into()));
    }
    let points = format!("skipped,name,x,y\n{}", square(0, 1.0));
    assert_eq!(ring_of(points, "eta=1 rho=1.2 to-zero=no"), (1.0, INF, "a b c d".into()));
}

#[test]
fn what_is_assumed_is_noted() {
    let mut options = settings();
    options.set("window", "1s").unwrap();
    let source = Source::new(&b"date,from,to,weight\n2024-01-01,Al,Zoe,3\n"[..], &options).unwrap();
    let notes = zz::Zigzag::new(&Default::default())
        .unwrap()
        .feed(|sink| source.read(sink))
        .unwrap()
        .notes
        .join("\n");
    assert!(
        ["\"weight\"", "seconds since 1970"].iter().all(|words| notes.contains(words)),
        "{notes}"
    );
}

#[test]
fn what_is_ambiguous_or_wrong_is_refused_with_its_line() {
    for (text, words) in [
        ("1,2,3\n4,5,6\n", "line 1: no header names the columns"),
        ("time,from,to\n1,a,b\n1,5,b,c\n", "line 3: the row has 4 fields"),
        ("time,from,to,weight\n1,a,3\n", "line 2: the row has 3 fields"),
        ("time,from,to\n1,,b\n", "line 2: the column `from` is empty"),
        (
            "time,from,to\n01/02/2024,a,b\n",
            "line 2: \"01/02/2024\" is not a finite number or an ISO date",
        ),
        ("time,from,to\nnan,a,b\n", "line 2"),
        ("time,from,to\n#DIV/0!,a,b\n", "line 2: \"#DIV/0!\" is not a finite number"),
        ("from,to,time\n#N/A,b,1\n", "line 2: \"#N/A\" may mark a missing value"),
        ("time,from,to\n1,a,NA\n", "line 2: \"NA\" may mark a missing value"),
        (
            "time,from,to\n5,a,b\n2024-01-02,a,b\n",
            "line 3: \"2024-01-02\" is not the kind of time that line 2 has",
        ),
        ("time,from,to\n2024-01-02T10:00Z,a,b\n2024-01-02T10:00,a,b\n", "line 3"),
        ("time\tfrom\tto\n1,234\ta\tb\n", "line 2: \"1,234\" may be a fraction or thousands"),
        ("time;from;to\n1.234;a;b\n", "line 2: \"1.234\" may be a fraction or thousands"),
        ("time;from;to\n1,5;a;b\n1.234;a;b\n", "line 3: \"1.234\" and \"1,5\" on line 2 differ"),
        ("time;from;to\n1.234,5;a;b\n", "line 2: \"1.234,5\" has separators"),
        ("time,from,to\n1,Al,Bo\n2,AL,Cy\n", "line 3: \"AL\" may or may not be \"Al\" of line 2"),
        ("time,from,to\n1,7,8\n2,007,8\n", "line 3: \"007\" may or may not be \"7\""),
        ("time,from,to\n1,Al,Al\n", "line 2: \"Al\" is in contact with itself"),
        ("time,date,from,to\n1,2,a,b\n", "line 1: both \"time\" and \"date\""),
        ("1,a,b\ntime,from,to\n2,a,c\n", "line 1: this looks like a row"),
        ("from,to,time\n#12,b,1\n", "line 2: \"#12\" may be a name or start a comment"),
        ("time,from,to\n1,\"a,b\n2,c,d\n", "line 2: a quote is opened and not closed"),
        ("time,from,to\n1,a,b\nTotal,1,1\n", "line 3: \"Total\""),
    ] {
        assert_fails(read(text, "window=1"), Parse, words);
    }
    assert_fails(
        read("start,end,u,v\n2,1,a,b\n", ""),
        Parse,
        "line 2: the end comes before the start",
    );
    assert_fails(
        read("t,id,x,y\n1,a,0,0\n1,a,0,1\n", "radius=1"),
        Parse,
        "line 3: \"a\" is somewhere else at the same time on line 2",
    );
    assert_fails(read(CONTACTS, ""), InvalidArgument, "needs `window`");
    let grouped = read("time;from;to\n1.234,5;a;b\n", "window=1 decimal=comma").unwrap();
    assert_eq!(grouped.bar(0).unwrap().birth_time, 1234.5);
}
