# The engine, its callbacks and Ctrl-C.

"""
    Zigzag(; field=2, max_dim=nothing, min_length=0, boundary=false, representatives=true,
           algorithm=:auto, threads=0, memory_cap=0, verify=false, tight=false, shrink=true,
           on_bar=nothing, keep_bars=false, on_progress=nothing)

Takes the steps of one filtration. A refused step throws `ZZError` and changes nothing.

`tight` makes each reported cycle as small as can be found, so that it shows where its feature is.
`on_bar(bar)` gets each bar as it closes, and the engine then forgets it unless `keep_bars` is set.
`on_progress(stage, done, total)` cancels by returning `true`. zz.h describes the other options.
"""
mutable struct Zigzag
    handle::Handle
    max_dim::Union{Nothing,Int}
    shift::Int
    on_bar::Any
    on_progress::Any
    # No exception may pass through the library, so one is held here until the call returns.
    thrown::Any
end

Base.unsafe_convert(::Type{Handle}, zigzag::Zigzag) = zigzag.handle
Base.deepcopy_internal(::Zigzag, ::IdDict) = throw(ArgumentError("an engine cannot be copied"))

"Runs the caller's code, or none, with Ctrl-C let through. Returns whether the work must stop."
function attempt(code, user::Handle)
    zigzag = unsafe_pointer_to_objref(user)::Zigzag
    try
        zigzag.thrown !== nothing || reenable_sigint(() -> code(zigzag)) === true
    catch thrown
        zigzag.thrown = thrown
        true
    end
end

function bar_callback(user::Handle, one::Handle)
    attempt(user) do zigzag
        handle = output(out -> (@ccall libzz.zz_result_clone(one::Handle, out::Ref{Handle})::Int32), Handle)
        zigzag.on_bar(wrap(zigzag, handle)[1])
    end
    nothing
end

function progress_callback(user::Handle, stage::UInt32, done::UInt64, total::UInt64)
    Int32(attempt(z -> z.on_progress !== nothing && z.on_progress((:steps, :finish)[stage+1], Int(done), Int(total)), user))
end

function Zigzag(; field=2, max_dim=nothing, min_length=0, boundary=false, representatives=true, algorithm=:auto,
    threads=0, memory_cap=0, verify=false, tight=false, shrink=true, on_bar=nothing, keep_bars=false, on_progress=nothing)
    options = output(out -> (@ccall libzz.zz_options_new(out::Ref{Handle})::Int32), Handle)
    handle = try
        check(@ccall libzz.zz_options_set_field(options::Handle, field::UInt32)::Int32)
        check(@ccall libzz.zz_options_set_max_dim(options::Handle, (max_dim === nothing ? -1 : UInt32(max_dim))::Int32)::Int32)
        check(@ccall libzz.zz_options_set_min_length(options::Handle, min_length::Float64)::Int32)
        check(@ccall libzz.zz_options_set_boundary(options::Handle, boundary::Int32)::Int32)
        check(@ccall libzz.zz_options_set_representatives(options::Handle, representatives::Int32)::Int32)
        check(@ccall libzz.zz_options_set_algorithm(options::Handle, choice(algorithm, :auto, :wired, :batch)::UInt32)::Int32)
        check(@ccall libzz.zz_options_set_threads(options::Handle, threads::UInt32)::Int32)
        check(@ccall libzz.zz_options_set_memory_cap(options::Handle, memory_cap::UInt64)::Int32)
        check(@ccall libzz.zz_options_set_verify(options::Handle, verify::Int32)::Int32)
        check(@ccall libzz.zz_options_set_tight(options::Handle, tight::Int32)::Int32)
        check(@ccall libzz.zz_options_set_shrink(options::Handle, shrink::Int32)::Int32)
        output(out -> (@ccall libzz.zz_new(options::Handle, out::Ref{Handle})::Int32), Handle)
    finally
        @ccall libzz.zz_options_free(options::Handle)::Cvoid
    end
    zigzag = finalizer(close, Zigzag(handle, max_dim, 0, on_bar, on_progress, nothing))
    user = pointer_from_objref(zigzag)
    progress = @cfunction(progress_callback, Int32, (Handle, UInt32, UInt64, UInt64))
    check(@ccall libzz.zz_on_progress(zigzag::Handle, progress::Ptr{Cvoid}, user::Handle)::Int32)
    if on_bar !== nothing
        bar = @cfunction(bar_callback, Cvoid, (Handle, Handle))
        check(@ccall libzz.zz_on_bar(zigzag::Handle, bar::Ptr{Cvoid}, user::Handle, keep_bars::Int32)::Int32)
    end
    zigzag
end

"Frees the engine now. Its results live on."
function Base.close(zigzag::Zigzag)
    handle, zigzag.handle = zigzag.handle, C_NULL
    @ccall libzz.zz_free(handle::Handle)::Cvoid
end

Base.show(io::IO, zigzag::Zigzag) = print(io, zigzag.handle == C_NULL ? "Zigzag, closed" : "Zigzag of $(steps(zigzag)) steps")

"Makes a call on the engine. Ctrl-C waits for the next callback, where it can be caught."
function work(call, zigzag::Zigzag; shift=zigzag.shift)
    before, zigzag.shift = zigzag.shift, shift
    made = shift == before ? 0 : steps(zigzag)
    disable_sigint() do
        status = call()
        thrown, zigzag.thrown = zigzag.thrown, nothing
        if status != 0 && shift != before && steps(zigzag) == made
            zigzag.shift = before
        end
        thrown === nothing ? check(status) : throw(thrown)
    end
    zigzag
end

function wrap(zigzag::Zigzag, handle::Handle)
    has_labels = (@ccall libzz.zz_label_count(handle::Handle)::Csize_t) > 0
    Barcode(Result(handle, has_labels ? 1 : zigzag.shift))
end

function barcode_of(call, zigzag::Zigzag)
    out, barcode = Ref{Handle}(), nothing
    work(zigzag) do
        status = call(out)
        # Wrapped at once, so that it is freed even if an exception is waiting.
        barcode = wrap(zigzag, out[])
        status
    end
    barcode::Barcode
end

"The number of steps made."
steps(zigzag::Zigzag) = Int(output(out -> (@ccall libzz.zz_step_count(zigzag::Handle, out::Ref{UInt64})::Int32), UInt64))

"A Betti number of the current complex."
function betti(zigzag::Zigzag, dim::Integer)
    out = Ref{Csize_t}()
    work(() -> (@ccall libzz.zz_betti(zigzag::Handle, dim::UInt32, out::Ref{Csize_t})::Int32), zigzag)
    Int(out[])
end

"The bars that are alive now. The last cycle of each is its current one."
living(zigzag::Zigzag) = barcode_of(out -> (@ccall libzz.zz_living(zigzag::Handle, out::Ref{Handle})::Int32), zigzag)

"Ends the filtration and returns its `Barcode`."
finish!(zigzag::Zigzag) = barcode_of(out -> (@ccall libzz.zz_finish(zigzag::Handle, out::Ref{Handle})::Int32), zigzag)
