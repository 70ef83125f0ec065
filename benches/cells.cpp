// The same steps as simplices and as general cells, whole and streamed, and in GUDHI's zigzag, which computes no
// cycles. Reads lines of `i` or `d` and vertices from a file, and prints the seconds of each way as JSON.
#include <gudhi/zigzag_persistence.h>
#include <zz.h>

#include <algorithm>
#include <cstdio>
#include <fstream>
#include <map>
#include <sstream>
#include <stdexcept>
#include <vector>

#include "clock.h"

// As in GUDHI, a cell's id is the number of the step that inserts it.
struct Step {
    bool inserts;
    uint64_t id;
    uint32_t size;
    size_t first_vertex, first_face;
    size_t face_count() const { return size > 1 ? size : 0; }
};

struct Filtration {
    std::vector<Step> steps;
    std::vector<uint32_t> vertices;
    std::vector<uint64_t> faces;
};

static Filtration read_steps(const char *path) {
    Filtration all;
    std::map<std::vector<uint32_t>, uint64_t> ids;
    std::ifstream file(path);
    for (std::string line; std::getline(file, line);) {
        std::istringstream words(line.substr(1));
        std::vector<uint32_t> simplex;
        for (uint32_t vertex; words >> vertex;) simplex.push_back(vertex);
        std::sort(simplex.begin(), simplex.end());
        const bool inserts = line[0] == 'i';
        if (inserts) ids[simplex] = all.steps.size();
        const Step step{inserts, ids.at(simplex), uint32_t(simplex.size()), all.vertices.size(), all.faces.size()};
        all.steps.push_back(step);
        all.vertices.insert(all.vertices.end(), simplex.begin(), simplex.end());
        for (size_t left_out = 0; inserts && left_out < step.face_count(); left_out++) {
            std::vector<uint32_t> face = simplex;
            face.erase(face.begin() + long(left_out));
            all.faces.push_back(ids.at(face));
        }
        std::sort(all.faces.begin() + long(step.first_face), all.faces.end());
    }
    return all;
}

static void check(zz_status status) {
    if (status != ZZ_OK) throw std::runtime_error(zz_last_error());
}

// Reads every cycle, and counts the bars.
static void read_cycles(void *bars, const zz_result *result) {
    zz_rep *rep = nullptr;
    for (size_t bar = 0, count = zz_bar_count(result); bar < count; bar++, ++*static_cast<size_t *>(bars)) {
        zz_cycle cycle;
        check(rep ? zz_rep_seek(rep, bar) : zz_rep_compact(result, bar, &rep));
        while (zz_rep_next(rep, &cycle) == ZZ_OK) continue;
    }
    zz_rep_free(rep);
}

static size_t with_zz(const Filtration &all, bool as_cells, bool streams) {
    zz_engine *engine;
    zz_result *result;
    size_t bars = 0;
    check(zz_new(nullptr, &engine));
    if (streams) check(zz_on_bar(engine, read_cycles, &bars, 0));
    for (const Step &step : all.steps) {
        if (!as_cells) {
            check((step.inserts ? zz_insert : zz_delete)(engine, &all.vertices[step.first_vertex], step.size));
        } else if (step.inserts) {
            const uint64_t *faces = all.faces.data() + step.first_face;
            check(zz_insert_cell(engine, step.id, step.size - 1, faces, nullptr, step.face_count()));
        } else {
            check(zz_delete_cell(engine, step.id));
        }
    }
    check(zz_finish(engine, &result));
    read_cycles(&bars, result);
    zz_result_free(result);
    zz_free(engine);
    return bars;
}

static size_t with_gudhi(const Filtration &all) {
    size_t bars = 0;
    Gudhi::zigzag_persistence::Zigzag_persistence<> zigzag([&](int, int, int) { bars++; });
    std::vector<int> faces;
    for (const Step &step : all.steps) {
        if (step.inserts) {
            const uint64_t *first = all.faces.data() + step.first_face;
            faces.assign(first, first + step.face_count());
            zigzag.insert_cell(faces, int(step.size) - 1);
        } else {
            zigzag.remove_cell(int(step.id));
        }
    }
    zigzag.get_current_infinite_intervals([&](int, int) { bars++; });
    return bars;
}

int main(int count, char **arguments) {
    if (count < 2) throw std::invalid_argument("give a file of steps");
    const Filtration all = read_steps(arguments[1]);
    const char *const names[] = {"simplices", "cells", "simplices, streamed", "cells, streamed", "GUDHI"};
    size_t expected = 0;
    for (int way = 0; way < 5; way++) {
        double least = 1e300;
        for (int round = 0; round < (way < 2 ? 5 : 1); round++) {
            const double start = now();
            const size_t bars = way == 4 ? with_gudhi(all) : with_zz(all, way % 2 == 1, way >= 2);
            least = std::min(least, now() - start);
            if (way == 0) expected = bars;
            if (bars != expected) throw std::runtime_error("the numbers of bars differ");
        }
        std::printf("%s\"%s\":%f", way == 0 ? "{" : ",", names[way], least);
    }
    std::printf("}\n");
}
