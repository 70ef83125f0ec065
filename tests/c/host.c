/* Callbacks, the memory cap, threads and fork. */
#define _POSIX_C_SOURCE 200809L
#include <pthread.h>
#include <sched.h>
#include <time.h>
#ifndef _WIN32
#include <sys/wait.h>
#include <unistd.h>
#endif

#include "test.h"

typedef struct {
    zz_engine *engine;
    zz_result *last;
    int calls, frees_engine;
} Listener;

static void on_bar(void *user, const zz_result *bar) {
    Listener *listener = user;
    zz_result *result;
    listener->calls++;
    zz_result_free(listener->last);
    OK(zz_result_clone(bar, &listener->last));
    FAILS(zz_insert(listener->engine, S(99)), ZZ_ERR_BUSY, "another call");
    FAILS(zz_finish(listener->engine, &result), ZZ_ERR_BUSY, "another call");
    if (listener->frees_engine) zz_free(listener->engine);
}

static void streaming(int frees_engine) {
    Listener listener = {engine_with(ZZ_ALGORITHM_AUTO, 2, 0), NULL, 0, frees_engine};
    zz_result *living;
    size_t betti;
    FAILS(zz_on_bar(listener.engine, NULL, NULL, 0), ZZ_ERR_NULL, "`callback`");
    OK(zz_on_bar(listener.engine, on_bar, &listener, 0));
    OK(triangle(listener.engine, 0, 6));
    if (frees_engine) {
        ASSERT(listener.calls == 1 && has_diagram(listener.last, "0 2 4;"));
        return;
    }
    OK(zz_betti(listener.engine, 1, &betti));
    OK(zz_living(listener.engine, &living));
    ASSERT(listener.calls == 2 && betti == 1 && has_diagram(living, "0 1 inf;1 6 inf;"));
    OK(triangle(listener.engine, 6, 10));
    ASSERT(has_diagram(result_of(listener.engine), "") && listener.calls == 6 && zz_bar_count(listener.last) == 1);
    zz_result_free(listener.last);
}

static void *expect_busy(void *engine) {
    FAILS(zz_insert(engine, S(99)), ZZ_ERR_BUSY, "another call");
    return NULL;
}

static void start_a_thread(void *user, const zz_result *bar) {
    Listener *listener = user;
    pthread_t thread;
    listener->calls += (int)zz_bar_count(bar);
    ASSERT(pthread_create(&thread, NULL, expect_busy, listener->engine) == 0 && pthread_join(thread, NULL) == 0);
}

/* An engine is locked in a cheaper way until the process has a second thread, which here comes within a call. */
static void the_first_thread_finds_the_engine_busy(void) {
    Listener listener = {engine_with(ZZ_ALGORITHM_AUTO, 2, 0), NULL, 0, 0};
    OK(zz_on_bar(listener.engine, start_a_thread, &listener, 1));
    OK(zz_insert_with_faces(listener.engine, S(0, 1)));
    ASSERT(listener.calls == 1 && has_diagram(result_of(listener.engine), "0 1 inf;0 2 3;"));
}

enum { VERTICES_EACH = 20000 };

typedef struct {
    zz_engine *engine;
    uint32_t first;
} Racer;

static void *insert_vertices(void *user) {
    const Racer *racer = user;
    for (uint32_t vertex = racer->first; vertex < racer->first + VERTICES_EACH; vertex++) {
        zz_status status;
        while ((status = zz_insert(racer->engine, &vertex, 1)) == ZZ_ERR_BUSY) sched_yield();
        OK(status);
    }
    return NULL;
}

static void threads_that_race_for_an_engine_lose_no_step(void) {
    zz_engine *engine = engine_with(ZZ_ALGORITHM_AUTO, 2, 0);
    Racer racers[] = {{engine, 0}, {engine, VERTICES_EACH}};
    pthread_t thread;
    ASSERT(pthread_create(&thread, NULL, insert_vertices, &racers[0]) == 0);
    insert_vertices(&racers[1]);
    ASSERT(pthread_join(thread, NULL) == 0);
    zz_result *result = result_of(engine);
    ASSERT(zz_bar_count(result) == 2 * VERTICES_EACH);
    zz_result_free(result);
}

static void stop(void *user, const zz_result *bar) {
    Listener *listener = user;
    listener->calls += (int)zz_bar_count(bar);
    OK(zz_stop(listener->engine));
}

