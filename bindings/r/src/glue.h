/* What the files of the glue share. An R error is a longjmp, so none is raised below a call of the
 * library: callbacks hold it back, and arrays come from R_alloc, which R frees by itself. */
#ifndef GLUE_H
#define GLUE_H

#define R_NO_REMAP
#include <R.h>
#include <R_ext/Rdynload.h>
#include <Rinternals.h>

#include "zz.h"

/* convert.c. R's NULL gives NULL, and a value that does not fit is an R error. */
size_t count_of(SEXP vector);
const uint8_t *as_u8(SEXP vector, const char *name);
const uint32_t *as_u32(SEXP vector, const char *name);
const uint64_t *as_u64(SEXP vector, const char *name);
const int64_t *as_i64(SEXP vector, const char *name);
const size_t *as_sizes(SEXP vector, const char *name);
const double *as_doubles(SEXP vector);
const int64_t *bits_of(SEXP integer64);
uint32_t one_u32(SEXP value, const char *name);
uint64_t one_u64(SEXP value, const char *name);
SEXP call_in_package(const char *function, SEXP first, SEXP second);
void check(zz_status status);

/* settings.c. Each gives an external pointer, which owns the handle. */
SEXP settings_of(SEXP texts);
SEXP options_of(SEXP texts);

/* engine.c. `worked` raises what a callback held back, or else the status. */
zz_engine *engine_of(SEXP engine);
size_t *rows_done(SEXP engine);
SEXP worked(SEXP engine, zz_status status);

/* result.c. The handle of a new box is filled with box_fill, which cannot fail. */
SEXP box_new(void);
void box_fill(SEXP box, zz_result *result);
const zz_result *result_of(SEXP box);
void register_box_class(DllInfo *dll);

#endif
