/* Steps, builders and files. The R functions have checked that the lengths agree. */
#include "glue.h"

#define VERTICES(vector) as_u32(vector, "vertices"), count_of(vector)
#define SIZES(vector) as_u32(vector, "sizes"), count_of(vector)
#define SHAPE(vector) as_sizes(vector, "shape"), count_of(vector)
#define CALL(function, ...) worked(engine, function(engine_of(engine), __VA_ARGS__))
/* The settings are made first, as an object that R frees, since any other argument may raise an error. */
#define BUILD(function, ...)                                \
    SEXP chosen = PROTECT(settings_of(settings));           \
    CALL(function, __VA_ARGS__, R_ExternalPtrAddr(chosen)); \
    UNPROTECT(1);                                           \
    return R_NilValue

SEXP r_apply(SEXP engine, SEXP ops, SEXP sizes, SEXP vertices, SEXP times) {
    return CALL(zz_apply, as_u8(ops, "ops"), SIZES(sizes), VERTICES(vertices), as_doubles(times), rows_done(engine));
}

SEXP r_apply_cells(SEXP engine, SEXP ops, SEXP ids, SEXP dims, SEXP sizes, SEXP faces, SEXP signs, SEXP times) {
    return CALL(zz_apply_cells, as_u8(ops, "ops"), as_u64(ids, "ids"), as_u32(dims, "dims"), SIZES(sizes),
                as_u64(faces, "faces"), as_i64(signs, "coefficients"), count_of(faces), as_doubles(times), rows_done(engine));
}

SEXP r_set_time(SEXP engine, SEXP time) { return CALL(zz_set_time, Rf_asReal(time)); }

SEXP r_next_complex(SEXP engine) { return worked(engine, zz_next_complex(engine_of(engine))); }

SEXP r_declare_times(SEXP engine, SEXP kind, SEXP exact, SEXP window) {
    return CALL(zz_declare_times, one_u32(kind, "kind"), bits_of(exact), count_of(exact), Rf_asReal(window));
}

SEXP r_set_time_unit(SEXP engine, SEXP seconds) { return CALL(zz_set_time_unit, Rf_asReal(seconds)); }

SEXP r_snapshot(SEXP engine, SEXP sizes, SEXP vertices, SEXP time, SEXP settings) {
    BUILD(zz_snapshot, SIZES(sizes), VERTICES(vertices), as_doubles(time));
}

SEXP r_lifetimes(SEXP engine, SEXP sizes, SEXP vertices, SEXP counts, SEXP times, SEXP settings) {
    BUILD(zz_build_lifetimes, as_u32(sizes, "sizes"), SIZES(counts), VERTICES(vertices), as_doubles(times), count_of(times));
}

SEXP r_rips(SEXP engine, SEXP points, SEXP sizes, SEXP ids, SEXP times, SEXP settings) {
    BUILD(zz_build_rips, as_doubles(points), SHAPE(sizes), Rf_nrows(points), as_u32(ids, "ids"), as_doubles(times));
}

SEXP r_neighbours(SEXP engine, SEXP points, SEXP sizes, SEXP axes, SEXP ids, SEXP times, SEXP settings) {
    BUILD(zz_build_neighbours, as_doubles(points), as_sizes(sizes, "sizes"), SHAPE(axes), as_u32(ids, "ids"),
          as_doubles(times));
}

SEXP r_graphs(SEXP engine, SEXP pairs, SEXP weights, SEXP sizes, SEXP times, SEXP settings) {
    BUILD(zz_build_graphs, as_u32(pairs, "vertices"), as_doubles(weights), SHAPE(sizes), as_doubles(times));
}

SEXP r_matrices(SEXP engine, SEXP entries, SEXP frames, SEXP times, SEXP settings) {
    BUILD(zz_build_matrices, as_doubles(entries), one_u32(frames, "frames"), Rf_nrows(entries), as_doubles(times));
}

