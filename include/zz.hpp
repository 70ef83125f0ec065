// zz for C++17: zz.h with RAII, exceptions and range-for.   SPDX-License-Identifier: MIT OR Apache-2.0
//
// zz.h says what each call means. Every failure is thrown as zz::Error. An exception thrown by a
// callback stops the work after the current step, and comes out of the call that was at work, which
// can then be resumed. Bars, cycles and spans keep alive what they point to.
#ifndef ZZ_HPP
#define ZZ_HPP

#include <array>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <initializer_list>
#include <iterator>
#include <memory>
#include <numeric>
#include <optional>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "zz.h"

/// As a `top_dim`: the library's default.
inline constexpr std::uint32_t ZZ_TOP_DIM_AUTO = 4294967295;

/// The flags of zz::Frames. Each turns on the setting of its name, but for these two: DROP_ISOLATED turns
/// "isolated" off, and PIXELWISE makes the join of images "or" or "and".
inline constexpr std::uint32_t ZZ_BUILD_DISTANCES = 1, ZZ_BUILD_DROP_ISOLATED = 2, ZZ_BUILD_MUTUAL = 4,
                               ZZ_BUILD_COSINE = 8, ZZ_BUILD_NAN_IS_ABSENT = 16, ZZ_BUILD_MOVING = 32,
                               ZZ_BUILD_BELOW = 64, ZZ_BUILD_PIXELWISE = 128;

namespace zz {

class Error : public std::runtime_error {
public:
    Error(zz_status status, const std::string& message) : std::runtime_error(message), status_(status) {}
    zz_status status() const noexcept { return status_; }

private:
    zz_status status_;
};

/// An array, made from a pointer and a size, a contiguous container or a braced list. It copies a
/// list or a temporary container, and is only a view of anything else.
template <class T>
class Span {
    template <class C>
    using IfHolds = std::enable_if_t<std::is_convertible_v<decltype(std::data(std::declval<const C&>())), const T*> &&
                                     !std::is_base_of_v<Span, C>>;

public:
    Span() = default;
    explicit Span(const T* data, std::size_t size, std::shared_ptr<const void> owner = {})
        : data_(data), size_(size), owner_(std::move(owner)) {}
    Span(const std::initializer_list<T>& list) : Span(std::make_shared<const std::vector<T>>(list)) {}
    template <class C, class = IfHolds<C>>
    Span(const C& container) : Span(std::data(container), std::size(container)) {}
    template <class C, class = IfHolds<C>>
    Span(const C&& temporary)
        : Span(std::make_shared<const std::vector<T>>(std::data(temporary), std::data(temporary) + std::size(temporary))) {}

    const T* data() const noexcept { return size_ ? data_ : nullptr; }
    std::size_t size() const noexcept { return size_; }
    const T* begin() const noexcept { return data_; }
    const T* end() const noexcept { return data_ + size_; }
    const T& operator[](std::size_t k) const& { return data_[k]; }
    T operator[](std::size_t k) const&& { return data_[k]; }

private:
    explicit Span(const std::shared_ptr<const std::vector<T>>& copy) : Span(copy->data(), copy->size(), copy) {}

    const T* data_ = nullptr;
    std::size_t size_ = 0;
    std::shared_ptr<const void> owner_;
};

using Vertices = Span<std::uint32_t>;
using Doubles = Span<double>;
using Shape = Span<std::size_t>;
using Simplices = std::vector<std::vector<std::uint32_t>>;

enum class Algorithm : std::uint32_t {
    Auto = ZZ_ALGORITHM_AUTO,
    Wired = ZZ_ALGORITHM_WIRED,
    Batch = ZZ_ALGORITHM_BATCH
};

enum class Join : std::uint32_t {
    Nested = ZZ_JOIN_NESTED,
    Union = ZZ_JOIN_UNION,
    Intersection = ZZ_JOIN_INTERSECTION,
    CountedUnion = ZZ_JOIN_COUNTED_UNION,
    CountedIntersection = ZZ_JOIN_COUNTED_INTERSECTION,
};

/// The defaults are the library's. A `max_dim` of -1 means all, and a `memory_cap` of 0 most of what is free.
struct Options {
    std::uint32_t field = static_cast<std::uint32_t>(zz_setting_default("field"));
    int max_dim = -1;
    double min_length = zz_setting_default("min_length");
    bool boundary = zz_setting_default("boundary") != 0;
    bool representatives = zz_setting_default("representatives") != 0;
    Algorithm algorithm = static_cast<Algorithm>(static_cast<std::uint32_t>(zz_setting_default("algorithm")));
    std::uint32_t threads = static_cast<std::uint32_t>(zz_setting_default("threads"));
    std::uint64_t memory_cap = 0;
    bool verify = zz_setting_default("verify") != 0;
    bool tight = zz_setting_default("tight") != 0;
    bool shrink = zz_setting_default("shrink") != 0;
    bool keep_data = zz_setting_default("keep_data") != 0;
    /// Any option as its name and a text, such as {"min_length", "2h"}. These are set last.
    std::vector<std::pair<std::string, std::string>> by_name{};
};

/// One of a builder's settings, which docs/inputs.md lists.
struct Setting {
    template <class Number, class = std::enable_if_t<std::is_arithmetic_v<Number>>>
    Setting(std::string key, Number number) : name(std::move(key)), numbers{static_cast<double>(number)} {}
    Setting(std::string key, std::vector<double> list) : name(std::move(key)), numbers(std::move(list)) {}
    Setting(std::string key, std::string words) : name(std::move(key)), text(std::move(words)) {}
    Setting(std::string key, Join join) : Setting(std::move(key), static_cast<double>(join)) {}

