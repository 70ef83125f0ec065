# Cycles as coordinates and components, and the data under them.

struct CArray
    rank::Csize_t
    shape::Ptr{Csize_t}
    values::Ptr{Float64}
end

"What `call` writes as a zz_array, with its axes in reverse, or `nothing` if there is none."
function array_from(call)
    out = Ref(CArray(0, C_NULL, C_NULL))
    try
        check(call(out))
        shape = reverse(copied(Int, out[].shape, Int(out[].rank)))
        isempty(shape) ? nothing : reshape(copied(Float64, out[].values, prod(shape)), shape...)
    finally
        @ccall libzz.zz_array_free(out::Ref{CArray})::Cvoid
    end
end

place!(zigzag::Zigzag, points::Matrix{Float64}, ids) = work(zigzag) do
    @ccall libzz.zz_set_positions(zigzag::Handle, points::Ptr{Float64}, size(points, 2)::Csize_t,
        size(points, 1)::Csize_t, ids::Ptr{UInt32})::Int32
end

"""
    set_positions!(zigzag, positions; vertices=1:size(positions, 2))

Says where the vertices are, for input that has no coordinates of its own. Call it after the builder.

# Arguments
- `zigzag::Zigzag`: the engine.
- `positions::Matrix`: of size (axes, vertices).
- `vertices::Vector{Integer}`: the vertex of each column. Names count in their sorted order.

# Example
```julia
zigzag = set_positions!(insert!(Zigzag(), [1]), reshape([3, 4], 2, 1))
vec(cycle_geometry(finish!(zigzag)[1])) == [3, 4]
```
"""
function set_positions!(zigzag::Zigzag, positions::AbstractMatrix; vertices=1:size(positions, 2))
    points = matrix_of(positions, "positions")
    ids = sized(UInt32, vertices, size(points, 2), "vertices")
    place!(zigzag, points, inward(zigzag, ids, "vertices"))
end

"""
    bar_moments(bar, count)

Times, or without times indices, that show a bar's life evenly.

# Arguments
- `bar::Bar`: a bar of a barcode.
- `count::Integer`: the most that are wanted.

# Example
```julia
square = [0 1 1 0; 0 0 1 1]
hole = finish!(moving_rips!(Zigzag(), cat(square, square .+ 1; dims=3), 1.1; times=[5, 8]))[end]
bar_moments(hole, 4) == [5, 8]
```
"""
function bar_moments(bar::Bar, count::Integer)
    times = array_from() do out
        @ccall libzz.zz_moments(bar.result::Handle, bar.number::Csize_t, count::Csize_t, out::Ref{CArray})::Int32
    end
    times .+ time_offset(bar.result)
end

own_time(bar::Bar, time) = own_times(bar.result, time === nothing ? bar_moments(bar, 1) : [time], "time")[1]

"""
    cycle_geometry(bar; time=nothing, index=nothing)

The cycle as an array of size (axes, corners, cells). A simplex, or a piece of a level set, has `dim + 1` corners. A
cell of an image has `2^dim`, which go round a square. The middle of pixel `[i, j]` is at (i, j).

# Arguments
- `bar::Bar`: a bar of a barcode.
- `time::Union{Real,Date,DateTime,Period}`: a time of the bar's life, or without times an index. By default it is
  the middle.
- `index::Integer`: in place of a time, the index of a complex.

# Example
```julia
square = [0 1 1 0; 0 0 1 1]
hole = finish!(moving_rips!(Zigzag(), cat(square, square .+ 1; dims=3), 1.1; times=[5, 8]))[end]
cycle_geometry(hole; time=8)[:, :, 1] == [1 2; 1 1]
```
"""
function cycle_geometry(bar::Bar; time=nothing, index=nothing)
    time === nothing || index === nothing || throw(ArgumentError("give an index or a time, not both"))
    cells = array_from() do out
        if index === nothing
            @ccall libzz.zz_geometry_at_time(bar.result::Handle, bar.number::Csize_t, own_time(bar, time)::Float64,
                out::Ref{CArray})::Int32
        else
            @ccall libzz.zz_geometry_at(bar.result::Handle, bar.number::Csize_t, own_index(bar, index)::UInt64,
                out::Ref{CArray})::Int32
        end
    end
    is_grid = (@ccall libzz.zz_result_is_grid(bar.result::Handle)::Int32) != 0
    # A grid has its axes in Julia's order, and counts from 1.
    is_grid ? reverse(cells; dims=1) .+ 1 : cells
end

