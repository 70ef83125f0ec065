/* The work of `zz bench` with one C call for each step and each cycle. Reads lines of `i` or `d` and
 * vertices from a file, and prints the terms and the seconds. With --threaded after the file, the
 * process first starts a thread, which makes each call's lock dearer. */
#define _POSIX_C_SOURCE 200809L
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zz.h>

#include "clock.h"

/* For each step: twice its number of vertices, plus 1 if it inserts, and then the vertices. */
static uint32_t *words;
static size_t length, room;

static void fail(const char *cause) {
    fprintf(stderr, "%s\n", cause);
    exit(1);
}

static void check(zz_status status) {
    if (status != ZZ_OK) fail(zz_last_error());
}

static void push(uint32_t word) {
    if (length == room && !(words = realloc(words, (room = 2 * room + 64) * sizeof *words))) fail("out of memory");
    words[length++] = word;
}

static void read_steps(FILE *file) {
    char *line = NULL, *end;
    for (size_t size = 0; getline(&line, &size, file) > 0;) {
        if (*line != 'i' && *line != 'd') fail("a line does not begin with i or d");
        const size_t head = length;
        push(*line == 'i');
        for (const char *at = line + 1;; at = end, words[head] += 2) {
            const unsigned long vertex = strtoul(at, &end, 10);
            if (end == at) break;
            push((uint32_t)vertex);
        }
    }
    free(line);
}

static void make_steps(zz_engine *engine) {
    for (const uint32_t *at = words, *end = words + length; at < end; at += 1 + *at / 2)
        check(*at % 2 ? zz_insert(engine, at + 1, *at / 2) : zz_delete(engine, at + 1, *at / 2));
}

static size_t count_terms(const zz_result *result) {
    size_t terms = 0;
    zz_rep *rep = NULL;
    for (size_t bar = 0, bars = zz_bar_count(result); bar < bars; bar++) {
        zz_cycle cycle;
        zz_status status;
        check(rep ? zz_rep_seek(rep, bar) : zz_rep_compact(result, bar, &rep));
        while ((status = zz_rep_next(rep, &cycle)) == ZZ_OK) terms += cycle.size;
        if (status != ZZ_DONE) check(status);
    }
    zz_rep_free(rep);
    return terms;
}

static void *do_nothing(void *nothing) { return nothing; }

int main(int count, char **arguments) {
    const int is_threaded = count == 3 && strcmp(arguments[2], "--threaded") == 0;
    FILE *file = count == 2 + is_threaded ? fopen(arguments[1], "r") : NULL;
    if (!file) fail("give a file of steps that can be read, and then --threaded or nothing");
    read_steps(file);
    fclose(file);
    pthread_t thread;
    if (is_threaded && (pthread_create(&thread, NULL, do_nothing, NULL) || pthread_join(thread, NULL)))
        fail("cannot start a thread");

    zz_engine *engine;
    zz_result *result;
    check(zz_new(NULL, &engine));
    const double start = now();
    make_steps(engine);
    check(zz_finish(engine, &result));
    const size_t terms = count_terms(result);
    printf("{\"terms\":%zu,\"seconds\":%f}\n", terms, now() - start);
    zz_result_free(result);
    zz_free(engine);
    free(words);
    return 0;
}
