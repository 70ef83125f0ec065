//! Graphs, neighbours, thinned clouds, grey images and capped snapshots against brute force.

use crate::common::*;
use crate::film::{Film, cliques, distance};
use crate::inputs::{brute_force, joined};
use fastrand::Rng;
use std::collections::{BTreeMap, BTreeSet};
use zz::builders::{self, Clouds, EdgeLists, Images, Layers, Matrices, Pixels};
use zz::{ErrorKind, Intake, Join, Options, Result, Settings, Sink, Zigzag};

/// Vertices as pairs of one vertex twice, and edges with the lesser end first.
type Graph = BTreeSet<[u32; 2]>;

const COUNTED: [Join; 2] = [Join::CountedUnion, Join::CountedIntersection];

fn edge(u: u32, v: u32) -> [u32; 2] {
    [u.min(v), u.max(v)]
}

fn flag(graph: &Graph, top_dim: usize) -> Complex {
    cliques(graph.iter().flatten().copied(), top_dim, |u, v| graph.contains(&edge(u, v)))
}

/// The clique complexes of the graphs and of their joins.
fn flags(graphs: &[Graph], top_dim: usize, join: Join) -> Vec<Complex> {
    let with_vertices = |graph: &Graph| {
        graph.iter().flat_map(|&[u, v]| [vec![u, u], vec![u, v], vec![v, v]]).collect()
    };
    let all = joined(&Vec::from_iter(graphs.iter().map(with_vertices)), join == Join::CountedUnion);
    all.iter()
        .map(|pairs| flag(&pairs.iter().map(|pair| [pair[0], pair[1]]).collect(), top_dim))
        .collect()
}

#[track_caller]
fn assert_builds(expected: &[Complex], seed: u64, builder: impl Fn(&mut dyn Intake) -> Result<()>) {
    assert_eq!(
        Vec::from_iter(Film::of(&builder).into_iter().map(|frame| frame.1)),
        expected,
        "seed {seed}"
    );
    let barcode = build(&options(|o| (o.verify, o.max_dim) = (true, Some(9))), builder).unwrap();
    assert_eq!(intervals(&barcode), brute_force(2, expected, 1), "seed {seed}");
}

#[derive(Clone, Copy)]
enum Edges {
    All,
    AtLeast(f64),
    AtMost(f64),
    Strongest(f64),
    Nearest(f64),
}

impl Edges {
    fn settings(self) -> Settings {
        match self {
            Self::All => settings(),
            Self::AtLeast(bound) => settings().threshold(bound),
            Self::AtMost(bound) => settings().threshold(bound).distances(true),
            Self::Strongest(share) => settings().share(share),
            Self::Nearest(share) => settings().share(share).distances(true),
        }
    }
}

/// The pairs that a rule keeps, of some with their weights.
fn kept(rule: Edges, weights: &BTreeMap<[u32; 2], f64>) -> Graph {
    let is_in_share = |share: f64, ahead: &dyn Fn(f64) -> bool, counts: &dyn Fn(f64) -> bool| {
        let all = Vec::from_iter(weights.values().copied().filter(|&w| counts(w)));
        (all.iter().filter(|&&w| ahead(w)).count() as f64) < (share * all.len() as f64).round()
    };
    let keeps = |w: f64| match rule {
        Edges::AtLeast(bound) => w >= bound,
        Edges::AtMost(bound) => w <= bound,
        Edges::Strongest(share) => {
            w != 0.0 && is_in_share(share, &|other| other > w, &|w| w != 0.0)
        }
        Edges::Nearest(share) => w < INF && is_in_share(share, &|other| other < w, &|w| w < INF),
        Edges::All => w != 0.0,
    };
    weights.iter().filter(|entry| keeps(*entry.1)).map(|entry| *entry.0).collect()
}

