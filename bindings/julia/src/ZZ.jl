"""
Zigzag persistence with representative cycles.

Index `i` is the complex after `i` steps, and a bar is the closed interval `birth:death` of the
complexes that it lives in. The complexes of a sequence, and bars, count from 1. Vertices and cells
keep the numbers that you give them, and where a builder numbers points or pixels, it counts from 1.
"""
module ZZ

import Dates, Libdl, Serialization

export Zigzag, Barcode, Bar, Cycle, ZZError
export apply!, insert_cell!, delete_cell!, apply_cells!, set_time!, next_complex!, snapshot!
export lifetimes!, moving_rips!, rips!, oscillating_rips!, contacts!, edge_intervals!, images!, levelset!
export neighbours!, graphs!, matrices!, read_table!, betti_curve, finite_diagram, bar_table
export settings_of, set_positions!, cycle_geometry, cycle_outline, bar_components, bar_moments, kept_data, html_page
export tighten, is_tight
export read_file!, steps, rows_done, betti, living, finish!, cycles, cycle_at, cycle_at_time, labels, diagram

include("native.jl")
include("values.jl")
include("times.jl")
include("settings.jl")
include("barcode.jl")
include("saving.jl")
include("engine.jl")
include("steps.jl")
include("builders.jl")
include("networks.jl")
include("tables.jl")
include("tighten.jl")
include("view.jl")
include("summaries.jl")

end
