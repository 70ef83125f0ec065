# Tight cycles for bars that have been found already.

"""
    tighten(barcode, bars=nothing; options...)

A new `Barcode` with the same bars in the same order, and tight cycles for some of them. Bars with the same ends as one
of those are tightened too, and all others keep their cycles. Together they are still a full set of compatible
representatives.

# Arguments
- `barcode::Barcode`: the bars.
- `bars::Any`: the positions of those to tighten, or a mask. By default all are.
- `options::Any`: `threads`, `memory_cap`, `verify` and `on_progress`, as for `Zigzag`.

# Example
```julia
barcode = finish!(snapshot!(Zigzag(), [[1, 2], [2, 3], [3, 4], [1, 4]]))
is_tight.(tighten(barcode, [2])) == [false, true]
```
"""
function tighten(barcode::Barcode, bars=nothing; options...)
    numbers = Csize_t[k - 1 for k in (bars === nothing ? eachindex(barcode) : eachindex(barcode)[bars])]
    isempty(numbers) && return barcode
    zigzag, tight = Zigzag(; options...), Ref{Barcode}()
    keep(own) = tight[] = Barcode(shifted(own.result, barcode.result.shift))
    try
        with_result(keep, zigzag) do out
            @ccall libzz.zz_tighten(zigzag::Handle, barcode.result::Handle, numbers::Ptr{Csize_t},
                length(numbers)::Csize_t, out::Ref{Handle})::Int32
        end
    finally
        close(zigzag)
    end
    tight[]
end

"Results that were saved by earlier releases do not know how their vertices are counted."
shifted(result::Result, shift) = (result.shift = shift; result)

"""
    is_tight(bar)

Whether a bar's cycles are known to be tight. They are loose if nobody asked, or if the search was cut short.

# Arguments
- `bar::Bar`: the bar.

# Example
```julia
is_tight(only(finish!(insert!(Zigzag(tight=true), [1]))))
```
"""
function is_tight(bar::Bar)
    flag = output(UInt8) do out
        @ccall libzz.zz_bars_are_tight(bar.result::Handle, bar.number::Csize_t, 1::Csize_t, out::Ref{UInt8})::Int32
    end
    flag != 0
end
