/* Cycles as coordinates and components, and the data under them. */
#include <string.h>

#include "glue.h"

/* R's first axis runs fastest, so it gets the axes in reverse. */
static SEXP copy_array(void *from) {
    const zz_array *array = from;
    if (array->rank == 0) return R_NilValue;
    SEXP shape = PROTECT(Rf_allocVector(INTSXP, (R_xlen_t)array->rank));
    for (size_t k = 0; k < array->rank; k++) INTEGER(shape)[k] = (int)array->shape[array->rank - 1 - k];
    SEXP copy = Rf_allocArray(REALSXP, shape);
    if (count_of(copy) > 0) memcpy(REAL(copy), array->values, count_of(copy) * sizeof(double));
    UNPROTECT(1);
    return copy;
}

static void free_array(void *array) { zz_array_free(array); }

static SEXP taken(zz_status status, zz_array *array) {
    check(status);
    return R_ExecWithCleanup(copy_array, array, free_array, array);
}

#define BAR(box, bar) result_of(box), (size_t)one_u64(bar, "bar")

/* One of `index` and `time` is NULL. */
SEXP r_geometry(SEXP box, SEXP bar, SEXP index, SEXP time) {
    zz_array array;
    if (Rf_isNull(index)) return taken(zz_geometry_at_time(BAR(box, bar), Rf_asReal(time), &array), &array);
    return taken(zz_geometry_at(BAR(box, bar), one_u64(index, "index"), &array), &array);
}

SEXP r_components(SEXP box, SEXP bar, SEXP time) {
    zz_array array;
    return taken(zz_components(BAR(box, bar), Rf_asReal(time), &array), &array);
}

SEXP r_vertices_at_birth(SEXP box) {
    zz_array array;
    return taken(zz_vertices_at_birth(result_of(box), &array), &array);
}

SEXP r_moments(SEXP box, SEXP bar, SEXP count) {
    zz_array array;
    return taken(zz_moments(BAR(box, bar), one_u32(count, "frames"), &array), &array);
}

SEXP r_data(SEXP box, SEXP part, SEXP time) {
    zz_array array;
    return taken(zz_data(result_of(box), one_u32(part, "part"), Rf_asReal(time), &array), &array);
}

SEXP r_is_grid(SEXP box) { return Rf_ScalarLogical(zz_result_is_grid(result_of(box))); }

typedef struct {
    uint8_t *bytes;
    size_t size;
} Page;

static SEXP copy_page(void *from) {
    const Page *page = from;
    SEXP copy = Rf_allocVector(RAWSXP, (R_xlen_t)page->size);
    memcpy(RAW(copy), page->bytes, page->size);
    return copy;
}

static void free_page(void *page) { zz_bytes_free(((Page *)page)->bytes); }

/* `bar` may be NULL. */
SEXP r_page(SEXP box, SEXP title, SEXP bar, SEXP tight) {
    const size_t number = Rf_isNull(bar) ? 0 : (size_t)one_u64(bar, "bar");
    const char *text = Rf_translateCharUTF8(Rf_asChar(title));
    Page page;
    check(zz_page_with(NULL, result_of(box), text, Rf_isNull(bar) ? NULL : &number, Rf_asLogical(tight), &page.bytes,
                       &page.size));
    return R_ExecWithCleanup(copy_page, &page, free_page, &page);
}
