# Puts libzz beside this file: the one that ZZ_LIBRARY names, or else one that cargo builds.
import Libdl
include("sources.jl")

const name = Sys.iswindows() ? "zz.dll" : "libzz.$(Libdl.dlext)"

install(library) = cp(library, joinpath(@__DIR__, name); force=true, follow_symlinks=true)

function build(crate)
    # The path that Sys.which gives is of no use: it follows the link to rustup.
    places = filter(place -> Sys.which(place) !== nothing, ["cargo", joinpath(homedir(), ".cargo", "bin", "cargo")])
    isempty(places) && error("Building ZZ needs Rust's cargo. Install it, or set ZZ_LIBRARY to the path of $name.")
    target = get(ENV, "CARGO_TARGET_DIR", joinpath(crate, "target"))
    manifest = joinpath(crate, "Cargo.toml")
    options = `--release --lib --crate-type cdylib --locked --no-default-features --features readers,page`
    # For musl, cargo makes no shared library unless the C library is shared too.
    musl = "target.'cfg(target_env=\"musl\")'.rustflags=['-Ctarget-feature=-crt-static']"
    run(`$(places[1]) rustc $options --config $musl --manifest-path $manifest --target-dir $target`)
    install(joinpath(target, "release", name))
end

haskey(ENV, "ZZ_LIBRARY") ? install(ENV["ZZ_LIBRARY"]) : with_rust_sources(build)
