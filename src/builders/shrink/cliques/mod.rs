//! Clique complexes without their dominated edges.

mod adjacency;
mod collapse;
mod count;
mod dominators;
mod filling;
mod graphs;
mod made;
mod neighbours;
mod present;
mod schedule;
mod slice;

mod tree;
mod triangles;

use super::reported_steps;
use crate::barcode::Store;
use crate::batch;
use crate::builders::cliques::complex::{Changes, Cliques, Outline};
use crate::error::{ErrorKind, Result};
use crate::filtration::{Intake, Reduced, Shrunk, Sink};
use crate::homology::Slice;
use crate::host::{Buf, CancelCheck, NONE, Work, Workers};
use crate::scene::{Filling, Life, Skeleton};
use crate::settings::Options;
use crate::tight::{self, Complexes};
use collapse::Kept;
use graphs::{GraphHistory, Lives, Recorder};
use schedule::Filtration;
use std::sync::OnceLock;

struct ShrunkCliques {
    graphs: GraphHistory,
    /// By their positions in the graphs, and by those in the true steps.
    names: Buf<u32>,
    true_names: Buf<u32>,
    top_dim: usize,
    prime: u32,
    steps: u32,
    /// About the number of cells of a complex. It only decides how many are worked on at once.
    frame_size: usize,
    /// The edges that the collapse has kept, if cycles are to be tightened.
    collapsed: OnceLock<Lives>,
}

/// Whether a sink takes graphs in place of the steps of their cliques.
pub(in crate::builders) fn is_wanted(sink: &dyn Intake, top_dim: usize, has_frames: bool) -> bool {
    // A collapse changes the bars of the dimension at which the complex is cut off. And the steps
    // of a graph alone cost less than its collapse.
    let is_cut_off = sink.options().highest_dim().max(1) >= top_dim;
    // Without frames, tightening follows the true steps.
    sink.takes_shrunk(has_frames) && !is_cut_off && (has_frames || !sink.options().tight)
}

/// Gives an engine the builder's graphs in place of its steps, if it takes them. Returns whether it did.
pub(in crate::builders) fn offer(
    sink: &mut dyn Intake,
    Outline { names, top_dim, has_frames, order }: Outline,
    changes: &Changes,
) -> Result<bool> {
    if !is_wanted(sink, top_dim, has_frames) {
        return Ok(false);
    }
    let positions = Buf::collect(0..names.len() as u32)?;
    let mut recorder = Recorder::new(sink);
    let mut cliques = Cliques::new(&positions, 1)?;
    cliques.is_reordered = !order.is_empty();
    let built = changes(&mut recorder, &mut cliques);
    let graphs = recorder.finish(order)?;
    let steps = match built.and_then(|()| {
        let count =
            |workers: &mut Workers| count::true_steps(&graphs, names.len(), top_dim, workers);
        Ok(sink.on_workers(graphs.edges.spans.len(), count)?)
    }) {
        Ok(steps) => reported_steps(steps),
        // The steps are refused in the same way, with their place.
        Err(error) if matches!(error.kind(), ErrorKind::Limit | ErrorKind::InvalidTime) => 0,
        Err(error) => return Err(error),
    };
    if steps > 0 {
        // Each edge is taken to bring as many cliques as the next, with two steps for each.
        let stays: u64 = collapse::untrimmed(&graphs)
            .map(|(_, (first, last))| u64::from(last - first + 1))
            .sum();
        let share_of_time =
            stays as f64 / (graphs.edges.spans.len().max(1) * graphs.stations.len()) as f64;
        let frame_size = names.len().max((f64::from(steps) / 2.0 * share_of_time) as usize);
        let shrunk = ShrunkCliques {
            names: Buf::collect(
                positions.iter().map(|&at| names[graphs.true_position(at) as usize]),
            )?,
            true_names: Buf::copy_of(names)?,
            graphs,
            top_dim,
            prime: sink.options().field,
            steps,
            frame_size,
            collapsed: OnceLock::new(),
        };
        sink.adopt(Box::new(shrunk))?;
    }
    Ok(steps > 0)
}

/// Makes the true steps.
fn replay(
    graphs: &GraphHistory,
    (names, top_dim): (&[u32], usize),
    sink: &mut dyn Sink,
    at_station: &dyn Fn() -> Work,
) -> Result<()> {
    let mut cliques = Cliques::new(names, top_dim)?;
    let mut room = Buf::new();
    for (number, station) in graphs.stations.iter().enumerate() {
        graphs.stamp(number, sink)?;
        let inserts = station.inserts == Some(true);
        for &ends in graphs.true_changes(number, &mut room, sink)? {
            match ends {
                [vertex, NONE] => cliques.vertex(sink, inserts, vertex)?,
                _ => cliques.edge(sink, inserts, ends)?,
            }
        }
        at_station()?;
    }
    Ok(())
}

