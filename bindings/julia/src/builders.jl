# Each builder makes a whole filtration and returns the engine. Points are columns, and frames run
# along the last axis.

"`work` for a call that takes settings, and whose vertices may have names."
function build(call, zigzag::Zigzag, names, settings)
    with_settings(settings) do chosen
        names === nothing && return work(() -> call(chosen), zigzag)
        check(@ccall libzz.zz_set_labels(zigzag::Handle, names::Ptr{Cstring}, length(names)::Csize_t)::Int32)
        try
            work(() -> call(chosen), zigzag)
        finally
            # They must not outlast this call.
            @ccall libzz.zz_set_labels(zigzag::Handle, C_NULL::Ptr{Cstring}, 0::Csize_t)::Int32
        end
    end
end

"Whether a flag is among the settings, and true."
is_on(settings, name) = flag(something(get(settings, name, nothing), false), name)

"The size of each cloud, the vertex of each point, and the names of the vertices."
function ids_of(clouds, ids, default)
    all(cloud -> cloud isa AbstractMatrix, clouds) || throw(ArgumentError(
        "clouds must be a vector of matrices, one for each frame: for a single cloud, give [matrix]"))
    sizes = Csize_t[size(cloud, 2) for cloud in clouds]
    counts, items = ids === nothing ? (sizes, default(Int.(sizes))) : flat(ids)
    counts == sizes || throw(DimensionMismatch("there must be one id for each point"))
    (sizes, named(items, "ids"; as_they_come=true)...)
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
    lifetimes!(zigzag, simplices, times; settings...)

Builds from the times at which each simplex enters and leaves, as Dionysus takes them.

# Arguments
- `zigzag::Zigzag`: the engine.
- `simplices::Vector`: a list of the vertices of each simplex.
- `times::Vector`: for each, a list of when it enters, leaves, enters again, and so on.
- `settings::Any`: the keywords that `settings_of(:lifetimes)` lists.

# Example
```julia
diagram(finish!(lifetimes!(Zigzag(), [[1]], [[1, 4]])), 0) == [(1, 4)]
```
"""
function lifetimes!(zigzag::Zigzag, simplices, times; settings...)
    sizes, vertices = runs(UInt32, simplices, "vertices")
    lengths, items = flat(times)
    counts = sized(UInt32, lengths, length(sizes), "times")
    when = times_of(zigzag, items, length(items))
    build(zigzag, nothing, settings) do chosen
        @ccall libzz.zz_build_lifetimes(zigzag::Handle, sizes::Ptr{UInt32}, counts::Ptr{UInt32}, length(sizes)::Csize_t,
            vertices::Ptr{UInt32}, length(vertices)::Csize_t, when::Ptr{Float64}, length(when)::Csize_t,
            chosen::Handle)::Int32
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
    rips!(zigzag, clouds, radius; ids=nothing, times=nothing, settings...)

Builds the Rips zigzag of point clouds of any size.

# Arguments
- `zigzag::Zigzag`: the engine.
- `clouds::Vector`: a matrix of size (axes, points) for each frame.
- `radius::Union{Real,Vector}`: the distance up to which points are joined, or one for each frame.
- `ids::Vector`: a list of vertices or names for each cloud. By default points count through all clouds.
- `times::Vector`: the time of each frame, as numbers, dates or periods.
- `settings::Any`: the keywords that `settings_of(:rips)` lists,
  such as `top_dim`, `join`, `landmarks`, `nan_is_absent`. `missing` counts as NaN.

# Example
```julia
square = [0 1 1 0; 0 0 1 1]
diagram(finish!(rips!(Zigzag(), [square], 1.1)), 1) == [(1, Inf)]
```
"""
function rips!(zigzag::Zigzag, clouds, radius::Union{Real,AbstractVector}; ids=nothing, times=nothing, settings...)
    sizes, vertices, names = ids_of(clouds, ids, sizes -> 1:sum(sizes))
    points = isempty(clouds) ? zeros(1, 0) : reduce(hcat, collect(clouds))
    points = matrix_of(is_on(settings, :nan_is_absent) ? coalesce.(points, NaN) : points, "clouds")
    when = times_of(zigzag, times, length(sizes))
    build(zigzag, names, (; settings..., (radius isa Real ? :radius : :radii) => radius)) do chosen
        @ccall libzz.zz_build_rips(zigzag::Handle, points::Ptr{Float64}, sizes::Ptr{Csize_t}, length(sizes)::Csize_t,
            size(points, 1)::Csize_t, vertices::Ptr{UInt32}, when::Ptr{Float64}, chosen::Handle)::Int32
    end
end

"""
    neighbours!(zigzag, clouds, k; ids=nothing, times=nothing, settings...)

Builds the clique zigzag of the graphs that join each point to its nearest others.

# Arguments
- `zigzag::Zigzag`: the engine.
- `clouds::Union{Vector,Array}`: matrices of size (axes, points), whose axes may differ, or an array of size (axes,
  points, frames).
- `k::Integer`: how many others each point chooses.
- `ids::Vector`: a list of vertices or names for each cloud. By default points count within each.
- `times::Vector`: the time of each frame, as numbers, dates or periods.
- `settings::Any`: the keywords that `settings_of(:neighbours)` lists,
  such as `top_dim`, `join`, `mutual`, `cosine`.

# Example
```julia
square = [0 1 1 0; 0 0 1 1]
diagram(finish!(neighbours!(Zigzag(), [square], 2)), 1) == [(1, Inf)]
```
"""
function neighbours!(zigzag::Zigzag, clouds, k::Integer; ids=nothing, times=nothing, settings...)
    frames = slices(clouds)
    sizes, vertices, names = ids_of(frames, ids, sizes -> Int[point for size in sizes for point in 1:size])
    points = end_to_end(frames, "clouds")
    widths = Csize_t[size(frame, 1) for frame in frames]
    when = times_of(zigzag, times, length(sizes))
    build(zigzag, names, (; settings..., neighbours=k)) do chosen
        @ccall libzz.zz_build_neighbours(zigzag::Handle, points::Ptr{Float64}, sizes::Ptr{Csize_t},
            widths::Ptr{Csize_t}, length(sizes)::Csize_t, vertices::Ptr{UInt32}, when::Ptr{Float64},
            chosen::Handle)::Int32
    end
