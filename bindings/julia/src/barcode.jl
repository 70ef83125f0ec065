# Results, bars and cycles.

"Owns a zz_result. Vertices or cells that a builder numbered from 0 are shifted by 1."
mutable struct Result
    handle::Handle
    shift::Int

    Result(handle, shift) = finalizer(new(handle, shift)) do result
        @ccall libzz.zz_result_free(result.handle::Handle)::Cvoid
    end
end

Base.unsafe_convert(::Type{Handle}, result::Result) = result.handle
Base.deepcopy_internal(result::Result, ::IdDict) = result

# The bits of zz_result_flags.
has_flag(result::Result, bit) = (@ccall libzz.zz_result_flags(result::Handle)::UInt32) & bit != 0
has_representatives(result::Result) = has_flag(result, 1)
has_times(result::Result) = has_flag(result, 2)
has_cells(result::Result) = has_flag(result, 4)
is_sequence(result::Result) = has_flag(result, 8)

"What is added to the indices of zz.h, which counts the complexes of a sequence from 0."
index_offset(result::Result) = Int(is_sequence(result))

"The same is added to times that are only indices."
time_offset(result::Result) = has_times(result) ? 0 : index_offset(result)

struct CBar
    birth::Int64
    death::Int64
    birth_time::Float64
    death_time::Float64
    dim::UInt32
    flags::NTuple{4,Bool}
end

"The closed interval `birth:death` of complexes, or `[birth_time, death_time)` in time."
struct Bar
    dim::Int
    birth::Int
    death::Int
    birth_time::Float64
    death_time::Float64
    boundary::Bool
    alive::Bool
    born_by_insertion::Bool
    died_by_insertion::Bool
    result::Result
    number::Int
end

"A vector of `Bar`s, sorted by module, dimension, birth and death."
struct Barcode <: AbstractVector{Bar}
    result::Result
end

Base.size(barcode::Barcode) = (Int(@ccall libzz.zz_bar_count(barcode.result::Handle)::Csize_t),)
Base.IndexStyle(::Type{Barcode}) = IndexLinear()

function Base.getindex(barcode::Barcode, k::Int)
    checkbounds(barcode, k)
    result = barcode.result
    bar = output(out -> (@ccall libzz.zz_bar_get(result::Handle, (k - 1)::Csize_t, out::Ref{CBar})::Int32), CBar)
    index, time = index_offset(result), time_offset(result)
    Bar(bar.dim, bar.birth + index, bar.death + index, bar.birth_time + time, bar.death_time + time,
        bar.flags..., result, k - 1)
end

function Base.show(io::IO, bar::Bar)
    print(io, bar.boundary ? "B" : "H", bar.dim, " ")
    if has_times(bar.result)
        print(io, "[", bar.birth_time, ", ", bar.death_time, ")")
    else
        print(io, "[", bar.birth, ", ", bar.death, "]", bar.alive ? " alive" : "")
    end
end

function Base.summary(io::IO, barcode::Barcode)
    field = @ccall libzz.zz_result_field(barcode.result::Handle)::UInt32
    print(io, "Barcode of ", length(barcode), " bars over Z", field)
end

"""
    diagram(barcode, dim; rising=nothing)

The homology bars of one dimension, as `(birth_time, death_time)`.

# Arguments
- `barcode::AbstractVector{Bar}`: a `Barcode`, or some of its bars.
- `dim::Integer`: the dimension. One above `max_dim` is refused.
- `rising::Bool`: where times fall, whether they are negated, as diagram tools need. By default they are.

# Example
```julia
barcode = finish!(insert!(Zigzag(), [1, 2]; faces=true))
diagram(barcode, 0) == [(1, Inf), (2, 3)]
```
"""
function diagram(barcode::AbstractVector{Bar}, dim; rising::Union{Nothing,Bool}=nothing)
    result = barcode isa Barcode ? barcode.result : isempty(barcode) ? nothing : first(barcode).result
    max_dim = result === nothing ? -1 : @ccall libzz.zz_result_max_dim(result::Handle)::Int32
    0 <= max_dim < dim && throw(ZZError(:unavailable, "dimension $dim is above the highest one reported, $max_dim"))
    falls(bar) = rising !== false && (@ccall libzz.zz_result_times_fall(bar.result::Handle)::Int32) != 0
    shown(bar, time) = isfinite(time) && falls(bar) ? 0 - time : time
    ends(bar) = (shown(bar, bar.birth_time), shown(bar, bar.death_time))
    Tuple{Float64,Float64}[ends(bar) for bar in barcode if bar.dim == dim && !bar.boundary]
end

"""
    labels(barcode)

The names that the input used: vertex `v` is `labels(barcode)[v]`.

# Arguments
- `barcode::Union{Barcode,Bar}`: the bars, or one of them.

# Example
```julia
labels(finish!(graphs!(Zigzag(), [[("Bo", "Al")]]))) == ["Al", "Bo"]
```
"""
function labels(barcode::Union{Barcode,Bar})
    result = barcode.result
    count = Int(@ccall libzz.zz_label_count(result::Handle)::Csize_t)
    label(vertex) = unsafe_string(@ccall libzz.zz_label(result::Handle, vertex::UInt32)::Cstring)
    GC.@preserve result String[label(vertex) for vertex in 0:count-1]
