/* A triangle is drawn, filled, emptied and taken apart. Prints each bar with its cycles. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <zz.h>

static void check(zz_status status) {
    if (status != ZZ_OK) {
        fprintf(stderr, "%s\n", zz_last_error());
        exit(1);
    }
}

int main(void) {
    const struct {
        char op;
        size_t count;
        uint32_t vertices[3];
    } steps[] = {
        {'i', 1, {0}},    {'i', 1, {1}},       {'i', 1, {2}},       {'i', 2, {0, 1}}, {'i', 2, {0, 2}},
        {'i', 2, {1, 2}}, {'i', 3, {0, 1, 2}}, {'d', 3, {0, 1, 2}}, {'d', 2, {1, 2}}, {'d', 2, {0, 1}},
    };
    zz_engine *engine;
    zz_result *result;
    check(zz_new(NULL, &engine));
    for (size_t i = 0; i < sizeof steps / sizeof *steps; i++)
        check((steps[i].op == 'i' ? zz_insert : zz_delete)(engine, steps[i].vertices, steps[i].count));
    check(zz_finish(engine, &result));
    zz_free(engine);

    for (size_t number = 0; number < zz_bar_count(result); number++) {
        zz_bar bar;
        zz_rep *rep;
        zz_cycle cycle;
        zz_status status;
        check(zz_bar_get(result, number, &bar));
        printf("H%" PRIu32 " [%" PRIu64 ", %" PRIu64 "]\n", bar.dim, bar.birth, bar.death);
        check(zz_rep_iter(result, number, &rep));
        while ((status = zz_rep_next(rep, &cycle)) != ZZ_DONE) {
            check(status);
            printf("  %" PRIu64 "..%" PRIu64 ":", cycle.first, cycle.last);
            for (size_t k = 0; k < cycle.size * (bar.dim + 1); k++)
                printf("%c%" PRIu32, k % (bar.dim + 1) ? '-' : ' ', cycle.vertices[k]);
            printf("\n");
        }
        zz_rep_free(rep);
    }
    zz_result_free(result);
    return 0;
}
