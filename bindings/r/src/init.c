/* Registers the routines that the R code calls as C_<name>. */
#include "glue.h"

SEXP r_from_integer64(SEXP, SEXP);
SEXP r_describe(SEXP);
SEXP r_close(SEXP);
SEXP r_new(SEXP, SEXP, SEXP, SEXP);
SEXP r_steps(SEXP);
SEXP r_rows_done(SEXP, SEXP);
SEXP r_is_positional(SEXP);
SEXP r_check_interrupt(void);
SEXP r_betti(SEXP, SEXP);
SEXP r_result(SEXP, SEXP);
SEXP r_apply(SEXP, SEXP, SEXP, SEXP, SEXP);
SEXP r_apply_cells(SEXP, SEXP, SEXP, SEXP, SEXP, SEXP, SEXP, SEXP);
SEXP r_set_time(SEXP, SEXP);
SEXP r_next_complex(SEXP);
SEXP r_declare_times(SEXP, SEXP, SEXP, SEXP);
SEXP r_set_time_unit(SEXP, SEXP);
SEXP r_snapshot(SEXP, SEXP, SEXP, SEXP, SEXP);
SEXP r_lifetimes(SEXP, SEXP, SEXP, SEXP, SEXP, SEXP);
SEXP r_rips(SEXP, SEXP, SEXP, SEXP, SEXP, SEXP);
SEXP r_neighbours(SEXP, SEXP, SEXP, SEXP, SEXP, SEXP, SEXP);
SEXP r_graphs(SEXP, SEXP, SEXP, SEXP, SEXP, SEXP);
SEXP r_matrices(SEXP, SEXP, SEXP, SEXP, SEXP);
SEXP r_oscillating_rips(SEXP, SEXP, SEXP);
SEXP r_contacts(SEXP, SEXP, SEXP, SEXP);
SEXP r_edge_intervals(SEXP, SEXP, SEXP, SEXP, SEXP);
SEXP r_images(SEXP, SEXP, SEXP, SEXP, SEXP, SEXP);
SEXP r_grid_levelset(SEXP, SEXP, SEXP, SEXP);
SEXP r_mesh_levelset(SEXP, SEXP, SEXP, SEXP, SEXP);
SEXP r_set_labels(SEXP, SEXP);
SEXP r_set_positions(SEXP, SEXP, SEXP);
SEXP r_read(SEXP, SEXP, SEXP);
SEXP r_read_table(SEXP, SEXP, SEXP, SEXP, SEXP);
SEXP r_bars(SEXP, SEXP);
SEXP r_facts(SEXP);
SEXP r_has_dates(SEXP);
SEXP r_has_simplices(SEXP);
SEXP r_last_index(SEXP);
SEXP r_dimensions(SEXP);
SEXP r_betti_curve(SEXP, SEXP, SEXP);
SEXP r_finite_diagram(SEXP, SEXP, SEXP);
SEXP r_times_fall(SEXP);
SEXP r_labels(SEXP, SEXP);
SEXP r_cycles(SEXP, SEXP, SEXP, SEXP, SEXP);
SEXP r_geometry(SEXP, SEXP, SEXP, SEXP);
SEXP r_components(SEXP, SEXP, SEXP);
SEXP r_moments(SEXP, SEXP, SEXP);
SEXP r_vertices_at_birth(SEXP);
SEXP r_page(SEXP, SEXP, SEXP, SEXP);
SEXP r_tighten(SEXP, SEXP, SEXP, SEXP);
SEXP r_are_tight(SEXP);
SEXP r_data(SEXP, SEXP, SEXP);
SEXP r_is_grid(SEXP);

#define ROUTINE(name, arity) {#name, (DL_FUNC)(void (*)(void))r_##name, arity}

static const R_CallMethodDef routines[] = {
    ROUTINE(from_integer64, 2),
    ROUTINE(describe, 1),
    ROUTINE(close, 1),
    ROUTINE(new, 4),
    ROUTINE(steps, 1),
    ROUTINE(rows_done, 2),
    ROUTINE(is_positional, 1),
    ROUTINE(check_interrupt, 0),
    ROUTINE(betti, 2),
    ROUTINE(result, 2),
    ROUTINE(apply, 5),
    ROUTINE(apply_cells, 8),
    ROUTINE(set_time, 2),
    ROUTINE(next_complex, 1),
    ROUTINE(declare_times, 4),
    ROUTINE(set_time_unit, 2),
    ROUTINE(snapshot, 5),
    ROUTINE(lifetimes, 6),
    ROUTINE(rips, 6),
    ROUTINE(neighbours, 7),
    ROUTINE(graphs, 6),
    ROUTINE(matrices, 5),
    ROUTINE(oscillating_rips, 3),
    ROUTINE(contacts, 4),
    ROUTINE(edge_intervals, 5),
    ROUTINE(images, 6),
    ROUTINE(grid_levelset, 4),
    ROUTINE(mesh_levelset, 5),
    ROUTINE(set_labels, 2),
    ROUTINE(set_positions, 3),
    ROUTINE(read, 3),
    ROUTINE(read_table, 5),
    ROUTINE(bars, 2),
    ROUTINE(facts, 1),
    ROUTINE(has_dates, 1),
    ROUTINE(has_simplices, 1),
    ROUTINE(last_index, 1),
    ROUTINE(dimensions, 1),
    ROUTINE(betti_curve, 3),
    ROUTINE(finite_diagram, 3),
    ROUTINE(times_fall, 1),
    ROUTINE(labels, 2),
    ROUTINE(cycles, 5),
    ROUTINE(geometry, 4),
    ROUTINE(components, 3),
    ROUTINE(moments, 3),
    ROUTINE(page, 4),
    ROUTINE(tighten, 4),
    ROUTINE(are_tight, 1),
    ROUTINE(vertices_at_birth, 1),
    ROUTINE(data, 3),
    ROUTINE(is_grid, 1),
    {NULL, NULL, 0},
};

void R_init_zz(DllInfo *dll) {
    R_registerRoutines(dll, NULL, routines, NULL, NULL);
    R_useDynamicSymbols(dll, FALSE);
    register_box_class(dll);
}
