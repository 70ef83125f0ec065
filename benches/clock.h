/* The clock of the C benchmarks. Define _POSIX_C_SOURCE before any header. */
#ifndef ZZ_BENCHES_CLOCK_H
#define ZZ_BENCHES_CLOCK_H
#include <time.h>

static inline double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

#endif
