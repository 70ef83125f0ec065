// zz.hpp. The argument is a scratch folder.
#include <array>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <limits>
#include <sstream>
#include <zz.hpp>

#define ASSERT(holds) ((holds) ? void() : (std::cerr << __LINE__ << ": " #holds "\n", std::exit(1)))

static std::string diagram(const zz::Result& result) {
    std::ostringstream text;
    for (const zz::Bar& bar : result) text << bar.dim << ' ' << bar.birth_time << ' ' << bar.death_time << ';';
    return text.str();
}

template <class Function>
static std::string built(Function function) {
    zz::Engine engine;
    function(engine);
    return diagram(engine.finish());
}

template <class Function>
static zz_status status_of(Function function) {
    try {
        function();
    } catch (const zz::Error& error) {
        return error.status();
    }
    return ZZ_OK;
}

static void steps_and_cycles() {
    zz::Options options;
    options.field = 3;
    options.verify = true;
    zz::Engine first(options);
    first.insert({0});
    ASSERT(status_of([&] { first.insert({0, 1}); }) == ZZ_ERR_MISSING_FACE);
    zz::Engine engine = std::move(first);
    ASSERT(status_of([&] { first.insert({5}); }) == ZZ_ERR_NULL);
    engine.insert_with_faces(std::array<std::uint32_t, 3>{0, 1, 2});
    engine.erase(std::vector<std::uint32_t>{0, 1, 2});
    ASSERT(engine.betti(1) == 1 && engine.living().size() == 2 && engine.steps() == 8);
    engine.erase_with_cofaces({2});

    // The bar outlives its result, and the cycles outlive the bar.
    const zz::Bar hole = zz::Result::from_bytes(engine.finish().to_bytes())[5];
    std::vector<std::uint32_t> vertices;
    for (const zz::Cycle& cycle : zz::Bar(hole).pieces())
        for (std::size_t k = 0; k < cycle.size; k++)
            vertices.insert(vertices.end(), cycle.simplex(k).begin(), cycle.simplex(k).end());
    ASSERT(hole.birth == 8 && vertices == (std::vector<std::uint32_t>{0, 1, 0, 2, 1, 2}));
    ASSERT(hole.at(8).next()->size == 3 && hole.at_time(8.5).next()->size == 3 && hole.compact().next()->last == 8);
    ASSERT(status_of([&] { hole.at(7); }) == ZZ_ERR_OUT_OF_RANGE);
}

static void tight_cycles() {
    zz::Options options;
    options.tight = true;
    options.shrink = false;
    zz::Engine engine(options);
    engine.snapshot({{0, 1}, {1, 2}, {2, 3}, {0, 3}, {0, 2}});
    std::string sizes;
    for (const zz::Bar& bar : engine.finish())
        for (const zz::Cycle& cycle : bar.pieces()) sizes += std::to_string(cycle.size);
    ASSERT(sizes == "133");

    zz::Engine plain;
    plain.snapshot({{0, 1}, {1, 2}, {2, 3}, {0, 3}, {1, 3}});
    const zz::Result loose = plain.finish();
    const auto told = [](const zz::Result& result) {
        std::string text;
        for (const zz::Bar& bar : result) text += bar.is_tight() ? std::to_string(bar.pieces().begin()->size) : "?";
        return text;
    };
    ASSERT(told(loose) == "???" && told(loose.tighten({1})) == "?33" && told(loose.tighten()) == "133");
    ASSERT(told(zz::Engine().tighten(loose, {0})) == "1??" && told(loose.tighten(std::vector<std::size_t>{})) == "???");
}

