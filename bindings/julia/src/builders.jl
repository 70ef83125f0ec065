# Each builder makes a whole filtration and returns the engine. Points are columns, and frames run
# along the last axis.

"ZZ_TOP_DIM_AUTO stands for `nothing`."
top_code(top_dim) = top_dim === nothing ? typemax(UInt32) : UInt32(number(top_dim, "top_dim"))

"A number that C takes by a pointer, which may be NULL."
optional(value, name) = value === nothing ? Ptr{Float64}(C_NULL) : Float64[number(value, name)]

"The sum of those ZZ_BUILD_* of zz.h that are true."
function flags_of(; given...)
    known = (distances=1, drop_isolated=2, mutual=4, cosine=8, nan_is_absent=16, below=64, pixelwise=128)
    UInt32(sum(known[name] * flag(value, name) for (name, value) in given))
end

"`work` for a builder whose vertices may have names."
function build(call, zigzag::Zigzag, clock, names)
    names === nothing && return work(call, zigzag, clock)
    check(@ccall libzz.zz_set_labels(zigzag::Handle, names::Ptr{Cstring}, length(names)::Csize_t)::Int32)
    try
        work(call, zigzag, clock)
    finally
        # They must not outlast a call that fails before it reaches C.
        @ccall libzz.zz_set_labels(zigzag::Handle, C_NULL::Ptr{Cstring}, 0::Csize_t)::Int32
    end
end

"The size of each cloud, the vertex of each point, and the names of the vertices."
function ids_of(clouds, ids, default)
    all(cloud -> cloud isa AbstractMatrix, clouds) || throw(ArgumentError(
        "clouds must be a vector of matrices, one for each frame: for a single cloud, give [matrix]"))
    sizes = Csize_t[size(cloud, 2) for cloud in clouds]
    counts, items = ids === nothing ? (sizes, default(Int.(sizes))) : flat(ids)
    counts == sizes || throw(DimensionMismatch("there must be one id for each point"))
    (sizes, named(items, "ids")...)
end

slices(array::AbstractArray{<:Any,3}) = [view(array, :, :, k) for k in axes(array, 3)]
slices(frames) = frames

"The entries of all frames in one vector."
end_to_end(frames, name) = foldl((all, frame) -> append!(all, dense(Float64, frame, name)), frames; init=Float64[])

"The pixels as a vector, and their ZZ_PIXELS_*. Of binary ones it only matters whether they are 0."
function pixels_of(frames, is_binary)
    types = (u8=0, f32=2, f64=3)
    is_binary && return vec(UInt8[is_lit(pixel) for pixel in frames]), types.u8
    eltype(frames) == Float32 && return dense(Float32, frames, "frames"), types.f32
    dense(Float64, frames, "frames"), types.f64
end

"""
    lifetimes!(zigzag, simplices, times)

Builds from the times at which each simplex enters and leaves, as Dionysus takes them.

# Arguments
- `zigzag::Zigzag`: the engine.
- `simplices::Vector`: a list of the vertices of each simplex.
- `times::Vector`: for each, a list of when it enters, leaves, enters again, and so on.

# Example
```julia
diagram(finish!(lifetimes!(Zigzag(), [[1]], [[1, 4]])), 0) == [(1, 4)]
```
"""
function lifetimes!(zigzag::Zigzag, simplices, times)
    sizes, vertices = runs(UInt32, simplices, "vertices")
    lengths, items = flat(times)
    counts = sized(UInt32, lengths, length(sizes), "times")
    clock = copy(zigzag.clock)
    when = times_of(clock, items, length(items))
    work(zigzag, clock) do
        @ccall libzz.zz_build_lifetimes(zigzag::Handle, sizes::Ptr{UInt32}, counts::Ptr{UInt32}, length(sizes)::Csize_t,
            vertices::Ptr{UInt32}, length(vertices)::Csize_t, when::Ptr{Float64}, length(when)::Csize_t)::Int32
    end
end

