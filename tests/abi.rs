//! The header is fresh, and the ABI has only grown.
//!
//! `ZZ_UPDATE=1 cargo test --test abi` renews the header and adds to the snapshot. It never takes
//! a line out of the snapshot.

use std::collections::BTreeSet;
use std::process::Command;

const HEADER: &str = "include/zz.h";
const SNAPSHOT: &str = "tests/data/abi.txt";

fn generated() -> String {
    let config = cbindgen::Config::from_file("src/ffi/cbindgen.toml").unwrap();
    let mut header = Vec::new();
    cbindgen::Builder::new()
        .with_config(config)
        .with_src("src/ffi/mod.rs")
        .generate()
        .unwrap()
        .write(&mut header);
    String::from_utf8(header).unwrap()
}

fn is_updating() -> bool {
    std::env::var_os("ZZ_UPDATE").is_some()
}

/// A declaration without the names of its parameters, which are no part of the ABI.
fn without_names(declaration: &str) -> String {
    let Some((head, parameters)) = declaration.trim_end_matches(')').rsplit_once('(') else {
        return declaration.into();
    };
    let is_name = |c: char| c.is_alphanumeric() || c == '_';
    let types =
        parameters.split(',').map(|parameter| parameter.trim().trim_end_matches(is_name).trim());
    format!("{head}({})", Vec::from_iter(types).join(", "))
}