    std::string name;
    std::vector<double> numbers{};
    std::optional<std::string> text{};
};

/// Settings by name, such as {{"landmarks", 200}, {"join", "intersection"}}. They override a method's own arguments.
using Settings = std::vector<Setting>;

/// The join of frames, unless another is given.
inline Join default_join() { return static_cast<Join>(static_cast<std::uint32_t>(zz_setting_default("join"))); }

/// What the builders of frames share.
struct Frames {
    Doubles times{};
    std::uint32_t top_dim = ZZ_TOP_DIM_AUTO;
    Join join = default_join();
    /// Those of the ZZ_BUILD_* that are for the builder.
    std::uint32_t flags = 0;
    Settings settings{};
};

/// Which pairs are edges: by default those whose weight is not 0.
struct Edges {
    std::optional<double> threshold{}, share{};
};

/// Numbers with a shape, whose last axis runs fastest.
struct Array {
    std::vector<std::size_t> shape;
    std::vector<double> values;
};

namespace detail {

inline const double* given(const std::optional<double>& value) { return value ? &*value : nullptr; }

inline std::size_t total(const Shape& sizes) { return std::accumulate(sizes.begin(), sizes.end(), std::size_t{0}); }

inline void check(zz_status status) {
    if (status != ZZ_OK) throw Error(status, zz_last_error());
}

/// An empty list has no data, but NULL would mean all bars.
inline const std::size_t* listed(const Span<std::size_t>& bars) noexcept {
    static const std::size_t none = 0;
    return bars.size() == 0 ? &none : bars.data();
}

struct Free {
    void operator()(zz_options* handle) const noexcept { zz_options_free(handle); }
    void operator()(zz_settings* handle) const noexcept { zz_settings_free(handle); }
    void operator()(zz_engine* handle) const noexcept { zz_free(handle); }
    void operator()(zz_result* handle) const noexcept { zz_result_free(handle); }
    void operator()(zz_checker* handle) const noexcept { zz_checker_free(handle); }
    void operator()(zz_rep* handle) const noexcept { zz_rep_free(handle); }
    void operator()(zz_array* array) const noexcept { zz_array_free(array); }
    void operator()(std::uint8_t* bytes) const noexcept { zz_bytes_free(bytes); }
};

template <class T>
using Owned = std::unique_ptr<T, Free>;

/// Calls a function whose last argument receives a new handle.
template <class T, class Function, class... Arguments>
Owned<T> make(Function function, Arguments... arguments) {
    T* handle = nullptr;
    check(function(arguments..., &handle));
    return Owned<T>(handle);
}

/// Calls a function whose last argument receives an array.
template <class Function, class... Arguments>
Array array(Function function, Arguments... arguments) {
    zz_array out{};
    const Owned<zz_array> owner(&out);
    check(function(arguments..., &out));
    const auto size = std::accumulate(out.shape, out.shape + out.rank, std::size_t{out.rank > 0}, std::multiplies<>());
    return {{out.shape, out.shape + out.rank}, {out.values, out.values + size}};
}

/// A zz_settings that is filled call by call.
class Chosen {
public:
    Chosen& set(const Setting& setting) {
        const char* const name = setting.name.c_str();
        check(setting.text ? zz_settings_set(get(), name, setting.text->c_str())
                           : zz_settings_set_numbers(get(), name, setting.numbers.data(), setting.numbers.size()));
        return *this;
    }

    Chosen& all(const Settings& settings) {
        for (const Setting& setting : settings) set(setting);
        return *this;
    }

    Chosen& set_if(bool is_given, const Setting& setting) { return is_given ? set(setting) : *this; }
    Chosen& optional(const char* name, std::optional<double> value) { return value ? set({name, *value}) : *this; }
    Chosen& top(std::uint32_t top_dim) { return set_if(top_dim != ZZ_TOP_DIM_AUTO, {"top_dim", top_dim}); }

