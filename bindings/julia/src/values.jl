# The caller's data as the arrays that C reads. A value is converted as it is meant, or refused by name.

refuse(name, value, wanted) = throw(ArgumentError("$name must be $wanted, not $(repr(value))"))

"Characters, for one, would convert to their codes."
number(value, name) = value isa Real ? value : refuse(name, value, "plain numbers")

flag(value, name) = value isa Real && !isnan(value) ? !iszero(value) : refuse(name, value, "true or false")

const NOT_PIXELS = Union{Missing,Nothing,AbstractString,AbstractChar,Symbol,Complex,AbstractArray,Dates.AbstractTime}

function is_lit(pixel)
    # Only NaN differs from itself, and a colour need not have `isnan`.
    (pixel isa NOT_PIXELS || pixel != pixel) && refuse("the pixels of frames", pixel, "numbers or truth values")
    !iszero(pixel)
end

"The integers among the `values`, if their `doubles` may not hold them all."
function large_integers(values, doubles, name)
    any(value -> 2.0^53 <= abs(value) < Inf, doubles) || return Int64[]
    integers = [value for value in values if value isa Integer]
    is_small(value) = typemin(Int64) <= value <= typemax(Int64)
    all(value -> is_small(value) || Float64(value) == value, integers) ||
        throw(ArgumentError("$name has integers that are too large for doubles"))
    Int64[value for value in integers if is_small(value)]
end

"Refuses integers that have been rounded together as `doubles`."
function require_distinct(values, doubles, name)
    integers = large_integers(values, doubles, name)
    check_argument((@ccall libzz.zz_check_integers(integers::Ptr{Int64}, length(integers)::Csize_t, 0.0::Float64)::Int32), name)
end

"A dense vector, which is the same one if it can be. A value that does not fit is an InexactError."
dense(::Type{T}, values::Array{T}, name) where {T} = vec(values)

function dense(::Type{T}, values, name) where {T}
    array = vec(T[number(value, name) for value in values])
    T == Float64 && require_distinct(values, array, name)
    array
end

matrix_of(points, name) = reshape(dense(Float64, points, name), size(points))

function sized(::Type{T}, values, count, name) where {T}
    array = dense(T, values, name)
    length(array) == count || throw(DimensionMismatch("$name has $(length(array)) entries, not $count"))
    array
end

sized(::Type{T}, ::Nothing, count, name) where {T} = Ptr{T}(C_NULL)

"Sizes and items: from lists, or from the columns of a matrix. Items are not promoted to one type."
flat(lists) = (UInt32[length(list) for list in lists], [item for list in lists for item in list])
flat(matrix::AbstractMatrix{<:Union{Real,Missing,Dates.AbstractTime,AbstractString,Symbol}}) =
    (fill(UInt32(size(matrix, 1)), size(matrix, 2)), matrix)

"`flat` with items of one type. With `sizes`, they are flat already."
function runs(::Type{T}, lists, name, sizes=nothing) where {T}
    counts, items = sizes === nothing ? flat(lists) : (sizes, lists)
    dense(UInt32, counts, "sizes"), dense(T, items, name)
end

is_name(item) = item isa Union{AbstractString,Symbol}

"Vertices as C takes them. If there is any text, all are names, which are returned sorted or as they come."
function named(items, name; as_they_come=false)
    any(is_name, items) || return dense(UInt32, items, name), nothing
    text_of(item) = is_name(item) || item isa Integer ? string(item) : refuse(name, item, "numbers or names")
    texts = vec(String[text_of(item) for item in items])
    names = as_they_come ? unique(texts) : sort(unique(texts))
    vertices = Dict(zip(names, Iterators.countfrom(0)))
    UInt32[vertices[text] for text in texts], names
end
