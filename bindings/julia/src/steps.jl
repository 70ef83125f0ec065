# Steps, one at a time or in bulk. Each returns the engine.

"The ops of `apply!`. `true` is `INSERT` and `false` is `DELETE`."
const DELETE, INSERT, DELETE_WITH_COFACES, INSERT_WITH_FACES = 0x0, 0x1, 0x2, 0x3

listed(time) = time === nothing ? nothing : [time]

"""
    insert!(zigzag, simplex; faces=false, time=nothing)

Inserts a simplex.

# Arguments
- `zigzag::Zigzag`: the engine.
- `simplex::Vector{Integer}`: its vertices, in any order.
- `faces::Bool`: whether its missing faces are inserted first.
- `time::Union{Real,Date,DateTime,Period}`: the time of the step.

# Example
```julia
steps(insert!(Zigzag(), [1, 2]; faces=true)) == 3
```
"""
Base.insert!(zigzag::Zigzag, simplex; faces=false, time=nothing) =
    apply!(zigzag, [flag(faces, "faces") ? INSERT_WITH_FACES : INSERT], [simplex]; times=listed(time))

"""
    delete!(zigzag, simplex; cofaces=false, time=nothing)

Deletes a simplex.

# Arguments
- `zigzag::Zigzag`: the engine.
- `simplex::Vector{Integer}`: its vertices, in any order.
- `cofaces::Bool`: whether the simplices that contain it are deleted first.
- `time::Union{Real,Date,DateTime,Period}`: the time of the step.

# Example
```julia
steps(delete!(insert!(Zigzag(), [1]), [1])) == 2
```
"""
Base.delete!(zigzag::Zigzag, simplex; cofaces=false, time=nothing) =
    apply!(zigzag, [flag(cofaces, "cofaces") ? DELETE_WITH_COFACES : DELETE], [simplex]; times=listed(time))

"""
    apply!(zigzag, ops, simplices; sizes=nothing, times=nothing)

Makes many steps in one call, up to the first that is refused.

# Arguments
- `zigzag::Zigzag`: the engine.
- `ops::Vector`: for each step `true` or `ZZ.INSERT`, `false` or `ZZ.DELETE`, `ZZ.INSERT_WITH_FACES` or
  `ZZ.DELETE_WITH_COFACES`.
- `simplices::Union{Vector,Matrix}`: the vertices of each step, as lists or as columns.
- `sizes::Vector{Integer}`: the length of each list, if they come as one flat vector. That is fastest.
- `times::Vector`: the time of each step.

# Example
```julia
steps(apply!(Zigzag(), [true, true, false], [[1], [2], [1]])) == 3
```
"""
function apply!(zigzag::Zigzag, ops, simplices; sizes=nothing, times=nothing)
    zigzag.rows_done[] = 0
    counts, given = runs(UInt32, simplices, "vertices", sizes)
    n = length(counts)
    vertices = inward(zigzag, given, "vertices")
    codes = sized(UInt8, ops, n, "ops")
    when = times_of(zigzag, times, n)
    work(zigzag) do
        @ccall libzz.zz_apply(zigzag::Handle, codes::Ptr{UInt8}, counts::Ptr{UInt32}, n::Csize_t,
            vertices::Ptr{UInt32}, length(vertices)::Csize_t, when::Ptr{Float64}, zigzag.rows_done::Ref{Csize_t})::Int32
    end
end

"""
    insert_cell!(zigzag, id, dim, faces=(), coefficients=nothing; time=nothing)

Inserts a general cell.

# Arguments
- `zigzag::Zigzag`: the engine.
- `id::Integer`: your number for the cell.
- `dim::Integer`: the dimension.
- `faces::Vector{Integer}`: the ids of the cells in its boundary.
- `coefficients::Vector{Integer}`: one for each face, by default 1.
- `time::Union{Real,Date,DateTime,Period}`: the time of the step.

# Example
```julia
zigzag = insert_cell!(insert_cell!(Zigzag(), 7, 0), 8, 0)
steps(insert_cell!(zigzag, 9, 1, [7, 8], [1, -1])) == 3
```
"""
insert_cell!(zigzag::Zigzag, id, dim, faces=(), coefficients=nothing; time=nothing) =
    apply_cells!(zigzag, [INSERT], [id], [dim], [faces], listed(coefficients); times=listed(time))

"""
    delete_cell!(zigzag, id; time=nothing)

Deletes a general cell.

# Arguments
- `zigzag::Zigzag`: the engine.
- `id::Integer`: your number for the cell.
- `time::Union{Real,Date,DateTime,Period}`: the time of the step.

# Example
```julia
steps(delete_cell!(insert_cell!(Zigzag(), 7, 0), 7)) == 2
```
"""
delete_cell!(zigzag::Zigzag, id; time=nothing) = apply_cells!(zigzag, [DELETE], [id], [0], [()]; times=listed(time))

