# Ordinary uses give what they seem to.

@testset "defaults" begin
    barcode = triangle()
    @test cycles(barcode[5]) == cycles(barcode[5]) != cycles(barcode[6])
    @test length(Set([cycles(barcode[5]); cycles(barcode[5])])) == 1
    @test diagram(filter(bar -> bar.birth > 6, barcode), 1) == [(8, 9)] && isempty(diagram(barcode[1:0], 1))

    names = ["west", "south", "east", "north"]
    named = finish!(rips!(Zigzag(), [SQUARE], 1.1; ids=[names]))
    @test labels(named) == names
    @test thrown_by(() -> diagram(named, 2)).status == thrown_by(() -> betti_curve(named, 2)).status == :unavailable

    days = Date(2024) .+ Day.(1:4)
    @test_throws ArgumentError contacts!(Zigzag(min_length=2), RING, days, Day(5))
    @test isempty(diagram(finish!(contacts!(Zigzag(min_length=Day(3)), RING, days, Day(5))), 1))
    close_times = (time=Nanosecond.(2^60 .+ [0, 50]), from=[1, 2], to=[2, 3])
    @test occursin("too close", thrown_by(() -> read_table!(Zigzag(), close_times; window=Second(1))).message)

    @testset "a callback that yields stays on its thread, and under the cap" begin
        @test Threads.nthreads() > 1
        function threads_of_call()
            seen = Set{Int}()
            on_bar(_) = (yield(); push!(seen, Threads.threadid()))
            path = [[k, k + 1] for k in 1:20_000]
            zigzag = Zigzag(; on_bar, memory_cap=500_000)
            (thrown_by(() -> apply!(zigzag, fill(ZZ.INSERT_WITH_FACES, length(path)), path)).status, length(seen))
        end
        @test all(==((:memory_cap, 1)), fetch.([Threads.@spawn threads_of_call() for _ in 1:6]))
    end
end
