/* Results, bars and cycles. A result travels in a box: an empty raw vector that holds its handle,
 * and that R saves and restores as the result's bytes. */
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "glue.h"

/* This header needs the types of those above. */
#include <R_ext/Altrep.h>

static R_altrep_class_t box_class;

static void free_result(SEXP owner) { zz_result_free(R_ExternalPtrAddr(owner)); }
static void free_rep(SEXP owner) { zz_rep_free(R_ExternalPtrAddr(owner)), R_ClearExternalPtr(owner); }
static void free_bytes(SEXP owner) { zz_bytes_free(R_ExternalPtrAddr(owner)), R_ClearExternalPtr(owner); }

/* Made before the handle that it will own, so that no R error can leak that. */
static SEXP new_owner(R_CFinalizer_t finalizer) {
    SEXP owner = PROTECT(R_MakeExternalPtr(NULL, R_NilValue, R_NilValue));
    R_RegisterCFinalizerEx(owner, finalizer, TRUE);
    UNPROTECT(1);
    return owner;
}

SEXP box_new(void) {
    SEXP box = R_new_altrep(box_class, PROTECT(new_owner(free_result)), R_NilValue);
    UNPROTECT(1);
    return box;
}

void box_fill(SEXP box, zz_result *result) { R_SetExternalPtrAddr(R_altrep_data1(box), result); }

const zz_result *result_of(SEXP box) {
    if (!R_altrep_inherits(box, box_class)) Rf_error("these bars have lost their representatives");
    return R_ExternalPtrAddr(R_altrep_data1(box));
}

static R_xlen_t box_length(SEXP box) { return (void)box, 0; }
static void *box_data(SEXP box, Rboolean is_written) { return (void)box, (void)is_written, &box_class; }
static SEXP box_duplicate(SEXP box, Rboolean is_deep) {
    return (void)is_deep, R_new_altrep(box_class, R_altrep_data1(box), R_NilValue);
}

/* R writes an environment once however often it meets it. So all the boxes of a result are saved as
 * one environment, which holds a marked box, and only that is saved as bytes. */
static SEXP shared_state(SEXP box) {
    SEXP owner = R_altrep_data1(box);
    if (Rf_isNull(R_ExternalPtrProtected(owner))) {
        SEXP marked = PROTECT(R_new_altrep(box_class, owner, R_EmptyEnv));
        R_SetExternalPtrProtected(owner, call_in_package("enclose", marked, R_NilValue));
        UNPROTECT(1);
    }
    return R_ExternalPtrProtected(owner);
}

static SEXP box_save(SEXP box) {
    if (Rf_isNull(R_altrep_data2(box))) return shared_state(box);
    SEXP owner = PROTECT(new_owner(free_bytes));
    uint8_t *bytes;
    size_t size;
    check(zz_result_to_bytes(result_of(box), &bytes, &size));
    R_SetExternalPtrAddr(owner, bytes);
    SEXP raw = Rf_allocVector(RAWSXP, (R_xlen_t)size);
    memcpy(RAW(raw), bytes, size);
    free_bytes(owner);
    UNPROTECT(1);
    return raw;
}

static SEXP box_restore(SEXP class, SEXP raw) {
    if (Rf_isEnvironment(raw)) {
        SEXP marked = Rf_eval(Rf_install("box"), raw);
        return result_of(marked), box_duplicate(marked, FALSE);
    }
    SEXP box = PROTECT(box_new());
    zz_result *result;
    (void)class;
    check(zz_result_from_bytes(RAW(raw), count_of(raw), &result));
    box_fill(box, result);
    UNPROTECT(1);
    return box;
}

void register_box_class(DllInfo *dll) {
    box_class = R_make_altraw_class("zz_result", "zz", dll);
    R_set_altrep_Length_method(box_class, box_length);
    R_set_altvec_Dataptr_method(box_class, box_data);
    R_set_altrep_Duplicate_method(box_class, box_duplicate);
    R_set_altrep_Serialized_state_method(box_class, box_save);
    R_set_altrep_Unserialize_method(box_class, box_restore);
}

static SEXP column(SEXP list, int at, SEXPTYPE type, size_t count) {
    return SET_VECTOR_ELT(list, at, Rf_allocVector(type, (R_xlen_t)count));
}

/* All bars, or only the one with this number. */
SEXP r_bars(SEXP box, SEXP only) {
    const zz_result *result = result_of(box);
    const size_t first = Rf_isNull(only) ? 0 : (size_t)one_u64(only, "bar");
    const size_t count = Rf_isNull(only) ? zz_bar_count(result) : 1;
    const char *names[] = {
        "dimension",         "birth",    "death", "birth_time", "death_time", "alive", "born_by_insertion",
        "died_by_insertion", "boundary", ""};
    SEXP list = PROTECT(Rf_mkNamed(VECSXP, names));
    int *dims = INTEGER(column(list, 0, INTSXP, count)), *flags[4];
    double *ends[4];
    for (int k = 0; k < 4; k++) {
        ends[k] = REAL(column(list, 1 + k, REALSXP, count));
        flags[k] = LOGICAL(column(list, 5 + k, LGLSXP, count));
    }
    zz_bar bars[256];
    for (size_t k = 0; k < count; k++) {
        if (k % 256 == 0) check(zz_bars_get(result, first + k, count - k < 256 ? count - k : 256, bars));
        const zz_bar bar = bars[k % 256];
        dims[k] = (int)bar.dim;
        ends[0][k] = (double)bar.birth, ends[1][k] = (double)bar.death, ends[2][k] = bar.birth_time,
        ends[3][k] = bar.death_time;
        flags[0][k] = bar.alive, flags[1][k] = bar.born_by_insertion, flags[2][k] = bar.died_by_insertion,
        flags[3][k] = bar.module;
    }
    UNPROTECT(1);
    return list;
}