"""
    apply_cells!(zigzag, ops, ids, dims, faces, coefficients=nothing; sizes=nothing, times=nothing)

`apply!` for general cells.

# Arguments
- `zigzag::Zigzag`: the engine.
- `ops::Vector{Bool}`: whether each step inserts.
- `ids::Vector{Integer}`: your number for each cell.
- `dims::Vector{Integer}`: the dimension of each cell.
- `faces::Vector`: a list of the ids in each boundary.
- `coefficients::Vector`: lists in the shape of `faces`, by default of 1.
- `sizes::Vector{Integer}`: the length of each list, if they come as one flat vector. That is fastest.
- `times::Vector`: the time of each step.

# Example
```julia
steps(apply_cells!(Zigzag(), trues(3), 7:9, [0, 0, 1], [[], [], [7, 8]])) == 3
```
"""
function apply_cells!(zigzag::Zigzag, ops, ids, dims, faces, coefficients=nothing; sizes=nothing, times=nothing)
    zigzag.rows_done[] = 0
    counts, given = runs(UInt64, faces, "faces", sizes)
    n = length(counts)
    all_faces = inward(zigzag, given, "cells")
    signs = Ptr{Int64}(C_NULL)
    if coefficients !== nothing
        sign_counts, all_signs = runs(Int64, coefficients, "coefficients", sizes)
        sign_counts == counts || throw(DimensionMismatch("there must be one coefficient for each face"))
        signs = sized(Int64, all_signs, length(all_faces), "coefficients")
    end
    codes = sized(UInt8, ops, n, "ops")
    dimensions = sized(UInt32, dims, n, "dims")
    cells = inward(zigzag, sized(UInt64, ids, n, "ids"), "cells")
    when = times_of(zigzag, times, n)
    work(zigzag) do
        @ccall libzz.zz_apply_cells(zigzag::Handle, codes::Ptr{UInt8}, cells::Ptr{UInt64}, dimensions::Ptr{UInt32},
            counts::Ptr{UInt32}, n::Csize_t, all_faces::Ptr{UInt64}, signs::Ptr{Int64}, length(all_faces)::Csize_t,
            when::Ptr{Float64}, zigzag.rows_done::Ref{Csize_t})::Int32
    end
end

"""
    set_time!(zigzag, time)

Sets the time of the steps that follow.

# Arguments
- `zigzag::Zigzag`: the engine.
- `time::Union{Real,Date,DateTime,Period}`: times all rise, or all fall.

# Example
```julia
finish!(insert!(set_time!(Zigzag(), 2.5), [1]))[1].birth_time == 2.5
```
"""
function set_time!(zigzag::Zigzag, time)
    when = times_of(zigzag, [time], 1, "time")[1]
    work(() -> (@ccall libzz.zz_set_time(zigzag::Handle, when::Float64)::Int32), zigzag)
end

"""
    next_complex!(zigzag)

Begins the next complex of a sequence. Indices then count these complexes, from 1.

# Arguments
- `zigzag::Zigzag`: the engine.

# Example
```julia
length(finish!(insert!(next_complex!(Zigzag()), [1, 2]; faces=true))) == 1
```
"""
next_complex!(zigzag::Zigzag) = work(() -> (@ccall libzz.zz_next_complex(zigzag::Handle)::Int32), zigzag)

"""
    snapshot!(zigzag, simplices; time=nothing, settings...)

Makes the next complex of a sequence the one with these simplices and their faces.

# Arguments
- `zigzag::Zigzag`: the engine.
- `simplices::Union{Vector,Matrix}`: the maximal simplices, as lists or as columns.
- `time::Union{Real,Date,DateTime,Period}`: the time of the snapshot.
- `settings::Any`: the keywords that `settings_of(:snapshot)` lists,
  such as `top_dim`, `join`.

# Example
```julia
diagram(finish!(snapshot!(Zigzag(), [[1, 2], [2, 3], [1, 3]])), 1) == [(1, Inf)]
```
"""
function snapshot!(zigzag::Zigzag, simplices; time=nothing, settings...)
    sizes, given = runs(UInt32, simplices, "vertices")
    vertices = inward(zigzag, given, "vertices")
    when = times_of(zigzag, listed(time), 1, "time")
    build(zigzag, nothing, settings) do chosen
        @ccall libzz.zz_snapshot(zigzag::Handle, sizes::Ptr{UInt32}, length(sizes)::Csize_t, vertices::Ptr{UInt32},
            length(vertices)::Csize_t, when::Ptr{Float64}, chosen::Handle)::Int32
    end
end
