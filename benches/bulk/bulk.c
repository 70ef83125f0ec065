/* A million steps through the bulk call and zz_finish: each new vertex fans out to the two before
 * it, and the fan of 5,000 vertices ago is deleted. Prints the seconds and the number of bars. The
 * programs beside this one do the same, from their language's usual integers. */
#define _POSIX_C_SOURCE 200809L
#include <stdio.h>
#include <zz.h>

#include "../clock.h"

enum { FANS = 127500, LAG = 5000 };

static uint8_t ops[8 * FANS + 3] = {1, 1, 1};
static uint32_t sizes[8 * FANS + 3] = {1, 1, 2}, vertices[16 * FANS + 4] = {0, 1, 0, 1};

int main(void) {
    const uint32_t fan_sizes[] = {1, 2, 2, 3, 3, 2, 2, 1}, offsets[] = {2, 0, 2, 1, 2, 0, 1, 2, 0, 1, 2, 0, 2, 0, 1, 0};
    size_t count = 3, length = 4;
    for (uint32_t v = 0; v < FANS; v++) {
        for (int k = 0; k < (v < LAG ? 4 : 8); k++) ops[count] = k < 4, sizes[count++] = fan_sizes[k];
        for (int k = 0; k < (v < LAG ? 8 : 16); k++) vertices[length++] = v + offsets[k] - (k < 8 ? 0 : LAG);
    }
    zz_engine *engine;
    zz_result *result;
    const double start = now();
    if (zz_new(NULL, &engine) || zz_apply(engine, ops, sizes, count, vertices, length, NULL, NULL) ||
        zz_finish(engine, &result))
        return puts(zz_last_error()), 1;
    printf("%f %zu\n", now() - start, zz_bar_count(result));
    zz_result_free(result);
    zz_free(engine);
    return 0;
}
