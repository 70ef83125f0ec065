//! The `zz` command: the one that cargo has built, or the one that `ZZ_COMMAND` names.

use serde_json::{Value, json};
use std::process::{Command, Output, Stdio};

const ZZ: &str = env!("CARGO_BIN_EXE_zz");
const TRIANGLE: &str = "i 0\ni 1\ni 2\ni 0 1\ni 0 2\ni 1 2\ni 0 1 2\nd 0 1 2\nd 1 2\nd 0 1\n";
const BARS: &str = "0 1 10\n0 2 3\n0 3 4\n0 10 10\n1 6 6\n1 8 8\n";

/// Runs a shell line in a folder of its own, in which `zz` is the command and `in` holds the input.
fn shell(line: &str, input: &str) -> Output {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("in"), input).unwrap();
    let mut command = Command::new("bash");
    command
        .args(["-o", "pipefail", "-c", &format!(r#"zz() {{ "$ZZ" "$@"; }}; {line}"#)])
        .env("ZZ", std::env::var_os("ZZ_COMMAND").unwrap_or(ZZ.into()));
    command.current_dir(folder.path()).stdin(Stdio::null()).output().unwrap()
}

#[track_caller]
fn prints(line: &str, input: &str) -> String {
    let output = shell(line, input);
    assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
fn assert_complains(line: &str, input: &str, words: &str) {
    let output = shell(line, input);
    let complaint = String::from_utf8_lossy(&output.stderr);
    assert!(
        matches!(output.status.code(), Some(1 | 2)) && complaint.contains(words),
        "{line}: {complaint}"
    );
    assert_eq!(String::from_utf8_lossy(&output.stdout), "");
}

fn objects(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// Vertices that come and go out of order, for more bars than are sorted in memory.
fn long_input() -> String {
    (0..50_000)
        .map(|v| format!("i {v}\ni {0}\ni {v} {0}\nd {v} {0}\nd {0}\n", v + 1_000_000))
        .collect()
}

#[test]
fn barcode_with_each_flag() {
    for flags in [
        "",
        "--algorithm wired",
        "--algorithm batch --threads 1",
        "--field 65521",
        "--stream | sort -n -k1,1 -k2,2",
    ] {
        assert_eq!(prints(&format!("zz barcode in {flags}"), TRIANGLE), BARS);
    }
    assert_eq!(prints("gzip < in | zz barcode - --max-dim 0 --min-length 2", TRIANGLE), BARS[..19]);
    assert_eq!(
        prints("zz barcode in --boundary", TRIANGLE),
        format!("{BARS}B 0 4 9\nB 0 5 10\nB 1 7 7\n")
    );
    assert_eq!(prints("zz barcode in", ""), "");
}

#[test]
fn times_are_printed_in_numerical_order_even_if_they_fall() {
    for route in ["wired", "batch"] {
        let printed = prints(
            &format!("zz barcode in --algorithm {route}"),
            "i 10.\ni 2.5\ni -1.\ni -3. 0 1\n",
        );
        assert_eq!(printed, "0 -1 inf\n0 2.5 -3\n0 10 inf\n");
    }
}

#[test]
fn the_wired_route_sorts_many_bars_on_disk() {
    let input = long_input();
    let printed = prints("zz barcode in --algorithm wired", &input);
    assert!(printed.lines().count() == 150_000 && printed == prints("zz barcode in", &input));
}

#[test]
fn reps_and_bench() {
    let hole = r#"{"module":"homology","dim":1,"birth":6,"death":6,"cycles":[{"first":6,"last":6,"simplices":[[0,1],[0,2],[1,2]],"coefficients":[1,1,1]}],"alive":false,"born_by":"insertion","died_by":"insertion"}"#;
    assert_eq!(prints("zz reps in", TRIANGLE).lines().nth(4), Some(hole));
    assert_eq!(prints("zz reps in --stream", TRIANGLE).lines().nth(2), Some(hole));
    assert_eq!(objects(&prints("zz reps in --boundary", TRIANGLE))[8]["module"], "boundary");
    let cell = &objects(&prints("zz reps in --format gudhi", "i 0.5\n"))[0];
    assert_eq!(
        (&cell["cycles"][0]["cells"], &cell["birth_time"], &cell["death_time"]),
        (&json!([0]), &json!(0.5), &Value::Null)
    );
    let bench = &objects(&prints("zz bench in", TRIANGLE))[0];
    assert_eq!([&bench["steps"], &bench["bars"], &bench["terms"]], [10, 6, 13]);
    assert!(bench["seconds"].is_f64());
}

#[test]
fn tight_cycles_are_valid_and_smaller() {
    let sensors = include_str!("../../examples-c/data/sensors.csv");
    let size = |flags: &str| {
        let bars =
            objects(&prints(&format!("zz reps in --radius 1.5 --min-length 9 {flags}"), sensors));
        let size = |cycle: &Value| {
            let [first, last] = ["first", "last"].map(|end| cycle[end].as_u64().unwrap());
            (last - first + 1) * cycle["simplices"].as_array().unwrap().len() as u64
        };
        bars[1]["cycles"].as_array().unwrap().iter().map(size).sum::<u64>()
    };
    assert!(size("--tight") < size("") && size("--tight") == size("--tight --no-shrink"));
    assert_eq!(prints("zz verify in --radius 1.5 --tight", sensors), "valid: 4 bars\n");
    assert_eq!(prints("zz barcode in --tight", TRIANGLE), BARS);
    let ring = include_str!("../../examples-c/data/ring.zz");
    assert!(
        prints("zz reps in --tight --field 5 | zz verify in - --field 5", ring)
            .starts_with("valid")
    );
    let [default, tight, loose] = ["", "--tight", "--loose"]
        .map(|flag| prints(&format!("zz plot in --radius 1.5 {flag}"), sensors));
    assert!(default == tight && default != loose);
}

#[test]
fn printed_step_indices_are_those_of_the_file() {
    // Shrinking would leave out most of these contacts.
    let contact = |k: u32| format!("{},{},{}\n", k / 3, k % 5, (k % 5 + 1 + k % 4) % 5);
    let table = format!("time,from,to\n{}", String::from_iter((0..60).map(contact)));
    assert!(
        prints("zz reps in --window 5 | zz verify in - --window 5", &table).starts_with("valid")
    );
}

#[test]
fn names_stay_text_in_json_and_svg() {
    let table = "time,from,to\n1,\"a\"\"\\</svg>\",b\n";
    let bars = objects(&prints("zz reps in --window 1", table));
    assert_eq!(bars[0]["cycles"][0]["simplices"], json!([["a\"\\</svg>"]]));
    assert_eq!(
        prints("zz reps in --window 1 | zz verify in - --window 1", table),
        "valid: 2 bars, taken as a selection of the barcode\n"
    );
    assert!(
        prints("mv in '<b>&'; zz plot '<b>&'", TRIANGLE).contains(">Barcode of &lt;b&gt;&amp;<")
    );
}

#[test]
fn verify_accepts_the_right_and_rejects_the_damaged() {
    assert_eq!(prints("zz verify in --field 3 --boundary", TRIANGLE), "valid: 9 bars\n");
    assert_eq!(
        prints("zz reps in | iconv -t UTF-16 | zz verify in -", TRIANGLE),
        "valid: 6 bars\n"
    );
    assert!(
        prints("zz reps in | tail -n 2 | zz verify in - --partial", TRIANGLE)
            .starts_with("valid: 2 bars")
    );
    assert_complains(
        "zz reps in | tail -n 2 | zz verify in -",
        TRIANGLE,
        "step 0 begins or ends 0",
    );
    assert_complains("zz reps in | zz verify in - --field 3", TRIANGLE, "not a cycle");
    assert_complains(
        r"zz reps in | sed 's/\[0,2\],/[0,3],/' | zz verify in -",
        TRIANGLE,
        "line 5: homology bar 1 [6, 6]",
    );
    assert_complains("echo '{\"dim\":' | zz verify in -", TRIANGLE, "line 2");
}

#[test]
fn bad_input_names_its_line() {
    for command in ["barcode", "reps", "bench", "verify", "plot", "barcode --algorithm wired"] {
        assert_complains(
            &format!("zz {command} in"),
            "i 0\n\n# so far so good\ni 1\ni 0 2\n",
            "in: line 5: step 2: cannot insert [0, 2]",
        );
        assert_complains(
            &format!("zz {command} in"),
            "i 0.\ni 1.\nr 2. 0 0\nr 3. 0 0\n",
            "in: line 4: step 3",
        );
        assert_complains(&format!("zz {command} missing"), "", "missing: cannot open");
    }
    assert_complains("zz barcode in --field 4", TRIANGLE, "prime");
    assert_complains("zz barcode in --boundary --algorithm batch", TRIANGLE, "no boundary bars");
    assert_complains("zz barcode in --memory-cap 1", &long_input(), "memory cap");
}

#[test]
fn a_closed_pipe_is_no_error() {
    for command in ["barcode in", "reps in", "reps in --stream", "barcode in --algorithm wired"] {
        let output = shell(&format!("zz {command} | head -n 1"), &long_input());
        assert!(
            output.status.success() && output.stderr.is_empty() && !output.stdout.is_empty(),
            "{command}"
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_reported_and_no_half_file_is_left() {
    for command in ["barcode", "reps", "bench", "plot", "reps --stream"] {
        assert_complains(&format!("zz {command} in > /dev/full"), TRIANGLE, "No space left");
    }
    let limited =
        "echo old > out; (trap '' XFSZ; ulimit -f 8; zz reps in -o out 2> err); ls -A; cat out err";
    assert_eq!(
        prints(limited, &long_input()),
        "err\nin\nout\nold\nzz: cannot write the output: File too large (os error 27)\n"
    );
    assert_eq!(prints("zz reps in --stream -o out; ls -A", &format!("{TRIANGLE}oops\n")), "in\n");
    assert_eq!(
        prints("zz barcode in -o out; ls -A; cat out", TRIANGLE),
        format!("in\nout\n{BARS}")
    );
}

#[cfg(target_os = "linux")]
#[test]
fn progress_shows_on_a_terminal_only() {
    // The input goes on for long enough to be worth a progress line.
    let line = r#"timeout 3 sh -c 'while cat in; do :; done' | "$ZZ" barcode - --min-length 9"#;
    let input = "i 0\nd 0\n".repeat(100);
    assert!(
        prints(&format!("script -qc '{}' /dev/null", line.replace('\'', r"'\''")), &input)
            .contains(" steps, ")
    );
    assert_eq!(shell("zz barcode in", &long_input()).stderr, b"");
}

#[test]
fn plot_draws_the_bars_and_one_cycle() {
    let ring = include_str!("../../examples-c/data/ring.zz");
    let points = r"printf 'id,x,y\n0,0,0\n1,2,0\n2,2,2\n3,0,2\n4,1,-1\n5,1,3\n' > points";
    let svg = prints(&format!("{points}; zz plot in --points points --frames 2"), ring);
    assert!(svg.contains("The cycle of the H1 bar [8, 20]") && svg.contains(">index 20<"));
    assert_eq!(svg.matches(r##"stroke="#d55e00" stroke-width="2.2""##).count(), 4 + 6);
    assert_complains("zz plot in --bar 0", ring, "--points");
    assert_complains(
        &format!("{points}; sed -i '$d' points; zz plot in --points points"),
        ring,
        "vertex 5 has no coordinates",
    );
    assert!(prints("zz plot in", "").contains("There are no bars."));
}

#[test]
fn a_flag_needs_no_value_even_if_it_is_on_by_default() {
    let bars =
        |flag: &str| prints(&format!("zz barcode {flag} in --eta 1 --rho 1"), "x,y\n0,0\n2,0\n");
    assert_eq!([bars(""), bars("--to-zero")], ["0 2 0\n0 2 0\n"; 2]);
    assert_eq!(bars("--to-zero=no"), "0 2 inf\n");
    assert_eq!(prints("zz barcode --isolated drop in --window 1", "t,u,v\n0,1,2\n"), "0 0 1\n");
}