end

"""
    oscillating_rips!(zigzag, points, eta, rho; settings...)

Builds the oscillating Rips zigzag of one cloud. Times are its falling scales.

# Arguments
- `zigzag::Zigzag`: the engine.
- `points::Matrix`: of size (axes, points).
- `eta::Real`: the lower multiplier of the scale.
- `rho::Real`: the upper multiplier.
- `settings::Any`: the keywords that `settings_of(:oscillating_rips)` lists,
  such as `top_dim`, `to_zero`.

# Example
```julia
square = [0 1 1 0; 0 0 1 1]
finish!(oscillating_rips!(Zigzag(), square, 1, 1.2))[end].birth_time == 1
```
"""
function oscillating_rips!(zigzag::Zigzag, points::AbstractMatrix, eta::Real, rho::Real; settings...)
    matrix = matrix_of(points, "points")
    axes, n = size(points)
    declare(zigzag, :numbers, "scales")
    build(zigzag, nothing, (; settings..., eta=eta, rho=rho)) do chosen
        @ccall libzz.zz_build_oscillating_rips(zigzag::Handle, matrix::Ptr{Float64}, n::Csize_t, axes::Csize_t,
            chosen::Handle)::Int32
    end
end

"""
    images!(zigzag, frames; times=nothing, settings...)

Builds the cubical zigzag of images. A cell is its linear index in an array of size `2 .* size .+ 1`, or `2 .* size
.- 1` with a connectivity of 4 or 6.

# Arguments
- `zigzag::Zigzag`: the engine.
- `frames::Array`: of size (rows, columns, frames). An image may have from one to six axes.
- `times::Vector`: the time of each frame, as numbers, dates or periods.
- `settings::Any`: the keywords that `settings_of(:images)` lists,
  such as `join`, `threshold`, `below`, `connectivity`.

# Example
```julia
diagram(finish!(images!(Zigzag(), reshape([5 5 5; 5 1 5; 5 5 5], 3, 3, 1); threshold=3)), 1) == [(1, Inf)]
```
"""
function images!(zigzag::Zigzag, frames::AbstractArray; times=nothing, settings...)
    # Julia's first axis runs fastest and C's last, so C gets the axes in reverse: the frames come first.
    shape = reverse(collect(Csize_t, size(frames)))
    n = popfirst!(shape)
    pixels, kind = pixels_of(frames, get(settings, :threshold, nothing) === nothing && !is_on(settings, :below))
    when = times_of(zigzag, times, n)
    build(zigzag, nothing, settings) do chosen
        @ccall libzz.zz_build_images(zigzag::Handle, pixels::Ptr{Cvoid}, kind::UInt32, n::Csize_t, shape::Ptr{Csize_t},
            length(shape)::Csize_t, when::Ptr{Float64}, chosen::Handle)::Int32
    end
end

"""
    levelset!(zigzag, values[, simplices]; positions=nothing, settings...)

Builds the levelset zigzag of a function. With width 0 the cells keep the ids of zz.h, in which vertices and
simplices count from 0.

# Arguments
- `zigzag::Zigzag`: the engine.
- `values::Array`: the values on a grid of any size, or a vector with that of each vertex of a mesh.
- `simplices::Union{Vector,Matrix}`: the maximal simplices of a mesh, as lists or as columns.
- `positions::Matrix`: of size (axes, vertices): where the vertices of a mesh are.
- `settings::Any`: the keywords that `settings_of(:levelset)` lists,
  such as `width`.

# Example
```julia
diagram(finish!(levelset!(Zigzag(), [0, 4, 1])), 0) == [(0, 4), (1, 4)]
```
"""
function levelset!(zigzag::Zigzag, values::AbstractArray; settings...)
    shape = reverse(collect(Csize_t, size(values)))
    declare(zigzag, :numbers, "values")
    build(zigzag, nothing, settings) do chosen
        @ccall libzz.zz_build_grid_levelset(zigzag::Handle, dense(Float64, values, "values")::Ptr{Float64},
            shape::Ptr{Csize_t}, length(shape)::Csize_t, chosen::Handle)::Int32
    end
end

function levelset!(zigzag::Zigzag, values::AbstractVector, simplices; positions=nothing, settings...)
    points = positions === nothing ? nothing : matrix_of(positions, "positions")
    points === nothing || size(points, 2) == length(values) && all(isfinite, points) ||
        throw(ArgumentError("positions must have a column of finite numbers for each value"))
    sizes, vertices = runs(Int, simplices, "vertices")
    checkbounds(1:length(values), vertices)
    declare(zigzag, :numbers, "values")
    build(zigzag, nothing, settings) do chosen
        @ccall libzz.zz_build_mesh_levelset(zigzag::Handle, sizes::Ptr{UInt32}, length(sizes)::Csize_t,
            dense(UInt32, vertices .- 1, "vertices")::Ptr{UInt32}, length(vertices)::Csize_t,
            dense(Float64, values, "values")::Ptr{Float64}, length(values)::Csize_t,
            chosen::Handle)::Int32
    end
    points === nothing ? zigzag : place!(zigzag, points, Ptr{UInt32}(C_NULL))
end