    Chosen& of(const Frames& frames) {
        const char* const names[] = {"distances", "isolated", "mutual", "cosine", "nan_is_absent", "moving", "below"};
        const char* const pixelwise[] = {"nested", "or", "and", "counted-or", "counted-and"};
        if (frames.flags >= 2 * ZZ_BUILD_PIXELWISE) throw Error(ZZ_ERR_INVALID_ARGUMENT, "a flag is no ZZ_BUILD_*");
        for (std::uint32_t bit = 0; bit < std::size(names); bit++)
            set_if(frames.flags >> bit & 1, {names[bit], 1u << bit != ZZ_BUILD_DROP_ISOLATED});
        const auto join = static_cast<std::size_t>(frames.join);
        const bool is_pixelwise = frames.flags & ZZ_BUILD_PIXELWISE && join < std::size(pixelwise);
        set(is_pixelwise ? Setting{"join", std::string(pixelwise[join])} : Setting{"join", frames.join});
        return top(frames.top_dim).all(frames.settings);
    }

    zz_settings* get() const noexcept { return handle_.get(); }

private:
    Owned<zz_settings> handle_ = make<zz_settings>(zz_settings_new);
};

/// The array, if it has the length that C will read, or is empty and may be.
template <class T>
const T* sized(const Span<T>& array, std::size_t size, const char* name, bool optional = false) {
    if (array.size() != size && !(optional && array.size() == 0))
        throw Error(ZZ_ERR_INVALID_ARGUMENT, std::string(name) + " has " + std::to_string(array.size()) +
                                                 " entries, not " + std::to_string(size));
    return array.data();
}

/// How many blocks of this shape fill the array exactly.
template <class T>
std::size_t blocks(const Span<T>& array, const Shape& shape, const char* name) {
    std::size_t count = array.size();
    for (std::size_t side : shape) {
        if (side == 0 || count % side != 0)
            throw Error(ZZ_ERR_INVALID_ARGUMENT, std::string(name) + " does not fit its shape");
        count /= side;
    }
    return count;
}

template <class T>
struct Flat {
    std::vector<std::uint32_t> sizes;
    std::vector<T> values;

    explicit Flat(const std::vector<std::vector<T>>& lists) {
        for (const auto& list : lists) {
            sizes.push_back(static_cast<std::uint32_t>(list.size()));
            values.insert(values.end(), list.begin(), list.end());
        }
    }
};

/// An input iterator over whatever `Source::next` yields.
template <class Source, class Item>
class Iterator {
public:
    using iterator_category = std::input_iterator_tag;
    using value_type = Item;
    using difference_type = std::ptrdiff_t;
    using pointer = const Item*;
    using reference = const Item&;

    Iterator() = default;
    explicit Iterator(Source source) : source_(std::move(source)), item_(source_.next()) {}
    reference operator*() const& { return *item_; }
    Item operator*() const&& { return *item_; }
    pointer operator->() const { return &*item_; }
    Iterator& operator++() { return item_ = source_.next(), *this; }
    Iterator operator++(int) {
        Iterator before = *this;
        return ++*this, before;
    }
    bool operator==(const Iterator& other) const { return item_.has_value() == other.item_.has_value(); }
    bool operator!=(const Iterator& other) const { return !(*this == other); }

private:
    Source source_;
    std::optional<Item> item_;
};

}  // namespace detail

/// A piece or a wire. Its arrays last as long as it does, or any copy of it.
struct Cycle : zz_cycle {
    /// The vertices of one simplex, or none if the cycle is made of general cells.
    Vertices simplex(std::size_t k) const {
        return vertices ? Vertices(vertices + k * (dim + 1), dim + 1, arrays) : Vertices();
    }

    std::shared_ptr<const void> arrays{};
};

namespace detail {

/// A cycle with arrays of its own, as those of C last only until the next call.
inline Cycle copied(const zz_cycle& view) {
    struct Arrays {
        std::vector<std::uint32_t> vertices, coefficients;
        std::vector<std::uint64_t> cells;
    };
    const auto arrays = std::make_shared<Arrays>();
    Cycle cycle{view, arrays};
    const auto copy = [](auto& pointer, std::size_t size, auto& array) {
        if (pointer) array.assign(pointer, pointer + size), pointer = array.data();
    };
    copy(cycle.vertices, view.size * (view.dim + 1), arrays->vertices);
    copy(cycle.coefficients, view.size, arrays->coefficients);
    copy(cycle.cells, view.size, arrays->cells);
    return cycle;
}

}  // namespace detail

/// A std::optional whose cycle may be bound to a reference even if it is itself a temporary.
struct OptionalCycle : std::optional<Cycle> {
    using Base = std::optional<Cycle>;
    using Base::Base;
    OptionalCycle(Base other) : Base(std::move(other)) {}

    Cycle& operator*() & { return Base::operator*(); }
    const Cycle& operator*() const& { return Base::operator*(); }
    Cycle operator*() && { return Base::operator*(); }
    Cycle& value() & { return Base::value(); }
    const Cycle& value() const& { return Base::value(); }
    Cycle value() && { return Base::value(); }
};

/// One pass over a representative. It keeps its result alive.
class Cycles {
public:
    using iterator = detail::Iterator<Cycles, Cycle>;

