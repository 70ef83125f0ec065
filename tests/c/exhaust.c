/* Run under `ulimit -v`: every way of running out of memory is a status, and the host goes on. */
#include "test.h"

static void goes_on(zz_engine *engine, zz_status status) {
    FAILS(status, ZZ_ERR_OUT_OF_MEMORY, "memory");
    zz_free(engine);
    engine = engine_with(ZZ_ALGORITHM_AUTO, 2, 0);
    OK(triangle(engine, 0, 10));
    ASSERT(has_diagram(result_of(engine), TRIANGLE_DIAGRAM));
}

int main(void) {
    static double cloud[20000];
    for (uint32_t algorithm = ZZ_ALGORITHM_WIRED; algorithm <= ZZ_ALGORITHM_BATCH; algorithm++) {
        /* Longer and longer, so that memory runs out in zz_finish as well as in the steps. */
        for (uint32_t length = 20000, has_failed = 0; has_failed < 4; length += length / 4) {
            zz_engine *engine = engine_with(algorithm, 2, 0);
            zz_result *result = NULL;
            zz_status status = strip(engine, length);
            if (status == ZZ_OK) status = zz_finish(engine, &result);
            ASSERT(zz_bar_count(result) == (status == ZZ_OK ? 2 * length + 2 : 0));
            zz_result_free(result);
            has_failed += status != ZZ_OK;
            if (status == ZZ_OK)
                zz_free(engine);
            else
                goes_on(engine, status);
        }
        zz_engine *engine = engine_with(algorithm, 2, 0);
        goes_on(engine, moving_rips(engine, cloud, 1, COUNT(cloud), 1, NULL, "radius=1 top_dim=1"));
        engine = engine_with(algorithm, 2, 0);
        goes_on(engine, zz_insert_with_faces(engine, S(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18,
                                                       19, 20, 21, 22)));
    }
    return 0;
}
