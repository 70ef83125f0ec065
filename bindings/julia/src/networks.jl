# Filtrations from contacts and graphs.

"The ends of all pairs in one vector, their names if they have any, and the number of pairs."
function ends_of(pairs)
    sizes, items = flat(pairs)
    all(==(2), sizes) || throw(DimensionMismatch("each pair must have two vertices"))
    (named(items, "pairs")..., length(sizes))
end

"""
    contacts!(zigzag, pairs, times, window; settings...)

Builds the clique zigzag of contacts.

# Arguments
- `zigzag::Zigzag`: the engine.
- `pairs::Union{Vector,Matrix}`: pairs of vertices or names, or a matrix of size (2, n).
- `times::Vector`: the time of each contact, as numbers, dates or periods.
- `window::Union{Real,Period}`: the time for which a contact counts.
- `settings::Any`: the keywords that `settings_of(:contacts)` lists,
  such as `top_dim`, `isolated`.

# Example
```julia
ring = [(1, 2), (2, 3), (3, 4), (4, 1)]
diagram(finish!(contacts!(Zigzag(), ring, 1:4, 5)), 1) == [(4, 6)]
```
"""
function contacts!(zigzag::Zigzag, pairs, times, window; settings...)
    ends, names, n = ends_of(pairs)
    when = times_of(zigzag, times, n; window=span(window, "window"))
    build(zigzag, names, (; settings..., window=window)) do chosen
        @ccall libzz.zz_build_contacts(zigzag::Handle, ends::Ptr{UInt32}, when::Ptr{Float64}, n::Csize_t,
            chosen::Handle)::Int32
    end
end

"""
    edge_intervals!(zigzag, pairs, starts, stops; settings...)

Builds the clique zigzag of edges that come and go.

# Arguments
- `zigzag::Zigzag`: the engine.
- `pairs::Union{Vector,Matrix}`: pairs of vertices or names, or a matrix of size (2, n).
- `starts::Vector`: when each edge enters, as numbers, dates or periods.
- `stops::Vector`: when it leaves, which may be `Inf`.
- `settings::Any`: the keywords that `settings_of(:edge_intervals)` lists,
  such as `top_dim`, `isolated`.

# Example
```julia
ring = [(1, 2), (2, 3), (3, 4), (4, 1)]
diagram(finish!(edge_intervals!(Zigzag(), ring, 1:4, [9, 9, 7, 9])), 1) == [(4, 7)]
```
"""
function edge_intervals!(zigzag::Zigzag, pairs, starts, stops; settings...)
    ends, names, n = ends_of(pairs)
    from, until = doubles_of(starts, n, "starts"), doubles_of(stops, n, "stops")
    times_of(zigzag, Iterators.flatten((starts, stops)), 2n, "starts and stops")
    build(zigzag, names, settings) do chosen
        @ccall libzz.zz_build_edge_intervals(zigzag::Handle, ends::Ptr{UInt32}, from::Ptr{Float64},
            until::Ptr{Float64}, n::Csize_t, chosen::Handle)::Int32
    end
end

edges_of(matrix::AbstractMatrix) = collect(eachcol(matrix))
edges_of(edges) = edges

"""
    graphs!(zigzag, graphs; times=nothing, settings...)

Builds the clique zigzag of a sequence of graphs.

# Arguments
- `zigzag::Zigzag`: the engine.
- `graphs::Vector`: the edges of each frame, as a list or as columns. Each has two vertices or names, and perhaps a
  weight.
- `times::Vector`: the time of each frame, as numbers, dates or periods.
- `settings::Any`: the keywords that `settings_of(:graphs)` lists,
  such as `top_dim`, `join`, `isolated`, `threshold`, `share`, `distances`.

# Example
```julia
ring = [(1, 2), (2, 3), (3, 4), (4, 1)]
diagram(finish!(graphs!(Zigzag(), [ring, ring[2:end]])), 1) == [(1, 2)]
```
"""
function graphs!(zigzag::Zigzag, graphs; times=nothing, settings...)
    frames = [edges_of(graph) for graph in graphs]
    widths = Set(length(edge) for frame in frames for edge in frame)
    widths ⊆ (2,) || widths ⊆ (3,) ||
        throw(DimensionMismatch("the edges must all be pairs, or all have a weight too: matrices go to matrices!"))
    ends, names = named([edge[k] for frame in frames for edge in frame for k in 1:2], "graphs")
    weights = if 3 in widths
        dense(Float64, [edge[3] for frame in frames for edge in frame], "weights")
    else
        Ptr{Float64}(C_NULL)
    end
    sizes = Csize_t[length(frame) for frame in frames]
    when = times_of(zigzag, times, length(frames))
    build(zigzag, names, settings) do chosen
        @ccall libzz.zz_build_graphs(zigzag::Handle, ends::Ptr{UInt32}, weights::Ptr{Float64}, sizes::Ptr{Csize_t},
            length(sizes)::Csize_t, when::Ptr{Float64}, chosen::Handle)::Int32
    end
end

"The stored entries of a `SparseMatrixCSC`. With `isolated`, each vertex is paired with itself."
function edges_of_sparse(matrix, isolated)
    columns = axes(matrix, 2)
    stored(j) = matrix.colptr[j]:matrix.colptr[j+1]-1
    entries = [(Int(matrix.rowval[at]), j, Float64(matrix.nzval[at])) for j in columns for at in stored(j)]
    vcat(filter(entry -> entry[1] != entry[2], entries), [(j, j, 1.0) for j in columns if isolated])
end

"""
    matrices!(zigzag, matrices; times=nothing, settings...)

Builds the clique zigzag of a sequence of matrices of weights or distances.

# Arguments
- `zigzag::Zigzag`: the engine.
- `matrices::Union{Vector,Array}`: square matrices, which may be sparse, or an array of size (n, n, frames). One
  triangle is enough.
- `times::Vector`: the time of each frame, as numbers, dates or periods.
- `settings::Any`: the keywords that `settings_of(:graphs)` lists,
  such as `top_dim`, `join`, `isolated`, `threshold`, `share`, `distances`.

# Example
```julia
gaps = [0 1 2 1; 1 0 1 2; 2 1 0 1; 1 2 1 0]
diagram(finish!(matrices!(Zigzag(), [gaps]; threshold=1, distances=true)), 1) == [(1, Inf)]
```
"""
function matrices!(zigzag::Zigzag, matrices; times=nothing, settings...)
    frames = slices(matrices)
    side = isempty(frames) ? 1 : size(first(frames), 1)
    all(frame -> size(frame) == (side, side), frames) ||
        throw(DimensionMismatch("the matrices must be square, and of one size"))
    if all(frame -> hasproperty(frame, :colptr), frames)
        keeps_all = get(settings, :isolated, nothing) === nothing || is_on(settings, :isolated)
        graphs = [edges_of_sparse(frame, keeps_all) for frame in frames]
        return graphs!(zigzag, graphs; times=times, settings...)
    end
    entries = end_to_end(frames, "matrices")
    when = times_of(zigzag, times, length(frames))
    build(zigzag, nothing, settings) do chosen
        @ccall libzz.zz_build_matrices(zigzag::Handle, entries::Ptr{Float64}, length(frames)::Csize_t, side::Csize_t,
            when::Ptr{Float64}, chosen::Handle)::Int32
    end
end