    Cycles() = default;
    explicit Cycles(detail::Owned<zz_rep> rep) : rep_(std::move(rep)) {}

    OptionalCycle next() {
        zz_cycle cycle{};
        const zz_status status = zz_rep_next(rep_.get(), &cycle);
        if (status == ZZ_DONE) return std::nullopt;
        return detail::check(status), detail::copied(cycle);
    }
    iterator begin() const;
    iterator end() const;

private:
    std::shared_ptr<zz_rep> rep_;
};

inline Cycles::iterator Cycles::begin() const { return iterator(*this); }
inline Cycles::iterator Cycles::end() const { return {}; }

/// A bar, which keeps its result alive.
class Bar : public zz_bar {
public:
    Bar(std::shared_ptr<zz_result> result, std::size_t number) : zz_bar{}, result_(std::move(result)), number_(number) {
        detail::check(zz_bar_get(result_.get(), number_, this));
    }

    bool is_tight() const {
        std::uint8_t flag = 0;
        return detail::check(zz_bars_are_tight(result_.get(), number_, 1, &flag)), flag != 0;
    }

    Cycles pieces() const { return read(zz_rep_iter); }
    Cycles compact() const { return read(zz_rep_compact); }
    Cycles at(std::uint64_t index) const { return read(zz_rep_at, index); }
    Cycles at_time(double time) const { return read(zz_rep_at_time, time); }
    Array geometry_at(std::uint64_t index) const { return detail::array(zz_geometry_at, result_.get(), number_, index); }
    Array geometry_at_time(double time) const { return detail::array(zz_geometry_at_time, result_.get(), number_, time); }
    std::vector<double> moments(std::size_t count) const {
        return detail::array(zz_moments, result_.get(), number_, count).values;
    }

    /// The vertices of each component, the smallest first.
    Simplices components(double time) const {
        const std::vector<double> rows = detail::array(zz_components, result_.get(), number_, time).values;
        Simplices all;
        for (std::size_t at = 0; at < rows.size(); at += 2) {
            all.resize(static_cast<std::size_t>(rows[at]) + 1);
            all.back().push_back(static_cast<std::uint32_t>(rows[at + 1]));
        }
        return all;
    }

private:
    template <class Function, class... Arguments>
    Cycles read(Function function, Arguments... arguments) const {
        return Cycles(detail::make<zz_rep>(function, result_.get(), number_, arguments...));
    }

    std::shared_ptr<zz_result> result_;
    std::size_t number_;
};

/// The bars of a filtration. Copies are cheap, and may be read from many threads.
class Result {
    struct Cursor {
        std::shared_ptr<zz_result> result;
        std::size_t number = 0;
        std::optional<Bar> next() {
            return number < zz_bar_count(result.get()) ? std::optional(Bar(result, number++)) : std::nullopt;
        }
    };

public:
    using iterator = detail::Iterator<Cursor, Bar>;

    explicit Result(detail::Owned<zz_result> result) : result_(std::move(result)) {}
    static Result from_bytes(Span<std::uint8_t> bytes) {
        return Result(detail::make<zz_result>(zz_result_from_bytes, bytes.data(), bytes.size()));
    }

    std::size_t size() const noexcept { return zz_bar_count(get()); }
    Bar operator[](std::size_t number) const { return Bar(result_, number); }
    iterator begin() const { return iterator(Cursor{result_, 0}); }
    iterator end() const { return {}; }

    /// The number of dimensions, from 0 on, in which bars can have been reported.
    std::uint32_t dimensions() const noexcept { return zz_result_dimensions(get()); }

    /// Whether times fall. Diagram tools then need them negated.
    bool times_fall() const noexcept { return zz_result_times_fall(get()) != 0; }

    std::vector<std::uint64_t> betti_curve(std::uint32_t dim, Doubles times) const {
        std::vector<std::uint64_t> curve(times.size());
        detail::check(zz_betti_curve(get(), dim, times.data(), times.size(), curve.data()));
        return curve;
    }

    std::vector<std::array<double, 2>> finite_diagram(std::uint32_t dim, std::optional<double> end = {}) const {
        std::vector<double> ends(2 * size());
        std::size_t count = 0;
        detail::check(zz_finite_diagram(get(), dim, detail::given(end), ends.data(), size(), &count));
        std::vector<std::array<double, 2>> rows;
        for (std::size_t k = 0; k < count; k++) rows.push_back({ends[2 * k], ends[2 * k + 1]});
        return rows;
    }

    Array data(std::uint32_t part, double time) const { return detail::array(zz_data, get(), part, time); }

