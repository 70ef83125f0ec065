//! The data of each workload. `docs/performance.md` describes them.

use fastrand::Rng;
use std::f64::consts::TAU;
use zz::builders::{Clouds, Images, Matrices, Pixels};
use zz::{Intake, Result, Settings, builders};

pub type Builder = Box<dyn Fn(&mut dyn Intake) -> Result<()>>;

pub fn named(name: &str, scale: f64, seed: u64) -> Builder {
    let (rng, scaled) = (&mut Rng::with_seed(seed), |count: f64| (count * scale) as usize);
    let side = (30.0 * scale.cbrt()) as usize;
    match name {
        "orips" => torus(rng, (330.0 * scale.sqrt()) as usize),
        "swarm" => swarm(rng, scaled(120.0)),
        "window" => window(rng, scaled(16000.0)),
        "network" => network(rng, scaled(100_000.0)),
        "dense" => dense(rng, scaled(10_500.0)),
        "video" => video(rng, scaled(200.0)),
        "images" => {
            let pixels = blobs(rng, scaled(200.0));
            Box::new(move |sink| {
                builders::images(
                    sink,
                    &Images { pixels: Pixels::U8(&pixels), shape: &[SIDE; 2], times: None },
                    &settings(),
                )
            })
        }
        "levelset" => grid(landscape(rng, [side; 3], [0.5; 3]), vec![side; 3], 1.2),
        "exact" => grid(landscape(rng, [side / 2; 3], [0.5; 3]), vec![side / 2; 3], 0.0),
        "mesh" => {
            let (values, mesh) =
                (landscape(rng, [1, 11 * side, 11 * side], [0.2; 3]), triangles(11 * side as u32));
            Box::new(move |sink| {
                builders::mesh_levelset(sink, &mesh, &values, &settings().width(1.2))
            })
        }
        "circles" => circles(rng, (100.0 * scale.cbrt()) as usize),
        "rips" => rips(rng, (400.0 * scale.cbrt()) as usize),
        "signals" => signals(rng, scaled(50.0)),
        // The band leaves nothing behind. No engine takes two builders, so this serves only as steps.
        "mixed" => {
            let parts = [named("levelset", scale / 2.0, seed), named("circles", scale / 4.0, seed)];
            Box::new(move |sink| parts.iter().try_for_each(|part| part(sink)))
        }
        "matrices" => matrices(rng),
        "landmarks" => landmarks(rng),
        "grey" => {
            let values = landscape(rng, [200, SIDE, SIDE], [0.18, 0.35, 0.35]);
            Box::new(move |sink| {
                builders::images(
                    sink,
                    &Images { pixels: Pixels::F64(&values), shape: &[SIDE; 2], times: None },
                    &settings().threshold(0.0).connectivity(4),
                )
            })
        }
        "terrain" => {
            let text = std::io::read_to_string(std::io::stdin()).unwrap();
            let heights =
                Vec::from_iter(text.split_whitespace().map(|word| word.parse::<f64>().unwrap()));
            let side = heights.len().isqrt();
            grid(heights, vec![side; 2], 120.0)
        }
        _ => panic!("there is no workload {name}"),
    }
}

fn between(rng: &mut Rng, reach: f64) -> f64 {
    reach * (2.0 * rng.f64() - 1.0)
}

/// A sum of plane waves on a grid, of about unit variance, with frequencies up to these.
fn landscape(rng: &mut Rng, shape: [usize; 3], frequencies: [f64; 3]) -> Vec<f64> {
    let waves = [(); 32].map(|()| (frequencies.map(|reach| between(rng, reach)), TAU * rng.f64()));
    let value = |at: usize| {
        let [a, b, c] =
            [at / shape[2] / shape[1], at / shape[2] % shape[1], at % shape[2]].map(|k| k as f64);
        waves.iter().map(|(k, phase)| (k[0] * a + k[1] * b + k[2] * c + phase).sin()).sum::<f64>()
            / 4.0
    };
    (0..shape.iter().product()).map(value).collect()
}

fn settings() -> Settings {
    Settings::default()
}

fn moving(
    sink: &mut dyn Intake,
    coordinates: &[f64],
    [points, axes]: [usize; 2],
    radius: f64,
) -> Result<()> {
    let sizes = vec![points; coordinates.len() / (points * axes)];
    builders::rips(
        sink,
        &Clouds { coordinates, axes, sizes: &sizes, ids: None, times: None },
        &settings().radius(radius).moving(true),
    )
}

fn grid(values: Vec<f64>, shape: Vec<usize>, width: f64) -> Builder {
    Box::new(move |sink| builders::grid_levelset(sink, &values, &shape, &settings().width(width)))
}

