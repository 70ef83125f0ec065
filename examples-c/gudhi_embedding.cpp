// zz inside an existing toolkit: a GUDHI Simplex_tree feeds it. With no deletions the diagram is
// GUDHI's own, and zz adds a cycle for each bar.
#include <iostream>  // GUDHI uses it without including it.

#include <gudhi/Persistent_cohomology.h>
#include <gudhi/Rips_complex.h>
#include <gudhi/Simplex_tree.h>
#include <gudhi/distance_functions.h>

#include <algorithm>
#include <cmath>
#include <random>
#include <tuple>
#include <zz.hpp>

using Tree = Gudhi::Simplex_tree<>;
using Diagram = std::vector<std::tuple<int, double, double>>;

constexpr int field = 11;

static Diagram diagram_of_gudhi(Tree& tree) {
    namespace pc = Gudhi::persistent_cohomology;
    pc::Persistent_cohomology<Tree, pc::Field_Zp> cohomology(tree);
    cohomology.init_coefficients(field);
    cohomology.compute_persistent_cohomology(0);
    Diagram diagram;
    for (int dim = 0; dim < tree.dimension(); dim++)
        for (auto [birth, death] : cohomology.intervals_in_dimension(dim)) diagram.emplace_back(dim, birth, death);
    return diagram;
}

static zz::Result bars_of_zz(Tree& tree) {
    zz::Options options;
    options.field = field;
    options.max_dim = tree.dimension() - 1;
    zz::Engine engine(options);
    for (auto simplex : tree.filtration_simplex_range()) {
        const auto vertices = tree.simplex_vertex_range(simplex);
        engine.set_time(tree.filtration(simplex));
        engine.insert(std::vector<std::uint32_t>(vertices.begin(), vertices.end()));
    }
    return engine.finish();
}

int main() {
    std::mt19937 random(1);
    std::normal_distribution<double> normal;
    std::vector<std::vector<double>> sphere;
    for (int k = 0; k < 150; k++) {
        const double x = normal(random), y = normal(random), z = normal(random), r = std::hypot(x, y, z);
        sphere.push_back({x / r, y / r, z / r});
    }
    Tree tree;
    Gudhi::rips_complex::Rips_complex<double>(sphere, 0.9, Gudhi::Euclidean_distance()).create_complex(tree, 3);

    Diagram theirs = diagram_of_gudhi(tree), ours;
    for (const zz::Bar& bar : bars_of_zz(tree)) {
        ours.emplace_back(bar.dim, bar.birth_time, bar.death_time);
        if (bar.dim == 2 && bar.alive)
            for (const zz::Cycle& cycle : bar.pieces())
                std::cout << "The sphere is a cycle of " << cycle.size << " triangles.\n";
    }
    std::sort(theirs.begin(), theirs.end());
    std::sort(ours.begin(), ours.end());
    std::cout << ours.size() << " bars, " << (ours == theirs ? "the same as" : "NOT those of") << " GUDHI's.\n";
    return ours != theirs;
}
