//! Dimension 0 without matrices.
//!
//! The last cycle of a bar is the difference of two vertices, or of one and a "ground" that stands
//! for zero. Seen as edges, the bars join a spanning forest of the complex into one tree. Paths in
//! that tree are the columns of C, and the bars on a path are the paper's set J.

use super::Report;
use super::column::Kind;
use super::link_cut::{LinkCut, NIL};
use crate::algebra::{Accumulator, ChainRef, Field};
use crate::barcode::{Bundle, Link, Span};
use crate::complex::Cells;
use crate::host::{Buf, CancelCheck, NONE, SmallBuf, Work};

type BarNodes = SmallBuf<u32, 6>;

/// What a node of the tree stands for.
#[derive(Default)]
enum Part {
    #[default]
    Free,
    /// A vertex, or the ground as cell `NONE`, with the bars that end at it and some that did.
    Vertex(u32, BarNodes),
    Edge(u32),
    Bar(Bar),
}

struct Bar {
    kind: Kind,
    birth: u32,
    /// The last cycle is `head - tail`, as nodes.
    tail: u32,
    head: u32,
    bundle: Bundle,
}

pub(super) struct Components<F> {
    field: F,
    tree: LinkCut,
    parts: Buf<Part>,
    ground: u32,
    /// The node of each vertex, and of each edge that is in the forest.
    vertex_nodes: Buf<u32>,
    edge_nodes: Buf<u32>,
    count: usize,
    found: Buf<u32>,
    scratch: Buf<Link>,
}

