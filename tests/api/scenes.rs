//! Seeded input for every builder, with many ties.

use crate::common::*;
use crate::inputs::JOINS;
use fastrand::Rng;
use zz::builders::{self, Clouds, EdgeLists, Images, Layers, Pixels};
use zz::settings::Duration;
use zz::{Intake, Join, Result};

pub type Builder = Box<dyn Fn(&mut dyn Intake) -> Result<()>>;

pub struct Scene {
    pub name: String,
    /// The highest dimension whose bars are not those of a cut-off.
    pub max_dim: Option<usize>,
    pub builder: Builder,
}

fn join(rng: &mut Rng) -> Join {
    JOINS[rng.usize(..JOINS.len())].0
}

/// None, or times that rise or fall and sometimes stand still.
fn times(rng: &mut Rng, frames: usize) -> Option<Vec<f64>> {
    let (way, mut time) = ([0.0, 0.5, -0.5][rng.usize(..3)], 3.0);
    let mut next = || {
        time += way * f64::from(rng.u8(..4));
        time
    };
    (way != 0.0).then(|| (0..frames).map(|_| next()).collect())
}

/// Points on a coarse lattice, so that many distances are equal.
fn cloud(rng: &mut Rng, points: usize, axes: usize) -> Vec<f64> {
    (0..points * axes).map(|_| f64::from(rng.u8(..[0, 0, 13, 7][axes]))).collect()
}

fn moving(rng: &mut Rng, top_dim: usize) -> Builder {
    let (frames, points, axes) = (rng.usize(1..9), rng.usize(12..34), rng.usize(2..4));
    let mut coordinates = cloud(rng, points, axes);
    for at in 0..(frames - 1) * points * axes {
        coordinates.push(coordinates[at] + [0.0, 0.0, 0.0, 0.0, 1.0, -1.0][rng.usize(..6)]);
    }
    let (times, join) = (times(rng, frames), join(rng));
    Box::new(move |sink| {
        moving_rips(
            sink,
            &coordinates,
            [points, axes],
            times.as_deref(),
            settings().radius(3.7).top_dim(top_dim).join(join),
        )
    })
}

fn clouds(rng: &mut Rng, top_dim: usize) -> Builder {
    let (sizes, mut ids) =
        (Vec::from_iter((0..rng.usize(1..6)).map(|_| rng.usize(..24))), Vec::new());
    sizes.iter().for_each(|&size| ids.extend(rng.choose_multiple((0..40).map(|id| 5 * id), size)));
    let (coordinates, has_ids) = (cloud(rng, ids.len(), 2), rng.bool());
    let (times, join) = (times(rng, sizes.len()), join(rng));
    let radii = Vec::from_iter(sizes.iter().map(|_| f64::from(rng.u8(3..6))));
    let (kind, neighbours, mutual) = (rng.u8(..3), rng.usize(3..8), rng.bool());
    Box::new(move |sink| {
        let ids = has_ids.then_some(&ids[..]);
        let clouds = Clouds {
            coordinates: &coordinates,
            axes: 2,
            sizes: &sizes,
            ids,
            times: times.as_deref(),
        };
        let Clouds { coordinates, sizes, times, .. } = clouds;
        let common = settings().top_dim(top_dim).join(join);
        let layers = Layers { coordinates, axes: &vec![2; sizes.len()], sizes, ids, times };
        match kind {
            0 => builders::rips(sink, &clouds, &common.radius(4.0)),
            1 => builders::rips(sink, &clouds, &common.radii(radii.clone()).landmarks(17)),
            _ => builders::neighbours(sink, &layers, &common.neighbours(neighbours).mutual(mutual)),
        }
    })
}

fn network(rng: &mut Rng, top_dim: usize) -> Builder {
    // Few times make many ties, and many times make many blocks.
    let (vertices, span, isolated) = (rng.u32(6..13), [6, 40, 400][rng.usize(..3)], rng.bool());
    let pairs = (0..rng.usize(20..260)).map(|_| [3 * rng.u32(..vertices), 3 * rng.u32(..vertices)]);
    let pairs = Vec::from_iter(pairs.filter(|pair| pair[0] != pair[1]));
    let starts = Vec::from_iter(pairs.iter().map(|_| f64::from(rng.u32(..span))));
    if rng.u8(..3) == 0 {
        let (sizes, join) = (Vec::from_iter(pairs.chunks(50).map(<[_]>::len)), join(rng));
        let times = times(rng, sizes.len());
        return Box::new(move |sink| {
            let lists = EdgeLists {
                pairs: &pairs,
                weights: Some(&starts),
                sizes: &sizes,
                times: times.as_deref(),
            };
            builders::graphs(
                sink,
                &lists,
                &settings().share(0.8).isolated(isolated).top_dim(top_dim).join(join),
            )
        });
    }
    if rng.bool() {
        return Box::new(move |sink| {
            builders::contacts(
                sink,
                &pairs,
                &starts,
                &settings()
                    .window(Duration::plain(f64::from(span / 5)))
                    .isolated(isolated)
                    .top_dim(top_dim),
            )
        });
    }
    let length =
        |rng: &mut Rng| if rng.u8(..30) == 0 { INF } else { f64::from(rng.u32(..span / 2)) };
    let ends = Vec::from_iter(starts.iter().map(|start| start + length(rng)));
    Box::new(move |sink| {
        builders::edge_intervals(
            sink,
            &pairs,
            &starts,
            &ends,
            &settings().isolated(isolated).top_dim(top_dim),
        )
    })
}