#[test]
fn graphs_have_the_cliques_of_the_edges_that_a_rule_keeps() {
    let rules = [
        Edges::All,
        Edges::AtLeast(3.0),
        Edges::AtMost(2.0),
        Edges::Strongest(0.5),
        Edges::Nearest(0.4),
    ];
    for seed in 0..60 {
        let (mut rng, at) = (Rng::with_seed(seed), seed as usize);
        let (rule, join, isolated, top_dim) =
            (rules[at % 5], COUNTED[at % 2], at % 4 < 2, 1 + at % 3);
        let (mut pairs, mut weights, mut entries, mut graphs) =
            (vec![], vec![], vec![0.0; 4 * 64], vec![]);
        for frame in 0..4 {
            let all = (0..8).flat_map(|v| (0..v).map(move |u| [u, v]));
            let values = BTreeMap::from_iter(
                all.map(|pair| (pair, [0.0, 1.0, 2.0, 3.0, 4.0, INF][rng.usize(..6)])),
            );
            for (&[u, v], &value) in &values {
                pairs.extend([[u, v], [v, u]]);
                weights.extend([value; 2]);
                entries[frame * 64 + (u * 8 + v) as usize] = value;
                // Sometimes only one triangle is filled in.
                entries[frame * 64 + (v * 8 + u) as usize] = if at % 7 < 3 { 0.0 } else { value };
            }
            let vertices = (0..8).filter(|_| isolated).map(|v| [v, v]);
            graphs.push(kept(rule, &values).into_iter().chain(vertices).collect());
        }
        let expected = flags(&graphs, top_dim, join);
        let chosen = rule.settings().isolated(isolated).top_dim(top_dim).join(join);
        let lists =
            EdgeLists { pairs: &pairs, weights: Some(&weights), sizes: &[56; 4], times: None };
        assert_builds(&expected, seed, |sink| builders::graphs(sink, &lists, &chosen));
        assert_builds(&expected, seed, |sink| {
            builders::matrices(sink, &Matrices { entries: &entries, side: 8, times: None }, &chosen)
        });
    }
}

#[test]
fn a_vertex_paired_with_itself_is_there_without_an_edge() {
    let lists = EdgeLists {
        pairs: &[[7, 7], [1, 2], [2, 9]],
        weights: None,
        sizes: &[2, 0, 1],
        times: None,
    };
    let graphs = [Graph::from([[7, 7], [1, 2]]), Graph::new(), Graph::from([[2, 9]])];
    let expected = flags(&graphs, 2, Join::CountedUnion);
    assert_builds(&expected, 0, |sink| {
        builders::graphs(sink, &lists, &settings().isolated(false).join(Join::CountedUnion))
    });
}

#[derive(Clone, Copy)]
struct Neighbours {
    count: usize,
    mutual: bool,
    cosine: bool,
}

fn neighbour_graph(points: &[Vec<f64>], rule: Neighbours) -> Graph {
    let unit = |point: &Vec<f64>| {
        let length = if rule.cosine { distance(point, &vec![0.0; point.len()]) } else { 1.0 };
        Vec::from_iter(point.iter().map(|x| x / length))
    };
    let (points, all) = (Vec::from_iter(points.iter().map(unit)), 0..points.len() as u32);
    let choices = Vec::from_iter(all.clone().map(|u| {
        let others = all.clone().filter(|&v| v != u);
        let mut others =
            Vec::from_iter(others.map(|v| (distance(&points[u as usize], &points[v as usize]), v)));
        others.sort_by(|a, b| a.partial_cmp(b).unwrap());
        Vec::from_iter(others.into_iter().take(rule.count).map(|other| other.1))
    }));
    let chosen = all.clone().flat_map(|u| choices[u as usize].iter().map(move |&v| [u, v]));
    let chosen = chosen.filter(|&[u, v]| !rule.mutual || choices[v as usize].contains(&u));
    chosen.map(|[u, v]| edge(u, v)).chain(all.map(|v| [v, v])).collect()
}

#[test]
fn nearest_neighbours_are_those_of_all_pairs() {
    for seed in 0..36 {
        let (mut rng, at) = (Rng::with_seed(seed), seed as usize);
        let (rule, join) = (
            Neighbours { count: 1 + at % 5, mutual: at % 4 < 2, cosine: at % 3 == 0 },
            COUNTED[at % 2],
        );
        let chosen = settings().neighbours(rule.count).mutual(rule.mutual).cosine(rule.cosine);
        let (axes, sizes) =
            ([2 + at % 7, 9 + at, 40], [rng.usize(..130), rng.usize(..4), rng.usize(90..130)]);
        // Ties, or clusters so far apart that single precision cannot tell their points apart.
        let mut point = |axes: usize| {
            let far = f64::from(rng.u8(..2)) * 1e7;
            Vec::from_iter(
                (0..axes)
                    .map(|_| [rng.f64() - 0.5, f64::from(rng.u8(..3)), far + rng.f64()][at % 3]),
            )
        };
        let frames = [0, 1, 2].map(|k| Vec::from_iter((0..sizes[k]).map(|_| point(axes[k]))));
        let expected =
            flags(&frames.each_ref().map(|points| neighbour_graph(points, rule)), 1, join);
        let coordinates = frames.concat().concat();
        let layers = Layers {
            coordinates: &coordinates,
            axes: &axes,
            sizes: &sizes,
            ids: None,
            times: None,
        };
        assert_builds(&expected, seed, |sink| {
            builders::neighbours(sink, &layers, &chosen.clone().top_dim(1).join(join))
        });
    }
}

