# Cycles as coordinates and components.

last_bar(zigzag) = (io = IOBuffer(); write(io, finish!(zigzag)); read(seekstart(io), Barcode)[end])

@testset "cycles as coordinates" begin
    square = [0 1 1 0; 0 0 1 1]
    ring = last_bar(moving_rips!(Zigzag(), cat(square, square .+ 5; dims=3), 1.1))
    @test cycle_geometry(ring; index=2) == cycle_geometry(ring; time=2) == (square .+ 5)[:, cycle_at(ring, 2).simplices]
    @test isequal(cycle_outline(ring)[1][1:3], [0, 1, NaN]) && bar_moments(ring, 6) == [1, 2]
    @test kept_data(ring, :points, 2) == square .+ 5 && kept_data(ring, :grid, 2) === nothing
    @test_throws ZZError cycle_geometry(ring; index=3)

    image = trues(5, 8, 1)
    image[2, 6, 1] = false
    hole = last_bar(images!(Zigzag(tight=true), image))
    @test vec(sum(cycle_geometry(hole); dims=(2, 3))) == 8 .* [2, 6] && kept_data(hole, :grid, 1) == image[:, :, 1]

    corners = [0 1 0 1; 0 0 1 1; 0 1 2 3]
    loop = last_bar(levelset!(Zigzag(), corners[3, :], [1 1 1 2; 2 2 3 3; 3 4 4 4]; positions=corners))
    @test cycle_geometry(loop)[3, :, :] == fill(1.5, 2, 4)
    network = last_bar(set_positions!(graphs!(Zigzag(), [[1 2 3 4; 2 3 4 1]]), square))
    @test cycle_geometry(network)[:, :, 1] == square[:, 1:2]
end

@testset "components have names" begin
    groups = finish!(contacts!(Zigzag(), [("Al", "Bo"), ("Cy", "Di"), ("Di", "Ed"), ("Bo", "Cy")], [0, 0, 0, 5], 10))
    @test bar_components(only(filter(bar -> bar.death_time == 5, groups)); time=2) == [["Al", "Bo"], ["Cy", "Di", "Ed"]]
end

@testset "the page, and cycles in chosen dimensions" begin
    barcode = finish!(snapshot!(Zigzag(cycle_dims=[1]), [[1, 2], [2, 3], [1, 3]]))
    @test bar_table(barcode).vertices == [[], [1, 2, 3]]
    page = html_page(barcode; title="<b>", bar=2)
    @test startswith(page, "<!DOCTYPE html>") && occursin("\\u003cb>", page)
end

@testset "bars are tightened once they have been seen" begin
    streets = [[[k, k + 1] for k in 1:36 if k % 6 != 0]; [[k, k + 6] for k in 1:30]]
    loose = finish!(snapshot!(Zigzag(), streets))
    sizes(barcode) = [size(cycle_at(bar, 1).simplices, 2) for bar in barcode if bar.dim == 1]
    @test maximum(sizes(loose)) > 4 && !any(is_tight, loose)
    for tight in (tighten(loose, 2; verify=true), tighten(loose, [bar.dim == 1 for bar in loose]))
        @test sizes(tight) == fill(4, 25) && is_tight.(tight) == [bar.dim == 1 for bar in loose]
    end
    @test all(is_tight, tighten(loose)) && !any(is_tight, tighten(loose, Int[]))
    @test_throws BoundsError tighten(loose, [27])
    @test html_page(loose; tight=false) isa String
end