/// One line for each constant, status, signature, struct and field, the last with its offset.
fn facts(header: &str) -> BTreeSet<String> {
    let code = header
        .split("/*")
        .map(|part| part.split_once("*/").map_or(part, |parts| parts.1))
        .collect::<String>();
    let lines = || code.lines().map(|line| line.split("//").next().unwrap().trim());
    let is_value = |line: &&str| {
        line.ends_with(|c: char| c.is_ascii_digit() || c == ',') && !line.contains('(')
    };
    let constants = lines().filter(|line| {
        line.starts_with("#define ZZ_") && !line.contains("ZZ_VERSION") || line.starts_with("ZZ_")
    });
    let mut facts = BTreeSet::from_iter(constants.filter(is_value).map(String::from));
    let text = Vec::from_iter(
        lines().filter(|line| !line.starts_with('#')).flat_map(str::split_whitespace),
    )
    .join(" ");
    let mut probe = String::new();
    for (name, fields) in text
        .split("typedef struct ")
        .filter_map(|rest| rest.split_once('}')?.0.split_once(" {"))
        .filter(|s| !s.0.contains(' '))
    {
        probe += &format!(r#"printf("struct {name} has %zu bytes\n", sizeof({name}));"#);
        for field in fields.split(';').map(str::trim).filter(|field| !field.is_empty()) {
            let member = field.rsplit([' ', '*']).next().unwrap();
            probe += &format!(
                r#"printf("struct {name} has {field} at %zu\n", offsetof({name}, {member}));"#
            );
        }
    }
    for declaration in text.split(';').map(str::trim) {
        match declaration.split_once("ZZ_API ") {
            Some((_, function)) => facts.insert(without_names(function)),
            None => {
                declaration.starts_with("typedef")
                    && !declaration.contains('{')
                    && facts.insert(without_names(declaration))
            }
        };
    }
    let scratch = tempfile::tempdir().unwrap();
    std::fs::write(
        scratch.path().join("probe.c"),
        format!("{header}\n#include <stdio.h>\nint main(void) {{ {probe} }}"),
    )
    .unwrap();
    // `tests/platforms/run` compiles and runs the probe for another platform.
    let build_and_run = std::env::var("ZZ_PROBE");
    let layouts = Command::new("sh")
        .args(["-c", build_and_run.as_deref().unwrap_or("${CC:-cc} probe.c -o probe && ./probe")])
        .current_dir(&scratch)
        .output()
        .unwrap();
    assert!(layouts.status.success(), "{}", String::from_utf8_lossy(&layouts.stderr));
    facts.extend(String::from_utf8(layouts.stdout).unwrap().lines().map(String::from));
    facts
}

fn snapshot() -> BTreeSet<String> {
    std::fs::read_to_string(SNAPSHOT).unwrap().lines().map(String::from).collect()
}

fn broken_by(header: &str) -> Vec<String> {
    snapshot().difference(&facts(header)).cloned().collect()
}

#[test]
fn the_header_is_fresh() {
    if is_updating() {
        std::fs::write(HEADER, generated()).unwrap();
    }
    assert!(
        std::fs::read_to_string(HEADER).unwrap() == generated(),
        "run ZZ_UPDATE=1 cargo test --test abi"
    );
}

#[test]
fn the_abi_has_only_grown() {
    assert_eq!(
        broken_by(&generated()),
        [""; 0],
        "programs rely on these, until the soname is raised"
    );
    let facts = facts(&generated());
    if is_updating() {
        std::fs::write(SNAPSHOT, facts.iter().map(|fact| format!("{fact}\n")).collect::<String>())
            .unwrap();
    }
    assert_eq!(
        Vec::from_iter(facts.difference(&snapshot())),
        [""; 0],
        "add these: ZZ_UPDATE=1 cargo test --test abi"
    );
}

#[test]
fn the_comparison_notices_each_kind_of_break() {
    let header = generated();
    for (old, new, broken) in [
        ("ZZ_ERR_NULL = 2,", "ZZ_ERR_NULL = 99,", "ZZ_ERR_NULL = 2,"),
        ("#define ZZ_OP_INSERT 1", "#define ZZ_OP_INSERT 9", "#define ZZ_OP_INSERT 1"),
        ("typedef int32_t zz_status", "typedef int16_t zz_status", "typedef int32_t zz_status"),
        ("zz_bar_count(", "zz_count_bars(", "zz_bar_count"),
        ("uint32_t vertex)", "uint64_t vertex)", "zz_label("),
        ("void *user, uint32_t stage", "void *user, uint64_t stage", "zz_progress_callback"),
        ("uint8_t alive;", "uint8_t added; uint8_t alive;", "uint8_t alive at 37"),
        ("double birth_time;", "int64_t birth_time;", "double birth_time"),
        ("} zz_cycle;", "double added; } zz_cycle;", "struct zz_cycle has 72 bytes"),
    ] {
        assert!(header.contains(old), "{old}");
        assert!(
            broken_by(&header.replace(old, new)).iter().any(|fact| fact.contains(broken)),
            "{new} went unnoticed"
        );
    }
    assert_eq!(broken_by(&format!("{header}ZZ_API void zz_added(void);")), [""; 0]);
}

#[cfg(target_os = "linux")]
#[test]
fn the_library_exports_the_functions_of_the_header_and_nothing_else() {
    let library = std::env::current_exe().unwrap().with_file_name("libzz.so");
    let listing = Command::new("nm")
        .args(["-D", "--defined-only", "--format=just-symbols"])
        .arg(library)
        .output()
        .unwrap();
    let (listing, header) = (String::from_utf8(listing.stdout).unwrap(), generated());
    let functions = header
        .split("\nZZ_API")
        .skip(1)
        .filter_map(|rest| rest.split_once('(')?.0.rsplit([' ', '*', '\n']).next());
    let declared = BTreeSet::from_iter(functions);
    assert_eq!(BTreeSet::from_iter(listing.lines()), declared);
    assert!(declared.contains("zz_new") && declared.iter().all(|name| name.starts_with("zz_")));
}

#[test]
fn every_status_has_its_name() {
    let statuses = Vec::from_iter(snapshot().into_iter().filter(|fact| fact.starts_with("ZZ_")));
    assert!(statuses.len() > 20);
    for (name, value) in
        statuses.iter().filter_map(|fact| fact.trim_end_matches(',').split_once(" = "))
    {
        #[allow(unsafe_code)]
        let found =
            unsafe { std::ffi::CStr::from_ptr(zz::ffi::zz_status_name(value.parse().unwrap())) };
        assert_eq!(
            found.to_str().unwrap(),
            name.replace("ZZ_ERR_", "").replace("ZZ_", "").to_lowercase()
        );
    }
}
