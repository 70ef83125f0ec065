# Each builder makes a whole filtration and returns the engine. Points are columns, and frames run
# along the last axis.

top(zigzag::Zigzag, top_dim) = something(top_dim, something(zigzag.max_dim, 1) + 1)

"Builds from the times at which each simplex enters and leaves, as Dionysus takes them."
function lifetimes!(zigzag::Zigzag, simplices, times)
    (sizes, vertices), (counts, when) = runs(UInt32, simplices), runs(Float64, times)
    counts = sized(UInt32, counts, length(sizes), "times")
    work(zigzag) do
        @ccall libzz.zz_build_lifetimes(zigzag::Handle, sizes::Ptr{UInt32}, counts::Ptr{UInt32}, length(sizes)::Csize_t,
            vertices::Ptr{UInt32}, length(vertices)::Csize_t, when::Ptr{Float64}, length(when)::Csize_t)::Int32
    end
end

"Builds the Rips zigzag of an array of size (axes, points, frames). Point `k` is vertex `k`."
function moving_rips!(zigzag::Zigzag, positions::AbstractArray{<:Real,3}, radius::Real; keywords...)
    frames = [view(positions, :, :, k) for k in axes(positions, 3)]
    rips!(zigzag, frames, radius; ids=[1:size(frame, 2) for frame in frames], keywords...)
end

"""
    rips!(zigzag, clouds, radius; ids=nothing, times=nothing, top_dim=nothing, join=:union)

Builds the Rips zigzag of point clouds, each a matrix. `ids` has the vertices of each cloud. Without
it, points are counted through all clouds.
"""
function rips!(zigzag::Zigzag, clouds, radius::Real; ids=nothing, times=nothing, top_dim=nothing, join=:union)
    points = isempty(clouds) ? zeros(1, 0) : Matrix{Float64}(reduce(hcat, collect(clouds)))
    sizes = Csize_t[size(cloud, 2) for cloud in clouds]
    counts, vertices = ids === nothing ? (sizes, dense(UInt32, 1:size(points, 2))) : runs(UInt32, ids)
    counts == sizes || throw(DimensionMismatch("there must be one id for each point"))
    when = sized(Float64, times, length(sizes), "times")
    work(zigzag) do
        @ccall libzz.zz_build_rips(zigzag::Handle, points::Ptr{Float64}, sizes::Ptr{Csize_t}, length(sizes)::Csize_t,
            size(points, 1)::Csize_t, vertices::Ptr{UInt32}, when::Ptr{Float64}, radius::Float64,
            top(zigzag, top_dim)::UInt32, join_code(join)::UInt32)::Int32
    end
end

"Builds the oscillating Rips zigzag of the columns of `points`."
function oscillating_rips!(zigzag::Zigzag, points::AbstractMatrix, eta::Real, rho::Real; top_dim=nothing)
    work(zigzag; shift=1) do
        @ccall libzz.zz_build_oscillating_rips(zigzag::Handle, dense(Float64, points)::Ptr{Float64}, size(points, 2)::Csize_t,
            size(points, 1)::Csize_t, eta::Float64, rho::Float64, top(zigzag, top_dim)::UInt32)::Int32
    end
end

function ends_of(pairs)
    sizes, ends = runs(UInt32, pairs)
    all(==(2), sizes) || throw(DimensionMismatch("each pair must have two vertices"))
    ends, length(sizes)
end

"Builds the clique zigzag of contacts, each of which counts for `window`."
function contacts!(zigzag::Zigzag, pairs, times, window::Real; top_dim=nothing, isolated=true)
    ends, n = ends_of(pairs)
    work(zigzag) do
        @ccall libzz.zz_build_contacts(zigzag::Handle, ends::Ptr{UInt32}, sized(Float64, times, n, "times")::Ptr{Float64},
            n::Csize_t, window::Float64, top(zigzag, top_dim)::UInt32, isolated::Int32)::Int32
    end
end

"Builds the clique zigzag of edges that are there from their starts until their stops."
function edge_intervals!(zigzag::Zigzag, pairs, starts, stops; top_dim=nothing, isolated=true)
    ends, n = ends_of(pairs)
    work(zigzag) do
        @ccall libzz.zz_build_edge_intervals(zigzag::Handle, ends::Ptr{UInt32}, sized(Float64, starts, n, "starts")::Ptr{Float64},
            sized(Float64, stops, n, "stops")::Ptr{Float64}, n::Csize_t, top(zigzag, top_dim)::UInt32, isolated::Int32)::Int32
    end
end

"Builds the cubical zigzag of binary images. A cell is its linear index in an array of size `2 .* size .+ 1`."
function images!(zigzag::Zigzag, frames::AbstractArray; times=nothing, join=:union)
    shape = dense(Csize_t, reverse(collect(size(frames))))
    n, pixels = popfirst!(shape), dense(UInt8, frames .!= 0)
    work(zigzag; shift=1) do
        @ccall libzz.zz_build_images(zigzag::Handle, pixels::Ptr{UInt8}, n::Csize_t, shape::Ptr{Csize_t}, length(shape)::Csize_t,
            sized(Float64, times, n, "times")::Ptr{Float64}, join_code(join)::UInt32)::Int32
    end
end

"""
    levelset!(zigzag, values[, simplices]; width=0)

Builds the levelset zigzag of values on a grid, or on a mesh. Vertex `k` has `values[k]`. With width
0 the cells keep the ids of zz.h, in which vertices and simplices count from 0.
"""
function levelset!(zigzag::Zigzag, values::AbstractArray; width=0)
    shape = dense(Csize_t, reverse(collect(size(values))))
    work(zigzag; shift=Int(width > 0)) do
        @ccall libzz.zz_build_grid_levelset(zigzag::Handle, dense(Float64, values)::Ptr{Float64}, shape::Ptr{Csize_t},
            length(shape)::Csize_t, width::Float64)::Int32
    end
end

function levelset!(zigzag::Zigzag, values::AbstractVector, simplices; width=0)
    sizes, vertices = runs(Int, simplices)
    checkbounds(1:length(values), vertices)
    work(zigzag; shift=Int(width > 0)) do
        @ccall libzz.zz_build_mesh_levelset(zigzag::Handle, sizes::Ptr{UInt32}, length(sizes)::Csize_t,
            dense(UInt32, vertices .- 1)::Ptr{UInt32}, length(vertices)::Csize_t, dense(Float64, values)::Ptr{Float64},
            length(values)::Csize_t, width::Float64)::Int32
    end
end