"""
    moving_rips!(zigzag, positions, radius; keywords...)

Builds the Rips zigzag of points that move.

# Arguments
- `zigzag::Zigzag`: the engine.
- `positions::Array`: of size (axes, points, frames). Point `k` is vertex `k`.
- `radius::Union{Real,Vector}`: the distance up to which points are joined, or one for each frame.
- `keywords::Any`: those of `rips!`, but for `ids`.

# Example
```julia
square = [0 1 1 0; 0 0 1 1]
diagram(finish!(moving_rips!(Zigzag(), cat(square, 2square; dims=3), 1.1)), 1) == [(1, 2)]
```
"""
function moving_rips!(zigzag::Zigzag, positions::AbstractArray{<:Any,3}, radius::Union{Real,AbstractVector};
    keywords...)
    frames = slices(positions)
    rips!(zigzag, frames, radius; ids=[1:size(frame, 2) for frame in frames], keywords...)
end

"""
    rips!(zigzag, clouds, radius; ids=nothing, times=nothing, top_dim=nothing, join=:union, landmarks=nothing,
          nan_is_absent=false)

Builds the Rips zigzag of point clouds of any size.

# Arguments
- `zigzag::Zigzag`: the engine.
- `clouds::Vector`: a matrix of size (axes, points) for each frame.
- `radius::Union{Real,Vector}`: the distance up to which points are joined, or one for each frame.
- `ids::Vector`: a list of vertices or names for each cloud. By default points count through all clouds.
- `times::Vector`: the time of each frame, as numbers, dates or periods.
- `top_dim::Integer`: the highest dimension of the simplices, by default `max_dim + 1` or 2.
- `join::Symbol`: `:union` or `:intersection`, which lies between two frames. After `counted_` it has an index.
- `landmarks::Integer`: the most points that stay in a frame, chosen farthest first.
- `nan_is_absent::Bool`: whether a point with a NaN or `missing` is absent, and not refused.

# Example
```julia
square = [0 1 1 0; 0 0 1 1]
diagram(finish!(rips!(Zigzag(), [square], 1.1)), 1) == [(1, Inf)]
```
"""
function rips!(zigzag::Zigzag, clouds, radius::Union{Real,AbstractVector}; ids=nothing, times=nothing, top_dim=nothing,
    join=:union, landmarks=nothing, nan_is_absent=false)
    sizes, vertices, names = ids_of(clouds, ids, sizes -> 1:sum(sizes))
    points = isempty(clouds) ? zeros(1, 0) : reduce(hcat, collect(clouds))
    points = matrix_of(flag(nan_is_absent, "nan_is_absent") ? coalesce.(points, NaN) : points, "clouds")
    clock = copy(zigzag.clock)
    when = times_of(clock, times, length(sizes))
    radii = dense(Float64, vcat(radius), "radius")
    landmarks === nothing || number(landmarks, "landmarks") >= 1 || refuse("landmarks", landmarks, "1 or more")
    build(zigzag, clock, names) do
        @ccall libzz.zz_build_rips_with(zigzag::Handle, points::Ptr{Float64}, sizes::Ptr{Csize_t},
            length(sizes)::Csize_t, size(points, 1)::Csize_t, vertices::Ptr{UInt32}, when::Ptr{Float64},
            radii::Ptr{Float64}, length(radii)::Csize_t, something(landmarks, 0)::Csize_t,
            flags_of(nan_is_absent=nan_is_absent)::UInt32, top_code(top_dim)::UInt32, join_code(join)::UInt32)::Int32
    end
end

