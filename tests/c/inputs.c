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
    zz_settings *settings = settings_of("join=nested");
    OK(zz_snapshot(engine, S(2, 2), S(0, 1, 1, 2), NULL, settings));
    FAILS(zz_snapshot(engine, S(2, 2), S(0, 2, 1, 2), NULL, settings), ZZ_ERR_NOT_NESTED, "gains [0, 2]");
    FAILS(zz_settings_set_number(settings, "join", 99), ZZ_ERR_INVALID_ARGUMENT, "join");
    OK(zz_settings_set_number(settings, "join", ZZ_JOIN_COUNTED_UNION));
    OK(zz_snapshot(engine, S(2, 2), S(0, 2, 1, 2), NULL, settings));
    zz_settings_free(settings);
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

#define BUILDS(diagram, text, builder, ...)                                                \
    do {                                                                                   \
        zz_engine *engine = fresh();                                                       \
        zz_settings *settings = settings_of(text);                                         \
        OK(builder(engine, __VA_ARGS__, settings));                                        \
        FAILS(builder(engine, __VA_ARGS__, settings), ZZ_ERR_MIXED_INPUT, "nothing else"); \
        zz_settings_free(settings);                                                        \
        ASSERT(has_diagram(result_of(engine), diagram));                                   \
    } while (0)

static void builders(void) {
    const double squares[] = {0, 0, 1, 0, 1, 1, 0, 1, 0, 0, 0.5, 0, 0.5, 0.5, 0, 0.5}, times[] = {10, 20, 30, 40};
    const double ends[] = {50, INFINITY, INFINITY, INFINITY}, peak[] = {0, 2, 1};
    const uint32_t ring[] = {0, 1, 1, 2, 2, 3, 3, 0};
    const uint8_t pixels[] = {1, 0, 1, 1, 1, 1};
    const size_t sizes[] = {4, 4}, three[] = {3};
    BUILDS("0 10 inf;1 10 20;", "radius=1.2 top_dim=3 moving=yes", zz_build_rips, squares, sizes, 2, 2, NULL, times);
    BUILDS("0 0 inf;1 0 1;", "radius=1.2 top_dim=3", zz_build_rips, squares, sizes, 2, 2,
           (uint32_t[]){5, 6, 7, 8, 5, 6, 7, 8}, NULL);
    BUILDS("0 0 inf;1 0 inf;", "radius=1.1 box=4", zz_build_rips, (double[]){0, 1, 2, 3}, sizes, 1, 1, NULL, NULL);
    BUILDS("0 0 inf;1 0 inf;", "neighbours=2", zz_build_neighbours, squares, sizes, (size_t[]){2, 2}, 2, NULL, NULL);
    BUILDS("0 1.41421 1;0 1.41421 inf;1 1 inf;", "eta=1 rho=1.2 to_zero=no", zz_build_oscillating_rips, squares, 4, 2);
    BUILDS("0 10 inf;1 40 50;", "isolated=no", zz_build_edge_intervals, ring, times, ends, 4);
    BUILDS("0 10 75;1 40 45;", "window=35 isolated=no", zz_build_contacts, ring, times, 4);
    BUILDS("0 0 inf;", "threshold=15", zz_build_graphs, ring, times, sizes, 1, NULL);
    BUILDS("0 0 1;0 0 inf;", "join=intersection", zz_build_images, pixels, ZZ_PIXELS_U8, 2, three, 1, NULL);
    BUILDS("0 0 2;0 1 2;", "", zz_build_grid_levelset, peak, three, 1);
    BUILDS("0 0 2;0 1 2;", "", zz_build_mesh_levelset, S(2, 2), ring, 4, peak, 3);
    BUILDS("0 10 20;0 30 inf;", "", zz_build_lifetimes, (uint32_t[]){1}, (uint32_t[]){3}, 1, ring, 1, times, 3);

    zz_engine *engine = fresh();
    FAILS(moving_rips(engine, NULL, 2, 4, 2, NULL, "radius=1"), ZZ_ERR_NULL, "`coordinates`");
    FAILS(moving_rips(engine, squares, 2, SIZE_MAX / 4, 2, NULL, "radius=1"), ZZ_ERR_INVALID_ARGUMENT, "cannot have");
    FAILS(moving_rips(engine, squares, 2, 4, 2, NULL, ""), ZZ_ERR_INVALID_ARGUMENT, "needs `radius`");
    FAILS(moving_rips(engine, squares, 2, 4, 2, NULL, "radius=1 width=2"), ZZ_ERR_INVALID_ARGUMENT, "`width` is for");
    FAILS(zz_build_images(engine, pixels, ZZ_PIXELS_U8, 1, (size_t[]){SIZE_MAX, 3}, 2, NULL, NULL), ZZ_ERR_LIMIT, "grid");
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
