//! Tables as trackers and archives write them.

use crate::common::*;
use std::io::Write;
use zz::ErrorKind::*;
use zz::formats::{Column, read_columns};

const RING: &str = "0 50 inf; 0 55 inf; 0 55 inf; 0 55 inf; 1 50 55";

#[test]
fn lists_of_contacts() {
    let mixed = "11 12\t1 50\n12 13\t1 50\n13 14\t1 50\n14 11\t1 50\n";
    let settings = "window=5 --columns=from,to,-,time";
    assert_reads(mixed, settings, RING, "");
    assert_reads(mixed.replace("1 50", "1\t50"), settings, RING, "");
    assert_reads(format!("% sym positive\n% 4 4 4\n{mixed}"), settings, RING, "");
    assert_reads(format!("u v\n{mixed}"), settings, RING, "passed over: 1, on line 1");
    assert_fails(told(format!("4 4\n{mixed}"), settings), Parse, "line 1: the row has 2 fields");
    assert_reads(
        format!("4 4 4 4\n{mixed}"),
        &format!("{settings} --skip=1"),
        RING,
        "skipped at the start: 1",
    );
    assert_reads(
        format!("{mixed}13 13 1 50\n12 12 1 9\n"),
        settings,
        RING,
        "itself left out: 2, such as on line 5",
    );
    assert_reads(
        format!("# FromNodeId\tToNodeId\tw\tUnixTS\n{}", mixed.replace('\t', " ")),
        "window=5",
        RING,
        "",
    );
    let notes = told(mixed, "window=5 --columns=from,to,t").unwrap().1;
    assert!(notes.contains("not used: column 4") && notes.contains("every contact has the time 1"));
    assert!(
        told("t,i,j\n0,1,2\n20,2,3\n40,1,3\n", "window=5").unwrap().1.contains("raise `window`")
    );
    assert_reads(
        "t\ti\tj\tDateTime\n50\tAl\tBo\t13/06/2019 05:50\n",
        "window=5",
        "0 50 inf; 0 55 inf",
        "time is \"t\"",
    );
}

#[test]
fn a_row_without_a_header_has_as_many_fields_as_the_first() {
    let text = "5 1 0 0\n5 2 1 0\n5 3 1 77.5 1\n5 4 0 1\n";
    assert_fails(
        told(text, "radius=1.1 --columns=frame,id,x,y"),
        Parse,
        "line 3: the row has 5 fields",
    );
    assert_reads(text, "radius=1.1 --columns=frame,id,x,y,-", "0 5 inf; 0 5 inf", "");
}

#[test]
fn exports_of_trackers() {
    let mut trackmate = "LABEL,ID,TRACK_ID,POSITION_X,POSITION_Y,POSITION_Z,POSITION_T,FRAME\n"
        .to_owned()
        + &"Label,Spot ID,Track ID,X,Y,Z,T,Frame\n".repeat(2)
        + ",,,(micron),(micron),(micron),(sec),\n";
    for (spot, [x, y]) in
        [[0, 0], [4, 0], [4, 4], [0, 4], [0, 0], [4, 0], [4, 4], [0, 14]].iter().enumerate()
    {
        trackmate += &format!(
            "ID{spot},{spot},{},{x},{y},0.0,{}.5,{}\n",
            spot % 4,
            2 * (spot / 4),
            spot / 4
        );
    }
    assert_reads(&trackmate, "radius=5", "0 0 inf; 0 1 inf; 1 0 1", "passed over: 3");
    assert_reads(
        &trackmate,
        "radius=5 --columns=time=POSITION_T",
        "0 0.5 inf; 0 2.5 inf; 1 0.5 2.5",
        "",
    );
    assert_reads(
        trackmate + "ID9,9,,50,50,0.0,2.5,1\n",
        "radius=5",
        "0 0 inf; 0 1 inf; 0 1 inf; 1 0 1",
        "without an id",
    );

    let imaris = "\nPosition\n ====== \nPosition X,Position Y,Position Z,Unit,Time,TrackID,ID,\n0,0,0,um,1,1000000001,1,\n0,0,9,um,1,1000000002,2,\n";
    assert_reads(imaris, "radius=5", "0 1 inf; 0 1 inf", "id is \"TrackID\"");
    let trackpy = "frame,y,x,mass,frame,particle\n0,0,0,7,0,0\n0,3,0,7,0,1\n";
    assert_reads(trackpy, "radius=1", "0 0 inf; 0 0 inf", "");
    assert_fails(
        told(trackpy.replace("7,0,1", "7,1,1"), "radius=1"),
        Parse,
        "line 3: the two columns",
    );
    let rows = "1\t0\t0\t0\t1.7\n2\t0\t3\t0\t1.8\n";
    for header in [
        "# id frame x/m y/m z/m",
        "#X,Y,Z: coordinates\n#ID\tFR\tX\tY\tZ",
        "id\tt\tx\ty\tz\n\ts\tm\tm\tm",
    ] {
        assert_reads(format!("{header}\n{rows}"), "radius=1", "0 0 inf; 0 0 inf", "");
    }
}

