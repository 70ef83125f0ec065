// The baseline: Dey and Hou's FastZigzag (arXiv:2204.11080) on PHAT, for the barcode alone, over Z2.
//
// Prints sorted `dim birth death` lines for a file of `i` and `d` lines, and on standard error the
// seconds that it took, without the reading and the printing. It reduces the boundary matrix (homology)
// or its anti-transpose (cohomology). Which is quicker depends on the input.
#include <phat/algorithms/twist_reduction.h>
#include <phat/compute_persistence_pairs.h>
#include <phat/representations/bit_tree_pivot_column.h>

#include <algorithm>
#include <chrono>
#include <fstream>
#include <iostream>
#include <iterator>
#include <sstream>
#include <string>
#include <tuple>
#include <unordered_map>

// A string gives simplices a hash, and keeps small ones out of the heap.
using Vertices = std::u32string;
using Interval = std::tuple<int, long, long>;

// Every insertion is a cell of its own. The cells make one growing filtration, which goes on with
// their cones, from the last that is deleted to the first. Column 0 is the tip of the cones.
class Cone {
public:
    explicit Cone(long cells) : cells_(cells), step_of_(2 * cells + 1), cone_(cells + 1) {
        matrix_.set_num_cols(2 * cells + 1);
    }

    void insert(const Vertices& simplex) {
        column_.clear();
        for (std::size_t k = 0; k < simplex.size() && simplex.size() > 1; k++)
            column_.push_back(alive_.at(face_.assign(simplex).erase(k, 1)));
        alive_.emplace(simplex, ++inserted_);
        put(inserted_, static_cast<int>(simplex.size()) - 1);
        step_of_[inserted_] = steps_++;
    }

    void erase(const Vertices& simplex) {
        const auto found = alive_.find(simplex);
        retire(found->second);
        alive_.erase(found);
    }

    std::vector<Interval> barcode(bool in_cohomology) {
        const long last = steps_;
        for (long cell = cells_; cell >= 1; cell--)
            if (cone_[cell] == 0) retire(cell);
        for (long cell = 1; cell <= cells_; cell++) {
            matrix_.get_col(cell, column_);
            std::transform(column_.begin(), column_.end(), column_.begin(), [&](long face) { return cone_[face]; });
            if (matrix_.get_dim(cell) == 0) column_.push_back(0);
            column_.push_back(cell);
            put(cone_[cell], matrix_.get_dim(cell) + 1);
        }
        phat::persistence_pairs pairs;
        std::vector<int> dims(2 * cells_ + 1);  // Dualizing overwrites those of the matrix.
        for (long at = 0; at <= 2 * cells_; at++) dims[at] = matrix_.get_dim(at);
        if (in_cohomology)
            phat::compute_persistence_pairs_dualized<phat::twist_reduction>(pairs, matrix_);
        else
            phat::compute_persistence_pairs<phat::twist_reduction>(pairs, matrix_);
        std::vector<Interval> intervals;
        for (phat::index k = 0; k < pairs.get_num_pairs(); k++) {
            int dim = dims[pairs.get_pair(k).first];
            long start = step_of_[pairs.get_pair(k).first], end = step_of_[pairs.get_pair(k).second];
            if (end < start) std::swap(start, end), dim--;
            if (start < last) intervals.emplace_back(dim, start + 1, std::min(end, last));
        }
        return intervals;
    }

private:
    void retire(long cell) {
        cone_[cell] = 2 * cells_ - retired_++;
        step_of_[cone_[cell]] = steps_++;
    }

    void put(long at, int dim) {
        std::sort(column_.begin(), column_.end());
        matrix_.set_col(at, column_);
        matrix_.set_dim(at, static_cast<phat::dimension>(dim));
    }

    long cells_, steps_ = 0, inserted_ = 0, retired_ = 0;
    std::vector<long> step_of_, cone_;
    std::unordered_map<Vertices, long> alive_;
    phat::boundary_matrix<phat::bit_tree_pivot_column> matrix_;
    phat::column column_;
    Vertices face_;
};

int main(int argc, char** argv) {
    std::ifstream input(argv[argc - 1]);
    if (argc != 3 || !input) return std::cerr << "usage: baseline homology|cohomology FILE\n", 2;
    std::vector<std::pair<bool, Vertices>> script;
    long insertions = 0;
    for (std::string line; std::getline(input, line);) {
        if (line[0] != 'i' && line[0] != 'd') continue;
        std::istringstream numbers(line.substr(1));
        Vertices simplex(std::istream_iterator<unsigned>(numbers), {});
        std::sort(simplex.begin(), simplex.end());
        insertions += script.emplace_back(line[0] == 'i', simplex).first;
    }

    using Clock = std::chrono::steady_clock;
    const auto began = Clock::now();
    Cone cone(insertions);
    for (const auto& [inserts, simplex] : script) inserts ? cone.insert(simplex) : cone.erase(simplex);
    std::vector<Interval> intervals = cone.barcode(std::string(argv[1]) == "cohomology");
    std::cerr << std::chrono::duration<double>(Clock::now() - began).count() << '\n';

    std::sort(intervals.begin(), intervals.end());
    for (const auto& [dim, birth, death] : intervals) std::cout << dim << ' ' << birth << ' ' << death << '\n';
}
