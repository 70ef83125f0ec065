/* Steps in, bars and cycles out, and every refusal. */
#include "test.h"

static void refusals(uint32_t algorithm) {
    zz_engine *engine = engine_with(algorithm, 3, 0);
    OK(triangle(engine, 0, 5));
    FAILS(zz_insert(engine, S(2, 1, 0)), ZZ_ERR_MISSING_FACE, "step 5: cannot insert [2, 1, 0]: its face [1, 2]");
    FAILS(zz_insert(engine, S(1, 0)), ZZ_ERR_ALREADY_PRESENT, "step 5: cannot insert [1, 0]");
    FAILS(zz_insert(engine, S(1, 1)), ZZ_ERR_REPEATED_VERTEX, "step 5: cannot insert [1, 1]");
    FAILS(zz_insert(engine, NULL, 0), ZZ_ERR_EMPTY_SIMPLEX, "step 5");
    FAILS(zz_insert(engine, NULL, 2), ZZ_ERR_NULL, "step 5: `vertices` is NULL");
    FAILS(zz_insert(engine, (const uint32_t[]){0}, SIZE_MAX), ZZ_ERR_INVALID_ARGUMENT, "cannot have");
    FAILS(zz_delete(engine, S(1, 2)), ZZ_ERR_NOT_PRESENT, "step 5: cannot delete [1, 2]");
    FAILS(zz_delete(engine, S(0)), ZZ_ERR_HAS_COFACE, "step 5: cannot delete [0]");
    FAILS(zz_finish(engine, NULL), ZZ_ERR_NULL, "`out`");

    size_t done = 9;
    const uint8_t ops[] = {ZZ_OP_INSERT, ZZ_OP_INSERT, 7};
    const uint32_t sizes[] = {2, 2, 0}, vertices[] = {1, 2, 1, 2};
    FAILS(zz_apply(engine, ops, sizes, 3, vertices, 4, NULL, &done), ZZ_ERR_INVALID_ARGUMENT,
          "row 2 has the unknown op 7");
    FAILS(zz_apply(engine, ops, sizes, 2, vertices, 3, NULL, &done), ZZ_ERR_INVALID_ARGUMENT, "add up to 4");
    ASSERT(done == 0);
    FAILS(zz_apply(engine, ops, sizes, 2, vertices, 4, NULL, &done), ZZ_ERR_ALREADY_PRESENT, "step 6");
    ASSERT(done == 1);
    OK(triangle(engine, 6, 10));

    zz_result *result, *again;
    OK(zz_finish(engine, &result));
    FAILS(zz_insert(engine, S(7)), ZZ_ERR_FINISHED, "step 10: cannot insert [7]");
    FAILS(zz_finish(engine, &again), ZZ_ERR_FINISHED, "finished");
    ASSERT(again == NULL);
    zz_free(engine);
    zz_bar bar;
    zz_rep *rep;
    FAILS(zz_bar_get(result, 6, &bar), ZZ_ERR_OUT_OF_RANGE, "bar 6");
    FAILS(zz_bars_get(result, SIZE_MAX, 2, &bar), ZZ_ERR_OUT_OF_RANGE, "out of range");
    FAILS(zz_rep_iter(result, 6, &rep), ZZ_ERR_OUT_OF_RANGE, "bar 6");
    FAILS(zz_rep_at(result, 4, 5, &rep), ZZ_ERR_OUT_OF_RANGE, "index 5");
    ASSERT(rep == NULL && has_diagram(result, TRIANGLE_DIAGRAM));
}

static void nulls_and_options(void) {
    zz_options *options;
    zz_engine *engine;
    zz_bar bar;
    zz_cycle cycle;
    FAILS(zz_new(NULL, NULL), ZZ_ERR_NULL, "`out`");
    FAILS(zz_insert(NULL, S(0)), ZZ_ERR_NULL, "`engine`");
    FAILS(zz_bar_get(NULL, 0, &bar), ZZ_ERR_NULL, "`result`");
    FAILS(zz_rep_next(NULL, &cycle), ZZ_ERR_NULL, "`rep`");
    FAILS(zz_options_set_field(NULL, 2), ZZ_ERR_NULL, "`options`");
    ASSERT(zz_bar_count(NULL) == 0 && zz_label(NULL, 0) == NULL && zz_result_flags(NULL) == 0);
    zz_free(NULL), zz_result_free(NULL), zz_rep_free(NULL), zz_options_free(NULL), zz_checker_free(NULL),
        zz_bytes_free(NULL);

    OK(zz_options_new(&options));
    FAILS(zz_options_set_field(options, 9), ZZ_ERR_INVALID_ARGUMENT, "not 9");
    FAILS(zz_options_set_algorithm(options, 3), ZZ_ERR_INVALID_ARGUMENT, "`algorithm` is one of");
    OK(zz_options_set_boundary(options, 1));
    OK(zz_options_set_algorithm(options, ZZ_ALGORITHM_BATCH));
    FAILS(zz_new(options, &engine), ZZ_ERR_UNAVAILABLE, "boundary");
    OK(zz_options_set_algorithm(options, ZZ_ALGORITHM_AUTO));
    OK(zz_options_set_max_dim(options, 0));
    OK(zz_options_set_min_length(options, 6));
    OK(zz_options_set_verify(options, 1));
    OK(zz_new(options, &engine));
    zz_options_free(options);
    OK(triangle(engine, 0, 10));
    ASSERT(has_diagram(result_of(engine), "0 1 inf;0 4 10;0 5 inf;"));

    char version[32];
    snprintf(version, sizeof version, "%d.%d.%d", ZZ_VERSION_MAJOR, ZZ_VERSION_MINOR, ZZ_VERSION_PATCH);
    ASSERT(strcmp(version, zz_version()) == 0 && strcmp(zz_status_name(-1), "unknown") == 0);
}