    /// The same bars with tight cycles: all, or those with these numbers. `Engine::tighten` can be capped and cancelled.
    Result tighten() const { return Result(detail::make<zz_result>(zz_tighten, nullptr, get(), nullptr, 0)); }
    Result tighten(Span<std::size_t> bars) const {
        return Result(detail::make<zz_result>(zz_tighten, nullptr, get(), detail::listed(bars), bars.size()));
    }

    std::string page(const std::string& title = "", std::optional<std::size_t> bar = {}, bool tight = true) const {
        std::uint8_t* bytes = nullptr;
        std::size_t count = 0;
        detail::check(zz_page_with(nullptr, get(), title.c_str(), bar ? &*bar : nullptr, tight, &bytes, &count));
        const detail::Owned<std::uint8_t> owner(bytes);
        return {bytes, bytes + count};
    }

    /// The name that a table gave a vertex, or else its number.
    std::string label(std::uint32_t vertex) const {
        const char* name = zz_label(get(), vertex);
        return name ? name : std::to_string(vertex);
    }

    std::vector<std::uint8_t> to_bytes() const {
        std::uint8_t* bytes = nullptr;
        std::size_t count = 0;
        detail::check(zz_result_to_bytes(get(), &bytes, &count));
        const detail::Owned<std::uint8_t> owner(bytes);
        return {bytes, bytes + count};
    }

    const zz_result* get() const noexcept { return result_.get(); }

private:
    std::shared_ptr<zz_result> result_;
};

/// Tests bars and cycles against their definition. Give it the steps, then the bars, and then `run` it.
class Checker {
public:
    explicit Checker(std::uint32_t field = 2) : checker_(detail::make<zz_checker>(zz_checker_new, field)) {}

    void insert(Vertices simplex) { detail::check(zz_checker_insert(get(), simplex.data(), simplex.size())); }
    void erase(Vertices simplex) { detail::check(zz_checker_delete(get(), simplex.data(), simplex.size())); }
    void erase_cell(std::uint64_t id) { detail::check(zz_checker_delete_cell(get(), id)); }

    void insert_cell(std::uint64_t id, std::uint32_t dim, Span<std::uint64_t> faces = {},
                     Span<std::int64_t> coefficients = {}) {
        const std::int64_t* const signs = detail::sized(coefficients, faces.size(), "coefficients", true);
        detail::check(zz_checker_insert_cell(get(), id, dim, faces.data(), signs, faces.size()));
    }

    void add_result(const Result& result) { detail::check(zz_checker_add_result(get(), result.get())); }
    void add_piece(const zz_cycle& piece) { detail::check(zz_checker_add_piece(get(), &piece)); }

    void add_bar(std::uint32_t dim, std::uint64_t birth, std::uint64_t death, std::uint8_t kind = ZZ_MODULE_HOMOLOGY) {
        detail::check(zz_checker_add_bar(get(), kind, dim, birth, death));
    }

    /// Throws ZZ_ERR_CHECK_FAILED unless all is right.
    void run(bool partial = false) { detail::check(zz_checker_run(get(), partial)); }

    zz_checker* get() noexcept { return checker_.get(); }

private:
    detail::Owned<zz_checker> checker_;
};

/// Takes the steps of one filtration. It can be moved, but not copied.
class Engine {
public:
    explicit Engine(const Options& options = {}) : callbacks_(std::make_shared<Callbacks>()) {
        using detail::check;
        const auto handle = detail::make<zz_options>(zz_options_new);
        check(zz_options_set_field(handle.get(), options.field));
        check(zz_options_set_max_dim(handle.get(), options.max_dim));
        check(zz_options_set_min_length(handle.get(), options.min_length));
        check(zz_options_set_boundary(handle.get(), options.boundary));
        check(zz_options_set_representatives(handle.get(), options.representatives));
        check(zz_options_set_algorithm(handle.get(), static_cast<std::uint32_t>(options.algorithm)));
        check(zz_options_set_threads(handle.get(), options.threads));
        check(zz_options_set_memory_cap(handle.get(), options.memory_cap));
        check(zz_options_set_verify(handle.get(), options.verify));
        check(zz_options_set_tight(handle.get(), options.tight));
        check(zz_options_set_shrink(handle.get(), options.shrink));
        check(zz_options_set_keep_data(handle.get(), options.keep_data));
        for (const auto& [name, text] : options.by_name) check(zz_options_set(handle.get(), name.c_str(), text.c_str()));
        engine_ = detail::make<zz_engine>(zz_new, handle.get());
        callbacks_->engine = get();
    }

    void insert(Vertices simplex) { call(zz_insert, simplex.data(), simplex.size()); }
    void erase(Vertices simplex) { call(zz_delete, simplex.data(), simplex.size()); }
    void insert_with_faces(Vertices simplex) { call(zz_insert_with_faces, simplex.data(), simplex.size()); }
    void erase_with_cofaces(Vertices simplex) { call(zz_delete_with_cofaces, simplex.data(), simplex.size()); }
    void erase_cell(std::uint64_t id) { call(zz_delete_cell, id); }
    void set_time(double time) { call(zz_set_time, time); }
    void next_complex() { call(zz_next_complex); }

