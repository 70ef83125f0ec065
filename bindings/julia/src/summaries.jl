# Bars in the terms of their input, and as arrays for learning.

own_times(result::Result, times, name) = doubles_of(times, length(times), name) .- time_offset(result)

"""
    betti_curve(barcode, dim, times=nothing)

The number of reported bars of a dimension that live at each of some times.

# Arguments
- `barcode::Barcode`: the bars.
- `dim::Integer`: the dimension.
- `times::Vector`: the times. For bars without times they are indices, by default all from 1.

# Example
```julia
barcode = finish!(insert!(Zigzag(), [1, 2]; faces=true))
betti_curve(barcode, 0) == [1, 2, 1]
```
"""
function betti_curve(barcode::Barcode, dim::Integer, times=nothing)
    result = barcode.result
    times === nothing && has_times(result) &&
        throw(ArgumentError("these bars have times: give those at which the curve is wanted"))
    last = Int(@ccall libzz.zz_result_last_index(result::Handle)::UInt64) + index_offset(result)
    when = own_times(result, something(times, 1:last), "times")
    curve = Vector{UInt64}(undef, length(when))
    check(@ccall libzz.zz_betti_curve(result::Handle, dim::UInt32, when::Ptr{Float64}, length(when)::Csize_t,
        curve::Ptr{UInt64})::Int32)
    Int.(curve)
end

"""
    finite_diagram(barcode, dim; stop=nothing)

`diagram` without infinity, as a matrix of size (2, bars). Falling times are negated.

# Arguments
- `barcode::Barcode`: the bars.
- `dim::Integer`: the dimension.
- `stop::Union{Real,Date,DateTime,Period}`: when the bars that are alive die. By default the last time lasts as long
  as the one before, and they die then.

# Example
```julia
barcode = finish!(insert!(Zigzag(), [1, 2]; faces=true))
finite_diagram(barcode, 0; stop=10) == [1 2; 10 3]
```
"""
function finite_diagram(barcode::Barcode, dim::Integer; stop=nothing)
    result = barcode.result
    rows = Matrix{Float64}(undef, 2, length(barcode))
    when = stop === nothing ? Ptr{Float64}(C_NULL) : own_times(result, [stop], "stop")
    count = output(Csize_t) do out
        @ccall libzz.zz_finite_diagram(result::Handle, dim::UInt32, when::Ptr{Float64}, rows::Ptr{Float64},
            size(rows, 2)::Csize_t, out::Ref{Csize_t})::Int32
    end
    rows[:, 1:count] .+ time_offset(result)
end

"""
    bar_table(barcode; vertices=true)

The bars as a named tuple of columns, which `DataFrame` takes. It has dates if the input had them.

# Arguments
- `barcode::Barcode`: the bars.
- `vertices::Bool`: whether a column has the vertices or names of each bar's cycle at its birth.

# Example
```julia
barcode = finish!(insert!(Zigzag(), [1, 2]; faces=true))
bar_table(barcode).vertices == [[1], [1, 2]]
```
"""
function bar_table(barcode::Barcode; vertices=true)
    result = barcode.result
    bars = collect(barcode)
    has_dates = (@ccall libzz.zz_result_has_dates(result::Handle)::Int32) != 0
    date(time) = isfinite(time) ? Dates.DateTime(1970) + Dates.Millisecond(round(Int, 1e3 * time)) : missing
    shown(time) = has_dates ? date(time) : time
    column(field) = [getfield(bar, field) for bar in bars]
    table = (dim=column(:dim), birth=column(:birth), death=column(:death), birth_time=shown.(column(:birth_time)),
        death_time=shown.(column(:death_time)), alive=column(:alive), boundary=column(:boundary))
    flag(vertices, "vertices") && has_representatives(result) && !has_cells(result) || return table
    rows = array_from() do out
        @ccall libzz.zz_vertices_at_birth(result::Handle, out::Ref{CArray})::Int32
    end
    names = labels(barcode)
    named = [get(names, vertex, vertex) for vertex in Int.(rows[2, :]) .+ result.shift]
    numbers = rows[1, :]
    vertices_at_birth(bar) = named[searchsorted(numbers, bar.number)]
    merge(table, (vertices=[vertices_at_birth(bar) for bar in bars],))
end
