//! A shortest path from one closed walk to another, over which the two can be walked as one.

use super::graph::{Exit, Graph};
use crate::host::{Buf, CancelCheck, Map, Work};

pub(super) struct Bridge {
    /// For each walk, the position of an arc that leads to an end of the path.
    landings: [usize; 2],
    start: u32,
    path: Buf<Exit>,
}

/// The way back along a walk that begins at `start`.
fn reversed(graph: &Graph, start: u32, walk: &[Exit]) -> Work<Buf<Exit>> {
    let starts = std::iter::once(start).chain(walk.iter().map(|exit| exit.arc.to));
    let mut back = Buf::collect(walk.iter().zip(starts).filter_map(|(exit, from)| {
        graph.exits(exit.arc.to).iter().copied().find(|back| back.arc == exit.arc.reversed(from))
    }))?;
    back.reverse();
    Ok(back)
}

impl Bridge {
    /// There is none if the walks are further apart than a quarter of their length together, which joining could hardly make up for.
    pub fn between(
        graph: &Graph,
        [first, second]: [&[Exit]; 2],
        cancel: &mut CancelCheck,
    ) -> Work<Option<Self>> {
        let landing =
            |walk: &[Exit], vertex: u32| walk.iter().position(|exit| exit.arc.to == vertex);
        // Each vertex that is reached, its depth, and the position here of the one before it with the arc from there.
        let (mut reached, mut is_reached) =
            (Buf::<(u32, usize, Option<(usize, Exit)>)>::new(), Map::default());
        let mut is_goal = Map::default();
        for (walk, marks) in [(first, &mut is_reached), (second, &mut is_goal)] {
            walk.iter().try_for_each(|exit| {
                if marks.get(exit.arc.to).is_none() {
                    marks.insert(exit.arc.to, ())
                } else {
                    Ok(())
                }
            })?;
        }
        reached.extend(
            first.iter().filter(|_| !second.is_empty()).map(|exit| (exit.arc.to, 0, None)),
        )?;
        let mut next = 0;
        while let Some(&(vertex, depth, _)) =
            reached.get(next).filter(|own| 4 * own.1 <= first.len() + second.len())
        {
            if is_goal.get(vertex).is_some() {
                let mut path = Buf::new();
                while let Some((before, exit)) = reached[next].2 {
                    path.push(exit)?;
                    next = before;
                }
                path.reverse();
                let start = reached[next].0;
                return Ok(landing(second, vertex).map(|end| Self {
                    landings: [next, end],
                    start,
                    path,
                }));
            }
            cancel.check(4 * graph.exits(vertex).len())?;
            for &exit in graph.exits(vertex) {
                if is_reached.get(exit.arc.to).is_none() {
                    is_reached.insert(exit.arc.to, ())?;
                    reached.push((exit.arc.to, depth + 1, Some((next, exit))))?;
                }
            }
            next += 1;
        }
        Ok(None)
    }

    /// The closed walk round the first, over the bridge, round the second either way, and back.
    pub fn joined(&self, graph: &Graph, walks: [&[Exit]; 2], is_reversed: bool) -> Work<Buf<Exit>> {
        let from_landing = |side: usize| {
            let (before, after) = walks[side].split_at(self.landings[side] + 1);
            Buf::collect(after.iter().chain(before).copied())
        };
        let (mut walk, mut second) = (from_landing(0)?, from_landing(1)?);
        if is_reversed {
            second = reversed(graph, walks[1][self.landings[1]].arc.to, &second)?;
        }
        [&self.path, &second, &reversed(graph, self.start, &self.path)?]
            .into_iter()
            .try_for_each(|part| walk.append(part))?;
        // The start stays where it is while the walk is shortened, so it is put on the far side of the first loop.
        walk.rotate_left(walks[0].len() / 2);
        Ok(walk)
    }
}