SEXP r_oscillating_rips(SEXP engine, SEXP points, SEXP settings) {
    BUILD(zz_build_oscillating_rips, as_doubles(points), Rf_ncols(points), Rf_nrows(points));
}

SEXP r_contacts(SEXP engine, SEXP pairs, SEXP times, SEXP settings) {
    BUILD(zz_build_contacts, as_u32(pairs, "vertices"), as_doubles(times), count_of(times));
}

SEXP r_edge_intervals(SEXP engine, SEXP pairs, SEXP starts, SEXP ends, SEXP settings) {
    BUILD(zz_build_edge_intervals, as_u32(pairs, "vertices"), as_doubles(starts), as_doubles(ends), count_of(ends));
}

SEXP r_images(SEXP engine, SEXP pixels, SEXP frames, SEXP shape, SEXP times, SEXP settings) {
    const int is_grey = TYPEOF(pixels) == REALSXP;
    const void *values = is_grey ? (const void *)as_doubles(pixels) : as_u8(pixels, "pixels");
    BUILD(zz_build_images, values, is_grey ? ZZ_PIXELS_F64 : ZZ_PIXELS_U8, one_u32(frames, "frames"), SHAPE(shape),
          as_doubles(times));
}

SEXP r_grid_levelset(SEXP engine, SEXP values, SEXP shape, SEXP settings) {
    BUILD(zz_build_grid_levelset, as_doubles(values), SHAPE(shape));
}

SEXP r_mesh_levelset(SEXP engine, SEXP sizes, SEXP vertices, SEXP values, SEXP settings) {
    BUILD(zz_build_mesh_levelset, SIZES(sizes), VERTICES(vertices), as_doubles(values), count_of(values));
}

static const char *const *as_texts(SEXP vector) {
    const char **texts = (const char **)R_alloc(count_of(vector) + 1, sizeof *texts);
    for (size_t k = 0; k < count_of(vector); k++) texts[k] = Rf_translateCharUTF8(STRING_ELT(vector, k));
    return texts;
}

static SEXP notes_of(SEXP engine) {
    const char *notes;
    CALL(zz_read_notes, &notes);
    return Rf_ScalarString(Rf_mkCharCE(notes, CE_UTF8));
}

SEXP r_set_labels(SEXP engine, SEXP names) { return CALL(zz_set_labels, as_texts(names), count_of(names)); }

SEXP r_set_positions(SEXP engine, SEXP points, SEXP vertices) {
    return CALL(zz_set_positions, as_doubles(points), Rf_ncols(points), Rf_nrows(points), as_u32(vertices, "vertices"));
}

SEXP r_read(SEXP engine, SEXP path, SEXP settings) {
    /* The library takes a path as UTF-8 on Windows, and elsewhere as the bytes that the system knows it by. */
#ifdef _WIN32
    const char *name = Rf_translateCharUTF8(STRING_ELT(path, 0));
#else
    const char *name = Rf_translateChar(STRING_ELT(path, 0));
#endif
    CALL(zz_read_file, name, as_texts(settings), count_of(settings));
    return notes_of(engine);
}

/* Each column is a list of its kind, its values and its texts. */
SEXP r_read_table(SEXP engine, SEXP headings, SEXP columns, SEXP rows, SEXP settings) {
    const char *const *names = as_texts(headings);
    zz_column *all = (zz_column *)R_alloc(count_of(columns) + 1, sizeof *all);
    for (size_t k = 0; k < count_of(columns); k++) {
        SEXP column = VECTOR_ELT(columns, k), texts = VECTOR_ELT(column, 2);
        all[k] = (zz_column){names[k], as_doubles(VECTOR_ELT(column, 1)), as_texts(texts), count_of(texts),
                             one_u32(VECTOR_ELT(column, 0), "kind")};
    }
    CALL(zz_read_table, all, count_of(columns), one_u32(rows, "rows"), as_texts(settings), count_of(settings));
    return notes_of(engine);
}