#[test]
fn rips_takes_radii_landmarks_and_absent_points() {
    for seed in 0..48 {
        let (mut rng, at) = (Rng::with_seed(seed), seed as usize);
        let coordinates =
            Vec::from_iter((0..160).map(|_| if rng.u8(..12) == 0 { f64::NAN } else { rng.f64() }));
        let radii = [(); 4].map(|()| 0.1 + 0.3 * rng.f64());
        let (join, moving, landmarks) =
            (COUNTED[at % 2], at % 4 < 2, if at % 3 > 0 { 9 } else { 20 });
        let mut rule = settings()
            .radii(radii.to_vec())
            .nan_is_absent(true)
            .moving(moving)
            .top_dim(2)
            .join(join);
        if landmarks < 20 {
            rule = rule.landmarks(landmarks);
        }
        let point = |frame: usize, vertex: u32| {
            &coordinates[2 * (20 * frame + vertex as usize % 20)..][..2]
        };
        let frames = [0, 1, 2, 3].map(|frame| {
            let first = if moving { 0 } else { 20 * frame as u32 };
            let present = Vec::from_iter(
                (first..first + 20).filter(|&v| !point(frame, v).iter().any(|x| x.is_nan())),
            );
            let mut chosen = vec![present[0]];
            while chosen.len() < landmarks.min(present.len()) {
                let gap = |v: u32| {
                    chosen
                        .iter()
                        .map(|&u| distance(point(frame, u), point(frame, v)))
                        .fold(INF, f64::min)
                };
                chosen.push(*present.iter().max_by(|&&u, &&v| gap(u).total_cmp(&gap(v))).unwrap());
            }
            chosen
        });
        let within = |points: &[(usize, u32)], radius: f64| {
            let pairs = points.iter().flat_map(|a| points.iter().map(move |b| (a, b)));
            let near = pairs.filter(|(a, b)| distance(point(a.0, a.1), point(b.0, b.1)) <= radius);
            Graph::from_iter(near.map(|(a, b)| edge(a.1, b.1)))
        };
        let graphs = [0, 1, 2, 3]
            .map(|k| within(&Vec::from_iter(frames[k].iter().map(|&v| (k, v))), radii[k]));
        let mut expected = flags(&graphs, 2, join);
        for k in (0..3).filter(|_| join == Join::CountedUnion) {
            let own = |k: usize, other: usize| {
                Vec::from_iter(
                    frames[k].iter().filter(|v| !frames[other].contains(v)).map(|&v| (k, v)),
                )
            };
            let (gone, come) = (own(k, k + 1), own(k + 1, k));
            if !gone.is_empty() && !come.is_empty() {
                let bridges = within(&[gone, come].concat(), radii[k].max(radii[k + 1]));
                expected[2 * k + 1] = flag(&(&(&graphs[k] | &graphs[k + 1]) | &bridges), 2);
            }
        }
        let clouds =
            Clouds { coordinates: &coordinates, axes: 2, sizes: &[20; 4], ids: None, times: None };
        assert_builds(&expected, seed, |sink| builders::rips(sink, &clouds, &rule));
    }
}

/// The cells of each complex, as simplices of one vertex each.
#[derive(Default)]
struct CellFilm(Vec<Complex>, Options);

impl Intake for CellFilm {
    fn options(&self) -> &Options {
        &self.1
    }
}

impl Sink for CellFilm {
    fn insert(&mut self, _: &[u32]) -> Result<()> {
        panic!("an image has no simplices")
    }
    fn delete(&mut self, vertices: &[u32]) -> Result<()> {
        self.insert(vertices)
    }
    fn insert_cell(&mut self, id: u64, _: usize, _: &[(u64, i64)]) -> Result<()> {
        assert!(self.0.last_mut().unwrap().insert(vec![id as u32]));
        Ok(())
    }
    fn delete_cell(&mut self, id: u64) -> Result<()> {
        assert!(self.0.last_mut().unwrap().remove(&vec![id as u32]));
        Ok(())
    }
    fn set_time(&mut self, _: f64) -> Result<()> {
        panic!("no times were given")
    }
    fn next_complex(&mut self) -> Result<()> {
        self.0.push(self.0.last().cloned().unwrap_or_default());
        Ok(())
    }
}