fn torus(rng: &mut Rng, count: usize) -> Builder {
    let point = |_| {
        let ((sin_a, cos_a), (sin_b, cos_b)) =
            ((TAU * rng.f64()).sin_cos(), (TAU * rng.f64()).sin_cos());
        [sin_b, sin_a * (cos_b + 2.0), cos_a * (cos_b + 2.0)]
    };
    let points = Vec::from_iter((0..count).flat_map(point));
    Box::new(move |sink| {
        builders::oscillating_rips(
            sink,
            &Clouds::single(&points, 3, &count),
            &settings().eta(2.5).rho(2.63).to_zero(false).top_dim(3),
        )
    })
}

fn swarm(rng: &mut Rng, frames: usize) -> Builder {
    let mut sensors = [(); 2000].map(|()| (rng.f64(), rng.f64(), TAU * rng.f64()));
    let mut places = Vec::new();
    for _ in 0..frames {
        for (x, y, heading) in &mut sensors {
            *heading += between(rng, 0.5);
            let (sin, cos) = heading.sin_cos();
            (*x, *y) = ((*x + 0.003 * cos).clamp(0.0, 1.0), (*y + 0.003 * sin).clamp(0.0, 1.0));
            if x.fract() == 0.0 || y.fract() == 0.0 {
                *heading += TAU / 2.0;
            }
            places.extend([*x, *y]);
        }
    }
    Box::new(move |sink| moving(sink, &places, [2000, 2], 0.037))
}

/// Each point of Lorenz's attractor is joined to the near ones among the 600 before it.
fn window(rng: &mut Rng, count: usize) -> Builder {
    let flow = |&[x, y, z]: &[f64; 3]| {
        Some([
            x + (y - x) / 20.0,
            y + (x * (28.0 - z) - y) / 200.0,
            z + (x * y - z * 8.0 / 3.0) / 200.0,
        ])
    };
    let orbit = Vec::from_iter(
        std::iter::successors(Some([rng.f64(), 3.0, 15.0]), flow)
            .skip(10_000)
            .step_by(20)
            .take(count),
    );
    let is_near = |&[u, v]: &[u32; 2]| {
        (0..3).map(|k| (orbit[u as usize][k] - orbit[v as usize][k]).powi(2)).sum::<f64>()
            <= 2.4 * 2.4
    };
    let pairs = Vec::from_iter(
        (0..count as u32)
            .flat_map(|v| (v.saturating_sub(600)..v).map(move |u| [u, v]))
            .filter(is_near),
    );
    let (starts, ends): (Vec<_>, Vec<_>) =
        pairs.iter().map(|&[u, v]| (f64::from(v), f64::from(u + 600))).unzip();
    Box::new(move |sink| {
        builders::edge_intervals(sink, &pairs, &starts, &ends, &settings().isolated(false))
    })
}

/// A memoryless lifetime with this mean. What outlasts `end` stays.
fn leaving(rng: &mut Rng, start: usize, mean: f64, end: usize) -> f64 {
    Some(start as f64 - mean * (1.0 - rng.f64()).ln())
        .filter(|&time| time < end as f64)
        .unwrap_or(f64::INFINITY)
}

fn network(rng: &mut Rng, count: usize) -> Builder {
    let link = |_| [(5000.0 * rng.f64().powi(2)) as u32, rng.u32(..5000)];
    let pairs = Vec::from_iter((0..count).map(link).filter(|pair| pair[0] != pair[1]));
    let (starts, ends): (Vec<_>, Vec<_>) =
        (0..pairs.len()).map(|k| (k as f64, leaving(rng, k, 10_000.0, count))).unzip();
    Box::new(move |sink| {
        builders::edge_intervals(sink, &pairs, &starts, &ends, &settings().top_dim(1))
    })
}

fn dense(rng: &mut Rng, count: usize) -> Builder {
    let mut stays = std::collections::BTreeMap::<Vec<u32>, Vec<f64>>::new();
    stays.extend(
        (0..60)
            .flat_map(|v| (0..v).map(move |u| vec![u, v]).chain([vec![v]]))
            .map(|simplex| (simplex, vec![-1.0])),
    );
    for k in 0..count {
        let mut triangle = rng.choose_multiple(0..60, 3);
        triangle.sort_unstable();
        let times = stays.entry(triangle).or_default();
        if times.last().is_none_or(|&left| left < k as f64) {
            times.extend([k as f64, leaving(rng, k, 1900.0, count)]);
        }
    }
    let (simplices, times): (Vec<_>, Vec<_>) = stays.into_iter().unzip();
    Box::new(move |sink| builders::lifetimes(sink, &simplices, &times, &settings()))
}

const SIDE: usize = 96;

fn blobs(rng: &mut Rng, frames: usize) -> Vec<u8> {
    landscape(rng, [frames, SIDE, SIDE], [0.18, 0.35, 0.35])
        .iter()
        .map(|&value| u8::from(value > -0.1))
        .collect()
}

