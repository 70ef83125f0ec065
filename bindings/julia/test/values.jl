# Values with a class or a unit are converted rightly or refused by name.

using Dates

holes(zigzag) = diagram(finish!(zigzag), 1)
vertices(bar) = sort(unique(cycles(bar)[1].simplices))

@testset "values" begin
    days, nanoseconds = Date(1970, 1, 1) .+ Day.(1:4), 1_700_000_000_000_000_000 .+ (1:4)

    @testset "dates and periods" begin
        @test holes(contacts!(Zigzag(), RING, days, Week(1) + Hour(72))) == [(4, 11) .* 86400]
        @test holes(contacts!(Zigzag(min_length=Week(2)), RING, days, Day(10))) == []
        @test holes(edge_intervals!(Zigzag(), RING, Millisecond.(1:4), [Second(2), Inf, Inf, Inf])) == [(0.004, 2)]
        @test size(cycle_at_time(finish!(contacts!(Zigzag(), RING, days, Day(9)))[end], DateTime(days[4])).simplices) == (2, 4)
        write((path = tempname();), "time,from,to\n1970-01-01,1,2\n")
        @test in_time(@test_logs (:info,) read_file!(Zigzag(), path; window=Minute(2), isolated=false)) == [(0, 0, 120)]
    end

    @testset "refused, with nothing left: $words" for (call, words) in [
        (z -> contacts!(z, RING, days, 10), "window does not suit times that are dates"),
        (z -> contacts!(z, RING, 1:4, Day(1)), "window does not suit times that are numbers"),
        (z -> contacts!(z, RING, days, Month(1)), "window must be"),
        (z -> contacts!(z, RING, [1, missing, 2, 3], 1), "times must be"),
        (z -> contacts!(z, RING, nanoseconds, 10^9), "too close"),
        (z -> contacts!(z, RING, 1:4, 1; isolated=:drop), "isolated must be true or false"),
        (z -> edge_intervals!(z, RING, days, 5:8), "stops has numbers"),
        (z -> levelset!(z, collect(nanoseconds)), "values: "),
        (z -> rips!(z, SQUARE, 1.2), "give [matrix]"),
        (z -> rips!(z, [[0, 0], [1, 0]], 1.2), "give [matrix]"),
        (z -> snapshot!(z, ["ab"]), "vertices must be plain numbers"),
        (z -> images!(z, [1 NaN]), "frames must be numbers"),
        (z -> images!(z, ["0" "1"]), "frames must be numbers"),
        (z -> images!(z, [1 missing]), "frames must be numbers"),
        (z -> images!(z, trues(2, 2); times=[1]), "times has 1 entries"),
        (z -> images!(z, trues(2, 2); times=[1, NaN]), "not a finite number"),
        (z -> oscillating_rips!(z, SQUARE, 2, 1), "multipliers"),
    ]
        zigzag = Zigzag()
        @test occursin(words, sprint(showerror, thrown_by(() -> call(zigzag))))
        @test vertices(finish!(insert!(zigzag, [7]; time=1))[1]) == [7]
    end

    @testset "vertices keep their numbers after a builder" begin
        zigzag = set_time!(oscillating_rips!(Zigzag(), SQUARE, 1, 1.2; to_zero=false), 0.5)
        @test_throws ArgumentError insert!(zigzag, [0])
        barcode = finish!(insert!(insert!(zigzag, [100]), [4, 101]; faces=true))
        @test 100 in vertices(only(filter(bar -> bar.birth_time == 0.5, barcode)))
        write((path = tempname();), "time,x,y\n0,0,1\n0,1,0\n0,2,1\n0,1,2\n")
        @test vertices(finish!(@test_logs (:info,) read_file!(Zigzag(), path; radius=sqrt(2)))[2]) == 1:4
    end

    @testset "defaults and diagrams" begin
        everyone = [(u, v) for v in 1:4 for u in 1:v-1]
        @test all(bar -> bar.dim == 0, finish!(contacts!(Zigzag(), everyone, zeros(6), 1)))
        barcode = finish!(oscillating_rips!(Zigzag(), [0 2], 1, 1))
        @test diagram(barcode, 0; rising=false) == [(2, 0), (2, 0)]
        @test diagram(barcode, 0) == [(-2, 0), (-2, 0)]
    end

    @testset "a result is serialised once, and what an earlier release wrote is read" begin
        barcode = finish!(apply!(Zigzag(), trues(2000), reshape(1:2000, 1, :)))
        bytes(value) = (io = IOBuffer(); serialize(io, value); take!(io))
        saved = bytes((filter(bar -> true, barcode), triangle(), barcode))
        bars, other, again = deserialize(IOBuffer(saved))
        @test length(saved) < 5 * length(bytes(barcode))
        @test vertices(bars[end]) == vertices(again[end]) == [2000] && intervals(other) == BARS
        @test vertices.(deserialize(joinpath(@__DIR__, "bars-v1.jls"))[2:3]) == [[1, 3], 1:4]
    end
end
