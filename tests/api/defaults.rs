//! Ordinary input gives the right bars under the default settings, or a refusal that names what decides.

use crate::common::*;
use zz::ErrorKind::{InvalidArgument, Parse};

const RING: &str = "0 0 inf; 1 0 inf";

/// Contacts round a square, at these times.
fn ring_at(times: [&str; 4]) -> String {
    let rows = times
        .iter()
        .zip(["a,b", "b,c", "c,d", "d,a"])
        .map(|(time, pair)| format!("{time},{pair}\n"));
    format!("time,from,to\n{}", String::from_iter(rows))
}

/// The corners of a square at each of these times, with a last column.
fn squares(heading: &str, rows: &[(&str, &str)]) -> String {
    let corners = ["0,0", "1,0", "1,1", "0,1"].iter().cycle();
    let rows =
        rows.iter().zip(corners).map(|((time, last), corner)| format!("{time},{corner},{last}\n"));
    format!("time,x,y,{heading}\n{}", String::from_iter(rows))
}

#[test]
fn a_column_of_distances_keeps_the_near_pairs() {
    let table = "time,from,to,Distance (m)\n0,a,b,1\n0,b,c,1\n0,c,d,1\n0,d,a,1\n0,a,c,9\n0,b,d,9\n";
    assert_reads(table, "threshold=2", RING, "");
    assert_reads(table, "threshold=2 --distances=no", "0 0 inf; 0 0 inf", "");
}

#[test]
fn eight_digits_are_dates_or_numbers_as_the_settings_say() {
    let (bars, _) =
        told(ring_at(["2024-01-30", "2024-01-31", "2024-02-01", "2024-02-02"]), "window=5d")
            .unwrap();
    let digits = ring_at(["20240130", "20240131", "20240201", "20240202"]);
    assert_reads(&digits, "window=5d --dates=ymd", &bars, "");
    assert_reads(
        ring_at(["30012024", "31012024", "1022024", "02022024"]),
        "window=5d --dates=dmy",
        &bars,
        "",
    );
    assert_fails(
        told(&digits, "window=5"),
        Parse,
        "line 2: \"20240130\" may be a date or a number",
    );
    assert!(
        told(&digits, "window=100 --times=numbers").unwrap().0.ends_with("1 20240202 20240230")
    );
    assert!(told(digits.replace("20240202", "20240199"), "window=5").is_ok());
}

#[test]
fn the_unit_of_a_window_is_never_guessed() {
    let milliseconds = ring_at(["0", "20000", "40000", "60000"]);
    assert_fails(told(&milliseconds, "window=2min"), InvalidArgument, "set their `unit`");
    assert_reads(
        &milliseconds,
        "window=2min --unit=ms",
        &told(&milliseconds, "window=120000").unwrap().0,
        "",
    );
    assert_fails(told(&milliseconds, "window=2min --unit=moons"), InvalidArgument, "moons");
    let dates = ring_at(["2024-01-30"; 4]);
    assert_fails(told(&dates, "window=2"), InvalidArgument, "`window` needs a unit");
    assert_fails(told(&dates, "window=2d --bin=60"), InvalidArgument, "`bin` needs a unit");
    assert_fails(told(&dates, "window=2d --unit=s"), InvalidArgument, "this table has dates");
}

#[test]
fn an_id_with_an_exponent_is_its_number() {
    let table = "time,from,to\n1,1,2\n2,2,3\n3,3,1e+05\n4,100000,1\n";
    assert!(told(table, "window=10").unwrap().0.ends_with("1 4 11"));
}

#[test]
fn a_label_is_no_id_and_any_id_can_be_ignored() {
    let rows = [
        ("0", "1"),
        ("0", "2"),
        ("0", "3"),
        ("0", "4"),
        ("1", "1"),
        ("1", "3"),
        ("1", "2"),
        ("1", "4"),
    ];
    assert_reads(squares("label", &rows), "radius=1.1", RING, "\"label\"");
    assert_reads(squares("id", &rows), "radius=1.1 --columns=id=-", RING, "");
    let boxes = "1,-1,0,0\n1,-1,1,0\n";
    assert_fails(
        told(boxes, "radius=1 --columns=time,id,x,y"),
        Parse,
        "If column 2 has no ids, ignore it",
    );
}

#[test]
fn spots_without_a_track_are_points_of_their_own() {
    let table = "TRACK_ID,POSITION_X,POSITION_Y,FRAME\n,( ),( ),\nNone,0,0,0\nNone,50,50,1\n";
    assert_reads(table, "radius=1", "0 0 1; 0 1 inf", "without an id");
}

#[test]
fn fixes_go_to_the_nearest_bin_and_need_one_if_their_times_differ() {
    let rows = [
        ("604", "a"),
        ("609", "b"),
        ("602", "c"),
        ("601", "d"),
        ("1203", "a"),
        ("1209", "b"),
        ("1202", "c"),
        ("1197", "d"),
    ];
    assert_reads(squares("id", &rows), "radius=1.1 --bin=300", "0 600 inf; 1 600 inf", "");
    assert_fails(told(squares("id", &rows), "radius=1.1"), InvalidArgument, "set `bin`");
}

#[test]
fn degrees_stay_degrees_when_their_columns_are_named() {
    let table = "time,id,lon,lat\n0,1,10,50\n0,2,10.001,50\n";
    assert_reads(table, "radius=10 --columns=x=lon,y=lat", "0 0 inf; 0 0 inf", "metres");
    assert_reads(table, "radius=10 --columns=x=lon,y=lat --earth=no", "0 0 inf", "");
}

