/* The life of an engine, its callbacks and Ctrl-C. */
#include <setjmp.h>

#include "glue.h"

/* What the external pointer of an engine protects. */
enum { STATE, TOKEN, HAS_JUMPED, ROWS_DONE, SLOTS };

static SEXP slot(SEXP engine, int which) { return VECTOR_ELT(R_ExternalPtrProtected(engine), which); }

zz_engine *engine_of(SEXP engine) {
    const int is_ours = TYPEOF(engine) == EXTPTRSXP && R_ExternalPtrTag(engine) == Rf_install("zz_engine");
    if (!is_ours || !R_ExternalPtrAddr(engine)) Rf_error("this is not an open zz engine");
    return R_ExternalPtrAddr(engine);
}

static void stop_here(void *target, Rboolean is_jumping) {
    if (is_jumping) longjmp(*(jmp_buf *)target, 1);
}

/* Runs R code for a callback. A jump out of it, for an error or an interrupt, ends here, and
 * `worked` takes it up again. Returns whether the work must stop. A second callback would overwrite
 * the token, but the library makes none once it has been stopped. */
static int attempt(SEXP engine, SEXP (*code)(void *), void *data) {
    int *const has_jumped = LOGICAL(slot(engine, HAS_JUMPED));
    jmp_buf target;
    if (setjmp(target)) return *has_jumped = 1;
    return R_UnwindProtect(code, data, stop_here, &target, slot(engine, TOKEN)) != R_NilValue;
}

SEXP worked(SEXP engine, zz_status status) {
    int *const has_jumped = LOGICAL(slot(engine, HAS_JUMPED));
    if (*has_jumped) {
        *has_jumped = 0;
        R_ContinueUnwind(slot(engine, TOKEN));
    }
    check(status);
    return R_NilValue;
}

typedef struct {
    SEXP engine;
    const zz_result *bar;
    double progress[3];
} Event;

static SEXP tell_of_bar(void *data) {
    const Event *event = data;
    SEXP box = PROTECT(box_new());
    zz_result *copy;
    check(zz_result_clone(event->bar, &copy));
    box_fill(box, copy);
    call_in_package("tell_of_bar", slot(event->engine, STATE), box);
    UNPROTECT(1);
    return R_NilValue;
}

static SEXP tell_of_progress(void *data) {
    const Event *event = data;
    SEXP numbers = PROTECT(Rf_allocVector(REALSXP, 3));
    for (int k = 0; k < 3; k++) REAL(numbers)[k] = event->progress[k];
    SEXP cancels = call_in_package("tell_of_progress", slot(event->engine, STATE), numbers);
    UNPROTECT(1);
    return cancels;
}

static void on_bar(void *engine, const zz_result *bar) {
    if (attempt(engine, tell_of_bar, &(Event){engine, bar, {0}})) zz_stop(R_ExternalPtrAddr(engine));
}

static int32_t on_progress(void *engine, uint32_t stage, uint64_t done, uint64_t total) {
    return attempt(engine, tell_of_progress, &(Event){engine, NULL, {stage, (double)done, (double)total}});
}

static void finalize(SEXP engine) {
    zz_engine *handle = R_ExternalPtrAddr(engine);
    R_ClearExternalPtr(engine);
    zz_free(handle);
}

SEXP r_close(SEXP engine) {
    if (TYPEOF(engine) == EXTPTRSXP && R_ExternalPtrTag(engine) == Rf_install("zz_engine")) finalize(engine);
    return R_NilValue;
}

SEXP r_new(SEXP texts, SEXP has_on_bar, SEXP keeps_bars, SEXP state) {
    SEXP options = PROTECT(options_of(texts));
    SEXP slots = PROTECT(Rf_allocVector(VECSXP, SLOTS));
    SET_VECTOR_ELT(slots, STATE, state);
    SET_VECTOR_ELT(slots, TOKEN, R_MakeUnwindCont());
    LOGICAL(SET_VECTOR_ELT(slots, HAS_JUMPED, Rf_allocVector(LGLSXP, 1)))[0] = 0;
    SET_VECTOR_ELT(slots, ROWS_DONE, Rf_allocVector(RAWSXP, sizeof(size_t)));
    SEXP engine = PROTECT(R_MakeExternalPtr(NULL, Rf_install("zz_engine"), slots));
    R_RegisterCFinalizerEx(engine, finalize, TRUE);
    *(size_t *)RAW(slot(engine, ROWS_DONE)) = 0;

    zz_engine *handle;
    zz_status status = zz_new(R_ExternalPtrAddr(options), &handle);
    R_SetExternalPtrAddr(engine, handle);
    if (!status) status = zz_on_progress(handle, on_progress, engine);
    if (!status && Rf_asLogical(has_on_bar)) status = zz_on_bar(handle, on_bar, engine, Rf_asLogical(keeps_bars));
    check(status);
    UNPROTECT(3);
    return engine;
}

SEXP r_steps(SEXP engine) {
    uint64_t steps;
    check(zz_step_count(engine_of(engine), &steps));
    return Rf_ScalarReal((double)steps);
}

size_t *rows_done(SEXP engine) { return engine_of(engine), (size_t *)RAW(slot(engine, ROWS_DONE)); }

/* With `resets`, the count is then 0. */
SEXP r_rows_done(SEXP engine, SEXP resets) {
    if (Rf_asLogical(resets)) *rows_done(engine) = 0;
    return Rf_ScalarReal((double)*rows_done(engine));
}

SEXP r_is_positional(SEXP engine) {
    int32_t is_positional;
    check(zz_is_positional(engine_of(engine), &is_positional));
    return Rf_ScalarLogical(is_positional);
}

SEXP r_check_interrupt(void) { return R_CheckUserInterrupt(), R_NilValue; }

SEXP r_betti(SEXP engine, SEXP dim) {
    size_t betti;
    worked(engine, zz_betti(engine_of(engine), one_u32(dim, "dim"), &betti));
    return Rf_ScalarReal((double)betti);
}

SEXP r_result(SEXP engine, SEXP finishes) {
    SEXP box = PROTECT(box_new());
    zz_result *result;
    const zz_status status = (Rf_asLogical(finishes) ? zz_finish : zz_living)(engine_of(engine), &result);
    box_fill(box, result);
    worked(engine, status);
    UNPROTECT(1);
    return box;
}
