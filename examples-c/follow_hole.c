/* Reads a filtration file and follows its longest-lived hole from birth to death.
 *
 *     follow_hole data/ring.zz
 *     follow_hole data/sensors.csv radius=1.5
 */
#include <inttypes.h>
#include <stdio.h>
#include <zz.h>

static void print_cycle(const zz_result *result, const zz_cycle *cycle) {
    printf("from %g until %g:", cycle->start_time, cycle->end_time);
    for (size_t k = 0; cycle->cells && k < cycle->size; k++) printf(" %" PRIu64, cycle->cells[k]);
    for (size_t k = 0; cycle->vertices && k < 2 * cycle->size; k++) {
        const char *name = zz_label(result, cycle->vertices[k]);
        putchar(k % 2 ? '-' : ' ');
        if (name)
            fputs(name, stdout);
        else
            printf("%" PRIu32, cycle->vertices[k]);
    }
    putchar('\n');
}

static zz_status follow(const zz_result *result) {
    size_t longest = 0;
    double length = 0;
    for (size_t number = 0; number < zz_bar_count(result); number++) {
        zz_bar bar;
        if (zz_bar_get(result, number, &bar) == ZZ_OK && bar.dim == 1 && (double)(bar.death - bar.birth + 1) > length) {
            longest = number;
            length = (double)(bar.death - bar.birth + 1);
        }
    }
    if (length == 0) {
        puts("There is no hole.");
        return ZZ_OK;
    }
    printf("The longest-lived hole is in %g complexes.\n", length);
    zz_rep *rep;
    zz_cycle cycle;
    zz_status status = zz_rep_iter(result, longest, &rep);
    while (status == ZZ_OK && (status = zz_rep_next(rep, &cycle)) == ZZ_OK) print_cycle(result, &cycle);
    zz_rep_free(rep);
    return status == ZZ_DONE ? ZZ_OK : status;
}

int main(int argc, char **argv) {
    if (argc < 2) {
        fputs("usage: follow_hole FILE [KEY=VALUE...]\n", stderr);
        return 2;
    }
    zz_options *options = NULL;
    zz_engine *engine = NULL;
    zz_result *result = NULL;
    zz_status status = zz_options_new(&options);
    if (status == ZZ_OK) status = zz_options_set_max_dim(options, 1);
    if (status == ZZ_OK) status = zz_new(options, &engine);
    if (status == ZZ_OK) status = zz_read_file(engine, argv[1], (const char *const *)argv + 2, (size_t)argc - 2);
    if (status == ZZ_OK) status = zz_finish(engine, &result);
    if (status == ZZ_OK) status = follow(result);
    if (status != ZZ_OK) fprintf(stderr, "%s\n", zz_last_error());
    zz_result_free(result);
    zz_free(engine);
    zz_options_free(options);
    return status != ZZ_OK;
}
