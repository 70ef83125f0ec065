# The engine, its callbacks and Ctrl-C.

"""
    Zigzag(; keywords...)

Takes the steps of one filtration. A refused step throws `ZZError` and changes nothing.

Each step and each builder returns the engine. A builder makes a whole filtration, so it needs a new one.

An exception from a callback, or Ctrl-C, stops the work after the current step. To go on, give `apply!` the rows
after `rows_done`, and make any other call again. No bar is lost or comes twice.

# Arguments
- `on_bar::Function`: it gets each `Bar` as it closes.
- `keep_bars::Bool`: whether the bars that `on_bar` has had are kept for `finish!`.
- `on_progress::Function`: it gets a stage, what is done and the total, and cancels by returning `true`.
- `options::Any`: keywords such as `field=3`, `max_dim=1` or `tight=true`, which `settings_of(:engine)` lists.

# Example
```julia
steps(Zigzag(field=3, tight=true)) == 0
```
"""
mutable struct Zigzag
    handle::Handle
    rows_done::Base.RefValue{Csize_t}
    # The result of a finish that was done when Ctrl-C came.
    unclaimed::Union{Nothing,Barcode}
    on_bar::Any
    on_progress::Any
    # No exception may pass through the library, so one is held here until the call returns.
    thrown::Any
end

Base.unsafe_convert(::Type{Handle}, zigzag::Zigzag) = zigzag.handle
Base.deepcopy_internal(::Zigzag, ::IdDict) = throw(ArgumentError("an engine cannot be copied"))

"Runs the caller's code, or none. Returns whether the work must stop."
function attempt(code, user::Handle)
    zigzag = unsafe_pointer_to_objref(user)::Zigzag
    try
        code(zigzag) === true
    catch thrown
        zigzag.thrown = thrown
        true
    end
end

# The engine has let go of this bar, so Ctrl-C must wait until it has been delivered.
function bar_callback(user::Handle, one::Handle)
    stops = attempt(user) do zigzag
        handle = output(out -> (@ccall libzz.zz_result_clone(one::Handle, out::Ref{Handle})::Int32), Handle)
        zigzag.on_bar(wrap(handle)[1])
        false
    end
    stops && @ccall libzz.zz_stop((unsafe_pointer_to_objref(user)::Zigzag)::Handle)::Int32
    nothing
end

function progress_callback(user::Handle, stage::UInt32, done::UInt64, total::UInt64)
    name = (:steps, :finish)[stage+1]
    ask(zigzag) = zigzag.on_progress !== nothing && zigzag.on_progress(name, Int(done), Int(total))
    # Ctrl-C is let through here, where stopping loses nothing.
    Int32(attempt(zigzag -> reenable_sigint(() -> ask(zigzag)), user))
end

function Zigzag(; on_bar=nothing, keep_bars=false, on_progress=nothing, options...)
    handle = with_options(options) do chosen
        output(out -> (@ccall libzz.zz_new(chosen::Handle, out::Ref{Handle})::Int32), Handle)
    end
    zigzag = finalizer(close, Zigzag(handle, Ref{Csize_t}(0), nothing, on_bar, on_progress, nothing))
    user = pointer_from_objref(zigzag)
    progress = @cfunction(progress_callback, Int32, (Handle, UInt32, UInt64, UInt64))
    check(@ccall libzz.zz_on_progress(zigzag::Handle, progress::Ptr{Cvoid}, user::Handle)::Int32)
    if on_bar !== nothing
        bar = @cfunction(bar_callback, Cvoid, (Handle, Handle))
        keeps = flag(keep_bars, "keep_bars")
        check(@ccall libzz.zz_on_bar(zigzag::Handle, bar::Ptr{Cvoid}, user::Handle, keeps::Int32)::Int32)
    end
    zigzag
end

"""
    close(zigzag)

Frees the engine now. Its results live on.

# Arguments
- `zigzag::Zigzag`: the engine.

# Example
```julia
close(Zigzag()) === nothing
```
"""
function Base.close(zigzag::Zigzag)
    handle, zigzag.handle = zigzag.handle, C_NULL
    @ccall libzz.zz_free(handle::Handle)::Cvoid