    void insert_cell(std::uint64_t id, std::uint32_t dim, Span<std::uint64_t> faces = {},
                     Span<std::int64_t> coefficients = {}) {
        call(zz_insert_cell, id, dim, faces.data(), detail::sized(coefficients, faces.size(), "coefficients", true),
             faces.size());
    }

    void apply(Span<std::uint8_t> ops, Vertices sizes, Vertices vertices, Doubles times = {}) {
        const std::size_t count = ops.size();
        std::size_t* const done = callbacks_ ? &(callbacks_->rows_done = 0) : nullptr;
        call(zz_apply, ops.data(), detail::sized(sizes, count, "sizes"), count, vertices.data(), vertices.size(),
             detail::sized(times, count, "times", true), done);
    }

    void apply_cells(Span<std::uint8_t> ops, Span<std::uint64_t> ids, Vertices dims, Vertices sizes,
                     Span<std::uint64_t> faces, Span<std::int64_t> coefficients = {}, Doubles times = {}) {
        using detail::sized;
        const std::size_t count = ops.size();
        std::size_t* const done = callbacks_ ? &(callbacks_->rows_done = 0) : nullptr;
        call(zz_apply_cells, ops.data(), sized(ids, count, "ids"), sized(dims, count, "dims"), sized(sizes, count, "sizes"),
             count, faces.data(), sized(coefficients, faces.size(), "coefficients", true), faces.size(),
             sized(times, count, "times", true), done);
    }

    /// The rows that the last `apply` or `apply_cells` made, which is where to go on if it was stopped.
    std::size_t rows_done() const noexcept { return callbacks_ ? callbacks_->rows_done : 0; }

    void snapshot(const Simplices& simplices, Join join = default_join(), std::optional<double> time = {}) {
        snapshot_up_to(ZZ_TOP_DIM_AUTO, simplices, join, time);
    }

    void snapshot_up_to(std::uint32_t top_dim, const Simplices& simplices, Join join = default_join(),
                        std::optional<double> time = {}) {
        const detail::Flat flat(simplices);
        call(zz_snapshot, flat.sizes.data(), flat.sizes.size(), flat.values.data(), flat.values.size(),
             detail::given(time), Chosen().set({"join", join}).top(top_dim).get());
    }

    void lifetimes(const Simplices& simplices, const std::vector<std::vector<double>>& times, const Settings& more = {}) {
        const detail::Flat flat(simplices);
        const detail::Flat when(times);
        call(zz_build_lifetimes, flat.sizes.data(), detail::sized(Vertices(when.sizes), simplices.size(), "times"),
             simplices.size(), flat.values.data(), flat.values.size(), when.values.data(), when.values.size(),
             Chosen().all(more).get());
    }

    void rips(Doubles coordinates, std::size_t axes, Shape sizes, Vertices ids, double radius,
              std::uint32_t top_dim = ZZ_TOP_DIM_AUTO, Join join = default_join(), Doubles times = {}) {
        rips_with(coordinates, axes, sizes, ids, {radius}, 0, {times, top_dim, join});
    }

    void moving_rips(Doubles coordinates, std::size_t points, std::size_t axes, double radius,
                     std::uint32_t top_dim = ZZ_TOP_DIM_AUTO, Join join = default_join(), Doubles times = {}) {
        const std::vector<std::size_t> sizes(detail::blocks(coordinates, {points, axes}, "coordinates"), points);
        rips_with(coordinates, axes, sizes, {}, {radius}, 0, {times, top_dim, join, ZZ_BUILD_MOVING});
    }

    void rips_with(Doubles coordinates, std::size_t axes, Shape sizes, Vertices ids, Doubles radii,
                   std::size_t landmarks = 0, const Frames& frames = {}) {
        const std::size_t points = detail::total(sizes);
        Chosen chosen;
        chosen.set({"radii", std::vector<double>(radii.begin(), radii.end())}).set_if(landmarks > 0, {"landmarks", landmarks});
        call(zz_build_rips, detail::sized(coordinates, points * axes, "coordinates"), sizes.data(), sizes.size(), axes,
             detail::sized(ids, points, "ids", true), detail::sized(frames.times, sizes.size(), "times", true),
             chosen.of(frames).get());
    }

    void neighbours(Doubles coordinates, Shape axes, Shape sizes, Vertices ids, std::size_t count,
                    const Frames& frames = {}) {
        const std::size_t* const widths = detail::sized(axes, sizes.size(), "axes");
        const std::size_t length = std::inner_product(sizes.begin(), sizes.end(), widths, std::size_t{0});
        call(zz_build_neighbours, detail::sized(coordinates, length, "coordinates"), sizes.data(), widths, sizes.size(),
             detail::sized(ids, detail::total(sizes), "ids", true), detail::sized(frames.times, sizes.size(), "times", true),
             Chosen().set({"neighbours", count}).of(frames).get());
    }