fn triangles(side: u32) -> Vec<[u32; 3]> {
    let corners = (0..side * (side - 1)).filter(|v| v % side + 1 < side);
    corners.flat_map(|v| [[v, v + 1, v + side + 1], [v, v + side, v + side + 1]]).collect()
}

/// The blobs as simplices, which the baseline needs.
fn video(rng: &mut Rng, frames: usize) -> Builder {
    let (pixels, mut simplices) = (blobs(rng, frames), Vec::new());
    for [a, b, c] in triangles(SIDE as u32) {
        simplices.extend([
            vec![a],
            vec![b],
            vec![c],
            vec![a, b],
            vec![a, c],
            vec![b, c],
            vec![a, b, c],
        ]);
    }
    simplices.sort();
    simplices.dedup();
    let switches = |simplex: &Vec<u32>| {
        let is_lit =
            |frame: usize| simplex.iter().all(|&v| pixels[frame * SIDE * SIDE + v as usize] != 0);
        Vec::from_iter(
            (0..frames)
                .filter(|&frame| is_lit(frame) != (frame > 0 && is_lit(frame - 1)))
                .map(|frame| frame as f64),
        )
    };
    let times = Vec::from_iter(simplices.iter().map(switches));
    Box::new(move |sink| builders::lifetimes(sink, &simplices, &times, &settings()))
}

fn circle(rng: &mut Rng, count: usize, radius: f64, noise: f64) -> Vec<f64> {
    let point =
        |_| <[f64; 2]>::from((TAU * rng.f64()).sin_cos()).map(|x| radius * x + between(rng, noise));
    (0..count).flat_map(point).collect()
}

/// Fresh samples of a circle that grows, joined through their unions.
fn circles(rng: &mut Rng, count: usize) -> Builder {
    let points =
        Vec::from_iter((0..16).flat_map(|k| circle(rng, count, 0.4 + 0.07 * f64::from(k), 0.1)));
    Box::new(move |sink| {
        let clouds =
            Clouds { coordinates: &points, axes: 2, sizes: &[count; 16], ids: None, times: None };
        builders::rips(sink, &clouds, &settings().radius(0.6))
    })
}

/// An ordinary Rips filtration: each edge enters at its length, and stays.
fn rips(rng: &mut Rng, count: usize) -> Builder {
    let points = circle(rng, count, 1.0, 0.2);
    let length = |pair: &[u32; 2]| {
        let [a, b] = pair.map(|vertex| &points[2 * vertex as usize..]);
        (a[0] - b[0]).hypot(a[1] - b[1])
    };
    let pairs = (0..count as u32).flat_map(|v| (0..v).map(move |u| [u, v]));
    let pairs = Vec::from_iter(pairs.filter(|pair| length(pair) < 1.2));
    let (starts, ends) =
        (Vec::from_iter(pairs.iter().map(length)), vec![f64::INFINITY; pairs.len()]);
    Box::new(move |sink| builders::edge_intervals(sink, &pairs, &starts, &ends, &settings()))
}

/// For each frame, 400 points that wander on a sphere in nine dimensions.
fn states(rng: &mut Rng, frames: usize) -> Vec<f64> {
    let paths = Vec::from_iter((0..400 * 9).map(|_| landscape(rng, [1, 1, frames], [0.15; 3])));
    let mut states =
        Vec::from_iter((0..frames).flat_map(|frame| paths.iter().map(move |path| path[frame])));
    for state in states.chunks_mut(9) {
        let length = state.iter().map(|x| x * x).sum::<f64>().sqrt();
        state.iter_mut().for_each(|x| *x /= length);
    }
    states
}

fn signals(rng: &mut Rng, frames: usize) -> Builder {
    let states = states(rng, frames);
    Box::new(move |sink| moving(sink, &states, [400, 9], 1.0))
}

fn matrices(rng: &mut Rng) -> Builder {
    let (states, mut entries) = (states(rng, 50), Vec::new());
    for frame in states.chunks(400 * 9) {
        let pairs = frame.chunks(9).flat_map(|a| frame.chunks(9).map(move |b| a.iter().zip(b)));
        entries.extend(pairs.map(|pair| pair.map(|(a, b)| a * b).sum::<f64>()));
    }
    Box::new(move |sink| {
        builders::matrices(
            sink,
            &Matrices { entries: &entries, side: 400, times: None },
            &settings().share(0.04),
        )
    })
}

fn landmarks(rng: &mut Rng) -> Builder {
    let points = Vec::from_iter((0..40 * 3000 * 2).map(|_| rng.f64()));
    Box::new(move |sink| {
        let clouds =
            Clouds { coordinates: &points, axes: 2, sizes: &[3000; 40], ids: None, times: None };
        builders::rips(sink, &clouds, &settings().radius(0.1).landmarks(300))
    })
}
