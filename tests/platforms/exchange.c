/* `exchange save FILE` computes a result and saves it, and `exchange open FILE` reads one.
 * Both print all that the result holds, so the two outputs must be equal, whichever platforms they come from. */
#include <inttypes.h>

#include "../c/test.h"

enum { FRAMES = 6, POINTS = 150 };

/* Tight cycles over Z3 of points that drift, with names and times: every part of the format but images. */
static zz_result *computed(void) {
    static double coordinates[FRAMES * POINTS * 2];
    static char names[POINTS][16];
    const char *labels[POINTS];
    const double times[FRAMES] = {0.1, 0.2, 1.5, 2, 1e3, 1e9};
    uint32_t random = 1;
    for (size_t k = 0; k < COUNT(coordinates); k++) {
        random = random * 1664525 + 1013904223;
        const double unit = (random >> 8) / 16777216.0;
        coordinates[k] = k < 2 * POINTS ? 10 * unit : coordinates[k - 2 * POINTS] + (unit - 0.5) / 2;
    }
    for (int k = 0; k < POINTS; k++) {
        snprintf(names[k], sizeof names[k], "Zo\u00eb %d", k);
        labels[k] = names[k];
    }
    zz_options *options;
    zz_engine *engine;
    OK(zz_options_new(&options));
    OK(zz_options_set_field(options, 3));
    OK(zz_options_set_max_dim(options, 1));
    OK(zz_options_set_tight(options, 1));
    OK(zz_new(options, &engine));
    zz_options_free(options);
    OK(zz_set_labels(engine, labels, POINTS));
    OK(moving_rips(engine, coordinates, FRAMES, POINTS, 2, times, "radius=1.3"));
    return result_of(engine);
}

/* C libraries print doubles differently, so their bits are printed. */
static void print_bits(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    printf(" %" PRIx64, bits);
}

static void print_bar(const zz_result *result, size_t number) {
    zz_bar bar;
    zz_rep *rep;
    zz_cycle cycle;
    zz_array corners;
    OK(zz_bar_get(result, number, &bar));
    printf("\nH%u [%" PRIu64 ", %" PRIu64 "]", (unsigned)bar.dim, bar.birth, bar.death);
    print_bits(bar.birth_time);
    print_bits(bar.death_time);
    OK(zz_rep_iter(result, number, &rep));
    while (zz_rep_next(rep, &cycle) == ZZ_OK) {
        printf("\n  from %" PRIu64 ":", cycle.first);
        for (size_t k = 0; k < cycle.size * (bar.dim + 1); k++) printf(" %s", zz_label(result, cycle.vertices[k]));
        for (size_t k = 0; k < cycle.size; k++) printf(" %u", (unsigned)cycle.coefficients[k]);
    }
    zz_rep_free(rep);
    OK(zz_geometry_at(result, number, bar.birth, &corners));
    for (size_t k = 0; k < corners.shape[0] * corners.shape[1] * corners.shape[2]; k++) print_bits(corners.values[k]);
    zz_array_free(&corners);
}

int main(int argc, char **argv) {
    static uint8_t saved[1 << 20];
    ASSERT(argc == 3);
    const int saves = strcmp(argv[1], "save") == 0;
    FILE *file = fopen(argv[2], saves ? "wb" : "rb");
    zz_result *result;
    ASSERT(file);
    if (saves) {
        uint8_t *bytes;
        size_t size;
        result = computed();
        OK(zz_result_to_bytes(result, &bytes, &size));
        ASSERT(fwrite(bytes, 1, size, file) == size);
        zz_bytes_free(bytes);
    } else {
        OK(zz_result_from_bytes(saved, fread(saved, 1, sizeof saved, file), &result));
    }
    ASSERT(fclose(file) == 0 && zz_bar_count(result) > 20);
    for (size_t number = 0; number < zz_bar_count(result); number++) print_bar(result, number);
    zz_result_free(result);
    return 0;
}
