# As bulk.c. A short run comes first, so that compiling is not timed.
using ZZ
const FANS, LAG = 127500, 5000
const OFFSETS = [2, 0, 2, 1, 2, 0, 1, 2, 0, 1, 2, 0, 2, 0, 1, 0] .- LAG .* (1:16 .> 8)
taken(count, v) = 1:(v < LAG ? count ÷ 2 : count)
ops = Bool[trues(3); [k <= 4 for v in 0:FANS-1 for k in taken(8, v)]]
sizes = [1; 1; 2; [(1, 2, 2, 3, 3, 2, 2, 1)[k] for v in 0:FANS-1 for k in taken(8, v)]]
vertices = [0; 1; 0; 1; [v + OFFSETS[k] for v in 0:FANS-1 for k in taken(16, v)]]

compute(ops, vertices, sizes) = finish!(apply!(Zigzag(), ops, vertices; sizes=sizes))
compute([true], [0], [1])
GC.gc()
seconds = @elapsed barcode = compute(ops, vertices, sizes)
println(seconds, " ", length(barcode))