static void stopping(void) {
    Listener listener = {engine_with(ZZ_ALGORITHM_AUTO, 2, 0), NULL, 0, 0};
    const uint8_t ops[] = {ZZ_OP_INSERT_WITH_FACES, ZZ_OP_INSERT_WITH_FACES};
    const uint32_t sizes[] = {2, 2}, vertices[] = {0, 1, 1, 2};
    zz_result *result;
    size_t done;
    OK(zz_on_bar(listener.engine, stop, &listener, 1));
    OK(zz_stop(listener.engine));
    FAILS(zz_apply(listener.engine, ops, sizes, 2, vertices, 4, NULL, &done), ZZ_ERR_CANCELLED, "step 3");
    ASSERT(done == 1 && listener.calls == 1);
    /* A stop at the last step leaves nothing undone, and does not reach into the next call. */
    OK(zz_apply(listener.engine, ops + 1, sizes + 1, 1, vertices + 2, 2, NULL, &done));
    OK(zz_insert(listener.engine, S(3)));
    for (int alive = 0; alive < 2; alive++) FAILS(zz_finish(listener.engine, &result), ZZ_ERR_CANCELLED, "cancelled");
    ASSERT(has_diagram(result_of(listener.engine), "0 1 inf;0 2 3;0 4 5;0 6 inf;") && listener.calls == 4);
}

/* It takes long enough for a report of progress to be due. */
static void stop_slowly(void *user, const zz_result *bar) {
    for (const clock_t start = clock(); clock() - start < CLOCKS_PER_SEC / 25;) continue;
    stop(user, bar);
}

static int32_t expect_no_stop_yet(void *user, uint32_t stage, uint64_t done, uint64_t total) {
    (void)stage, (void)done, (void)total;
    ASSERT(((Listener *)user)->calls == 0);
    return 0;
}

/* Two points meet in the second frame, whose last step closes a bar. Then the third frame's graph is sought. */
static void no_report_follows_a_stop(void) {
    enum { POINTS = 1300, AXES = 8 };
    static double line[3 * POINTS][AXES];
    Listener listener = {engine_with(ZZ_ALGORITHM_AUTO, 2, 0), NULL, 0, 0};
    for (int k = 0; k < 3 * POINTS; k++) line[k][0] = k > 0 && k % POINTS == 0 ? 1.5 : 2.0 * (k % POINTS);
    OK(zz_on_bar(listener.engine, stop_slowly, &listener, 1));
    OK(zz_on_progress(listener.engine, expect_no_stop_yet, &listener));
    FAILS(moving_rips(listener.engine, *line, 3, POINTS, AXES, NULL, "radius=1 join=intersection"),
          ZZ_ERR_CANCELLED, "cancelled");
    ASSERT(listener.calls == 1);
    zz_free(listener.engine);
}

/* The copy of the faces of a cell counts against the cap. */
static void capping_faces(void) {
    enum { FACES = 1 << 17 };
    static uint64_t faces[FACES];
    const uint8_t ops[] = {ZZ_OP_INSERT, ZZ_OP_INSERT};
    const uint64_t ids[] = {0, 1};
    const uint32_t dims[] = {0, 1}, sizes[] = {0, FACES};
    zz_engine *engine = engine_with(ZZ_ALGORITHM_BATCH, 2, 3 * FACES * sizeof *faces / 2);
    size_t done;
    FAILS(zz_apply_cells(engine, ops, ids, dims, sizes, 2, faces, NULL, FACES, NULL, &done), ZZ_ERR_MEMORY_CAP, "step 1");
    FAILS(zz_insert_cell(engine, 1, 1, faces, NULL, FACES), ZZ_ERR_MEMORY_CAP, "step 1");
    ASSERT(done == 1 && has_diagram(result_of(engine), "0 1 inf;"));
}

static int32_t cancel(void *user, uint32_t stage, uint64_t done, uint64_t total) {
    ASSERT(total == 0 || done <= total);
    return stage == *(uint32_t *)user;
}

static void cancelling(void) {
    zz_engine *engine = engine_with(ZZ_ALGORITHM_BATCH, 2, 0);
    zz_result *result;
    uint32_t stage = ZZ_STAGE_STEPS;
    uint64_t steps;
    OK(zz_on_progress(engine, cancel, &stage));
    FAILS(strip(engine, 3000), ZZ_ERR_CANCELLED, "cancelled");
    OK(zz_step_count(engine, &steps));
    ASSERT(steps == 0);
    stage = ZZ_STAGE_FINISH;
    OK(strip(engine, 3000));
    OK(zz_on_progress(engine, cancel, &stage));
    FAILS(zz_finish(engine, &result), ZZ_ERR_CANCELLED, "cancelled");
    OK(zz_on_progress(engine, NULL, NULL));
    result = result_of(engine);
    ASSERT(zz_bar_count(result) == 6002);
    zz_result_free(result);
}