"""
    neighbours!(zigzag, clouds, k; ids=nothing, mutual=false, cosine=false, times=nothing, top_dim=nothing,
                join=:union)

Builds the clique zigzag of the graphs that join each point to its nearest others.

# Arguments
- `zigzag::Zigzag`: the engine.
- `clouds::Union{Vector,Array}`: matrices of size (axes, points), whose axes may differ, or an array of size (axes,
  points, frames).
- `k::Integer`: how many others each point chooses.
- `ids::Vector`: a list of vertices or names for each cloud. By default points count within each.
- `mutual::Bool`: whether an edge needs both its ends to choose each other.
- `cosine::Bool`: whether points are compared by their angles at the origin.
- `times::Vector`: the time of each frame, as numbers, dates or periods.
- `top_dim::Integer`: the highest dimension of the simplices, by default `max_dim + 1` or 2.
- `join::Symbol`: `:union` or `:intersection`, which lies between two frames. After `counted_` it has an index.

# Example
```julia
square = [0 1 1 0; 0 0 1 1]
diagram(finish!(neighbours!(Zigzag(), [square], 2)), 1) == [(1, Inf)]
```
"""
function neighbours!(zigzag::Zigzag, clouds, k::Integer; ids=nothing, mutual=false, cosine=false, times=nothing,
    top_dim=nothing, join=:union)
    frames = slices(clouds)
    sizes, vertices, names = ids_of(frames, ids, sizes -> Int[point for size in sizes for point in 1:size])
    points = end_to_end(frames, "clouds")
    widths = Csize_t[size(frame, 1) for frame in frames]
    clock = copy(zigzag.clock)
    when = times_of(clock, times, length(sizes))
    build(zigzag, clock, names) do
        @ccall libzz.zz_build_neighbours(zigzag::Handle, points::Ptr{Float64}, sizes::Ptr{Csize_t},
            widths::Ptr{Csize_t}, length(sizes)::Csize_t, vertices::Ptr{UInt32}, when::Ptr{Float64}, k::Csize_t,
            flags_of(mutual=mutual, cosine=cosine)::UInt32, top_code(top_dim)::UInt32, join_code(join)::UInt32)::Int32
    end
end

"""
    oscillating_rips!(zigzag, points, eta, rho; top_dim=nothing, to_zero=false)

Builds the oscillating Rips zigzag of one cloud. Times are its falling scales.

# Arguments
- `zigzag::Zigzag`: the engine.
- `points::Matrix`: of size (axes, points).
- `eta::Real`: the lower multiplier of the scale.
- `rho::Real`: the upper multiplier.
- `top_dim::Integer`: the highest dimension of the simplices, by default `max_dim + 1` or 2.
- `to_zero::Bool`: whether it goes on until the scale is 0 and nothing is left, as GUDHI's does.

# Example
```julia
square = [0 1 1 0; 0 0 1 1]
finish!(oscillating_rips!(Zigzag(), square, 1, 1.2))[end].birth_time == 1
```
"""
function oscillating_rips!(zigzag::Zigzag, points::AbstractMatrix, eta::Real, rho::Real; top_dim=nothing,
    to_zero=false)
    matrix = matrix_of(points, "points")
    axes, n = size(points)
    work(zigzag, in_numbers(zigzag.clock, "scales")) do
        if flag(to_zero, "to_zero")
            @ccall libzz.zz_build_oscillating_rips_to_zero(zigzag::Handle, matrix::Ptr{Float64}, n::Csize_t,
                axes::Csize_t, eta::Float64, rho::Float64, top_code(top_dim)::UInt32)::Int32
        else
            @ccall libzz.zz_build_oscillating_rips(zigzag::Handle, matrix::Ptr{Float64}, n::Csize_t,
                axes::Csize_t, eta::Float64, rho::Float64, top_code(top_dim)::UInt32)::Int32
        end
    end
end

