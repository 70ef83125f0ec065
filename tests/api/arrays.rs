//! Trajectories, meshes, arrays and lists of simplices.

use crate::common::*;
use zz::ErrorKind::*;

#[test]
fn xyz_trajectories() {
    let text = "2\n step 0\nO 0 0 0\nO 1 0 0\n2\n i = 1\nO 0 0 0\nO 5.0D0 0 0\n\n";
    let extended = text
        .replace(" step 0", "Properties=id:I:1:species:S:1:pos:R:3")
        .replacen("\nO", "\n1 O", 1)
        .replacen("\nO", "\n0 O", 1);
    assert_reads(text, "radius=2", "0 0 inf; 0 1 inf", "");
    assert_reads(
        text.replace('O', "8").replace(" step 0", ""),
        "radii=0.5,6",
        "0 0 1; 0 0 inf",
        "",
    );
    assert_reads(extended, "neighbours=1", "0 0 inf", "");
    assert_fails(told(text.replace("O 1 0 0\n", ""), "radius=2"), Parse, "line 4");
    assert_fails(
        told(text.replace("O 5.0D0 0 0\n\n", ""), "radius=2"),
        Parse,
        "line 5: frame 1 has 2 atoms, but the file ends after 1",
    );
    assert_fails(told(text, "eta=1 --rho=2"), InvalidArgument, "one frame");
}

#[test]
fn off_meshes() {
    let text =
        "OFF\n4 4 0\n0 0 0\n1 0 1\n0 1 2\n1 1 3\n3 0 1 2\n3 0 1 3\n3 0 2 3\n3 1 2 3 255 0 0\n";
    for form in
        [text.into(), text.replace("OFF\n", "# a solid\nCOFF"), text.replace('\n', " # so\r\n\r\n")]
    {
        assert_reads(form, "", "0 0 3; 1 0 3", "");
    }
    let square = "OFF\n4 1 0\n0 0 0\n2 0 0\n2 1 0\n0 1 0\n4 0 1 2 3\n";
    assert_reads(
        square,
        "axis=x",
        "0 0 2",
        "polygons cut into triangles from their first corner: 1",
    );
    assert_reads(square, "axis=x --width=3", "0 0 5", "");
    assert_fails(
        told(text.replace("0 2 3", "0 2 4"), ""),
        Parse,
        "line 9: \"4\" is not one of the 4 vertices",
    );
    assert_fails(told(text.replace("4 4", "4 5"), ""), Parse, "ends after 4 of its 5 faces");
    assert_fails(told(text.replace("4 4", "4 3"), ""), Parse, "line 10: there is more");
}

fn npy(kind: &str, shape: &str, is_fortran: bool, values: impl IntoIterator<Item = u8>) -> Vec<u8> {
    let order = if is_fortran { "True" } else { "False" };
    let header =
        format!("{{'descr': '{kind}', 'fortran_order': {order}, 'shape': ({shape}), }}  \n");
    [b"\x93NUMPY\x01\x00", &[header.len() as u8, 0][..], header.as_bytes(), &Vec::from_iter(values)]
        .concat()
}

#[test]
fn arrays_of_every_type_and_order() {
    // A ring of pixels, and then a block.
    let pixels: [u8; 24] = std::array::from_fn(|at| if at == 5 { 1 } else { 3 });
    let half = |value: u8| if value == 1 { 0xbc00u16 } else { 0x4200 };
    let arrays = [
        npy("|u1", "2, 3, 4", false, pixels),
        npy(
            "|u1",
            "2, 3, 4",
            true,
            (0..24).map(|at| pixels[at % 2 * 12 + at / 2 % 3 * 4 + at / 6]),
        ),
        npy(
            "<f8",
            "2, 3, 4",
            false,
            pixels.into_iter().flat_map(|value| f64::from(value).to_le_bytes()),
        ),
        npy(
            ">f4",
            "2, 3, 4",
            false,
            pixels.into_iter().flat_map(|value| f32::from(value).to_be_bytes()),
        ),
        npy(
            "<f2",
            "2L, 3L, 4L",
            false,
            pixels.into_iter().flat_map(|value| half(value).to_le_bytes()),
        ),
        npy(
            "<i4",
            "2, 3, 4",
            false,
            pixels.into_iter().flat_map(|value| (i32::from(value) * 3 - 6).to_le_bytes()),
        ),
    ];
    for array in &arrays {
        assert_reads(array, "threshold=2", "0 0 inf; 1 0 1", "");
        assert_reads(array, "threshold=2 --below=yes --connectivity=4 --join=or", "0 0 1", "");
        assert_fails(
            told(&array[..array.len() - 1], "threshold=2"),
            Parse,
            "ends after 23 of its 24 values",
        );
        assert_fails(told(array, ""), InvalidArgument, "set `format`");
    }
    assert_fails(
        told(npy("|O", "1,", false, []), "format=field"),
        Parse,
        "\"|O\" is not one of plain numbers",
    );
    assert_fails(told(npy("|u1", "99999, 99999", false, []), "format=field"), Limit, "at most");
}

#[test]
fn arrays_reach_their_builders() {
    let ring = npy("|u1", "4, 4", false, [0, 5, 1, 5, 5, 0, 5, 1, 1, 5, 0, 5, 5, 1, 5, 0]);
    assert_fails(told(&ring, "threshold=2"), InvalidArgument, "set `format`");
    assert_reads(&ring, "threshold=2 --format=matrices", "0 0 inf; 1 0 inf", "");
    assert_reads(&ring, "share=0.3 --distances=yes", "0 0 inf; 0 0 inf", "");
    assert_reads(npy("|u1", "3,", false, [0, 4, 1]), "format=field", "0 0 4; 0 1 4", "");
    let square = [0.0, 0.0, 1.0, 0.0, 1.0, 1.0, 0.0, 1.0f64];
    let frames = square.into_iter().chain(square.map(|x| x / x.min(1.0)));
    let tracks = npy("<f8", "2, 4, 2", false, frames.flat_map(f64::to_le_bytes));
    assert_reads(&tracks, "radius=1.1", "0 0 inf; 1 0 1", "absent then: 3");
    assert_reads(&tracks, "radius=1.1 --landmarks=2", "0 0 1; 0 0 inf", "");
    assert_reads(&tracks, "neighbours=2 --mutual=yes", "0 0 inf; 1 0 1", "");
    let points = npy("<f8", "4, 2", false, square.into_iter().flat_map(f64::to_le_bytes));
    assert!(told(points, "eta=1 --rho=1.2 --to-zero=no").unwrap().0.ends_with("1 1 inf"));
}

#[test]
fn lists_of_simplices() {
    assert_reads(
        "a: 0\nb: 1 inf\n# an edge\na b: 2, 5\n",
        "format=lifetimes",
        "0 0 inf; 0 1 2; 0 5 inf",
        "",
    );
    let text = format!(
        "0 1: 1\n1 2: 1\n2 0: 1 3\n{}: 2\n",
        Vec::from_iter((0..30).map(|v| v.to_string())).join(" ")
    );
    assert_reads(&text, "format=snapshots", "0 1 inf; 1 1 2", "");
    assert_fails(
        told("0 1 2\n", "format=snapshots"),
        Parse,
        "line 1: \"0 1 2\" is not vertices, a colon and times",
    );
}

#[test]
fn a_title_that_mentions_headings_makes_no_table() {
    assert_reads("Made of x y z points\ni 0\n", "", "0 1 inf", "");
    assert_reads("2\nx y z\nO 0 0 0\nH 1 0 0\n", "radius=2", "0 0 inf", "");
}