fn oscillating(rng: &mut Rng, top_dim: usize) -> Builder {
    let axes = rng.usize(2..4);
    let points = cloud(rng, 30, axes);
    Box::new(move |sink| {
        oscillating_rips(sink, &points, axes, [1.4, 2.3], settings().top_dim(top_dim))
    })
}

fn images(rng: &mut Rng) -> Builder {
    let shapes: [&[usize]; 9] = [
        &[70],
        &[7, 8],
        &[3, 66],
        &[1, 9],
        &[9, 1],
        &[4, 5, 4],
        &[5, 1, 5],
        &[4, 4, 5],
        &[3, 2, 2, 3],
    ];
    let (shape, frames, share) = (shapes[rng.usize(..shapes.len())], rng.usize(1..7), rng.u8(2..9));
    let size = shape.iter().product();
    let mut pixels =
        Vec::from_iter((0..size).map(|_| u8::from(rng.u8(..10) < share) * rng.u8(1..)));
    for _ in 1..frames {
        let restlessness = [0, 2, 2, 10][rng.usize(..4)];
        for _ in 0..size {
            let old = pixels[pixels.len() - size];
            pixels.push(if rng.u8(..10) < restlessness {
                u8::from(rng.u8(..10) < share)
            } else {
                old
            });
        }
    }
    let (times, join) = (times(rng, frames), join(rng));
    let (by_sides, pixelwise) = (rng.u8(..3) == 0, rng.bool());
    let mut chosen = settings().join(match join {
        Join::Union if pixelwise => Join::Or,
        Join::Intersection if pixelwise => Join::And,
        Join::CountedUnion if pixelwise => Join::CountedOr,
        Join::CountedIntersection if pixelwise => Join::CountedAnd,
        join => join,
    });
    if by_sides {
        chosen = chosen.connectivity(2 * shape.len());
    }
    Box::new(move |sink| {
        builders::images(
            sink,
            &Images { pixels: Pixels::U8(&pixels), shape, times: times.as_deref() },
            &chosen,
        )
    })
}

fn levelset(rng: &mut Rng) -> Builder {
    let shapes: [&[usize]; 6] = [&[12], &[6, 7], &[1, 8], &[3, 4, 3], &[4, 1, 4], &[2, 2, 2, 2]];
    let (shape, levels) = (shapes[rng.usize(..shapes.len())], [3, 9, 200][rng.usize(..3)]);
    let width = if rng.u8(..6) == 0 { f64::from(levels) / 2.0 } else { 0.0 };
    let values = Vec::from_iter((0..45).map(|_| f64::from(rng.u8(..levels))));
    let mesh = match rng.u8(..4) {
        0 => Vec::from_iter((0..30).map(|_| random_simplex(rng, 13, 4))),
        1 => crate::shapes::glued_square(5, rng.bool()),
        _ => {
            return Box::new(move |sink| {
                builders::grid_levelset(
                    sink,
                    &values[..shape.iter().product()],
                    shape,
                    &settings().width(width),
                )
            });
        }
    };
    Box::new(move |sink| builders::mesh_levelset(sink, &mesh, &values, &settings().width(width)))
}

pub fn scene(seed: u64) -> Scene {
    let rng = &mut Rng::with_seed(seed);
    let max_dim = [0, 1, 1, 1, 2, 2][rng.usize(..6)];
    let top_dim = max_dim + [1, 1, 1, 2][rng.usize(..4)];
    let cubes_dim = rng.bool().then_some(max_dim);
    let (name, max_dim, builder) = match seed % 8 {
        0 => ("moving points", Some(max_dim), moving(rng, top_dim)),
        1 => ("clouds", Some(max_dim), clouds(rng, top_dim)),
        2 => ("network", Some(max_dim), network(rng, top_dim)),
        3 => ("oscillating", Some(max_dim), oscillating(rng, top_dim)),
        4 | 5 => ("images", cubes_dim, images(rng)),
        _ => ("level sets", cubes_dim, levelset(rng)),
    };
    Scene { name: format!("{name}, seed {seed}"), max_dim, builder }
}
