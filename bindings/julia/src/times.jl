# Times as numbers, dates or periods. Dates become seconds since 1970, and periods seconds.

"The kind of times that an engine has had, which later ones must agree with."
Base.@kwdef mutable struct Clock
    kind::Symbol = :none
    # Whether `min_length` was a period, which plain numbers cannot be compared with.
    needs_unit::Bool = false
    # The last time, if it was an integer.
    last::Union{Nothing,Integer} = nothing
end

Base.copy(clock::Clock) = Clock(clock.kind, clock.needs_unit, clock.last)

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

function agree!(clock::Clock, kind, name)
    clock.needs_unit && kind == :numbers &&
        throw(ArgumentError("min_length is a period, so $name must be dates or periods"))
    clock.kind in (:none, kind) || throw(ArgumentError("$name has $kind, but the other times are $(clock.kind)"))
    clock.kind = kind
    clock
end

in_numbers(clock::Clock, name) = agree!(copy(clock), :numbers, name)

function times_of(clock::Clock, ::Nothing, count, name="times"; window=nothing)
    clock.needs_unit && clock.kind == :none &&
        throw(ArgumentError("min_length is a period, but this input has no dates or periods"))
    Ptr{Float64}(C_NULL)
end

"`count` times as doubles. Infinity suits times of any kind."
function times_of(clock::Clock, times, count, name="times"; window=nothing)
    converted = times isa Vector{Float64} ? times : Float64[seconds(time, name) for time in times]
    array = sized(Float64, converted, count, name)
    for time in times
        kind = time isa Real ? :numbers : is_duration(time) ? :periods : :dates
        kind == clock.kind || time == Inf || agree!(clock, kind, name)
    end
    if window !== nothing && count > 0 && window != Inf && is_duration(window) == (clock.kind == :numbers)
        way_out = is_duration(window) ? "a number in their unit" : "a period"
        throw(ArgumentError("window does not suit times that are $(clock.kind): give $way_out"))
    end
    duration = window === nothing ? 0.0 : span(window, "window")
    require_distinct(Iterators.flatten(((clock.last,), times)), array, name, duration)
    nanoseconds = Int64[Dates.value(time) for time in times if time isa Dates.Nanosecond]
    check_integers(nanoseconds, name, 1e9 * duration)
    # Not every collection of times has `last`.
    latest = isempty(array) ? nothing : foldl((_, time) -> time, times)
    clock.last = latest isa Integer ? latest : nothing
    array
end