static void inputs(const std::string& folder) {
    const std::vector<double> squares{0, 0, 1, 0, 1, 1, 0, 1, 0, 0, 0.5, 0, 0.5, 0.5, 0, 0.5};
    ASSERT(built([](auto& e) { e.apply({3, 0}, {2, 2}, {0, 1, 0, 1}, {1, 2}); }) == "0 1 inf;0 2 inf;");
    ASSERT(built([](auto& e) { e.snapshot({{0, 1}}), e.snapshot({{0}, {1}}); }) == "0 0 inf;0 1 inf;");
    ASSERT(built([](auto& e) { e.insert_cell(4, 0), e.insert_cell(5, 1, {4, 4}, {1, -1}), e.erase_cell(5); }) ==
           "0 1 inf;1 2 3;");
    ASSERT(built([](auto& e) { e.lifetimes({{7}}, {{1, 2}}); }) == "0 1 2;");
    ASSERT(built([&](auto& e) { e.moving_rips(squares, 4, 2, 1.2, 3); }) == "0 0 inf;1 0 1;");
    ASSERT(built([&](auto& e) { e.rips({0, 5, 0.5}, 1, {2, 1}, {}, 1.0); }) == "0 0 1;0 0 inf;");
    ASSERT(built([](auto& e) { e.oscillating_rips({0, 2}, 1, 1.0, 1.0, 2, {{"to_zero", false}}); }) == "0 2 inf;");
    ASSERT(built([](auto& e) { e.contacts({0, 1}, {1}, 2.0); }) == "0 1 inf;0 3 inf;");
    ASSERT(built([](auto& e) { e.edge_intervals({0, 1}, {1}, {4}, 2, false); }) == "0 1 4;");
    ASSERT(built([](auto& e) { e.images({1, 0, 1, 1, 1, 1}, {3}); }) == "0 0 1;0 0 inf;");
    ASSERT(built([](auto& e) { e.grid_levelset({0, 2, 1}, {3}); }) == "0 0 2;0 1 2;");
    ASSERT(built([](auto& e) { e.mesh_levelset({{0, 1}, {1, 2}}, {0, 2, 1}); }) == "0 0 2;0 1 2;");
    ASSERT(status_of([&] { zz::Engine().moving_rips(squares, 3, 2, 1.0); }) == ZZ_ERR_INVALID_ARGUMENT);
    ASSERT(status_of([] { zz::Engine().contacts({0, 1}, {1, 2}, 2.0); }) == ZZ_ERR_INVALID_ARGUMENT);

    std::ofstream(folder + "/contacts.csv") << "time,from,to\n1,Bo,Al\n";
    zz::Engine engine;
    ASSERT(engine.read_file(folder + "/contacts.csv", {"window=2"}).empty() && engine.finish().label(1) == "Bo");
}

static void callbacks() {
    zz::Engine engine;
    std::vector<zz::Bar> bars;
    engine.on_bar([&](const zz::Bar& bar) {
        bars.push_back(bar);
        if (bar.dim == 1) throw std::domain_error("a hole");
    });
    engine.insert_with_faces({0, 1});
    try {
        engine.insert_with_faces({0, 1, 2});
        ASSERT(!"the callback's exception comes out");
    } catch (const std::domain_error&) {
        ASSERT(bars.size() == 3 && bars[2].pieces().next()->size == 3);
    }
    engine.on_progress([](auto...) { return true; });
    ASSERT(status_of([&] { engine.finish(); }) == ZZ_ERR_CANCELLED);
}

static void resuming() {
    zz::Engine engine;
    std::vector<std::uint64_t> births;
    engine.on_bar([&](const zz::Bar& bar) {
        births.push_back(bar.birth);
        throw std::domain_error("stop");
    });
    const auto is_stopped = [](auto call) {
        try {
            return call(), false;
        } catch (const std::domain_error&) {
            return true;
        }
    };
    // Each edge joins a new vertex to the path, which closes one bar.
    const std::vector<std::uint8_t> ops(5, ZZ_OP_INSERT_WITH_FACES);
    const std::vector<std::uint32_t> sizes(5, 2), path{0, 1, 1, 2, 2, 3, 3, 4, 4, 5};
    for (std::size_t row = 0; row < 5; row++) {
        ASSERT(is_stopped([&] {
            engine.apply(zz::Span<std::uint8_t>(&ops[row], 5 - row), zz::Vertices(&sizes[row], 5 - row),
                         zz::Vertices(&path[2 * row], 10 - 2 * row));
        }));
        ASSERT(engine.rows_done() == 1 && births.size() == row + 1 && engine.steps() == 2 * row + 3);
    }
    ASSERT(is_stopped([&] { engine.finish(); }) && !is_stopped([&] { engine.finish(); }));
    ASSERT(births == (std::vector<std::uint64_t>{2, 4, 6, 8, 10, 1}));
}

static void no_bar_shows_where_the_cliques_were_cut_off() {
    const std::vector<std::uint32_t> everyone{0, 1, 0, 2, 0, 3, 1, 2, 1, 3, 2, 3};
    const std::vector<double> times(6);
    ASSERT(built([&](auto& e) { e.contacts(everyone, times, 1.0, ZZ_TOP_DIM_AUTO, false); }) == "0 0 1;");
    ASSERT(built([&](auto& e) { e.contacts(everyone, times, 1.0, 2, false); }) == "0 0 1;");
    ASSERT(built([&](auto& e) { e.moving_rips({0, 1, 2, 3}, 4, 1, 9.0); }) == "0 0 inf;");
    ASSERT(built([](auto& e) { e.oscillating_rips_to_zero({0, 2}, 1, 1.0, 1.0); }) == "0 2 0;0 2 0;");
}

