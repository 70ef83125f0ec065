//! Seeded filtrations that change their character as they go.

use fastrand::Rng;
use std::collections::{BTreeSet, HashMap, VecDeque};

pub type Simplex = Vec<u32>;

/// Which of some simplices leaves next.
#[derive(Clone, Copy, Debug)]
enum Order {
    Oldest,
    Youngest,
    Random,
}

pub struct Generator {
    rng: Rng,
    /// The living simplices, with the step that inserted each, and the vertex that each of its cofaces adds.
    living: HashMap<Simplex, (usize, BTreeSet<u32>)>,
    /// Whether each step inserts, and what.
    pub steps: Vec<(bool, Simplex)>,
    /// What each stretch was.
    pub story: Vec<String>,
}

/// The projective plane on six vertices, whose homology depends on the field.
const PROJECTIVE_PLANE: [[usize; 3]; 10] = [
    [0, 1, 2],
    [0, 2, 3],
    [0, 3, 4],
    [0, 4, 5],
    [0, 1, 5],
    [1, 2, 4],
    [2, 3, 5],
    [1, 3, 4],
    [2, 4, 5],
    [1, 3, 5],
];

fn facets(simplex: &[u32]) -> impl Iterator<Item = (Simplex, u32)> {
    let count = if simplex.len() > 1 { simplex.len() } else { 0 };
    (0..count).map(|k| ([&simplex[..k], &simplex[k + 1..]].concat(), simplex[k]))
}

fn sorted(mut vertices: Simplex) -> Simplex {
    vertices.sort_unstable();
    vertices.dedup();
    vertices
}

impl Generator {
    /// A filtration of about this many steps.
    pub fn new(seed: u64, steps: usize) -> Self {
        let rng = Rng::with_seed(seed);
        let mut own = Self { rng, living: HashMap::new(), steps: Vec::new(), story: Vec::new() };
        while own.steps.len() < steps {
            let length = own.between(steps / 30, steps);
            own.stretch(steps.min(own.steps.len() + length));
            if own.rng.bool() {
                own.mass_deletion();
            }
        }
        own
    }

    /// A number whose logarithm is uniform.
    fn between(&mut self, low: usize, high: usize) -> usize {
        (low as f64 * (high as f64 / low as f64).powf(self.rng.f64())) as usize
    }

    fn order(&mut self) -> Order {
        [Order::Oldest, Order::Youngest, Order::Random][self.rng.usize(..3)]
    }

    fn insert(&mut self, simplex: &[u32]) {
        if !self.living.contains_key(simplex) {
            for (facet, apex) in facets(simplex) {
                self.insert(&facet);
                self.living.entry(facet).or_default().1.insert(apex);
            }
            self.living.insert(simplex.into(), (self.steps.len(), BTreeSet::new()));
            self.steps.push((true, simplex.into()));
        }
    }

    /// With `with_faces`, the faces that are left without a coface go too.
    fn delete(&mut self, simplex: &[u32], with_faces: bool) {
        while let Some((_, apexes)) = self.living.get(simplex) {
            let Some(&apex) = apexes.first() else { break };
            self.delete(&sorted([simplex, &[apex]].concat()), false);
        }
        if self.living.remove(simplex).is_some() {
            self.steps.push((false, simplex.into()));
            for (facet, apex) in facets(simplex) {
                let apexes = &mut self.living.get_mut(&facet).expect("faces outlive cofaces").1;
                apexes.remove(&apex);
                if with_faces && apexes.is_empty() {
                    self.delete(&facet, true);
                }
            }
        }
    }

    fn mass_deletion(&mut self) {
        let (order, share) = (self.order(), self.rng.f64());
        let mut all =
            Vec::from_iter(self.living.iter().map(|(simplex, own)| (own.0, simplex.clone())));
        all.sort_unstable();
        match order {
            Order::Oldest => {}
            Order::Youngest => all.reverse(),
            Order::Random => self.rng.shuffle(&mut all),
        }
        all.truncate((all.len() as f64 * share) as usize);
        all.iter().for_each(|(_, simplex)| self.delete(simplex, false));
        self.story.push(format!("{share:.1} leave ({order:?})"));
    }