impl<F: Field> Components<F> {
    pub fn new(field: F, longest_climb: usize) -> Self {
        Self {
            field,
            tree: LinkCut::new(longest_climb),
            parts: Buf::new(),
            ground: NIL,
            vertex_nodes: Buf::new(),
            edge_nodes: Buf::new(),
            count: 0,
            found: Buf::new(),
            scratch: Buf::new(),
        }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// The birth and the bundle of each living bar.
    pub fn bars(&self) -> impl Iterator<Item = (u32, &Bundle)> {
        self.parts.iter().filter_map(Part::bar).map(|bar| (bar.birth, &bar.bundle))
    }

    pub fn bundles(&mut self) -> impl Iterator<Item = &mut Bundle> {
        self.parts.iter_mut().filter_map(|part| match part {
            Part::Bar(bar) => Some(&mut bar.bundle),
            _ => None,
        })
    }

    fn add_node(&mut self, part: Part) -> Work<u32> {
        let node = self.tree.add()?;
        self.parts.grow_with(node as usize + 1, Part::default)?;
        self.parts[node as usize] = part;
        Ok(node)
    }

    fn bar(&self, node: u32) -> &Bar {
        self.parts[node as usize].bar().expect("marked nodes are bars")
    }

    fn take_bar(&mut self, node: u32) -> Bar {
        self.count -= 1;
        match std::mem::take(&mut self.parts[node as usize]) {
            Part::Bar(bar) => bar,
            _ => unreachable!("marked nodes are bars"),
        }
    }

    /// Makes an edge of the tree, whose ends are the bar's, that bar.
    fn put_bar(&mut self, node: u32, bar: Bar) -> Work {
        let ends = [bar.tail, bar.head];
        self.parts[node as usize] = Part::Bar(bar);
        self.count += 1;
        let ground = self.ground;
        for end in ends.into_iter().filter(|&end| end != ground) {
            let bars = self.bars_at(end);
            if bars.len() == bars.capacity() {
                let mut bars = self.take_bars_at(end);
                bars.reserve(bars.len())?;
                *self.bars_at(end) = bars;
            }
            self.bars_at(end).push(node)?;
        }
        Ok(())
    }

    #[inline]
    fn bars_at(&mut self, end: u32) -> &mut BarNodes {
        let Part::Vertex(_, bars) = &mut self.parts[end as usize] else {
            unreachable!("bars end at vertices")
        };
        bars
    }

    /// The bars that still end at a vertex, once each.
    #[inline]
    fn take_bars_at(&mut self, end: u32) -> BarNodes {
        let mut bars = std::mem::take(self.bars_at(end));
        let ends_here = |bar: &Bar| bar.tail == end || bar.head == end;
        bars.sort_unstable();
        let mut previous = NIL;
        bars.retain(|&mut node| {
            std::mem::replace(&mut previous, node) != node
                && self.parts[node as usize].bar().is_some_and(ends_here)
        });
        bars
    }

    /// An edge's ends as nodes, and the `c` of its boundary `c (head - tail)`.
    fn ends(&self, cells: &Cells, edge: u32) -> Option<(u32, u32, u32)> {
        let (tail, head, c) = cells.ends(edge)?;
        Some((self.vertex_nodes[tail as usize], self.vertex_nodes[head as usize], c))
    }

    fn put_edge(&mut self, node: u32, edge: u32) -> Work {
        self.parts[node as usize] = Part::Edge(edge);
        self.edge_nodes.grow_with(edge as usize + 1, || NIL)?;
        self.edge_nodes[edge as usize] = node;
        Ok(())
    }

    fn edge_node(&self, edge: u32) -> u32 {
        self.edge_nodes.get(edge as usize).map_or(NIL, |&node| node)
    }

    fn add_cycle(&self, a: u32, bar: &Bar, sum: &mut Accumulator<F>) {
        for (end, a) in [(bar.head, a), (bar.tail, self.field.neg(a))] {
            match self.parts[end as usize] {
                Part::Vertex(cell, _) if cell != NONE => sum.add_term(cell, a),
                _ => {}
            }
        }
    }

    fn report(
        &self,
        bar: &Bar,
        end: (u32, Option<bool>),
        sum: &mut Accumulator<F>,
        report: &mut Report,
    ) -> Work {
        let span = bar.span(end);
        if !report.wants_cycles(span)? {
            return Ok(());
        }
        if report.has_all_wires(span) {
            return report.of_wires(self.field, span, &bar.bundle);
        }
        self.add_cycle(1, bar, sum);
        report.unfold(self.field, span, sum, std::iter::empty(), bar.bundle.from(bar.birth + 1))
    }

    pub fn report_living(
        &self,
        m: u32,
        sum: &mut Accumulator<F>,
        report: &mut Report,
        cancel: &mut CancelCheck,
    ) -> Work {
        self.parts.iter().filter_map(Part::bar).try_for_each(|bar| {
            cancel.check(16 + bar.bundle.0.len())?;
            self.report(bar, (m, None), sum, report)
        })
    }

    pub fn insert_vertex(&mut self, vertex: u32, i: u32) -> Work {
        if self.ground == NIL {
            self.ground = self.add_node(Part::Vertex(NONE, BarNodes::default()))?;
        }
        let tail = self.ground;
        let head = self.add_node(Part::Vertex(vertex, BarNodes::default()))?;
        let node = self.add_node(Part::Free)?;
        self.vertex_nodes.push(head)?;
        self.tree.set_marked(node, true);
        self.tree.attach(tail, node, head);
        let kind = Kind::Forward;
        let birth = i + 1;
        let bundle = Bundle::default();
        self.put_bar(node, Bar { kind, birth, tail, head, bundle })
    }

    /// If the younger end of a new edge still hangs from the bar that it began at `birth`, that bar
    /// ends, whatever else is on the path. Its node is then moved to be the edge, and returned.
    fn join_new_vertex(&mut self, [tail, head]: [u32; 2], birth: u32) -> Option<u32> {
        let is_own = |bar: &Bar| bar.kind == Kind::Forward && bar.birth == birth;
        [(head, tail), (tail, head)].into_iter().find_map(|(end, other)| {
            let node = self.tree.lone_edge_above(end)?;
            self.parts[node as usize].bar().filter(|bar| is_own(bar))?;
            self.tree.rehang(node, other, end == head);
            Some(node)
        })
    }

    /// Either ends a bar, or returns true and leaves the cycle that the edge closes in `cycle`.
    /// Both its ends have been in the complex since the index `youngest_since`.
    pub fn insert_edge(
        &mut self,
        edge: u32,
        i: u32,
        youngest_since: u32,
        (sum, cycle): (&mut Accumulator<F>, &mut Buf<(u32, u32)>),
        report: &mut Report,
    ) -> Work<bool> {
        let (field, cells) = (self.field, report.cells);
        let (tail, head, c) = self.ends(cells, edge).expect("the edge has faces");
        if let Some(dying) = self.join_new_vertex([tail, head], youngest_since) {
            let span = self.take_bar(dying).span((i, Some(true)));
            if report.wants_cycles(span)? {
                report.cycles(span, cells.boundaries(1).terms(edge), &[])?;
            }
            return self.put_edge(dying, edge).map(|()| false);
        }
        self.tree.expose(tail, head);
        self.tree.marked_on_path(head, &mut self.found)?;
        let sign = |tree: &LinkCut, node, a| if tree.is_outward(node) { a } else { field.neg(a) };
        let latest = self.found.iter().copied().max_by_key(|&node| self.bar(node).order());
        // With no bar on the path, the ends are in one component, and the path closes a cycle.
        let Some(dying) = latest else {
            self.tree.path(head, &mut self.found)?;
            cycle.assign(&[(edge, 1)])?;
            for &node in self.found.iter() {
                if let Part::Edge(other) = self.parts[node as usize] {
                    let own = cells.ends(other).map_or(1, |ends| ends.2);
                    cycle.push((other, sign(&self.tree, node, field.cancel(c, own))))?;
                }
            }
            return Ok(true);
        };

        let span = self.bar(dying).span((i, Some(true)));
        if report.wants_cycles(span)? {
            // If the younger end began the bar, the edge's boundary has been there all along.
            if youngest_since == span.birth {
                report.cycles(span, cells.boundaries(1).terms(edge), &[])?;
            } else {
                let (mut bundle, mut scratch) = (Bundle::default(), Buf::new());
                for &node in self.found.iter() {
                    let (bar, a) = (self.bar(node), sign(&self.tree, node, 1));
                    self.add_cycle(a, bar, sum);
                    bundle.add(field, a, bar.bundle.from(span.birth + 1), &mut scratch)?;
                }
                report.unfold(field, span, sum, std::iter::empty(), &bundle.0)?;
            }
        }
        self.take_bar(dying);
        self.tree.set_marked(dying, false);
        self.tree.reroute(dying, head);
        self.put_edge(dying, edge).map(|()| false)
    }

    /// Deletes an edge that is in no cycle. In the tree it stays, as the bar that it begins.
    pub fn delete_bridge(&mut self, edge: u32, i: u32, tracks: bool, cells: &Cells) -> Work {
        let (tail, head, c) = self.ends(cells, edge).expect("a loop is a cycle");
        let link = Link { index: i + 1, cell: edge, coefficient: self.field.div(1, c) };
        let mut bundle = Bundle::default();
        if tracks {
            bundle.0.push(link)?;
        }
        let node = std::mem::replace(&mut self.edge_nodes[edge as usize], NIL);
        self.tree.set_marked(node, true);
        self.put_bar(node, Bar { kind: Kind::Backward, birth: i + 1, tail, head, bundle })
    }

    /// Deletes an edge of `cycle`. If it is in the forest, another edge of the cycle replaces it.
    pub fn delete_from_cycle(
        &mut self,
        edge: u32,
        cycle: ChainRef<F>,
        spare: &mut Buf<(u32, u32)>,
        cells: &Cells,
    ) -> Work {
        let node = self.edge_node(edge);
        if node == NIL {
            return Ok(());
        }
        spare.clear();
        spare.extend(cycle.terms().filter(|term| self.edge_node(term.0) == NIL))?;
        let (tail, head, _) = self.ends(cells, edge).expect("a loop is in no forest");
        for &(other, _) in spare.iter().rev() {
            if let Some((from, to, _)) = self.ends(cells, other)
                && self.replace((node, [tail, head]), [from, to])
            {
                self.edge_nodes[edge as usize] = NIL;
                return self.put_edge(node, other);
            }
        }
        unreachable!("a cycle crosses every cut twice")
    }

    /// Moves an edge of the tree from its `ends` to these, if they lie on its two sides. Returns
    /// whether it did. They are mostly so near that no path need be exposed.
    fn replace(&mut self, (node, ends): (u32, [u32; 2]), [tail, head]: [u32; 2]) -> bool {
        let tree = &mut self.tree;
        let sides = tree
            .is_below(tail, node, ends)
            .and_then(|tail| Some([tail, tree.is_below(head, node, ends)?]));
        match sides {
            Some([false, true]) => tree.exchange(node, [tail, head], true),
            Some([true, false]) => tree.exchange(node, [head, tail], false),
            Some(_) => return false,
            None => {
                tree.expose(tail, head);
                if !tree.is_exposed(node) {
                    return false;
                }
                tree.reroute(node, head);
            }
        }
        true
    }

    /// The first bar at the vertex, in the birth order, ends. Adding it to the others slides them
    /// to its far end.
    pub fn delete_vertex(
        &mut self,
        vertex: u32,
        i: u32,
        sum: &mut Accumulator<F>,
        report: &mut Report,
    ) -> Work {
        let leaf = self.vertex_nodes[vertex as usize];
        let bars = self.take_bars_at(leaf);
        let first = bars.iter().copied().min_by_key(|&node| self.bar(node).order());
        let first = first.expect("the tree reaches every vertex");
        let dying = self.take_bar(first);
        self.report(&dying, (i, Some(false)), sum, report)?;
        // One end is the leaf, so XOR leaves the other.
        let far = dying.tail ^ dying.head ^ leaf;
        for &node in bars.iter().filter(|&&node| node != first) {
            let mut bar = self.take_bar(node);
            let a = if (bar.head == leaf) == (dying.head == leaf) { self.field.neg(1) } else { 1 };
            bar.bundle.add(self.field, a, dying.bundle.from(bar.birth), &mut self.scratch)?;
            *(if bar.head == leaf { &mut bar.head } else { &mut bar.tail }) = far;
            self.tree.expose(bar.tail, bar.head);
            self.tree.reroute(node, bar.head);
            self.put_bar(node, bar)?;
        }
        self.parts[leaf as usize] = Part::Free;
        self.tree.remove_leaf(far, first, leaf)
    }

    pub fn renumber(&mut self, vertices: &[u32], edges: &[u32]) {
        self.vertex_nodes.compact(vertices);
        self.edge_nodes.compact(edges);
        for part in self.parts.iter_mut() {
            match part {
                Part::Vertex(cell, _) if *cell != NONE => *cell = vertices[*cell as usize],
                Part::Edge(cell) => *cell = edges[*cell as usize],
                Part::Bar(bar) => bar.bundle.renumber(edges),
                _ => {}
            }
        }
    }
}

impl Part {
    fn bar(&self) -> Option<&Bar> {
        if let Self::Bar(bar) = self { Some(bar) } else { None }
    }
}

impl Bar {
    fn order(&self) -> u64 {
        self.kind.order(self.birth)
    }

    fn span(&self, end: (u32, Option<bool>)) -> Span {
        self.kind.span(0, self.birth, end)
    }
}