"""
    cycle_outline(bar; time=nothing, index=nothing)

The cycle as a vector of coordinates for each axis, with NaN between cells. `plot(cycle_outline(bar)...)` of Plots,
or `lines` of Makie, draws it.

# Arguments
- `bar::Bar`: a bar of a barcode.
- `time::Union{Real,Date,DateTime,Period}`: a time of the bar's life, or without times an index. By default it is
  the middle.
- `index::Integer`: in place of a time, the index of a complex.

# Example
```julia
square = [0 1 1 0; 0 0 1 1]
hole = finish!(moving_rips!(Zigzag(), cat(square, square .+ 1; dims=3), 1.1; times=[5, 8]))[end]
x, y = cycle_outline(hole)
isequal(x[1:3], [0, 1, NaN])
```
"""
function cycle_outline(bar::Bar; time=nothing, index=nothing)
    cells = cycle_geometry(bar; time=time, index=index)
    # A polygon returns to its first corner.
    corners = size(cells, 2) > 2 ? [1:size(cells, 2); 1] : 1:size(cells, 2)
    ntuple(axis -> vec([cells[axis, corners, :]; fill(NaN, 1, size(cells, 3))]), size(cells, 1))
end

"""
    bar_components(bar; time=nothing)

For a bar of dimension 0, the vertices or names of each component that holds its cycle, the smallest first. For
images they are the linear indices of pixels.

# Arguments
- `bar::Bar`: a bar of a barcode.
- `time::Union{Real,Date,DateTime,Period}`: a time of the bar's life, or without times an index. By default it is
  the middle.

# Example
```julia
groups = finish!(graphs!(Zigzag(), [[("a", "b"), ("c", "d")], [("a", "b"), ("b", "c"), ("c", "d")]]))
bar_components(groups[1]) == [["a", "b"], ["c", "d"]]
```
"""
function bar_components(bar::Bar; time=nothing)
    at = own_time(bar, time)
    members = array_from() do out
        @ccall libzz.zz_components(bar.result::Handle, bar.number::Csize_t, at::Float64, out::Ref{CArray})::Int32
    end
    components = members[1, :]
    vertices = Int.(members[2, :]) .+ bar.result.shift
    names = labels(bar)
    [[get(names, vertex, vertex) for vertex in vertices[components.==number]] for number in unique(components)]
end

"""
    kept_data(barcode, part, time)

The data to draw a cycle over, or `nothing` if the result has no such part.

# Arguments
- `barcode::Union{Barcode,Bar}`: the bars, or one of them.
- `part::Symbol`: `:points`, of size (axes, points); `:edges`, of size (axes, 2, edges); or `:grid`, the image or
  field.
- `time::Union{Real,Date,DateTime,Period}`: a time, or without times an index.

# Example
```julia
square = [0 1 1 0; 0 0 1 1]
hole = finish!(moving_rips!(Zigzag(), cat(square, square .+ 1; dims=3), 1.1; times=[5, 8]))[end]
kept_data(hole, :points, 5) == square
```
"""
function kept_data(barcode::Union{Barcode,Bar}, part::Symbol, time)
    part in (:points, :edges, :grid) || throw(ArgumentError("part must be :points, :edges or :grid, not :$part"))
    code = findfirst(==(part), (:points, :edges, :grid)) - 1
    at = own_times(barcode.result, [time], "time")[1]
    array_from(out -> @ccall libzz.zz_data(barcode.result::Handle, code::UInt32, at::Float64, out::Ref{CArray})::Int32)
end

"""
    html_page(barcode; title="Barcode", bar=nothing, tight=true)

One HTML page that shows the bars beside the data, and needs nothing else. It counts vertices and indices from 0.

# Arguments
- `barcode::Barcode`: the bars.
- `title::AbstractString`: its heading.
- `bar::Integer`: the position of the bar that is followed at first. By default it is the longest hole.
- `tight::Bool`: whether the bars that it shows are tightened first.

# Example
```julia
barcode = finish!(insert!(Zigzag(), [1, 2, 3]; faces=true))
write(tempname() * ".html", html_page(barcode; title="A triangle")) > 0
```
"""
function html_page(barcode::Barcode; title::AbstractString="Barcode", bar::Union{Integer,Nothing}=nothing,
    tight::Bool=true)
    count = Ref{Csize_t}()
    number = bar === nothing ? C_NULL : Ref{Csize_t}(barcode[bar].number)
    bytes = output(Ptr{UInt8}) do out
        @ccall libzz.zz_page_with(C_NULL::Handle, barcode.result::Handle, title::Cstring, number::Ptr{Csize_t},
            tight::Int32, out::Ref{Ptr{UInt8}}, count::Ref{Csize_t})::Int32
    end
    try
        unsafe_string(bytes, count[])
    finally
        @ccall libzz.zz_bytes_free(bytes::Ptr{UInt8})::Cvoid
    end
end