"""
    images!(zigzag, frames; times=nothing, join=:union, threshold=nothing, below=false, connectivity=nothing)

Builds the cubical zigzag of images. A cell is its linear index in an array of size `2 .* size .+ 1`, or `2 .* size
.- 1` with a connectivity of 4 or 6.

# Arguments
- `zigzag::Zigzag`: the engine.
- `frames::Array`: of size (rows, columns, frames). An image may have from one to six axes.
- `times::Vector`: the time of each frame, as numbers, dates or periods.
- `join::Symbol`: `:union` or `:intersection` of two complexes, or `:or` or `:and` of their pixels. After `counted_`
  it has an index.
- `threshold::Real`: the least value of a lit pixel. By default all that are not 0 are lit.
- `below::Bool`: whether the pixels with at most the threshold are lit.
- `connectivity::Integer`: the neighbours of a pixel: by default 8, or 26 in space; or else 4 or 6.

# Example
```julia
diagram(finish!(images!(Zigzag(), reshape([5 5 5; 5 1 5; 5 5 5], 3, 3, 1); threshold=3)), 1) == [(1, Inf)]
```
"""
function images!(zigzag::Zigzag, frames::AbstractArray; times=nothing, join=:union, threshold=nothing, below=false,
    connectivity=nothing)
    # Julia's first axis runs fastest and C's last, so C gets the axes in reverse: the frames come first.
    shape = reverse(collect(Csize_t, size(frames)))
    n = popfirst!(shape)
    pixels, kind = pixels_of(frames, threshold === nothing && !flag(below, "below"))
    pixelwise = (or=:union, and=:intersection, counted_or=:counted_union, counted_and=:counted_intersection)
    is_pixelwise = join in keys(pixelwise)
    clock = copy(zigzag.clock)
    when = times_of(clock, times, n)
    work(zigzag, clock) do
        @ccall libzz.zz_build_images_with(zigzag::Handle, pixels::Ptr{Cvoid}, kind::UInt32, n::Csize_t,
            shape::Ptr{Csize_t}, length(shape)::Csize_t, when::Ptr{Float64},
            optional(threshold, "threshold")::Ptr{Float64}, number(something(connectivity, 0), "connectivity")::UInt32,
            flags_of(below=below, pixelwise=is_pixelwise)::UInt32,
            join_code(is_pixelwise ? pixelwise[join] : join)::UInt32)::Int32
    end
end

"""
    levelset!(zigzag, values[, simplices]; width=0, positions=nothing)

Builds the levelset zigzag of a function. With width 0 the cells keep the ids of zz.h, in which vertices and
simplices count from 0.

# Arguments
- `zigzag::Zigzag`: the engine.
- `values::Array`: the values on a grid of any size, or a vector with that of each vertex of a mesh.
- `simplices::Union{Vector,Matrix}`: the maximal simplices of a mesh, as lists or as columns.
- `width::Real`: the width of the band of values. With 0, the level sets are exact.
- `positions::Matrix`: of size (axes, vertices): where the vertices of a mesh are.

# Example
```julia
diagram(finish!(levelset!(Zigzag(), [0, 4, 1])), 0) == [(0, 4), (1, 4)]
```
"""
function levelset!(zigzag::Zigzag, values::AbstractArray; width=0)
    shape = reverse(collect(Csize_t, size(values)))
    work(zigzag, in_numbers(zigzag.clock, "values")) do
        @ccall libzz.zz_build_grid_levelset(zigzag::Handle, dense(Float64, values, "values")::Ptr{Float64},
            shape::Ptr{Csize_t}, length(shape)::Csize_t, number(width, "width")::Float64)::Int32
    end
end

function levelset!(zigzag::Zigzag, values::AbstractVector, simplices; width=0, positions=nothing)
    points = positions === nothing ? nothing : matrix_of(positions, "positions")
    points === nothing || size(points, 2) == length(values) && all(isfinite, points) ||
        throw(ArgumentError("positions must have a column of finite numbers for each value"))
    sizes, vertices = runs(Int, simplices, "vertices")
    checkbounds(1:length(values), vertices)
    work(zigzag, in_numbers(zigzag.clock, "values")) do
        @ccall libzz.zz_build_mesh_levelset(zigzag::Handle, sizes::Ptr{UInt32}, length(sizes)::Csize_t,
            dense(UInt32, vertices .- 1, "vertices")::Ptr{UInt32}, length(vertices)::Csize_t,
            dense(Float64, values, "values")::Ptr{Float64}, length(values)::Csize_t,
            number(width, "width")::Float64)::Int32
    end
    points === nothing ? zigzag : place!(zigzag, points, Ptr{UInt32}(C_NULL))
end
