# Results as bytes.

"""
    write(io, barcode)

Saves a barcode with its representatives. `read(io, Barcode)` reads it back.

# Arguments
- `io::IO`: the stream.
- `barcode::Barcode`: the bars.

# Example
```julia
barcode = finish!(insert!(Zigzag(), [1, 2]; faces=true))
io = IOBuffer()
write(io, barcode)
length(read(seekstart(io), Barcode)) == 2
```
"""
function Base.write(io::IO, barcode::Barcode)
    count = Ref{Csize_t}()
    bytes = output(Ptr{UInt8}) do out
        @ccall libzz.zz_result_to_bytes(barcode.result::Handle, out::Ref{Ptr{UInt8}}, count::Ref{Csize_t})::Int32
    end
    try
        write(io, UInt8(barcode.result.shift), htol(UInt64(count[]))) + unsafe_write(io, bytes, count[])
    finally
        @ccall libzz.zz_bytes_free(bytes::Ptr{UInt8})::Cvoid
    end
end

Base.read(io::IO, ::Type{Barcode}) = Barcode(read_result(io, read(io, UInt8)))

function read_result(io::IO, shift)
    bytes = readbytes_up_to(io, ltoh(read(io, UInt64)))
    handle = output(Handle) do out
        @ccall libzz.zz_result_from_bytes(bytes::Ptr{UInt8}, length(bytes)::Csize_t, out::Ref{Handle})::Int32
    end
    Result(handle, shift)
end

# Tells a result that the stream may refer to again from one that an earlier release wrote.
const IS_SHARED = 0x80

# A handle means nothing in another process, so Serialization and Distributed get the bytes. They are
# written once, however many bars have them.
function Serialization.serialize(s::Serialization.AbstractSerializer, result::Result)
    Serialization.serialize_cycle_header(s, result) && return
    write(s.io, IS_SHARED)
    write(s.io, Barcode(result))
end

function Serialization.deserialize(s::Serialization.AbstractSerializer, ::Type{Result})
    first = read(s.io, UInt8)
    first == IS_SHARED || return read_result(s.io, first)
    result = read_result(s.io, read(s.io, UInt8))
    Serialization.deserialize_cycle(s, result)
    result
end

"The count may be damaged, so memory is taken only as bytes arrive."
function readbytes_up_to(io::IO, count)
    bytes = UInt8[]
    while length(bytes) < count && !eof(io)
        append!(bytes, read(io, Int(min(count - length(bytes), 1 << 20))))
    end
    bytes
end