    void graphs(Vertices pairs, Shape sizes, Doubles weights = {}, const Edges& edges = {}, const Frames& frames = {}) {
        const std::size_t count = detail::total(sizes);
        call(zz_build_graphs, detail::sized(pairs, 2 * count, "pairs"), detail::sized(weights, count, "weights", true),
             sizes.data(), sizes.size(), detail::sized(frames.times, sizes.size(), "times", true),
             Chosen().optional("threshold", edges.threshold).optional("share", edges.share).of(frames).get());
    }

    void matrices(Doubles entries, std::size_t side, const Edges& edges = {}, const Frames& frames = {}) {
        const std::size_t count = detail::blocks(entries, {side, side}, "entries");
        call(zz_build_matrices, entries.data(), count, side, detail::sized(frames.times, count, "times", true),
             Chosen().optional("threshold", edges.threshold).optional("share", edges.share).of(frames).get());
    }

    void oscillating_rips(Doubles coordinates, std::size_t axes, double eta, double rho,
                          std::uint32_t top_dim = ZZ_TOP_DIM_AUTO, const Settings& more = {}) {
        call(zz_build_oscillating_rips, coordinates.data(), detail::blocks(coordinates, {axes}, "coordinates"), axes,
             Chosen().set({"eta", eta}).set({"rho", rho}).top(top_dim).all(more).get());
    }

    void oscillating_rips_to_zero(Doubles coordinates, std::size_t axes, double eta, double rho,
                                  std::uint32_t top_dim = ZZ_TOP_DIM_AUTO) {
        oscillating_rips(coordinates, axes, eta, rho, top_dim);
    }

    void contacts(Vertices pairs, Doubles times, double window, std::uint32_t top_dim = ZZ_TOP_DIM_AUTO,
                  std::optional<bool> isolated = {}, const Settings& more = {}) {
        call(zz_build_contacts, detail::sized(pairs, 2 * times.size(), "pairs"), times.data(), times.size(),
             Chosen().set({"window", window}).top(top_dim).optional("isolated", isolated).all(more).get());
    }

    void edge_intervals(Vertices pairs, Doubles starts, Doubles ends, std::uint32_t top_dim = ZZ_TOP_DIM_AUTO,
                        std::optional<bool> isolated = {}, const Settings& more = {}) {
        const std::size_t count = starts.size();
        call(zz_build_edge_intervals, detail::sized(pairs, 2 * count, "pairs"), starts.data(),
             detail::sized(ends, count, "ends"), count, Chosen().top(top_dim).optional("isolated", isolated).all(more).get());
    }

    void images(Span<std::uint8_t> pixels, Shape shape, Join join = default_join(), Doubles times = {}) {
        images_with(pixels, shape, {}, 0, {times, ZZ_TOP_DIM_AUTO, join});
    }

    /// `pixels` is a contiguous container of uint8_t, uint16_t, float or double.
    template <class Container>
    void images_with(const Container& pixels, Shape shape, std::optional<double> threshold,
                     std::uint32_t connectivity = 0, Frames frames = {}) {
        using Pixel = std::decay_t<decltype(*std::data(pixels))>;
        const std::size_t count = detail::blocks(Span<Pixel>(pixels), shape, "pixels");
        // One Frames may serve cliques too, but images are never cut off.
        frames.top_dim = ZZ_TOP_DIM_AUTO;
        Chosen chosen;
        chosen.optional("threshold", threshold).set_if(connectivity > 0, {"connectivity", connectivity});
        call(zz_build_images, std::data(pixels), code(std::data(pixels)), count, shape.data(), shape.size(),
             detail::sized(frames.times, count, "times", true), chosen.of(frames).get());
    }

    void set_positions(Doubles coordinates, std::size_t axes, Vertices ids = {}) {
        const std::size_t count = detail::blocks(coordinates, {axes}, "coordinates");
        call(zz_set_positions, coordinates.data(), count, axes, detail::sized(ids, count, "ids", true));
    }

    void set_labels(Span<const char*> names) { call(zz_set_labels, names.data(), names.size()); }

    /// `kind` is a ZZ_TIMES_*.
    void declare_times(std::uint32_t kind) { call(zz_declare_times, kind, nullptr, std::size_t{0}, 0.0); }

    void grid_levelset(Doubles values, Shape shape, std::optional<double> width = {}, const Settings& more = {}) {
        if (detail::blocks(values, shape, "values") != 1)
            throw Error(ZZ_ERR_INVALID_ARGUMENT, "values does not fit its shape");
        call(zz_build_grid_levelset, values.data(), shape.data(), shape.size(),
             Chosen().optional("width", width).all(more).get());
    }

