/* Assertions that are never compiled out, and the inputs that the C tests share. */
#ifndef TEST_H
#define TEST_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zz.h>

#define ASSERT(holds)                                                                                     \
    do {                                                                                                  \
        if (!(holds)) {                                                                                   \
            fprintf(stderr, "%s:%d: %s (last error: %s)\n", __FILE__, __LINE__, #holds, zz_last_error()); \
            exit(1);                                                                                      \
        }                                                                                                 \
    } while (0)
#define OK(call) ASSERT((call) == ZZ_OK)
#define FAILS(call, status, words) ASSERT((call) == (status) && strstr(zz_last_error(), words))
#define COUNT(array) (sizeof(array) / sizeof *(array))
/* The arguments `vertices, count` of a simplex. */
#define S(...) (const uint32_t[]){__VA_ARGS__}, COUNT(((const uint32_t[]){__VA_ARGS__}))

static inline zz_engine *engine_with(uint32_t algorithm, uint32_t field, uint64_t cap) {
    zz_options *options;
    zz_engine *engine;
    OK(zz_options_new(&options));
    OK(zz_options_set_algorithm(options, algorithm));
    OK(zz_options_set_field(options, field));
    OK(zz_options_set_memory_cap(options, cap));
    OK(zz_options_set_threads(options, 2));
    OK(zz_new(options, &engine));
    zz_options_free(options);
    return engine;
}

/* Settings from a text such as "radius=1 top_dim=3". The caller frees them. */
static inline zz_settings *settings_of(const char *text) {
    zz_settings *settings;
    char name[32], value[32];
    OK(zz_settings_new(&settings));
    for (int length; sscanf(text, " %31[^=]=%31s%n", name, value, &length) == 2; text += length)
        OK(zz_settings_set(settings, name, value));
    return settings;
}

/* The Rips complexes of up to eight frames that all have the same points. */
static inline zz_status moving_rips(zz_engine *engine, const double *coordinates, size_t frames, size_t points,
                                    size_t axes, const double *times, const char *text) {
    const size_t sizes[] = {points, points, points, points, points, points, points, points};
    zz_settings *settings = settings_of(text);
    ASSERT(frames <= COUNT(sizes));
    OK(zz_settings_set(settings, "moving", "yes"));
    zz_status status = zz_build_rips(engine, coordinates, sizes, frames, axes, NULL, times, settings);
    zz_settings_free(settings);
    return status;
}

/* Finishes and frees an engine. */
static inline zz_result *result_of(zz_engine *engine) {
    zz_result *result;
    OK(zz_finish(engine, &result));
    zz_free(engine);
    return result;
}

/* Steps `from` to `to` of: a triangle is drawn, filled, emptied and taken apart. */
static inline zz_status triangle(zz_engine *engine, size_t from, size_t to) {
    static const uint8_t ops[] = {1, 1, 1, 1, 1, 1, 1, 0, 0, 0};
    static const uint32_t sizes[] = {1, 1, 1, 2, 2, 2, 3, 3, 2, 2};
    static const uint32_t vertices[] = {0, 1, 2, 0, 1, 0, 2, 1, 2, 0, 1, 2, 0, 1, 2, 1, 2, 0, 1};
    static const size_t starts[] = {0, 1, 2, 3, 5, 7, 9, 12, 15, 17, 19};
    return zz_apply(engine, ops + from, sizes + from, to - from, vertices + starts[from], starts[to] - starts[from],
                    NULL, NULL);
}

/* A strip of triangles, which has 2 * length + 2 bars. */
static inline zz_status strip(zz_engine *engine, uint32_t length) {
    zz_status status = zz_insert_with_faces(engine, S(0, 1));
    for (uint32_t v = 0; v < length && status == ZZ_OK; v++) status = zz_insert_with_faces(engine, S(v, v + 1, v + 2));
    return status;
}

/* Compares the bars, as "dim birth death;" in times, and frees the result. */
static inline int has_diagram(zz_result *result, const char *expected) {
    char text[512] = "";
    for (size_t k = 0; k < zz_bar_count(result) && k < 16; k++) {
        zz_bar bar;
        OK(zz_bar_get(result, k, &bar));
        snprintf(text + strlen(text), 32, "%u %g %g;", (unsigned)bar.dim, bar.birth_time, bar.death_time);
    }
    zz_result_free(result);
    if (strcmp(text, expected) != 0) fprintf(stderr, "the diagram is %s\n", text);
    return strcmp(text, expected) == 0;
}

#define TRIANGLE_DIAGRAM "0 1 inf;0 2 4;0 3 5;0 10 inf;1 6 7;1 8 9;"

#endif
