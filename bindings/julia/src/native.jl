# The library and its errors.

const libzz = joinpath(dirname(@__DIR__), "deps", Sys.iswindows() ? "zz.dll" : "libzz.$(Libdl.dlext)")
const Handle = Ptr{Cvoid}

function __init__()
    isfile(libzz) || error("$libzz is missing: run `import Pkg; Pkg.build(\"ZZ\")`")
    merge!(SETTING_TYPES, Dict(Symbol(row.name) => row.type for row in settings_of()))
end

"A call was refused or failed. `status` is its name in zz.h, such as `:missing_face`."
struct ZZError <: Exception
    status::Symbol
    message::String
end

Base.showerror(io::IO, error::ZZError) = print(io, "ZZError (", error.status, "): ", error.message)

function failure_of(status::Int32)
    message = unsafe_string(@ccall libzz.zz_last_error()::Cstring)
    ZZError(Symbol(unsafe_string(@ccall libzz.zz_status_name(status::Int32)::Cstring)), message)
end

check(status::Int32) = status == 0 ? nothing : throw(failure_of(status))

"The value that `call` writes through the reference that it is given."
function output(call, ::Type{T}) where {T}
    out = Ref{T}()
    check(call(out))
    out[]
end

"`check` for a call that only looks at its arguments."
function check_argument(status::Int32, name=nothing)
    status == 0 && return
    failure = failure_of(status)
    throw(failure.status == :invalid_argument ? ArgumentError(join(filter(!isnothing, [name, failure.message]), ": ")) : failure)
end
