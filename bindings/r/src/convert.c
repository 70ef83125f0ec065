/* R's vectors as the arrays that C reads, and statuses as R's conditions. */
#include <math.h>
#include <string.h>

#include "glue.h"

/* Past this, doubles are no longer exact. */
#define EXACT 9007199254740992.0

size_t count_of(SEXP vector) { return (size_t)Rf_xlength(vector); }

#define CONVERTER(function, type, low, high)                                                                      \
    const type *function(SEXP vector, const char *name) {                                                         \
        if (Rf_isNull(vector)) return NULL;                                                                       \
        const int is_real = TYPEOF(vector) == REALSXP;                                                            \
        if (!is_real && ((TYPEOF(vector) != INTSXP && TYPEOF(vector) != LGLSXP) || Rf_isFactor(vector)))          \
            Rf_error("%s must be numbers", name);                                                                 \
        const size_t count = count_of(vector);                                                                    \
        const double *reals = is_real ? REAL_RO(vector) : NULL;                                                   \
        const int *integers = is_real ? NULL : INTEGER_RO(vector);                                                \
        type *array = (type *)R_alloc(count + 1, sizeof *array);                                                  \
        for (size_t k = 0; k < count; k++) {                                                                      \
            const double value = is_real ? reals[k] : integers[k] == NA_INTEGER ? NAN : integers[k];              \
            if (!(value >= (low) && value <= (high)) || (double)(array[k] = (type)value) != value)                \
                Rf_error("%s must be whole numbers from %.0f to %.0f, but entry %.0f is %g", name, (double)(low), \
                         (double)(high), k + 1.0, value);                                                         \
        }                                                                                                         \
        return array;                                                                                             \
    }

CONVERTER(as_u8, uint8_t, 0, UINT8_MAX)
CONVERTER(as_u32, uint32_t, 0, UINT32_MAX)
CONVERTER(as_u64, uint64_t, 0, EXACT)
CONVERTER(as_i64, int64_t, -EXACT, EXACT)
CONVERTER(as_sizes, size_t, 0, UINT32_MAX)

const double *as_doubles(SEXP vector) { return Rf_isNull(vector) ? NULL : REAL_RO(vector); }

static SEXP single(SEXP value, const char *name) {
    if (count_of(value) != 1) Rf_error("%s must be one number", name);
    return value;
}

uint32_t one_u32(SEXP value, const char *name) { return *as_u32(single(value, name), name); }

uint64_t one_u64(SEXP value, const char *name) { return *as_u64(single(value, name), name); }

/* The package bit64 keeps each integer in the bits of a double. */
const int64_t *bits_of(SEXP integer64) {
    int64_t *integers = (int64_t *)R_alloc(count_of(integer64) + 1, sizeof *integers);
    if (count_of(integer64) > 0) memcpy(integers, REAL_RO(integer64), count_of(integer64) * sizeof *integers);
    return integers;
}

/* Returns their values, or else why doubles cannot hold them. */
SEXP r_from_integer64(SEXP vector, SEXP must_be_exact) {
    const size_t count = count_of(vector);
    const int64_t *integers = bits_of(vector);
    for (size_t k = 0; k < count; k++) {
        if (integers[k] == INT64_MIN) return Rf_mkString("a value is NA");
        if (Rf_asLogical(must_be_exact) && (integers[k] > (int64_t)EXACT || integers[k] < -(int64_t)EXACT))
            return Rf_mkString("a value is too large for R to hold exactly");
    }
    if (zz_check_integers(integers, count, 0) != ZZ_OK) return Rf_mkString(zz_last_error());
    SEXP values = Rf_allocVector(REALSXP, (R_xlen_t)count);
    for (size_t k = 0; k < count; k++) REAL(values)[k] = (double)integers[k];
    return values;
}

SEXP call_in_package(const char *function, SEXP first, SEXP second) {
    SEXP name = PROTECT(Rf_mkString("zz"));
    SEXP call = PROTECT(Rf_lang3(Rf_install(function), first, second));
    SEXP value = Rf_eval(call, R_FindNamespace(name));
    UNPROTECT(2);
    return value;
}

void check(zz_status status) {
    if (status == ZZ_OK) return;
    SEXP message = PROTECT(Rf_ScalarString(Rf_mkCharCE(zz_last_error(), CE_UTF8)));
    call_in_package("raise", message, PROTECT(Rf_mkString(zz_status_name(status))));
    UNPROTECT(2);
}