static void reading(void) {
    zz_engine *engine = engine_with(ZZ_ALGORITHM_AUTO, 2, 0);
    OK(triangle(engine, 0, 10));
    zz_result *saved = result_of(engine), *result;
    uint8_t *bytes;
    size_t size;
    OK(zz_result_to_bytes(saved, &bytes, &size));
    zz_result_free(saved);
    FAILS(zz_result_from_bytes(bytes, size - 1, &result), ZZ_ERR_PARSE, "cut short");
    OK(zz_result_from_bytes(bytes, size, &result));
    zz_bytes_free(bytes);

    zz_bar bars[2];
    OK(zz_bars_get(result, 3, 2, bars));
    ASSERT(bars[0].birth == 10 && bars[0].death == 10 && bars[0].alive && !bars[0].born_by_insertion);
    ASSERT(bars[1].dim == 1 && bars[1].died_by_insertion && bars[1].module == ZZ_MODULE_HOMOLOGY);
    ASSERT(zz_result_steps(result) == 10 && zz_result_last_index(result) == 10 && zz_result_field(result) == 2);
    ASSERT(zz_result_flags(result) == ZZ_HAS_REPRESENTATIVES);

    zz_rep *rep;
    zz_cycle cycle;
    zz_cycles all;
    OK(zz_rep_iter(result, 4, &rep));
    zz_result_free(result);
    OK(zz_rep_next(rep, &cycle));
    const uint32_t sides[] = {0, 1, 0, 2, 1, 2};
    ASSERT(cycle.first == 6 && cycle.last == 6 && cycle.size == 3 && cycle.coefficients[2] == 1 && !cycle.cells);
    ASSERT(memcmp(cycle.vertices, sides, sizeof sides) == 0);
    ASSERT(zz_rep_next(rep, &cycle) == ZZ_DONE && zz_rep_next(rep, &cycle) == ZZ_DONE);
    OK(zz_rep_seek(rep, 3));
    OK(zz_rep_drain(rep, 2, &all));
    ASSERT(all.count == 3 && all.terms == 8 && all.vertex_count == 14 && all.bar[2] == 5 && all.first[2] == 8);
    ASSERT(memcmp(all.vertices + 8, sides, sizeof sides) == 0);
    FAILS(zz_rep_drain(rep, SIZE_MAX, &all), ZZ_ERR_OUT_OF_RANGE, "bar 6");
    zz_rep_free(rep);
}

static void checking(void) {
    for (uint32_t vertex = 0; vertex < 2; vertex++) {
        zz_checker *checker;
        zz_engine *engine = engine_with(ZZ_ALGORITHM_AUTO, 2, 0);
        OK(zz_checker_new(2, &checker));
        OK(zz_insert(engine, S(0)));
        OK(zz_insert(engine, S(1)));
        OK(zz_delete(engine, S(vertex)));
        OK(zz_checker_insert(checker, S(0)));
        OK(zz_checker_insert(checker, S(1)));
        OK(zz_checker_delete(checker, S(0)));
        zz_result *result = result_of(engine);
        const zz_status due = vertex == 0 ? ZZ_OK : ZZ_ERR_CHECK_FAILED;
        ASSERT(zz_checker_add_result(checker, result) == due && zz_checker_run(checker, 0) == due);
        zz_result_free(result);
        zz_checker_free(checker);
    }
    zz_checker *checker;
    zz_cycle piece = {.first = 1, .last = 1, .size = 1, .cells = (uint64_t[]){8}, .coefficients = (uint32_t[]){1}};
    OK(zz_checker_new(5, &checker));
    OK(zz_checker_insert_cell(checker, 8, 0, NULL, NULL, 0));
    OK(zz_checker_delete_cell(checker, 8));
    OK(zz_checker_add_bar(checker, ZZ_MODULE_HOMOLOGY, 0, 1, 1));
    OK(zz_checker_add_piece(checker, &piece));
    OK(zz_checker_run(checker, 0));
    zz_checker_free(checker);
}

int main(void) {
    refusals(ZZ_ALGORITHM_BATCH);
    refusals(ZZ_ALGORITHM_WIRED);
    nulls_and_options();
    reading();
    checking();
    return 0;
}