#[test]
fn off_with_any_number_of_axes() {
    let points = "0 0 0 0\n0 0 0 1\n1 0 0 1\n3 0 0 0\n";
    let (bars, _) = told("x,y\n0,0\n0,1\n1,1\n3,0\n", "eta=1 --rho=1.2").unwrap();
    for head in ["nOFF\n4 4 0 0\n", "nOFF 4\n4 0 0\n"] {
        assert_reads(format!("{head}{points}"), "eta=1 --rho=1.2", &bars, "");
    }
    assert!(!bars.contains("inf"), "oscillating Rips runs to 0: {bars}");
}

#[test]
fn bars_lie_below_top_dim_unless_max_dim_says_otherwise() {
    let table = squares("id", &[("0", "a"), ("0", "b"), ("0", "c"), ("0", "d")]);
    assert_reads(&table, "radius=1.1 --top-dim=1", "0 0 inf", "");
    let asked =
        read_with(&options(|o| o.max_dim = Some(1)), &table, "radius=1.1 top-dim=1").unwrap();
    assert_eq!(diagram(&asked), [(0, 0.0, INF), (1, 0.0, INF)]);
}

#[test]
fn other_formats_are_refused_with_the_way_in() {
    for text in [
        "MODEL 1\nATOM 1 CA GLY A 1 0.0 0.0 0.0\nATOM 2 CA GLY A 2 1.0 0.0 0.0\nENDMDL\n",
        "ITEM: TIMESTEP\n0\nITEM: ATOMS id type x y z\n1 1 0 0 0\n",
        "v 0 0 0\nv 1 0 1\nv 0 1 2\nf 1 2 3\n",
        "ply\nformat ascii 1.0\nend_header\n",
        "bodyparts,a,a,b,b\ncoords,x,y,x,y\n0,0,0,1,1\n",
    ] {
        assert_fails(
            told(text, "radius=1"),
            Parse,
            "no format that zz reads: docs/other-formats.md",
        );
    }
}

#[test]
fn bytes_that_cannot_be_decoded_matter_only_where_they_are_used() {
    let unused = b"time,x,y,Gr\xf6\xdfe\ns,\xb5m,\xb5m,\xb5m\n0,0,0,\xb1\n";
    assert_reads(unused, "radius=1", "0 0 inf", "");
    let name = b"time,from,to\n0,Zo\xeb,Al\n";
    assert_fails(
        told(name, "window=1"),
        Parse,
        "line 2: the name \"Zo\u{fffd}\" has bytes that cannot be decoded: set `encoding`",
    );
    assert_eq!(read(name, "window=1 encoding=windows-1252").unwrap().label(1), Some("Zoë"));
}

#[test]
fn a_stack_of_images_in_tiff() {
    use tiff::encoder::{Compression, TiffEncoder, colortype::Gray16};
    let shown = |description: &str, zero_is_black: bool| {
        let mut file = std::io::Cursor::new(Vec::new());
        let mut encoder = TiffEncoder::new(&mut file).unwrap().with_compression(Compression::Lzw);
        for middle in [0, 0, 900, 900] {
            let mut page = encoder.new_image::<Gray16>(4, 3).unwrap();
            page.encoder().write_tag(tiff::tags::Tag::ImageDescription, description).unwrap();
            page.encoder()
                .write_tag(tiff::tags::Tag::PhotometricInterpretation, u16::from(zero_is_black))
                .unwrap();
            page.write_data(&[900, 900, 900, 9, 900, middle, 900, 9, 900, 900, 900, 9]).unwrap();
        }
        file.into_inner()
    };
    let stack = |description: &str| shown(description, true);
    assert_reads(shown("", false), "threshold=300", "0 0 inf; 1 0 2", "");
    assert_reads(stack(""), "threshold=300", "0 0 inf; 1 0 2", "");
    assert_reads(
        stack("ImageJ=1\nimages=4\nslices=2\nframes=2"),
        "threshold=300",
        "0 0 inf; 1 0 1",
        "",
    );
    assert_fails(told(stack("ImageJ=1\nchannels=2"), "threshold=300"), Parse, "several channels");
    assert_fails(told(&stack("")[..40], "threshold=300"), Parse, "cannot read this TIFF");
}

#[test]
fn atoms_that_vary_in_number_need_ids_or_a_setting() {
    let xyz = "1\n\nC 0 0 0\n2\n\nC 9 0 0\nC 0 0 0\n";
    assert_fails(told(xyz, "radius=1"), Parse, "line 4: frame 1 has 2 atoms");
    assert_reads(xyz, "radius=1 --moving=yes", "0 0 inf; 0 1 inf", "");
    let far = xyz.replacen("C 0 0 0", "C 5 0 0", 1);
    assert_reads(far, "radius=1 --moving=no", "0 0 1; 0 1 inf; 0 1 inf", "");
}

#[test]
fn graphs_of_one_edge_at_odd_times_need_a_bin() {
    let table = ring_at(["0.1", "0.15", "0.7", "0.9"]);
    assert_fails(told(&table, "format=graphs"), InvalidArgument, "set `bin`");
    assert_reads(&table, "format=graphs --bin=1", RING, "");
    assert!(told(ring_at(["1", "2", "3", "4"]), "format=graphs").is_ok());
}

#[test]
fn one_heading_of_degrees_does_not_say_whether_points_are_on_the_earth() {
    let table = "time,lon,y\n0,0,0\n0,1,0\n";
    assert_fails(told(table, "radius=2 --columns=x=lon"), InvalidArgument, "set `earth`");
    assert_reads(table, "radius=2 --columns=x=lon --earth=no", "0 0 inf", "");
}
