# Puts libzz beside this file: the one that ZZ_LIBRARY names, or else one that cargo builds.
import Libdl

const name = Sys.iswindows() ? "zz.dll" : "libzz.$(Libdl.dlext)"

function built()
    crate = joinpath(@__DIR__, "..", "..", "..")
    if !isfile(joinpath(crate, "Cargo.toml"))
        error("The Rust sources are not beside this package. Set ZZ_LIBRARY to the path of $name.")
    end
    target = get(ENV, "CARGO_TARGET_DIR", joinpath(crate, "target"))
    manifest = joinpath(crate, "Cargo.toml")
    run(`cargo build --release --lib --locked --no-default-features --manifest-path $manifest --target-dir $target`)
    joinpath(target, "release", name)
end

cp(get(built, ENV, "ZZ_LIBRARY"), joinpath(@__DIR__, name); force=true, follow_symlinks=true)