#[test]
fn a_track_that_divides_goes_on_in_its_nearest_branch() {
    let rows = "0,6,0,0\n1,6,0,-3\n1,6,0,0.5\n2,6,0,0.7\n2,6,0,-3.2\n3,6,0,-3.4\n";
    assert_reads(
        format!("frame,track,x,y\n{rows}"),
        "radius=1",
        "0 0 3; 0 1 inf",
        "divide, each taken as a new point: 1, on line 3",
    );
    let plain = format!("frame,id,x,y\n{}", rows.replace('6', "a"));
    assert_fails(told(&plain, "radius=1"), Parse, "set `repeats`");
    assert_reads(&plain, "radius=1 --repeats=split", "0 0 3; 0 1 inf", "");
    assert_reads(&plain, "radius=1 --repeats=first", "0 0 inf", "another position at that time: 2");
}

#[test]
fn fixes_that_are_missed_or_not_in_step() {
    for missing in [",", "NA,NA", "nan,0"] {
        let text = format!(
            "time,id,x,y\n0,kit,0,0\n0,pup,1,0\n1,kit,0,0\n1,pup,{missing}\n2,kit,0,0\n2,pup,1,0\n"
        );
        assert_reads(text, "radius=2", "0 0 inf", "absent then: 1, on line 5");
    }
    let fixes = [("elk", 0, 0), ("roe", 90, 0), ("ibex", 90, 90), ("yak", 0, 90), ("elk", 900, 0)];
    let rows = fixes
        .iter()
        .zip(1..)
        .map(|((name, x, y), k)| format!("{name},2031-05-04 06:0{k}:03,{x},{y}\n"));
    let text = format!("id,time,x,y\n{}", String::from_iter(rows));
    assert_fails(
        told(&text, "radius=100"),
        InvalidArgument,
        "5 of 5 frames have only one: set `bin`",
    );
    assert_reads(
        &text,
        "radius=100 --bin=1h",
        "0 1935640800 inf; 1 1935640800 inf",
        "same bin: 1, on line 6",
    );
    assert!(told(&text, "radius=1 --bin=1h").unwrap().1.contains("raise `radius`"));
    assert_reads("t,u,v\n0.3,1,2\n-0.05,1,2\n", "bin=0.1", "0 -0.1 inf; 0 0 0.3; 0 0.4 inf", "");
}

#[test]
fn positions_on_the_earth() {
    // At 50 degrees north, these are 7,147 m apart.
    let text = "time,id,lon,lat\n0,kit,10.00,50.00\n0,pup,10.10,50.00\n";
    assert_reads(text, "radius=1000 --columns=x=lon,y=lat --earth=no", "0 0 inf", "");
    for settings in ["", " --columns=x=lon,y=lat --earth=yes", " --columns=time,id,lon,lat"] {
        assert_reads(text, &format!("radius=7140{settings}"), "0 0 inf; 0 0 inf", "in metres");
        assert_reads(text, &format!("radius=7150{settings}"), "0 0 inf", "");
    }
    assert_fails(told(text.replace("50.00", "95"), "radius=1"), Parse, "line 2: 95 is no latitude");
    let movebank = "event-id,visible,timestamp,location-long,location-lat,tag-local-identifier,individual-local-identifier,study-name\n\
        1,true,1970-01-01 00:00:09.000,179.9999,0,\"7\",\"Ada\",\"Geese, wild\"\n\
        2,true,1970-01-01 00:00:09.000,-179.9999,0,\"8\",\"Bea\",\"Geese, wild\"\n\
        3,false,1970-01-01 00:00:09.000,3,3,\"9\",\"Cy\",\"Geese, wild\"\n";
    assert_reads(movebank, "radius=30", "0 9 inf", "not visible: 1, on line 4");
}