SEXP r_facts(SEXP box) {
    const zz_result *result = result_of(box);
    const char *names[] = {"field", "has_times", "is_sequence", "shift", "fingerprint", ""};
    SEXP list = PROTECT(Rf_mkNamed(VECSXP, names));
    SET_VECTOR_ELT(list, 0, Rf_ScalarInteger((int)zz_result_field(result)));
    SET_VECTOR_ELT(list, 1, Rf_ScalarLogical((zz_result_flags(result) & ZZ_HAS_TIMES) != 0));
    SET_VECTOR_ELT(list, 2, Rf_ScalarLogical((zz_result_flags(result) & ZZ_IS_SEQUENCE) != 0));
    SET_VECTOR_ELT(list, 3, Rf_ScalarReal(zz_result_is_positional(result)));
    char fingerprint[24];
    const uint64_t hash = zz_result_fingerprint(result);
    snprintf(fingerprint, sizeof fingerprint, "zz%08x%08x", (unsigned)(hash >> 32), (unsigned)hash);
    SET_VECTOR_ELT(list, 4, Rf_mkString(fingerprint));
    UNPROTECT(1);
    return list;
}

SEXP r_has_dates(SEXP box) { return Rf_ScalarLogical(zz_result_has_dates(result_of(box))); }

SEXP r_has_simplices(SEXP box) {
    const uint32_t flags = zz_result_flags(result_of(box));
    return Rf_ScalarLogical(flags & ZZ_HAS_REPRESENTATIVES && !(flags & ZZ_HAS_CELLS));
}

SEXP r_dimensions(SEXP box) { return Rf_ScalarReal(zz_result_dimensions(result_of(box))); }

SEXP r_last_index(SEXP box) { return Rf_ScalarReal((double)zz_result_last_index(result_of(box))); }

SEXP r_betti_curve(SEXP box, SEXP dim, SEXP times) {
    uint64_t *counts = (uint64_t *)R_alloc(count_of(times) + 1, sizeof *counts);
    check(zz_betti_curve(result_of(box), one_u32(dim, "dim"), as_doubles(times), count_of(times), counts));
    SEXP curve = Rf_allocVector(REALSXP, Rf_xlength(times));
    for (size_t k = 0; k < count_of(times); k++) REAL(curve)[k] = (double)counts[k];
    return curve;
}

/* Each birth time is followed by its death time. */
SEXP r_finite_diagram(SEXP box, SEXP dim, SEXP end) {
    size_t count;
    check(zz_finite_diagram(result_of(box), one_u32(dim, "dim"), as_doubles(end), NULL, 0, &count));
    SEXP ends = PROTECT(Rf_allocVector(REALSXP, (R_xlen_t)(2 * count)));
    check(zz_finite_diagram(result_of(box), one_u32(dim, "dim"), as_doubles(end), REAL(ends), count, &count));
    UNPROTECT(1);
    return ends;
}

SEXP r_times_fall(SEXP box) { return Rf_ScalarLogical(zz_result_times_fall(result_of(box))); }

/* The names of some vertices, with NA for those that have none. NULL if there are no names at all. */
SEXP r_labels(SEXP box, SEXP vertices) {
    const zz_result *result = result_of(box);
    if (zz_label_count(result) == 0) return R_NilValue;
    const uint32_t *numbers = as_u32(vertices, "vertices");
    SEXP labels = PROTECT(Rf_allocVector(STRSXP, Rf_xlength(vertices)));
    for (size_t k = 0; k < count_of(vertices); k++) {
        const char *label = zz_label(result, numbers[k]);
        SET_STRING_ELT(labels, (R_xlen_t)k, label ? Rf_mkCharCE(label, CE_UTF8) : NA_STRING);
    }
    UNPROTECT(1);
    return labels;
}

#define COPY(at, array, count)                                          \
    do {                                                                \
        const size_t length = (array) ? (count) : 0;                    \
        double *to = REAL(column(list, at, REALSXP, length));           \
        for (size_t k = 0; k < length; k++) to[k] = (double)(array)[k]; \
    } while (0)

/* At most one of `index` and `time` is not NULL. */
SEXP r_cycles(SEXP box, SEXP bar, SEXP compact, SEXP index, SEXP time) {
    const zz_result *result = result_of(box);
    const size_t number = (size_t)one_u64(bar, "bar");
    SEXP owner = PROTECT(new_owner(free_rep));
    zz_rep *rep;
    zz_cycles all;
    if (!Rf_isNull(index))
        check(zz_rep_at(result, number, one_u64(index, "index"), &rep));
    else if (!Rf_isNull(time))
        check(zz_rep_at_time(result, number, Rf_asReal(time), &rep));
    else
        check((one_u32(compact, "compact") ? zz_rep_compact : zz_rep_iter)(result, number, &rep));
    R_SetExternalPtrAddr(owner, rep);
    check(zz_rep_drain(rep, 0, &all));
    const char *names[] = {"first", "last", "start_time", "end_time", "size", "vertices", "coefficients", "cells", ""};
    SEXP list = PROTECT(Rf_mkNamed(VECSXP, names));
    COPY(0, all.first, all.count);
    COPY(1, all.last, all.count);
    COPY(2, all.start_time, all.count);
    COPY(3, all.end_time, all.count);
    COPY(4, all.size, all.count);
    COPY(5, all.vertices, all.vertex_count);
    COPY(6, all.coefficients, all.terms);
    COPY(7, all.cells, all.terms);
    for (size_t k = 0; all.cells && k < all.terms; k++)
        if (all.cells[k] > UINT64_C(1) << 53) Rf_error("the id of a cell is too large for R to hold exactly");
    free_rep(owner);
    UNPROTECT(2);
    return list;
}