impl ShrunkCliques {
    fn lives_of(&self, kept: &[Kept]) -> Work<Lives> {
        let (mut kept, mut lives) = (Buf::copy_of(kept)?, Lives::default());
        kept.sort_unstable_by_key(|&(life, (first, _))| (first, life));
        lives.ends.extend(kept.iter().map(|&(life, _)| self.graphs.edges.ends[life as usize]))?;
        lives.spans.starts.extend(kept.iter().map(|&(_, (first, _))| first))?;
        lives.spans.ends.extend(kept.iter().map(|&(_, (_, last))| last))?;
        lives.spans.index().map(|()| lives)
    }

    /// Components are found from the graph sooner than it is collapsed. And only an edge in a
    /// triangle can be dominated, so few triangles mean little gain.
    fn collapse_pays(&self, options: &Options) -> bool {
        let of_graph = self.graphs.change_count();
        options.highest_dim() > 0
            && self.steps as usize > of_graph + of_graph / options.thresholds.graph_steps_per_other
    }
}

impl Shrunk for ShrunkCliques {
    fn steps(&self) -> u32 {
        self.steps
    }

    fn replay(&self, sink: &mut dyn Sink, at_station: &dyn Fn() -> Work) -> Result<()> {
        replay(&self.graphs, (&self.true_names, self.top_dim), sink, at_station)
    }

    fn reduce(&self, options: &Options, workers: &mut Workers) -> Result<Reduced> {
        let lives = match self.collapse_pays(options) {
            true => collapse::collapse(
                &self.graphs,
                self.names.len(),
                options.thresholds.vertices_per_part,
                workers,
            )?,
            false => Buf::collect(collapse::untrimmed(&self.graphs))?,
        };
        let mut collapsed = options.tight.then(|| self.lives_of(&lives)).transpose()?;
        let mut fill = |lives| {
            let cliques = (&self.names[..], options.highest_dim() + 1, self.prime);
            let reporter = &mut *workers.reporter;
            reporter.while_finishing(|cancel| {
                schedule::filtration(&self.graphs, lives, cliques, &options.thresholds, cancel)
            })
        };
        let mut shrunk = fill(lives)?;
        if shrunk.timeline.steps() > self.steps {
            // Trimming an edge that would have stayed adds steps, which tiny input may not make up for.
            drop(shrunk);
            collapsed = None;
            shrunk = fill(Buf::collect(collapse::untrimmed(&self.graphs))?)?;
        }
        collapsed.into_iter().for_each(|lives| _ = self.collapsed.set(lives));
        let Filtration { cells, mut log, mut timeline, mut stations } = shrunk;
        timeline.stretch(self.steps, &mut stations);
        let bars =
            batch::run(&cells, &mut log, options.filter(&timeline), &options.thresholds, workers)?;
        let store = Store { cells, ..bars };
        Ok(Reduced { store, timeline, stations, lacks_peaks: false })
    }

    fn frames(&self) -> Option<&dyn Complexes> {
        Some(self)
    }

    fn graph(&self, stations: &[u32]) -> Work<Option<Skeleton>> {
        let GraphHistory { vertices, edges, .. } = &self.graphs;
        let mut all = Buf::with_capacity(vertices.ends.len() + edges.ends.len())?;
        let named = |[u, v]: [u32; 2]| {
            let [u, v] = [u, if v == NONE { u } else { v }].map(|end| self.names[end as usize]);
            [u.min(v), u.max(v)]
        };
        for lives in [vertices, edges] {
            let spans = lives.spans.starts.iter().zip(lives.spans.ends.iter());
            all.extend(lives.ends.iter().zip(spans).map(|(&ends, (&first, &last))| Life {
                ends: named(ends),
                first: stations[first as usize],
                last: if last == NONE { NONE } else { stations[last as usize + 1] - 1 },
            }))?;
        }
        Ok(Some(Skeleton::of_lives(all, Filling::Cliques(self.top_dim))))
    }
}

/// Short loops are searched for among all edges. All else is far quicker among those that the collapse has kept.
impl Complexes for ShrunkCliques {
    fn size(&self, _: u32) -> usize {
        self.frame_size
    }

    fn rises(&self, station: u32) -> bool {
        self.graphs.stations[station as usize].inserts != Some(false)
    }

    fn slice(&self, station: u32, top_dim: usize, cancel: &mut CancelCheck) -> Work<Slice> {
        let edges = self.collapsed.get().filter(|_| top_dim != 2).unwrap_or(&self.graphs.edges);
        slice::slice(
            [&self.graphs.vertices, edges],
            &self.names,
            (station, top_dim, self.prime),
            cancel,
        )
    }

    fn cliques(&self, station: u32, dim: usize) -> Work<Option<tight::Cliques>> {
        if dim < 2 {
            return Ok(None);
        }
        let Lives { ends, spans } = &self.graphs.edges;
        let named = |&life: &u32| ends[life as usize].map(|end| self.names[end as usize]);
        tight::Cliques::new(spans.meeting(station, station)?.iter().map(named)).map(Some)
    }
}