    /// Simplices of one kind come, and leave once there are too many, until there are `end` steps.
    fn stretch(&mut self, end: usize) {
        let (name, mut next) = self.kind();
        // It shares its vertices with what is left of others, or has its own.
        let first = self.rng.u32(..3) * 100_000;
        let (order, window, with_faces) = (self.order(), self.between(20, 20_000), self.rng.bool());
        self.story.push(format!("{name}, {window} stay ({order:?}, faces leave: {with_faces})"));
        let mut waiting = VecDeque::new();
        // A small complex may become complete, and then nothing makes a step.
        for round in 0..4 * (end - self.steps.len()) {
            if self.steps.len() >= end {
                break;
            }
            for simplex in next(&mut self.rng, round as u32) {
                waiting.push_back(sorted(simplex.iter().map(|vertex| first + vertex).collect()));
                self.insert(&waiting[waiting.len() - 1]);
            }
            // Leaving in bursts lets the youngest be more than the one that has just come.
            if waiting.len() > window + window / 4 {
                while waiting.len() > window {
                    let leaving = match order {
                        Order::Oldest => waiting.pop_front(),
                        Order::Youngest => waiting.pop_back(),
                        Order::Random => waiting.swap_remove_back(self.rng.usize(..waiting.len())),
                    };
                    self.delete(&leaving.expect("some are waiting"), with_faces);
                }
            }
        }
    }

    /// A name, and the simplices that come in each round.
    fn kind(&mut self) -> (String, Box<Rounds>) {
        let any = |rng: &mut Rng, count: usize, size: u32| {
            Vec::from_iter((0..count).map(|_| rng.u32(..size)))
        };
        match self.rng.u8(..6) {
            0 => {
                let (side, axes) = (self.between(8, 200) as u32, self.rng.usize(2..4));
                let strides = [1, side, side * side.min(30)];
                let next = move |rng: &mut Rng, round: u32| {
                    let mut strides = strides[..axes].to_vec();
                    rng.shuffle(&mut strides);
                    let corner = round / (2 * axes as u32 - 1) + rng.u32(..3);
                    vec![(0..=axes).map(|k| corner + strides[..k].iter().sum::<u32>()).collect()]
                };
                (format!("grid of {axes} axes and side {side}"), Box::new(next))
            }
            1 => {
                let (hubs, size) = (self.rng.u32(1..5), self.between(100, 5000) as u32);
                let next = move |rng: &mut Rng, _| {
                    let count = 1 + usize::from(rng.u8(..4) == 0);
                    vec![[any(rng, count, hubs), any(rng, 2, size)].concat()]
                };
                (format!("{hubs} hubs among {size}"), Box::new(next))
            }
            2 => {
                let (size, tetrahedra) = (self.between(12, 150) as u32, self.rng.f64() / 3.0);
                let next = move |rng: &mut Rng, _| {
                    let count = 3 + usize::from(rng.f64() < tetrahedra);
                    vec![any(rng, count, size)]
                };
                (format!("dense among {size}"), Box::new(next))
            }
            3 => {
                let size = self.between(300, 30_000) as u32;
                (format!("sparse among {size}"), Box::new(move |rng, _| vec![any(rng, 2, size)]))
            }
            4 => {
                let (reach, count) = (self.between(6, 40) as u32, self.rng.usize(3..6));
                let next = move |rng: &mut Rng, round: u32| {
                    vec![any(rng, count, reach).iter().map(|vertex| vertex + round / 20).collect()]
                };
                (format!("{count} within {reach} on a line"), Box::new(next))
            }
            _ => {
                let size = self.between(40, 4000) as u32;
                let next = move |rng: &mut Rng, _| {
                    let vertices = any(rng, 6, size);
                    PROJECTIVE_PLANE.map(|corners| corners.map(|k| vertices[k]).to_vec()).to_vec()
                };
                (format!("projective planes among {size}"), Box::new(next))
            }
        }
    }
}

type Rounds = dyn FnMut(&mut Rng, u32) -> Vec<Simplex>;