#[test]
fn dates_in_other_orders() {
    let birth = |dates: &[&str], settings: &str| {
        let rows = String::from_iter(dates.iter().map(|date| format!("{date};a;b\n")));
        read(format!("time;from;to\n{rows}"), &format!("window=1s {settings}"))
            .map(|barcode| barcode.bar(0).unwrap().birth_time)
    };
    let midnight = 1_710_288_000.0;
    for date in [
        "13/03/2024",
        "3/13/2024",
        "13.03.2024",
        "2024/03/13",
        "13 Mar 2024",
        "March 13, 2024",
        "13-MAR-2024 12:00 AM",
    ] {
        assert_eq!(birth(&[date], "").unwrap(), midnight, "{date}");
    }
    for date in
        ["3/13/2024 4:00:00 PM", "13/03/2024 17:00 +0100", "2024-03-13T12:00:00[America/New_York]"]
    {
        assert_eq!(birth(&[date], "").unwrap(), midnight + 16.0 * 3600.0, "{date}");
    }
    let day = 86_400.0;
    assert_eq!(birth(&["3/12/2024", "3/14/2024"], "").unwrap(), midnight - day);
    assert_eq!(birth(&["12/3/2024", "14/3/2024"], "").unwrap(), midnight - day);
    assert_eq!(birth(&["12/3/24"], "dates=dmy").unwrap(), midnight - day);
    assert_fails(birth(&["12/3/2024"], ""), Parse, "set `dates` to dmy or mdy");
    assert_fails(birth(&["13/3/24"], ""), Parse, "set `dates`");
    assert_fails(
        birth(&["13/3/2024", "3/14/2024"], ""),
        Parse,
        "line 3: \"3/14/2024\" has its day and month",
    );
    assert_fails(birth(&["2024-11-03T01:30:00[America/New_York]"], ""), Parse, "skip or repeat");
}

#[test]
fn other_ways_of_saving() {
    let text = "Ф,time,from,to\n1,50,Zo\u{eb},b\n1,50,Zoe\u{308},c\n";
    let bars = "0 50 inf; 0 55 inf; 0 55 inf";
    assert_reads(text, "window=5", bars, "accents: 1, on line 3");
    for (bytes_of, name) in
        [(u16::to_le_bytes as fn(u16) -> [u8; 2], "utf-16le"), (u16::to_be_bytes, "utf-16be")]
    {
        let unmarked = Vec::from_iter(text.encode_utf16().flat_map(bytes_of));
        assert_fails(told(&unmarked, "window=5"), Parse, "set `encoding`");
        assert_reads(unmarked, &format!("window=5 --encoding={name}"), bars, "");
    }
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    packer.write_all(text.as_bytes()).unwrap();
    assert_reads([packer.finish().unwrap(), vec![0; 20_000]].concat(), "window=5", bars, "");
    assert_fails(told("\n# nothing\n", "window=5"), InvalidArgument, "but this file is empty");
}

#[test]
fn a_table_of_graphs() {
    let text =
        "t,u,v,weight\n1,a,b,3\n1,b,c,3\n1,c,d,3\n1,d,a,3\n1,a,c,1\n2,a,b,3\n2,c,d,3\n2,b,c,2\n";
    assert_reads(text, "format=graphs", "0 1 inf", "");
    assert_reads(text, "threshold=3", "0 1 inf; 0 2 inf; 1 1 2", "");
    assert_reads(text, "share=0.2 --distances=yes --isolated=drop", "0 1 inf", "");
}

#[test]
fn a_table_in_memory_is_read_as_a_file_is() {
    let (names, mut reading) = (["Al", "Bo", "Cy", "Di"], settings());
    reading.set("window", "5s").unwrap();
    let outcome = |to: Column| {
        let from = Column::Texts(&[0.0, 1.0, 2.0, 3.0], &names);
        let columns = [
            ("date", Column::Dates(&[50.0; 4])),
            ("source", from),
            ("target", to),
            ("more", Column::Other("lists")),
        ];
        build(&Default::default(), |sink| read_columns(sink, &columns, 4, &reading).map(drop))
    };
    let barcode = outcome(Column::Texts(&[1.0, 2.0, 3.0, 0.0], &names)).unwrap();
    let saved = zz::Barcode::from_bytes(&barcode.to_bytes().unwrap()).unwrap();
    assert_eq!(
        (diagram(&saved)[4], saved.label(3), saved.has_dates()),
        ((1, 50.0, 55.0), Some("Di"), true)
    );
    assert_fails(
        outcome(Column::Numbers(&[1.0, f64::NAN, 3.0, 0.0])),
        Parse,
        "row 2: the column `to` is empty",
    );
    assert_fails(outcome(Column::Texts(&[4.0; 4], &names)), InvalidArgument, "one of its 4 texts");
    assert_fails(outcome(Column::Other("lists")), InvalidArgument, "\"target\": it holds lists");
}
