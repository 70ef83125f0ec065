# The library, its errors, and the caller's data as the arrays that C reads.

const libzz = joinpath(dirname(@__DIR__), "deps", Sys.iswindows() ? "zz.dll" : "libzz.$(Libdl.dlext)")
const Handle = Ptr{Cvoid}

__init__() = isfile(libzz) || error("$libzz is missing: run `import Pkg; Pkg.build(\"ZZ\")`")

"A call was refused or failed. `status` is its name in zz.h, such as `:missing_face`."
struct ZZError <: Exception
    status::Symbol
    message::String
end

Base.showerror(io::IO, error::ZZError) = print(io, "ZZError (", error.status, "): ", error.message)

function check(status::Int32)
    status == 0 && return
    message = unsafe_string(@ccall libzz.zz_last_error()::Cstring)
    throw(ZZError(Symbol(unsafe_string(@ccall libzz.zz_status_name(status::Int32)::Cstring)), message))
end

"The value that `call` writes through the reference that it is given."
function output(call, ::Type{T}) where {T}
    out = Ref{T}()
    check(call(out))
    out[]
end

"The position, from 0, of `value` among `choices`."
function choice(value, choices...)
    at = findfirst(==(value), choices)
    at === nothing && throw(ArgumentError("$(repr(value)) is not one of $choices"))
    at - 1
end

join_code(join) = choice(join, :nested, :union, :intersection, :counted_union, :counted_intersection)

"A dense vector, which is the same one if it can be. A value that does not fit is an InexactError."
dense(::Type{T}, values::Array{T}) where {T} = vec(values)
dense(::Type{T}, values) where {T} = vec(collect(T, values))

function sized(::Type{T}, values, count, name) where {T}
    array = dense(T, values)
    length(array) == count || throw(DimensionMismatch("$name has $(length(array)) entries, not $count"))
    array
end

sized(::Type{T}, ::Nothing, count, name) where {T} = Ptr{T}(C_NULL)

"Sizes and items: from lists, from the columns of a matrix, or from items that are flat already."
runs(::Type{T}, lists, ::Nothing=nothing) where {T} = (UInt32[length(list) for list in lists], T[x for list in lists for x in list])
runs(::Type{T}, matrix::AbstractMatrix{<:Real}, ::Nothing=nothing) where {T} = (fill(UInt32(size(matrix, 1)), size(matrix, 2)), dense(T, matrix))
runs(::Type{T}, items, sizes::AbstractVector) where {T} = (dense(UInt32, sizes), dense(T, items))
