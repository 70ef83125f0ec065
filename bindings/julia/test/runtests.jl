using Dates, Serialization, Test, ZZ

const OPS = [trues(7); falses(3)]
const SIMPLICES = [[0], [1], [2], [0, 1], [0, 2], [1, 2], [0, 1, 2], [0, 1, 2], [1, 2], [0, 1]]
const BARS = [(0, 1, 10), (0, 2, 3), (0, 3, 4), (0, 10, 10), (1, 6, 6), (1, 8, 8)]
const SQUARE = [0 1 1 0; 0 0 1 1]
const RING = [(1, 2), (2, 3), (3, 4), (4, 1)]

triangle(; options...) = finish!(apply!(Zigzag(; options...), OPS, SIMPLICES))
intervals(bars) = [(bar.dim, bar.birth, bar.death) for bar in bars]
in_time(zigzag) = [(bar.dim, bar.birth_time, bar.death_time) for bar in finish!(zigzag)]
fresh() = Zigzag(max_dim=1, verify=true)
thrown_by(code) = try code() catch thrown; thrown end

@testset "ZZ" begin
    @testset "steps in and cycles out: $algorithm" for algorithm in (:wired, :batch)
        barcode = triangle(field=3, algorithm=algorithm, verify=true)
        @test intervals(barcode) == BARS && diagram(barcode, 1) == [(6, 7), (8, 9)]
        @test startswith(sprint(show, MIME"text/plain"(), barcode), "Barcode of 6 bars over Z3:\n H0 [1, 10] alive\n")
        hole, barcode = deepcopy(barcode[5]), nothing
        GC.gc()
        for cycle in (cycles(hole)[1], cycle_at(hole, 6), cycle_at_time(hole, 6.5))
            @test cycle.indices == 6:6 && cycle.simplices == [0 0 1; 1 2 2] && cycle.coefficients in ([1, 2, 1], [2, 1, 2])
        end
        @test repr(cycles(hole; compact=true)[1]) == "Cycle of 3 terms at 6:6"
    end

    @testset "options and flat arrays" begin
        @test intervals(finish!(apply!(Zigzag(), OPS, vcat(SIMPLICES...); sizes=length.(SIMPLICES)))) == BARS
        @test intervals(triangle(max_dim=0, min_length=3)) == BARS[1:1]
        @test count(bar -> bar.boundary, triangle(boundary=true)) == 3
        @test thrown_by(() -> triangle(memory_cap=100)).status == :memory_cap
        @test_throws ZZError cycles(triangle(representatives=false)[1])
    end

    @testset "tight cycles, and shrinking" begin
        holes = filter(bar -> bar.dim == 1, finish!(snapshot!(Zigzag(tight=true), [[1, 2], [2, 3], [3, 4], [1, 4], [1, 3]])))
        @test [size(cycles(bar)[1].simplices, 2) for bar in holes] == [3, 3]
        @test thrown_by(() -> Zigzag(tight=true, representatives=false)).status == :unavailable
        last_index(; options...) = finish!(levelset!(Zigzag(; options...), reshape(1.0:9.0, 3, 3)))[1].death
        @test last_index() == last_index(shrink=false) == 8 < last_index(count_steps=true)
    end

    @testset "a refusal is an exception and the engine goes on" begin
        zigzag = insert!(Zigzag(), [0])
        @test startswith(sprint(showerror, thrown_by(() -> insert!(zigzag, (0, 1)))), "ZZError (missing_face): step 1: cannot insert [0, 1]")
        @test_throws InexactError insert!(zigzag, [-1])
        @test_throws DimensionMismatch apply!(zigzag, [true, true], [[1]])
        @test_throws ArgumentError snapshot!(zigzag, [[1]]; join=:sum)
        @test thrown_by(() -> images!(zigzag, trues(2, 2))).status == :mixed_input
        barcode = finish!(apply!(zigzag, OPS[2:end], SIMPLICES[2:end]))
        @test intervals(barcode) == BARS && cycles(barcode[1])[1].simplices == fill(0, 1, 1)
        @test_throws BoundsError barcode[7]
        close(zigzag)
        @test_throws ZZError steps(zigzag)
    end

    @testset "times, snapshots and cells" begin
        zigzag = delete!(insert!(Zigzag(), 1:3; faces=true, time=0.5), 1:3; time=2)
        @test in_time(delete!(set_time!(zigzag, 3), [1]; cofaces=true)) == [(0, 0.5, Inf), (1, 2, 3)]
        zigzag = next_complex!(snapshot!(snapshot!(Zigzag(), RING[1:3]), RING[2:4]; join=:counted_union))
        barcode = finish!(insert!(zigzag, [9]))
        @test intervals(barcode) == [(0, 1, 4), (0, 4, 4), (1, 2, 2)] && cycle_at(barcode[3], 2).indices == 2:2
        zigzag = insert_cell!(insert_cell!(Zigzag(field=3), typemax(UInt64), 0), 1, 0)
        insert_cell!(zigzag, 2, 1, [1, typemax(UInt64)], [1, -1])
        @test cycles(finish!(delete_cell!(zigzag, 2))[end])[1].cells == [1, typemax(UInt64)]
    end

    @testset "builders" begin
        @test in_time(moving_rips!(fresh(), cat(SQUARE, SQUARE / 2; dims=3), 1.2; times=[5, 6])) == [(0, 5, Inf), (1, 5, 6)]
        @test cycles(finish!(rips!(fresh(), [SQUARE], 1.2))[2])[1].simplices == [1 1 2 3; 2 4 3 4]
        @test cycles(finish!(oscillating_rips!(fresh(), SQUARE, 1, 1.2; to_zero=false))[end])[1].simplices == [1 1 2 3; 2 4 3 4]
        @test in_time(contacts!(fresh(), RING, 1:4, 4; isolated=false)) == [(0, 1, 8), (1, 4, 5)]
        @test in_time(edge_intervals!(fresh(), RING, zeros(4), [3, Inf, Inf, Inf])) == [(0, 0, Inf), (1, 0, 3)]
        hole = finish!(images!(fresh(), reshape(1:24, 3, 4, 2) .!= 5))[2]
        @test intervals([hole]) == [(1, 1, 1)]
        @test Tuple.(CartesianIndices((7, 9))[cycles(hole)[1].cells]) == [(4, 3), (3, 4), (5, 4), (4, 5)]
        @test in_time(levelset!(fresh(), [0 2 1; 0 2 1])) == [(0, 0, 2), (0, 1, 2)]
        @test [cycles(bar)[1].simplices[1] for bar in finish!(levelset!(fresh(), [0, 2, 1], RING[1:2]; width=0.5))] == [1, 3, 2]
        @test in_time(lifetimes!(fresh(), [[7]], [[1, 2, 3]])) == [(0, 1, 2), (0, 3, Inf)]
    end

    @testset "a file with names, saved and read back" begin
        path = joinpath(mktempdir(), "contacts.csv")
        write(path, "time,from,to,mood\n1.5,Zoë,Al,glad\n")
        zigzag = @test_logs (:info, r"mood") read_file!(Zigzag(), path; window=2)
        write(path, finish!(zigzag))
        serialize(path, open(io -> read(io, Barcode), path))
        barcode = deserialize(path)
        @test repr(barcode[2]) == "H0 [3.5, Inf)" && labels(barcode)[cycles(barcode[2])[1].simplices] == ["Al" "Zoë"]
    end

    @testset "streaming" begin
        bars = Bar[]
        zigzag = apply!(Zigzag(on_bar=bar -> push!(bars, bar)), OPS[1:6], SIMPLICES[1:6])
        @test (intervals(bars), betti(zigzag, 1), length(living(zigzag)), repr(zigzag)) == (BARS[2:3], 1, 2, "Zigzag of 6 steps")
        @test isempty(finish!(apply!(zigzag, OPS[7:end], SIMPLICES[7:end]))) && sort(intervals(bars)) == BARS
        @test_throws DivideError triangle(on_bar=bar -> 1 ÷ 0)
        @test thrown_by(() -> triangle(on_progress=(stage, done, total) -> true)).status == :cancelled
    end

    @testset "Ctrl-C stops long work" begin
        Base.exit_on_sigint(false)
        sent = false
        zigzag = Zigzag(on_progress=function (stage, done, total)
            if done > 0 && !sent
                sent = true
                ccall(:kill, Cint, (Cint, Cint), getpid(), 2)
            end
            false
        end)
        positions = reshape([mod(k^2 * 0.6180339887, 1) for k in 1:6_000_000], 2, 1000, :)
        @test thrown_by(() -> moving_rips!(zigzag, positions, 0.03)) isa InterruptException
        @test steps(insert!(zigzag, [0])) == 1
    end

    include("stopping.jl")
    include("values.jl")
    include("data.jl")
    include("defaults.jl")
    include("view.jl")
    include("docstrings.jl")
end
