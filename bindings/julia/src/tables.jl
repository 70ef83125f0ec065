# Files and tables.

"Makes ready for a reader, and returns its settings."
function begin_reading(zigzag::Zigzag, settings)
    declare(zigzag, :unknown, "times")
    String["$key=$(key == :box ? setting_text(value, key) : setting_text(value))" for (key, value) in settings]
end

function log_notes(zigzag::Zigzag)
    ask(out) = @ccall libzz.zz_read_notes(zigzag::Handle, out::Ref{Cstring})::Int32
    notes = GC.@preserve zigzag unsafe_string(output(ask, Cstring))
    isempty(notes) || @info notes
    zigzag
end

"""
    read_file!(zigzag, path; settings...)

Reads a file in any format of the command. What it assumed is logged.

# Arguments
- `zigzag::Zigzag`: the engine.
- `path::AbstractString`: the file.
- `settings::Any`: the flags of the command as keywords, such as `radius=0.3` or `window=Hour(2)`.

# Example
```julia
write("steps.txt", "i 1\\ni 2\\ni 1 2\\n")
steps(read_file!(Zigzag(), "steps.txt")) == 3
```
"""
function read_file!(zigzag::Zigzag, path::AbstractString; settings...)
    texts = begin_reading(zigzag, settings)
    work(zigzag) do
        @ccall libzz.zz_read_file(zigzag::Handle, path::Cstring, texts::Ptr{Cstring}, length(texts)::Csize_t)::Int32
    end
    log_notes(zigzag)
end

struct CColumn
    heading::Ptr{UInt8}
    values::Ptr{Float64}
    texts::Ptr{Ptr{UInt8}}
    text_count::Csize_t
    kind::UInt32
end

"ZZ_COLUMN_* of zz.h."
const COLUMN_KINDS = (numbers=0, dates=1, texts=2, other=3, periods=4)

"A column as C takes it. For texts, the values are positions among them."
struct Cells
    kind::Symbol
    values::Vector{Float64}
    texts::Vector{String}
end

function cells_of(column)
    is_absent(item) = item === missing || item === nothing
    every(test) = all(item -> is_absent(item) || test(item), column)
    converted(convert) = Float64[is_absent(item) ? NaN : convert(item) for item in column]
    is_double(item) = item isa Real && !(item isa Integer && abs(Float64(item)) >= 2.0^53)
    is_date(item) = item isa Union{Dates.Date,Dates.DateTime}
    is_period(item) = item isa Dates.FixedPeriod
    # Integers that doubles cannot hold are still good as names.
    is_text(item) = item isa Integer || is_name(item) && !occursin('\0', string(item))
    every(is_double) && return Cells(:numbers, converted(Float64), [])
    every(is_date) && return Cells(:dates, converted(item -> seconds(item, "dates")), [])
    if every(is_period)
        nanoseconds = Int64[Dates.value(item) for item in column if item isa Dates.Nanosecond]
        status = @ccall libzz.zz_check_integers(nanoseconds::Ptr{Int64}, length(nanoseconds)::Csize_t, 0.0::Float64)::Int32
        status == 0 || return Cells(:other, [], ["what cannot be read ($(failure_of(status).message))"])
        return Cells(:periods, converted(item -> seconds(item, "periods")), [])
    end
    every(is_text) || return Cells(:other, [], ["values of type $(eltype(column))"])
    positions = Dict{String,Int}()
    at = converted(item -> get!(positions, string(item), length(positions)))
    Cells(:texts, at, sort!(collect(keys(positions)); by=text -> positions[text]))
end

named_columns(table::AbstractDict) = collect(table)
named_columns(table) = [name => getproperty(table, name) for name in propertynames(table)]

"""
    read_table!(zigzag, table; settings...)

Reads a table in memory as `read_file!` reads one in a file.

# Arguments
- `zigzag::Zigzag`: the engine.
- `table::Any`: vectors of one length as the properties of a data frame or a named tuple, or in a `Dict`.
- `settings::Any`: the flags of the command as keywords, such as `radius=0.3` or `window=Hour(2)`.

# Example
```julia
met = (time=1:4, from=[:a, :b, :c, :d], to=[:b, :c, :d, :a])
diagram(finish!(read_table!(Zigzag(), met; window=5)), 1) == [(4, 6)]
```
"""
function read_table!(zigzag::Zigzag, table; settings...)
    given = named_columns(table)
    rows = isempty(given) ? 0 : length(last(first(given)))
    all(column -> length(last(column)) == rows, given) || throw(DimensionMismatch("the columns differ in length"))
    headings = String[string(heading) for (heading, _) in given]
    cells = Cells[cells_of(column) for (_, column) in given]
    pointers = [Ptr{UInt8}[pointer(text) for text in column.texts] for column in cells]
    texts = begin_reading(zigzag, settings)
    c_column(k) = CColumn(pointer(headings[k]), pointer(cells[k].values), pointer(pointers[k]), length(pointers[k]),
        COLUMN_KINDS[cells[k].kind])
    GC.@preserve headings cells pointers begin
        columns = CColumn[c_column(k) for k in eachindex(cells)]
        work(zigzag) do
            @ccall libzz.zz_read_table(zigzag::Handle, columns::Ptr{CColumn}, length(columns)::Csize_t, rows::Csize_t,
                texts::Ptr{Cstring}, length(texts)::Csize_t)::Int32
        end
    end
    log_notes(zigzag)
end
