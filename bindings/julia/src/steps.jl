# Steps, one at a time or in bulk. Each returns the engine.

"The ops of `apply!`. `true` is `INSERT` and `false` is `DELETE`."
const DELETE, INSERT, DELETE_WITH_COFACES, INSERT_WITH_FACES = 0x0, 0x1, 0x2, 0x3

listed(time) = time === nothing ? nothing : [time]

"""
    insert!(zigzag, simplex; faces=false, time=nothing)

Inserts a simplex, and with `faces` its missing faces first.
"""
Base.insert!(zigzag::Zigzag, simplex; faces=false, time=nothing) =
    apply!(zigzag, [faces ? INSERT_WITH_FACES : INSERT], [simplex]; times=listed(time))

"""
    delete!(zigzag, simplex; cofaces=false, time=nothing)

Deletes a simplex, and with `cofaces` those that contain it first.
"""
Base.delete!(zigzag::Zigzag, simplex; cofaces=false, time=nothing) =
    apply!(zigzag, [cofaces ? DELETE_WITH_COFACES : DELETE], [simplex]; times=listed(time))

"""
    apply!(zigzag, ops, simplices; sizes=nothing, times=nothing)

Makes many steps in one call, up to the first that is refused. With `sizes`, which is fastest,
`simplices` is one flat vector of vertices.
"""
function apply!(zigzag::Zigzag, ops, simplices; sizes=nothing, times=nothing)
    counts, vertices = runs(UInt32, simplices, sizes)
    n = length(counts)
    codes, when = sized(UInt8, ops, n, "ops"), sized(Float64, times, n, "times")
    work(zigzag) do
        @ccall libzz.zz_apply(zigzag::Handle, codes::Ptr{UInt8}, counts::Ptr{UInt32}, n::Csize_t,
            vertices::Ptr{UInt32}, length(vertices)::Csize_t, when::Ptr{Float64}, C_NULL::Ptr{Csize_t})::Int32
    end
end

"Inserts a general cell, whose boundary has these faces, by default with coefficient 1."
insert_cell!(zigzag::Zigzag, id, dim, faces=(), coefficients=nothing; time=nothing) =
    apply_cells!(zigzag, [INSERT], [id], [dim], [faces], listed(coefficients); times=listed(time))

"Deletes a general cell."
delete_cell!(zigzag::Zigzag, id; time=nothing) = apply_cells!(zigzag, [DELETE], [id], [0], [()]; times=listed(time))

"`apply!` for general cells. With `sizes`, `faces` and `coefficients` are flat."
function apply_cells!(zigzag::Zigzag, ops, ids, dims, faces, coefficients=nothing; sizes=nothing, times=nothing)
    counts, all = runs(UInt64, faces, sizes)
    own, signs = coefficients === nothing ? (counts, nothing) : runs(Int64, coefficients, sizes)
    own == counts || throw(DimensionMismatch("there must be one coefficient for each face"))
    n, signs = length(counts), sized(Int64, signs, length(all), "coefficients")
    codes, cells, dimensions = sized(UInt8, ops, n, "ops"), sized(UInt64, ids, n, "ids"), sized(UInt32, dims, n, "dims")
    when = sized(Float64, times, n, "times")
    work(zigzag) do
        @ccall libzz.zz_apply_cells(zigzag::Handle, codes::Ptr{UInt8}, cells::Ptr{UInt64}, dimensions::Ptr{UInt32},
            counts::Ptr{UInt32}, n::Csize_t, all::Ptr{UInt64}, signs::Ptr{Int64}, length(all)::Csize_t,
            when::Ptr{Float64}, C_NULL::Ptr{Csize_t})::Int32
    end
end

"Sets the time of the steps that follow."
set_time!(zigzag::Zigzag, time::Real) = work(() -> (@ccall libzz.zz_set_time(zigzag::Handle, time::Float64)::Int32), zigzag)

"Begins the next complex of a sequence. Indices then count these complexes, from 1."
next_complex!(zigzag::Zigzag) = work(() -> (@ccall libzz.zz_next_complex(zigzag::Handle)::Int32), zigzag)

"Makes the next complex of a sequence the one with these simplices and their faces."
function snapshot!(zigzag::Zigzag, simplices; join=:union, time=nothing)
    (sizes, vertices), when = runs(UInt32, simplices), sized(Float64, listed(time), 1, "time")
    work(zigzag) do
        @ccall libzz.zz_snapshot(zigzag::Handle, sizes::Ptr{UInt32}, length(sizes)::Csize_t, vertices::Ptr{UInt32},
            length(vertices)::Csize_t, join_code(join)::UInt32, when::Ptr{Float64})::Int32
    end
end

"Reads a file, with the settings of the command line as keywords. What it assumed is logged."
function read_file!(zigzag::Zigzag, path::AbstractString; settings...)
    texts = String["$key=$value" for (key, value) in settings]
    work(() -> (@ccall libzz.zz_read_file(zigzag::Handle, path::Cstring, texts::Ptr{Cstring}, length(texts)::Csize_t)::Int32), zigzag)
    notes = GC.@preserve zigzag unsafe_string(output(out -> (@ccall libzz.zz_read_notes(zigzag::Handle, out::Ref{Cstring})::Int32), Cstring))
    isempty(notes) || @info notes
    zigzag
end
