# Times as numbers, dates or periods. Dates become seconds since 1970, and periods seconds.

is_duration(value) = value isa Union{Dates.Period,Dates.CompoundPeriod}

seconds(time::Real, name) = Float64(time)
seconds(time::Union{Dates.Date,Dates.DateTime}, name) = Dates.datetime2unix(Dates.DateTime(time))
seconds(time::Union{Dates.Week,Dates.Day,Dates.Hour,Dates.Minute,Dates.Second}, name) =
    Float64(Dates.value(Dates.Second(time)))
seconds(time::Dates.Millisecond, name) = Dates.value(time) / 1e3
seconds(time::Dates.Microsecond, name) = Dates.value(time) / 1e6
seconds(time::Dates.Nanosecond, name) = Dates.value(time) / 1e9
seconds(time::Dates.CompoundPeriod, name) = sum(Float64[seconds(part, name) for part in time.periods])
seconds(time, name) = refuse(name, time, "numbers, Dates, DateTimes or periods of a fixed length")

"A length of time."
span(value, name) =
    value isa Real || is_duration(value) ? seconds(value, name) : refuse(name, value, "a number or a period")

"ZZ_TIMES_* of zz.h."
const TIME_KINDS = (unknown=0, numbers=1, dates=2, periods=5)

kind_of(time) = time isa Real ? :numbers : is_duration(time) ? :periods : :dates

"Tells the engine what the times of the next call are. It refuses those that do not suit it."
function declare(zigzag, kind, name, exact=Int64[], window=0.0)
    status = @ccall libzz.zz_declare_times(zigzag::Handle, TIME_KINDS[kind]::UInt32, exact::Ptr{Int64},
        length(exact)::Csize_t, window::Float64)::Int32
    check_argument(status, name)
end

"`count` times as doubles."
doubles_of(times, count, name) =
    sized(Float64, times isa Vector{Float64} ? times : Float64[seconds(time, name) for time in times], count, name)

function times_of(zigzag, ::Nothing, count, name="times")
    declare(zigzag, :unknown, name)
    Ptr{Float64}(C_NULL)
end

"`doubles_of` for the next call on an engine, which may add a `window` to each. Infinity suits times of any kind."
function times_of(zigzag, times, count, name="times"; window=0.0)
    array = doubles_of(times, count, name)
    kinds = unique(kind_of(time) for time in times if time != Inf)
    length(kinds) <= 1 || throw(ArgumentError("$name has $(kinds[2]), but the other times are $(kinds[1])"))
    nanoseconds = Int64[Dates.value(time) for time in times if time isa Dates.Nanosecond]
    exact = isempty(nanoseconds) ? (large_integers(times, array, name), window) : (nanoseconds, 1e9 * window)
    declare(zigzag, isempty(kinds) ? :unknown : kinds[1], name, exact...)
    array
end
