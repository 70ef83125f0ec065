# Data as researchers hold it goes in, and results for other tools come out.

import Dates
using SparseArrays: sparse

both(zigzag) = (barcode = finish!(zigzag); [diagram(barcode, dim) for dim in 0:1])

@testset "every form of graphs has the bars of Rips" begin
    points = reshape([mod(k^2 * 0.6180339887, 1) for k in 1:240], 2, 30, 4)
    expected = both(moving_rips!(Zigzag(), points, 0.3))
    gaps = [hypot((points[:, u, k] - points[:, v, k])...) for u in 1:30, v in 1:30, k in 1:4]
    @test length(expected[2]) > 1
    @test both(matrices!(Zigzag(), gaps; threshold=0.3, distances=true)) == expected
    @test both(matrices!(Zigzag(), [sparse(gaps[:, :, k] .<= 0.3) for k in 1:4])) == expected
    @test both(graphs!(Zigzag(), [[("v$u", Symbol("v", v), -gaps[u, v, k]) for u in 1:30 for v in 1:u] for k in 1:4]; threshold=-0.3)) == expected
    nearest = [[u => v for u in 1:30 for v in sortperm(gaps[:, u, k])[2:4]] for k in 1:4]
    @test both(neighbours!(Zigzag(), points, 3)) == both(graphs!(Zigzag(), nearest))
    @test_throws DimensionMismatch graphs!(Zigzag(), [gaps[:, :, 1]])
end

@testset "radii, landmarks, absent points, grey images and hyperedges" begin
    frames = Array{Union{Missing,Float64}}(repeat([0 1 1 0; 0 0 1 1], 1, 1, 3))
    @test both(moving_rips!(Zigzag(), frames, [0.5, 1.1, 2]))[2] == [(2, 3)]
    @test both(rips!(Zigzag(), [frames[:, :, 1]], 1.1; landmarks=2)) == [[(1, Inf), (1, Inf)], []]
    frames[1, 3, 2] = missing
    @test both(moving_rips!(Zigzag(), frames, 1.1; nan_is_absent=true))[2] == [(1, 2), (3, Inf)]
    grey = reshape([mod(k^3 ÷ 7, 9) for k in 1:288], 12, 12, 2)
    @test both(images!(Zigzag(), Float32.(grey); threshold=3)) == both(images!(Zigzag(), grey .>= 3))
    between = cat(grey[:, :, 1], maximum(grey; dims=3), grey[:, :, 2]; dims=3) .<= 6
    @test both(images!(Zigzag(), grey; threshold=6, below=true, connectivity=4, join=:counted_and)) == both(images!(Zigzag(), between; connectivity=4))
    @test steps(snapshot!(Zigzag(max_dim=1), [1:20])) == 1350
    @test steps(snapshot!(Zigzag(), [1:200]; top_dim=1)) == 20100
end

@testset "names and dates come back" begin
    names, days, window = ["Al", "Bo", "Cy", "Zoë"], Dates.Date(2024, 3, 1) .+ Dates.Day.(0:3), Dates.Day(5)
    met = (date=days, source=names, target=Symbol.(circshift(names, 1)))
    for zigzag in (read_table!(Zigzag(), met; window=window), contacts!(Zigzag(), collect(zip(met.source, met.target)), days, window))
        barcode = finish!(zigzag)
        table = bar_table(barcode)
        @test (table.birth_time[end], table.death_time[end], table.vertices[end]) == (days[4], days[1] + window, names)
        @test ismissing.(table.death_time) == table.alive
        @test betti_curve(barcode, 1, days) == [0, 0, 0, 1]
    end
    @test_throws ZZError read_table!(Zigzag(), Dict("t" => [1, 2], "u" => ["a", missing], "v" => [1, 2]); window=1)
    ring = finish!(graphs!(Zigzag(), [[1 2 3 4; 2 3 4 1], [(1, 2)]]))
    @test (betti_curve(ring, 0), finite_diagram(ring, 0), finite_diagram(ring, 0; stop=9)[2, 1]) == ([1, 3], [1 2 2; 3 3 3], 9)
end

@testset "a periodic box is spanned by its columns" begin
    across = reshape([9.5 0.5 0.5 9.5; 0 0 1 1], 2, 4, 1)
    for box in ([10, 0], [10 3; 0 20], [[10, 50]])
        @test [bar.dim for bar in finish!(moving_rips!(Zigzag(), across, 1.1; box=box))] == [0, 1]
    end
end
