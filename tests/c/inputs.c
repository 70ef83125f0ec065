/* Times, snapshots, cells, builders and files, on both routes. The argument is a scratch folder. */
#include <math.h>

#include "test.h"

static uint32_t algorithm;

static zz_engine *fresh(void) { return engine_with(algorithm, 3, 0); }

static void times_and_snapshots(void) {
    zz_engine *engine = fresh();
    zz_rep *rep;
    zz_cycle cycle;
    OK(zz_set_time(engine, 0.5));
    OK(zz_insert_with_faces(engine, S(0, 1, 2)));
    FAILS(zz_set_time(engine, NAN), ZZ_ERR_INVALID_TIME, "NaN");
    OK(zz_set_time(engine, 2));
    OK(zz_delete(engine, S(0, 1, 2)));
    OK(zz_set_time(engine, 3));
    OK(zz_delete_with_cofaces(engine, S(0)));
    zz_result *result = result_of(engine);
    OK(zz_rep_at_time(result, 1, 2.5, &rep));
    OK(zz_rep_next(rep, &cycle));
    ASSERT(cycle.size == 3 && cycle.start_time == 2 && cycle.end_time == 3);
    zz_rep_free(rep);
    ASSERT(has_diagram(result, "0 0.5 inf;1 2 3;"));

    engine = fresh();
    OK(zz_snapshot(engine, S(2, 2), S(0, 1, 1, 2), ZZ_JOIN_NESTED, NULL));
    FAILS(zz_snapshot(engine, S(2, 2), S(0, 2, 1, 2), ZZ_JOIN_NESTED, NULL), ZZ_ERR_NOT_NESTED, "gains [0, 2]");
    FAILS(zz_snapshot(engine, S(2, 2), S(0, 2, 1, 2), 9, NULL), ZZ_ERR_INVALID_ARGUMENT, "9 is not");
    OK(zz_snapshot(engine, S(2, 2), S(0, 2, 1, 2), ZZ_JOIN_COUNTED_UNION, NULL));
    OK(zz_next_complex(engine));
    OK(zz_insert(engine, S(7)));
    ASSERT(has_diagram(result_of(engine), "0 0 inf;0 3 inf;1 1 2;"));
}

static void cells(void) {
    zz_engine *engine = fresh();
    const uint8_t ops[] = {1, 1, 1, 1};
    const uint64_t ids[] = {10, 11, 20, 21}, ends[] = {10, 11, 10, 11};
    const int64_t signs[] = {-1, 1, -1, 1};
    const uint32_t dims[] = {0, 0, 1, 1}, sizes[] = {0, 0, 2, 2};
    OK(zz_apply_cells(engine, ops, ids, dims, sizes, 4, ends, signs, 4, (double[]){0, 0, 0, 1}, NULL));
    OK(zz_set_time(engine, 2));
    FAILS(zz_insert_cell(engine, 30, 2, ids + 2, NULL, 2), ZZ_ERR_NOT_A_CYCLE, "cell 30");
    OK(zz_insert_cell(engine, 30, 2, ids + 2, signs, 2));
    OK(zz_set_time(engine, 3));
    OK(zz_delete_cell(engine, 30));
    zz_result *result = result_of(engine);
    zz_rep *rep;
    zz_cycle cycle;
    OK(zz_rep_compact(result, 1, &rep));
    OK(zz_rep_next(rep, &cycle));
    ASSERT(!cycle.vertices && cycle.size == 2 && cycle.cells[0] + cycle.cells[1] == 41);
    zz_rep_free(rep);
    ASSERT(has_diagram(result, "0 0 inf;1 1 2;1 3 inf;"));
}

#define BUILDS(diagram, builder, ...)                                            \
    do {                                                                         \
        zz_engine *engine = fresh();                                             \
        OK(builder(engine, __VA_ARGS__));                                        \
        FAILS(builder(engine, __VA_ARGS__), ZZ_ERR_MIXED_INPUT, "nothing else"); \
        ASSERT(has_diagram(result_of(engine), diagram));                         \
    } while (0)

