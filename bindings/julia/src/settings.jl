# Keywords as the library's settings. Their names, types and defaults come from its tables.

"""
    settings_of([user])

The keywords that `Zigzag` or a builder takes, each with its `name`, `type`, `default`, `choices` and `help`.

# Arguments
- `user::Symbol`: `:engine`, or a builder such as `:rips` or `:edge_intervals`. Without it there are all.

# Example
```julia
first(settings_of(:engine)).default == "2"
```
"""
function settings_of(user::Union{Nothing,Symbol}=nothing)
    name, bytes, size = user === nothing ? C_NULL : string(user), Ref{Ptr{UInt8}}(), Ref{Csize_t}()
    check_argument(@ccall libzz.zz_settings_describe(name::Ptr{UInt8}, bytes::Ref{Ptr{UInt8}}, size::Ref{Csize_t})::Int32)
    text = unsafe_string(bytes[], size[])
    @ccall libzz.zz_bytes_free(bytes[]::Ptr{UInt8})::Cvoid
    [NamedTuple{(:name, :type, :default, :choices, :help)}(String.(split(line, '\t'))) for line in eachline(IOBuffer(text))]
end

"The type of each setting by its name. It is filled as the package is loaded."
const SETTING_TYPES = Dict{Symbol,String}()

"A value as the command line gives it."
setting_text(value::Union{Bool,Integer}) = string(value)
setting_text(value::Real) = repr(Float64(value))
setting_text(value::Union{AbstractVector,Tuple}) = join(map(setting_text, value), ",")
setting_text(value::Union{AbstractDict,NamedTuple}) = join(("$role=$heading" for (role, heading) in pairs(value)), ",")
setting_text(value) = is_duration(value) ? "$(span(value, "a setting"))s" : string(value)

"The same for a value that must have its setting's type."
function setting_text(value, name::Symbol)
    type = get(SETTING_TYPES, name, "text")
    type == "flag" && return setting_text(flag(value, name))
    type == "numbers" && value isa AbstractVector{<:AbstractArray} && return join(setting_text.(value, name), ",")
    type == "numbers" && return setting_text(dense(Float64, value, name))
    type == "whole" && return string(UInt64(number(value, name)))
    setting_text(type == "number" && !is_duration(value) ? Float64(number(value, name)) : value)
end

"Gives each of the `settings` to `set`. `nothing` stands for the default."
function set_each(set, settings)
    for (name, value) in pairs(settings)
        value === nothing || check_argument(set(string(name), setting_text(value, name)))
    end
end

"Calls `use` with a zz_settings, which is freed afterwards."
function with_settings(use, settings)
    handle = output(out -> (@ccall libzz.zz_settings_new(out::Ref{Handle})::Int32), Handle)
    try
        set_each((name, text) -> (@ccall libzz.zz_settings_set(handle::Handle, name::Cstring, text::Cstring)::Int32), settings)
        use(handle)
    finally
        @ccall libzz.zz_settings_free(handle::Handle)::Cvoid
    end
end

"The same for a zz_options."
function with_options(use, options)
    handle = output(out -> (@ccall libzz.zz_options_new(out::Ref{Handle})::Int32), Handle)
    try
        set_each((name, text) -> (@ccall libzz.zz_options_set(handle::Handle, name::Cstring, text::Cstring)::Int32), options)
        use(handle)
    finally
        @ccall libzz.zz_options_free(handle::Handle)::Cvoid
    end
end
