# Finding the Rust sources. Pkg.add copies only this package's folder, but keeps a clone of the whole repository.
import LibGit2, TOML

"A value of this package's entry in the manifest, or `nothing`."
function manifest_value(key)
    folder = dirname(Base.active_project())
    for name in filter(name -> occursin(r"Manifest.*\.toml$", name), readdir(folder))
        entries = get(get(TOML.parsefile(joinpath(folder, name)), "deps", Dict()), "ZZ", [])
        any(entry -> haskey(entry, key), entries) && return entries[1][key]
    end
end

"The object that `name` stands for in a repository, or `nothing`."
function find_object(repository, name)
    try
        LibGit2.GitObject(repository, name)
    catch failure
        failure isa LibGit2.GitError || rethrow()
        nothing
    end
end

"Writes the revision that was added into `folder`, and returns whether this clone is the one that it came from."
function check_out(clone, revision, package_tree, folder)
    LibGit2.with(LibGit2.GitRepo(clone)) do repository
        find_object(repository, package_tree) === nothing && return false
        # Pkg has kept branches and tags under each of these prefixes. A commit needs none.
        for prefix in ("refs/remotes/cache/heads/", "refs/remotes/cache/tags/", "refs/remotes/origin/", "")
            tree = find_object(repository, "$prefix$revision^{tree}")
            tree === nothing && continue
            GC.@preserve folder LibGit2.checkout_tree(repository, tree; options=LibGit2.CheckoutOptions(
                checkout_strategy=LibGit2.Consts.CHECKOUT_FORCE,
                target_directory=Base.unsafe_convert(Cstring, folder)))
            return true
        end
        false
    end
end

"Calls `use` with the folder of the Rust crate: the checkout around this package, or a copy from Pkg's clone."
function with_rust_sources(use)
    around = normpath(@__DIR__, "..", "..", "..")
    isfile(joinpath(around, "Cargo.toml")) && return use(around)
    revision, package_tree = manifest_value("repo-rev"), manifest_value("git-tree-sha1")
    clones = [clone for depot in DEPOT_PATH if isdir(joinpath(depot, "clones"))
                    for clone in readdir(joinpath(depot, "clones"); join=true) if isfile(joinpath(clone, "HEAD"))]
    mktempdir() do folder
        is_found = revision !== nothing && any(clone -> check_out(clone, revision, package_tree, folder), clones)
        is_found || error("The Rust sources of ZZ were not found. Add it from its git URL, or set ZZ_LIBRARY to a built library.")
        use(folder)
    end
end