static void graphs_neighbours_and_grey_images() {
    const std::string ring = "0 0 inf;1 0 inf;";
    const std::vector<double> square{0, 0, 1, 0, 1, 1, 0, 1}, gaps{0, 1, 2, 1, 1, 0, 1, 2, 2, 1, 0, 1, 1, 2, 1, 0};
    const std::vector<std::uint32_t> pairs{0, 1, 1, 2, 2, 3, 3, 0, 0, 2};
    zz::Frames distances;
    distances.flags = ZZ_BUILD_DISTANCES;
    ASSERT(built([&](auto& e) { e.graphs(pairs, {5}, {3, 3, 3, 3, 1}, {2.0, {}}); }) == ring);
    ASSERT(built([&](auto& e) { e.graphs(pairs, {5}); }) == "0 0 inf;");
    ASSERT(built([&](auto& e) { e.matrices(gaps, 4, {{}, 0.6}, distances); }) == ring);
    ASSERT(built([&](auto& e) { e.neighbours(square, {2}, {4}, {}, 2); }) == ring);
    ASSERT(built([&](auto& e) { e.rips_with(square, 2, {4}, {}, {1.1}, 2); }) == "0 0 inf;0 0 inf;");
    ASSERT(built([&](auto& e) { e.images_with(std::vector<float>{2, 2, 2, 2, 1, 2, 2, 2, 2}, {3, 3}, 2, 4); }) == ring);
    ASSERT(built([&](auto& e) { e.snapshot_up_to(1, {{0, 1, 2}}); }) == "0 0 inf;");

    zz::Engine engine;
    const char* names[] = {"Al", "Bo", "Cy", "Di"};
    const double from[] = {0, 1, 2, 3}, to[] = {1, 2, 3, 0};
    engine.read_table({{"from", from, names, 4, ZZ_COLUMN_TEXTS}, {"to", to, names, 4, ZZ_COLUMN_TEXTS},
                       {"time", from, nullptr, 0, ZZ_COLUMN_NUMBERS}}, 4, {"window=5"});
    const zz::Result result = engine.finish();
    ASSERT(result.label(3) == "Di" && result.betti_curve(1, {2, 3, 5}) == (std::vector<std::uint64_t>{0, 1, 0}));
    ASSERT(result.finite_diagram(1) == (std::vector<std::array<double, 2>>{{3, 5}}));
}

static void cycles_as_coordinates() {
    zz::Engine engine;
    engine.graphs({0, 1, 1, 2, 2, 3, 3, 0, 7, 7}, {5});
    engine.set_positions({0, 0, 1, 0, 1, 1, 0, 1}, 2);
    const zz::Result result = zz::Result::from_bytes(engine.finish().to_bytes());
    const zz::Array ring = result[2].geometry_at_time(result[2].moments(1)[0]);
    ASSERT(ring.shape == (std::vector<std::size_t>{4, 2, 2}) && ring.values == result[2].geometry_at(0).values);
    ASSERT(ring.values[2] == 1 && result.data(ZZ_DATA_EDGES, 0).shape[0] == 4 && result.data(ZZ_DATA_GRID, 0).shape.empty());
    ASSERT(result[1].components(0)[0] == std::vector<std::uint32_t>{7});
    engine = zz::Engine();
    engine.moving_rips({0, 5}, 2, 1, 1.0);
    ASSERT(engine.finish().page("<b>").find("\\u003cb>") != std::string::npos);
}

static void cells_in_bulk_pass_the_checker() {
    zz::Options options;
    options.field = 3;
    zz::Engine engine(options);
    const std::uint8_t in = ZZ_OP_INSERT, out = ZZ_OP_DELETE;
    engine.apply_cells({in, in, in, in, out}, {1, 2, 7, 8, 7}, {0, 0, 1, 1, 1}, {0, 0, 2, 2, 0}, {1, 2, 1, 2}, {1, -1, -1, 1});
    ASSERT(engine.rows_done() == 5);
    const zz::Result result = engine.finish();
    const auto verdict = [](const std::function<void(zz::Checker&)>& add, bool partial) {
        zz::Checker checker(3);
        checker.insert_cell(1, 0), checker.insert_cell(2, 0);
        checker.insert_cell(7, 1, {1, 2}, {1, -1}), checker.insert_cell(8, 1, {1, 2}, {-1, 1}), checker.erase_cell(7);
        try {
            return add(checker), checker.run(partial), zz_status{ZZ_OK};
        } catch (const zz::Error& error) {
            return error.status();
        }
    };
    const auto only_the_loop = [&](zz::Checker& checker) {
        checker.add_bar(1, 4, 4);
        for (const zz::Cycle& piece : result[2].pieces()) checker.add_piece(piece);
    };
    ASSERT(verdict([&](zz::Checker& checker) { checker.add_result(result); }, false) == ZZ_OK);
    ASSERT(verdict(only_the_loop, true) == ZZ_OK && verdict(only_the_loop, false) == ZZ_ERR_CHECK_FAILED);
}

int main(int argc, char** argv) {
    ASSERT(argc == 2);
    steps_and_cycles();
    cells_in_bulk_pass_the_checker();
    tight_cycles();
    inputs(argv[1]);
    callbacks();
    resuming();
    cycles_as_coordinates();
    graphs_neighbours_and_grey_images();
    no_bar_shows_where_the_cliques_were_cut_off();
}