end

Base.show(io::IO, zigzag::Zigzag) =
    print(io, zigzag.handle == C_NULL ? "Zigzag, closed" : "Zigzag of $(steps(zigzag)) steps")

"Makes a call on the engine. Ctrl-C waits for a report of progress."
function work(call, zigzag::Zigzag)
    disable_sigint() do
        # A callback that yields must come back on this thread, where the library keeps the call's state.
        task = current_task()
        was_sticky, task.sticky = task.sticky, true
        status = call()
        task.sticky = was_sticky
        thrown, zigzag.thrown = zigzag.thrown, nothing
        failure = thrown === nothing && status != 0 ? failure_of(status) : thrown
        failure === nothing || throw(failure)
    end
    zigzag
end

wrap(handle::Handle) = Barcode(Result(handle, @ccall libzz.zz_result_is_positional(handle::Handle)::Int32))

"The caller's vertices or cells as C numbers them, which differs once a builder has numbered them."
function inward(zigzag::Zigzag, items, name)
    output(out -> (@ccall libzz.zz_is_positional(zigzag::Handle, out::Ref{Int32})::Int32), Int32) == 0 && return items
    any(iszero, items) && throw(ArgumentError("$name count from 1 here, as a builder or a file has numbered them"))
    items .- one(eltype(items))
end

"""
    rows_done(zigzag)

The rows that the last `apply!` or `apply_cells!` made. If it was stopped, go on with the next.

# Arguments
- `zigzag::Zigzag`: the engine.

# Example
```julia
rows_done(apply!(Zigzag(), [true, true], [[1], [2]])) == 2
```
"""
rows_done(zigzag::Zigzag) = Int(zigzag.rows_done[])

"""
    steps(zigzag)

The number of steps made.

# Arguments
- `zigzag::Zigzag`: the engine.

# Example
```julia
steps(insert!(Zigzag(), [1])) == 1
```
"""
steps(zigzag::Zigzag) =
    Int(output(out -> (@ccall libzz.zz_step_count(zigzag::Handle, out::Ref{UInt64})::Int32), UInt64))

"""
    betti(zigzag, dim)

A Betti number of the current complex. This chooses the wired route.

# Arguments
- `zigzag::Zigzag`: the engine.
- `dim::Integer`: the dimension.

# Example
```julia
betti(insert!(Zigzag(), [1]), 0) == 1
```
"""
function betti(zigzag::Zigzag, dim::Integer)
    out = Ref{Csize_t}()
    work(() -> (@ccall libzz.zz_betti(zigzag::Handle, dim::UInt32, out::Ref{Csize_t})::Int32), zigzag)
    Int(out[])
end

"""
    living(zigzag)

The bars that are alive now. The last cycle of each is its current one. This chooses the wired route.

# Arguments
- `zigzag::Zigzag`: the engine.

# Example
```julia
length(living(insert!(Zigzag(), [1, 2]; faces=true))) == 1
```
"""
living(zigzag::Zigzag) =
    with_result(out -> (@ccall libzz.zz_living(zigzag::Handle, out::Ref{Handle})::Int32), identity, zigzag)

"""
    finish!(zigzag)

Ends the filtration and returns its `Barcode`.

# Arguments
- `zigzag::Zigzag`: the engine.

# Example
```julia
barcode = finish!(insert!(Zigzag(), [1, 2]; faces=true))
length(barcode) == 2
```
"""
function finish!(zigzag::Zigzag)
    keep(barcode) = zigzag.unclaimed = barcode
    zigzag.unclaimed === nothing &&
        with_result(out -> (@ccall libzz.zz_finish(zigzag::Handle, out::Ref{Handle})::Int32), keep, zigzag)
    barcode, zigzag.unclaimed = zigzag.unclaimed::Barcode, nothing
    barcode
end

"Makes a call that gives a result, which `take` gets at once, even if Ctrl-C is waiting."
function with_result(call, take, zigzag::Zigzag)
    out = Ref{Handle}()
    barcode = nothing
    work(zigzag) do
        status = call(out)
        status == 0 && (barcode = take(wrap(out[])))
        status
    end
    barcode::Barcode
end