/// The ids of the cells of an image with three axes, from the pixels that each cell touches.
fn cells_of(lit: &Complex, shape: [usize; 3], by_sides: bool) -> Complex {
    let place = |id: usize, sides: [usize; 3]| {
        [id / sides[2] / sides[1], id / sides[2] % sides[1], id % sides[2]]
    };
    let sides = shape.map(|side| if by_sides { 2 * side - 1 } else { 2 * side + 1 });
    let is_there = |&cell: &usize| {
        let touches = |&pixel: &usize| {
            let centre = place(pixel, shape).map(|at| 2 * at + usize::from(!by_sides));
            centre.iter().zip(place(cell, sides)).all(|(a, b)| a.abs_diff(b) <= 1)
        };
        let mut touched = (0..shape.iter().product()).filter(touches);
        let is_lit = |pixel: usize| lit.contains(&vec![pixel as u32]);
        if by_sides { touched.all(is_lit) } else { touched.any(is_lit) }
    };
    (0..sides.iter().product()).filter(is_there).map(|cell| vec![cell as u32]).collect()
}

#[test]
fn images_have_the_cells_of_their_lit_pixels() {
    for seed in 0..48 {
        let (mut rng, at) = (Rng::with_seed(seed), seed as usize);
        let (shape, join) = ([[3, 3, 4], [1, 6, 6], [9, 4, 1]][at % 3], COUNTED[at % 2]);
        let (by_sides, pixelwise) = (at & 2 != 0, at & 4 != 0);
        let rule = if at & 8 == 0 {
            settings().threshold(3.0)
        } else {
            settings().threshold(5.0).below(true)
        };
        let rule = rule.connectivity(if by_sides { 6 } else { 26 }).join(if pixelwise {
            [Join::CountedOr, Join::CountedAnd][at % 2]
        } else {
            join
        });
        let values = Vec::from_iter((0..4 * 36).map(|_| rng.u16(..10)));
        let is_lit = |value: u16| if at & 8 == 0 { value >= 3 } else { value <= 5 };
        let lit = values
            .chunks(36)
            .map(|image| (0..36).filter(|&k| is_lit(image[k])).map(|k| vec![k as u32]).collect());
        let (lit, unions) = (Vec::from_iter(lit), join == Join::CountedUnion);
        let cells = |images: &[Complex]| {
            Vec::from_iter(images.iter().map(|lit| cells_of(lit, shape, by_sides)))
        };
        let expected =
            if pixelwise { cells(&joined(&lit, unions)) } else { joined(&cells(&lit), unions) };
        let doubles = Vec::from_iter(values.iter().map(|&value| f64::from(value)));
        for pixels in [Pixels::U16(&values), Pixels::F64(&doubles)] {
            let mut film = CellFilm::default();
            builders::images(&mut film, &Images { pixels, shape: &shape, times: None }, &rule)
                .unwrap();
            assert_eq!(film.0, expected, "seed {seed}");
        }
    }
}

#[test]
fn a_diamond_of_pixels_is_a_ring_only_across_corners() {
    let diamond = Pixels::F32(&[0.0, 0.1, 0.0, 0.1, 0.0, 0.1, 0.0, 0.1, 0.0]);
    for (connectivity, expected) in [(8, &[(0, 0, 0), (1, 0, 0)][..]), (4, &[(0, 0, 0); 4])] {
        let rule = settings().connectivity(connectivity).threshold(0.1);
        let builder = |sink: &mut dyn Intake| {
            builders::images(sink, &Images { pixels: diamond, shape: &[3, 3], times: None }, &rule)
        };
        assert_eq!(intervals(&build(&small(), builder).unwrap()), expected);
    }
}

#[test]
fn a_hyperedge_costs_only_the_faces_that_matter() {
    let taken = |vertices: u32| {
        let mut zigzag = Zigzag::new(&options(|o| o.max_dim = Some(1))).unwrap();
        zigzag.snapshot([Vec::from_iter(0..vertices)], None, &settings()).unwrap();
        (zigzag.steps(), intervals(&zigzag.finish().unwrap()))
    };
    assert_eq!(taken(20), (1350, vec![(0, 0, 0)]));
    assert_eq!(taken(200), (200 + 19_900 + 1_313_400, vec![(0, 0, 0)]));
}