static void builders(void) {
    const double squares[] = {0, 0, 1, 0, 1, 1, 0, 1, 0, 0, 0.5, 0, 0.5, 0.5, 0, 0.5}, times[] = {10, 20, 30, 40};
    const double ends[] = {50, INFINITY, INFINITY, INFINITY}, peak[] = {0, 2, 1};
    const uint32_t ring[] = {0, 1, 1, 2, 2, 3, 3, 0};
    const uint8_t pixels[] = {1, 0, 1, 1, 1, 1};
    const size_t sizes[] = {4, 4}, three[] = {3};
    BUILDS("0 10 inf;1 10 20;", zz_build_moving_rips, squares, 2, 4, 2, times, 1.2, 3, ZZ_JOIN_UNION);
    BUILDS("0 0 inf;1 0 1;", zz_build_rips, squares, sizes, 2, 2, (uint32_t[]){5, 6, 7, 8, 5, 6, 7, 8}, NULL, 1.2, 3,
           ZZ_JOIN_UNION);
    BUILDS("0 1.41421 inf;0 1.41421 1;1 1 inf;", zz_build_oscillating_rips, squares, 4, 2, 1.0, 1.2, 2);
    BUILDS("0 10 inf;1 40 50;", zz_build_edge_intervals, ring, times, ends, 4, 2, 0);
    BUILDS("0 10 75;1 40 45;", zz_build_contacts, ring, times, 4, 35.0, 2, 0);
    BUILDS("0 0 1;0 0 inf;", zz_build_images, pixels, 2, three, 1, NULL, ZZ_JOIN_INTERSECTION);
    BUILDS("0 0 2;0 1 2;", zz_build_grid_levelset, peak, three, 1, 0.0);
    BUILDS("0 0 2;0 1 2;", zz_build_mesh_levelset, S(2, 2), ring, 4, peak, 3, 0.0);
    BUILDS("0 10 20;0 30 inf;", zz_build_lifetimes, (uint32_t[]){1}, (uint32_t[]){3}, 1, ring, 1, times, 3);

    zz_engine *engine = fresh();
    FAILS(zz_build_moving_rips(engine, NULL, 2, 4, 2, NULL, 1, 2, 1), ZZ_ERR_NULL, "`coordinates`");
    FAILS(zz_build_moving_rips(engine, squares, SIZE_MAX, 4, 2, NULL, 1, 2, 1), ZZ_ERR_INVALID_ARGUMENT, "cannot have");
    FAILS(zz_build_images(engine, pixels, 1, (size_t[]){SIZE_MAX, 3}, 2, NULL, 1), ZZ_ERR_LIMIT, "grid");
    zz_free(engine);
}

static void files(const char *folder) {
    char path[4096];
    const char *notes, *settings[] = {"window=5", "isolated=drop"};
    snprintf(path, sizeof path, "%s/contacts.csv", folder);
    FILE *file = fopen(path, "w");
    ASSERT(file && fputs("time,from,to,mood\n1,Bo,Al,glad\n", file) >= 0 && fclose(file) == 0);
    zz_engine *engine = fresh();
    FAILS(zz_read_file(engine, folder, NULL, 0), ZZ_ERR_IO, folder);
    FAILS(zz_read_file(engine, path, NULL, 0), ZZ_ERR_INVALID_ARGUMENT, "needs `window`");
    FAILS(zz_read_file(engine, path, (const char *[]){"format=fzz"}, 1), ZZ_ERR_PARSE, "contacts.csv: line");
    OK(zz_read_file(engine, path, settings, 2));
    OK(zz_read_notes(engine, &notes));
    ASSERT(strstr(notes, "mood"));
    zz_result *result = result_of(engine);
    ASSERT(zz_label_count(result) == 2 && strcmp(zz_label(result, 0), "Al") == 0 && !zz_label(result, 2));
    ASSERT(has_diagram(result, "0 1 6;"));
}

int main(int argc, char **argv) {
    ASSERT(argc == 2);
    for (algorithm = ZZ_ALGORITHM_WIRED; algorithm <= ZZ_ALGORITHM_BATCH; algorithm++) {
        times_and_snapshots();
        cells();
        builders();
        files(argv[1]);
    }
    return 0;
}
