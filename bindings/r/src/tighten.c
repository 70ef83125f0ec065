/* Tight cycles for bars that have been found already. */
#include "glue.h"

/* For a picture, `bars` has one number. It is never empty. */
SEXP r_tighten(SEXP engine, SEXP loose, SEXP bars, SEXP is_for_drawing) {
    SEXP box = PROTECT(box_new());
    const size_t *numbers = as_sizes(bars, "rows");
    const zz_result *given = result_of(loose);
    zz_result *result;
    const zz_status status = Rf_asLogical(is_for_drawing)
                                 ? zz_tighten_for_drawing(engine_of(engine), given, numbers[0], &result)
                                 : zz_tighten(engine_of(engine), given, numbers, count_of(bars), &result);
    box_fill(box, result);
    worked(engine, status);
    UNPROTECT(1);
    return box;
}

SEXP r_are_tight(SEXP box) {
    const zz_result *result = result_of(box);
    SEXP flags = PROTECT(Rf_allocVector(RAWSXP, (R_xlen_t)zz_bar_count(result)));
    check(zz_bars_are_tight(result, 0, zz_bar_count(result), RAW(flags)));
    UNPROTECT(1);
    return flags;
}