end

"""
A cycle or a wire that holds at `indices`, or in time `[start_time, end_time)`. Each column of
`simplices` has the vertices of one term. For general cells it is empty, and `cells` has their ids.
"""
struct Cycle
    indices::UnitRange{Int}
    start_time::Float64
    end_time::Float64
    simplices::Matrix{Int}
    cells::Vector{UInt64}
    coefficients::Vector{Int}
end

fields_of(cycle::Cycle) = ntuple(k -> getfield(cycle, k), fieldcount(Cycle))
Base.:(==)(a::Cycle, b::Cycle) = fields_of(a) == fields_of(b)
Base.hash(cycle::Cycle, seed::UInt) = hash(fields_of(cycle), seed)

Base.show(io::IO, cycle::Cycle) = print(io, "Cycle of ", length(cycle.coefficients), " terms at ", cycle.indices)

struct CCycle
    first::Int64
    last::Int64
    start_time::Float64
    end_time::Float64
    size::Int
    vertices::Ptr{UInt32}
    cells::Ptr{UInt64}
    coefficients::Ptr{UInt32}
    dim::UInt32
end

copied(T, pointer, count, shift=0) = T[unsafe_load(pointer, k) + shift for k in 1:(pointer == C_NULL ? 0 : count)]

"The status with which zz_rep_next says that there are no more cycles."
const ZZ_DONE = 1

"The cycles of the zz_rep that `open` writes through the reference that it is given."
function read_cycles(open, bar::Bar)
    shift = bar.result.shift
    index, time = index_offset(bar.result), time_offset(bar.result)
    out = Ref{CCycle}()
    found = Cycle[]
    rep = output(open, Handle)
    try
        while (status = @ccall libzz.zz_rep_next(rep::Handle, out::Ref{CCycle})::Int32) != ZZ_DONE
            check(status)
            c = out[]
            simplices = reshape(copied(Int, c.vertices, c.size * (bar.dim + 1), shift), bar.dim + 1, :)
            terms = (simplices, copied(UInt64, c.cells, c.size, shift), copied(Int, c.coefficients, c.size))
            push!(found, Cycle(c.first+index:c.last+index, c.start_time + time, c.end_time + time, terms...))
        end
    finally
        @ccall libzz.zz_rep_free(rep::Handle)::Cvoid
    end
    found
end

"""
    cycles(bar; compact=false)

The representative, as `Cycle`s that tile the bar.

# Arguments
- `bar::Bar`: a bar of a barcode.
- `compact::Bool`: whether each item after the first is the change to the cycle, and not the cycle.

# Example
```julia
hole = finish!(insert!(Zigzag(), 1:3; faces=true))[end]
cycles(hole)[1].simplices == [1 1 2; 2 3 3]
```
"""
cycles(bar::Bar; compact=false) = read_cycles(bar) do out
    compact && return @ccall libzz.zz_rep_compact(bar.result::Handle, bar.number::Csize_t, out::Ref{Handle})::Int32
    @ccall libzz.zz_rep_iter(bar.result::Handle, bar.number::Csize_t, out::Ref{Handle})::Int32
end

function own_index(bar::Bar, index::Integer)
    bar.birth <= index <= bar.death ||
        throw(ZZError(:out_of_range, "index $index is outside $(bar.birth):$(bar.death)"))
    index - index_offset(bar.result)
end

"""
    cycle_at(bar, index)

The cycle in one complex.

# Arguments
- `bar::Bar`: a bar of a barcode.
- `index::Integer`: the index of the complex, in `bar.birth:bar.death`.

# Example
```julia
hole = finish!(insert!(Zigzag(), 1:3; faces=true))[end]
cycle_at(hole, 6).indices == 6:6
```
"""
function cycle_at(bar::Bar, index::Integer)
    at = own_index(bar, index)
    found = read_cycles(bar) do out
        @ccall libzz.zz_rep_at(bar.result::Handle, bar.number::Csize_t, at::UInt64, out::Ref{Handle})::Int32
    end
    found[1]
end

"""
    cycle_at_time(bar, time)

The cycle once all steps up to a time are made.

# Arguments
- `bar::Bar`: a bar of a barcode.
- `time::Union{Real,Date,DateTime,Period}`: a time of the bar's life.

# Example
```julia
square = [0 1 1 0; 0 0 1 1]
hole = finish!(moving_rips!(Zigzag(), cat(square, square .+ 1; dims=3), 1.1; times=[5, 8]))[end]
size(cycle_at_time(hole, 6).simplices) == (2, 4)
```
"""
function cycle_at_time(bar::Bar, time)
    at = doubles_of([time], 1, "time")[1] - time_offset(bar.result)
    found = read_cycles(bar) do out
        @ccall libzz.zz_rep_at_time(bar.result::Handle, bar.number::Csize_t, at::Float64, out::Ref{Handle})::Int32
    end
    found[1]
end
