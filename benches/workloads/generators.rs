//! The data of each workload. `docs/performance.md` describes them.

use fastrand::Rng;
use std::f64::consts::TAU;
use zz::{Join, Result, Sink, builders};

pub type Builder = Box<dyn Fn(&mut dyn Sink) -> Result<()>>;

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
            Box::new(move |sink| builders::images(sink, &pixels, &[SIDE; 2], None, Join::Union))
        }
        "levelset" => grid(landscape(rng, [side; 3], [0.5; 3]), vec![side; 3], 1.2),
        "exact" => grid(landscape(rng, [side / 2; 3], [0.5; 3]), vec![side / 2; 3], 0.0),
        "mesh" => {
            let (values, mesh) =
                (landscape(rng, [1, 11 * side, 11 * side], [0.2; 3]), triangles(11 * side as u32));
            Box::new(move |sink| builders::mesh_levelset(sink, &mesh, &values, 1.2))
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

fn grid(values: Vec<f64>, shape: Vec<usize>, width: f64) -> Builder {
    Box::new(move |sink| builders::grid_levelset(sink, &values, &shape, width))
}

fn torus(rng: &mut Rng, count: usize) -> Builder {
    let point = |_| {
        let ((sin_a, cos_a), (sin_b, cos_b)) =
            ((TAU * rng.f64()).sin_cos(), (TAU * rng.f64()).sin_cos());
        [sin_b, sin_a * (cos_b + 2.0), cos_a * (cos_b + 2.0)]
    };
    let points = Vec::from_iter((0..count).flat_map(point));
    Box::new(move |sink| builders::oscillating_rips(sink, &points, 3, [2.5, 2.63], 3))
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
    Box::new(move |sink| {
        builders::moving_rips(sink, &places, [2000, 2], None, 0.037, 2, Join::Union)
    })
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
    Box::new(move |sink| builders::edge_intervals(sink, &pairs, &starts, &ends, 2, false))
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
    Box::new(move |sink| builders::edge_intervals(sink, &pairs, &starts, &ends, 1, true))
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
    Box::new(move |sink| builders::lifetimes(sink, &simplices, &times))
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
    Box::new(move |sink| builders::lifetimes(sink, &simplices, &times))
}