    void mesh_levelset(const Simplices& simplices, Doubles values, std::optional<double> width = {},
                       const Settings& more = {}) {
        const detail::Flat flat(simplices);
        call(zz_build_mesh_levelset, flat.sizes.data(), flat.sizes.size(), flat.values.data(), flat.values.size(),
             values.data(), values.size(), Chosen().optional("width", width).all(more).get());
    }

    /// Returns the reader's notes.
    std::string read_file(const std::string& path, Span<const char*> settings = {}) {
        return notes_of(zz_read_file, path.c_str(), settings.data(), settings.size());
    }

    std::string read_table(Span<zz_column> columns, std::size_t rows, Span<const char*> settings = {}) {
        return notes_of(zz_read_table, columns.data(), columns.size(), rows, settings.data(), settings.size());
    }

    void on_bar(std::function<void(const Bar&)> callback, bool keep = false) {
        call(zz_on_bar, &Callbacks::bar, callbacks_.get(), keep);
        callbacks_->on_bar = std::move(callback);
    }

    /// The callback gets the stage, what is done and the total, and returns true to cancel.
    void on_progress(std::function<bool(std::uint32_t, std::uint64_t, std::uint64_t)> callback) {
        call(zz_on_progress, &Callbacks::progress, callbacks_.get());
        callbacks_->on_progress = std::move(callback);
    }

    std::uint64_t steps() { return value<std::uint64_t>(zz_step_count); }
    std::size_t betti(std::uint32_t dim) { return value<std::size_t>(zz_betti, dim); }
    Result living() { return result(zz_living); }
    Result finish() { return result(zz_finish); }

    /// `Result::tighten` with this engine's threads, memory cap, progress callback and `verify`.
    Result tighten(const Result& loose) { return result(zz_tighten, loose.get(), nullptr, 0); }
    Result tighten(const Result& loose, Span<std::size_t> bars) {
        return result(zz_tighten, loose.get(), detail::listed(bars), bars.size());
    }

    zz_engine* get() noexcept { return engine_.get(); }

private:
    using Chosen = detail::Chosen;

    /// No exception may pass through the library, so one is held until the call returns.
    struct Callbacks {
        std::function<void(const Bar&)> on_bar;
        std::function<bool(std::uint32_t, std::uint64_t, std::uint64_t)> on_progress;
        std::exception_ptr thrown;
        zz_engine* engine = nullptr;
        std::size_t rows_done = 0;

        template <class Function>
        bool failed(Function function) noexcept {
            try {
                function();
            } catch (...) {
                thrown = std::current_exception();
            }
            return thrown != nullptr;
        }

        static void bar(void* user, const zz_result* one) {
            auto& self = *static_cast<Callbacks*>(user);
            if (self.failed([&] { self.on_bar(Bar(detail::make<zz_result>(zz_result_clone, one), 0)); }))
                zz_stop(self.engine);
        }

        static std::int32_t progress(void* user, std::uint32_t stage, std::uint64_t done, std::uint64_t total) {
            auto& self = *static_cast<Callbacks*>(user);
            bool cancels = false;
            return self.failed([&] { cancels = self.on_progress && self.on_progress(stage, done, total); }) || cancels;
        }
    };

    static std::uint32_t code(const std::uint8_t*) { return ZZ_PIXELS_U8; }
    static std::uint32_t code(const std::uint16_t*) { return ZZ_PIXELS_U16; }
    static std::uint32_t code(const float*) { return ZZ_PIXELS_F32; }
    static std::uint32_t code(const double*) { return ZZ_PIXELS_F64; }

    template <class Function, class... Arguments>
    std::string notes_of(Function read, Arguments... arguments) {
        // A callback may destroy this object, or move it elsewhere.
        const std::weak_ptr<Callbacks> engine_lives = callbacks_;
        zz_engine* const engine = get();
        const char* notes = "";
        call(read, arguments...);
        if (!engine_lives.expired()) detail::check(zz_read_notes(engine, &notes));
        return notes;
    }

    template <class Function, class... Arguments>
    void call(Function function, Arguments... arguments) {
        // A callback may destroy this object.
        const auto callbacks = callbacks_;
        const zz_status status = function(get(), arguments...);
        if (callbacks && callbacks->thrown) std::rethrow_exception(std::exchange(callbacks->thrown, nullptr));
        detail::check(status);
    }

    template <class T, class Function, class... Arguments>
    T value(Function function, Arguments... arguments) {
        T out{};
        return call(function, arguments..., &out), out;
    }

    template <class Function, class... Arguments>
    Result result(Function function, Arguments... arguments) {
        detail::Owned<zz_result> owned;
        call([&](zz_engine* engine) {
            zz_result* handle = nullptr;
            const zz_status status = function(engine, arguments..., &handle);
            return owned.reset(handle), status;
        });
        return Result(std::move(owned));
    }

    std::shared_ptr<Callbacks> callbacks_;
    detail::Owned<zz_engine> engine_;
};

}  // namespace zz

#endif  // ZZ_HPP