#[test]
fn capped_snapshots_have_the_bars_of_whole_ones() {
    for seed in 0..40 {
        let (mut rng, max_dim, join) =
            (Rng::with_seed(seed), seed as usize % 3, COUNTED[seed as usize / 3 % 2]);
        let frames =
            [(); 5].map(|()| Vec::from_iter((0..7).map(|_| random_simplex(&mut rng, 11, 7))));
        let all = joined(&frames.clone().map(closure), join == Join::CountedUnion);
        let mut expected = brute_force(2, &all, 1);
        expected.retain(|bar| bar.0 <= max_dim);
        let options = options(|o| (o.max_dim, o.verify) = (Some(max_dim), true));
        let whole = |z: &mut Zigzag| {
            frames.iter().try_for_each(|frame| z.snapshot(frame, None, &settings().join(join)))
        };
        assert_eq!(intervals(&compute(&options, whole).unwrap()), expected);

        let cut = |complex: &Complex| {
            complex.iter().filter(|simplex| simplex.len() <= 2).cloned().collect()
        };
        let skeleta = |z: &mut Zigzag| {
            frames
                .iter()
                .try_for_each(|frame| z.snapshot(frame, None, &settings().top_dim(1).join(join)))
        };
        let mut expected = brute_force(2, &Vec::from_iter(all.iter().map(cut)), 1);
        assert_eq!(
            intervals(&compute(&crate::common::options(|o| o.max_dim = Some(1)), skeleta).unwrap()),
            expected
        );
        // Loops only show where the complex was cut off, so they must be asked for.
        expected.retain(|bar| bar.0 == 0);
        for algorithm in ROUTES {
            let options = crate::common::options(|o| (o.algorithm, o.verify) = (algorithm, true));
            assert_eq!(intervals(&compute(&options, skeleta).unwrap()), expected);
        }
    }
}

#[test]
fn a_step_after_a_snapshot_finds_the_faces_that_were_left_out() {
    let mut zigzag = Zigzag::new(&options(|o| o.max_dim = Some(0))).unwrap();
    zigzag.snapshot([[0, 1, 2, 3]], None, &settings()).unwrap();
    assert_fails(zigzag.delete(&[0, 1]), ErrorKind::HasCoface, "");
    zigzag.delete(&[0, 1, 2, 3]).unwrap();
    assert_eq!(zigzag.steps(), 16);
}

#[test]
fn a_refusal_names_the_frame_and_the_place() {
    let refused = |words: &str, builder: &dyn Fn(&mut dyn Intake) -> Result<()>| {
        assert_fails(build(&small(), builder), ErrorKind::InvalidArgument, words);
    };
    let values = [1.0, 2.0, 3.0, 4.0, 0.0, 0.0, f64::NAN, 8.0];
    let clouds = Clouds { coordinates: &values, axes: 2, sizes: &[2, 2], ids: None, times: None };
    refused("frame 1, point 1", &|sink| builders::rips(sink, &clouds, &settings().radius(1.0)));
    refused("frame 1: the radius", &|sink| {
        builders::rips(sink, &clouds, &settings().radii(vec![1.0, -1.0]))
    });
    refused("3 radii, but 2", &|sink| {
        builders::rips(sink, &clouds, &settings().radii(vec![1.0; 3]))
    });
    let layers =
        Layers { coordinates: &values, axes: &[2, 2], sizes: &[2, 2], ids: None, times: None };
    let rule = settings().neighbours(1);
    refused("frame 1, point 1", &|sink| builders::neighbours(sink, &layers, &rule));
    let rule = rule.cosine(true);
    refused("frame 1, point 0: the origin", &|sink| builders::neighbours(sink, &layers, &rule));
    refused("frame 1: the entry of vertices 0 and 1", &|sink| {
        builders::matrices(sink, &Matrices { entries: &values, side: 2, times: None }, &settings())
    });
    let lists =
        EdgeLists { pairs: &[[0, 1]; 8], weights: Some(&values), sizes: &[5, 3], times: None };
    refused("frame 1, pair 1", &|sink| builders::graphs(sink, &lists, &settings()));
    refused("from 0 to 1, not 5", &|sink| builders::graphs(sink, &lists, &settings().share(5.0)));
    refused("frame 1, pixel 2", &|sink| {
        builders::images(
            sink,
            &Images { pixels: Pixels::F64(&values), shape: &[4], times: None },
            &settings(),
        )
    });
}