static void capping(uint32_t algorithm) {
    int failures = 0, successes = 0;
    for (uint64_t cap = 1; cap < 1 << 23; cap += cap / 2 + 1) {
        zz_engine *engine = engine_with(algorithm, 2, cap);
        zz_result *result = NULL;
        zz_status status = strip(engine, 1500);
        if (status == ZZ_OK) status = zz_finish(engine, &result);
        ASSERT(status == ZZ_OK ? zz_bar_count(result) == 3002 : status == ZZ_ERR_MEMORY_CAP && !result);
        ++*(status == ZZ_OK ? &successes : &failures);
        zz_result_free(result);
        zz_free(engine);
    }
    ASSERT(failures > 0 && successes > 0);
}

/* Large enough for zz_finish to start a thread. */
static zz_result *long_strip(void) {
    zz_engine *engine = engine_with(ZZ_ALGORITHM_BATCH, 2, 0);
    OK(strip(engine, 2000));
    zz_result *result = result_of(engine);
    ASSERT(zz_bar_count(result) == 4002);
    return result;
}

static void *compute_and_read(void *shared) {
    zz_result_free(long_strip());
    ASSERT(*zz_last_error() == '\0');
    for (size_t bar = 2002; bar < 4002; bar++) {
        zz_rep *rep;
        zz_cycle cycle;
        OK(zz_rep_iter(shared, bar, &rep));
        ASSERT(zz_rep_next(rep, &cycle) == ZZ_OK && cycle.size == 3 && cycle.vertices[0] == bar - 2002);
        zz_rep_free(rep);
    }
    FAILS(zz_insert(NULL, S(0)), ZZ_ERR_NULL, "`engine`");
    return NULL;
}

static void threads_and_fork(void) {
    zz_result *shared = long_strip();
    pthread_t threads[4];
    for (size_t k = 0; k < COUNT(threads); k++)
        ASSERT(pthread_create(&threads[k], NULL, compute_and_read, shared) == 0);
    for (size_t k = 0; k < COUNT(threads); k++) ASSERT(pthread_join(threads[k], NULL) == 0);
    zz_result_free(shared);

#ifndef _WIN32 /* Windows has no fork. */
    int status;
    const pid_t child = fork();
    zz_result_free(long_strip());
    if (child == 0) exit(0);
    ASSERT(child > 0 && waitpid(child, &status, 0) == child && status == 0);
#endif
}

/* Two frames of a grid of points with a gap, on threads: the ring around the gap has eight edges. */
static void tight_cycles_of_frames(int32_t shrink) {
    enum { SIDE = 48, POINTS = SIDE * SIDE };
    static double coordinates[2 * POINTS * 2];
    for (int k = 0; k < 2 * POINTS; k++) {
        const int x = k % SIDE, y = k % POINTS / SIDE, is_gap = x >= 20 && x < 22 && y >= 20 && y < 22;
        coordinates[2 * k] = is_gap ? -1 : x;
        coordinates[2 * k + 1] = y;
    }
    zz_options *options;
    zz_engine *engine;
    zz_rep *rep;
    zz_cycle cycle;
    OK(zz_options_new(&options));
    OK(zz_options_set_max_dim(options, 1));
    OK(zz_options_set_threads(options, 2));
    OK(zz_options_set_tight(options, 1));
    OK(zz_options_set_shrink(options, shrink));
    OK(zz_new(options, &engine));
    zz_options_free(options);
    OK(moving_rips(engine, coordinates, 2, POINTS, 2, NULL, "radius=1.5"));
    zz_result *result = result_of(engine);
    ASSERT(zz_bar_count(result) == 2);
    OK(zz_rep_at(result, 1, 1, &rep));
    ASSERT(zz_rep_next(rep, &cycle) == ZZ_OK && cycle.size == 8 && cycle.first == 0);
    zz_rep_free(rep);
    zz_result_free(result);
}

int main(void) {
    streaming(0);
    streaming(1);
    /* No test before this one may start a thread. */
    the_first_thread_finds_the_engine_busy();
    threads_that_race_for_an_engine_lose_no_step();
    stopping();
    no_report_follows_a_stop();
    capping_faces();
    cancelling();
    capping(ZZ_ALGORITHM_BATCH);
    capping(ZZ_ALGORITHM_WIRED);
    threads_and_fork();
    tight_cycles_of_frames(0);
    tight_cycles_of_frames(1);
    return 0;
}
