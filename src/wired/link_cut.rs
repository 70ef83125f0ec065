//! Sleator and Tarjan's link-cut tree, for one tree whose edges are nodes too.

use crate::host::{Buf, Work};

/// No node. Its slot is a sentinel that is never marked and has no children.
pub(super) const NIL: u32 = 0;

#[derive(Clone, Copy, Default)]
struct Node {
    children: [u32; 2],
    parent: u32,
    /// Whether the paths below must still be reversed.
    flipped: bool,
    /// For an edge, whether its head is the end further from the root.
    outward: bool,
    /// Whether the node is marked, and whether any in its splay subtree is.
    marked: bool,
    any_marked: bool,
    /// The last climb that came by.
    visit: u32,
}

#[derive(Default)]
pub(super) struct LinkCut {
    nodes: Buf<Node>,
    free: Buf<u32>,
    stack: Buf<u32>,
    climbs: u32,
    /// A climb gives up after this many moves.
    longest_climb: usize,
}

impl LinkCut {
    pub fn new(longest_climb: usize) -> Self {
        Self { longest_climb, ..Self::default() }
    }

    /// A node with no neighbours.
    pub fn add(&mut self) -> Work<u32> {
        if let Some(x) = self.free.pop() {
            self.nodes[x as usize] = Node::default();
            return Ok(x);
        }
        self.nodes.grow_with(self.nodes.len().max(1) + 1, Node::default)?;
        // With room for every node on the stack, splaying cannot fail.
        self.stack.grow_with(self.nodes.len(), || NIL)?;
        Ok(self.nodes.len() as u32 - 1)
    }

    #[inline]
    fn node(&mut self, x: u32) -> &mut Node {
        &mut self.nodes[x as usize]
    }

    #[inline]
    fn is_top(&self, x: u32) -> bool {
        let parent = self.nodes[x as usize].parent;
        let [left, right] = self.nodes[parent as usize].children;
        (parent == NIL) | (left != x) & (right != x)
    }

    #[inline]
    fn flip(&mut self, x: u32) {
        let node = self.node(x);
        node.children.reverse();
        (node.flipped, node.outward) = (!node.flipped, !node.outward);
    }

    #[inline]
    fn push_flip(&mut self, x: u32) {
        if std::mem::take(&mut self.node(x).flipped) {
            let [left, right] = self.node(x).children;
            self.flip(left);
            self.flip(right);
        }
    }

    #[inline]
    fn update(&mut self, x: u32) {
        let [left, right] = self.node(x).children;
        let below = self.node(left).any_marked | self.node(right).any_marked;
        self.node(x).any_marked = self.node(x).marked | below;
    }

    #[inline]
    fn rotate(&mut self, x: u32) {
        let y = self.node(x).parent;
        let z = self.node(y).parent;
        let side = usize::from(self.node(y).children[1] == x);
        for child in &mut self.node(z).children {
            *child = if *child == y { x } else { *child };
        }
        let inner = std::mem::replace(&mut self.node(x).children[1 - side], y);
        self.node(y).children[side] = inner;
        self.node(inner).parent = y;
        self.node(y).parent = x;
        self.node(x).parent = z;
        self.node(x).any_marked = self.node(y).any_marked;
        self.update(y);
    }

    fn splay(&mut self, x: u32) {
        if self.is_top(x) {
            return self.push_flip(x);
        }
        let (mut depth, mut above) = (0, x);
        self.stack[0] = x;
        while !self.is_top(above) {
            (depth, above) = (depth + 1, self.node(above).parent);
            self.stack[depth] = above;
        }
        for k in (0..depth + 1).rev() {
            self.push_flip(self.stack[k]);
        }
        for pair in 0..depth / 2 {
            let (y, z) = (self.stack[2 * pair + 1], self.stack[2 * pair + 2]);
            let straight = (self.node(y).children[0] == x) == (self.node(z).children[0] == y);
            self.rotate(if straight { y } else { x });
            self.rotate(x);
        }
        if depth % 2 == 1 {
            self.rotate(x);
        }
    }

    fn access(&mut self, x: u32) {
        let (mut below, mut y) = (NIL, x);
        while y != NIL {
            self.splay(y);
            self.node(y).children[1] = below;
            self.update(y);
            (below, y) = (y, self.node(y).parent);
        }
        self.splay(x);
    }

    /// Makes the path from `tail` to `head` the exposed one.
    pub fn expose(&mut self, tail: u32, head: u32) {
        self.access(tail);
        self.flip(tail);
        self.access(head);
    }

    pub fn is_exposed(&mut self, x: u32) -> bool {
        self.splay(x);
        self.node(x).parent == NIL
    }

    /// Whether an exposed edge that has just been visited points the way of the path.
    pub fn is_outward(&self, edge: u32) -> bool {
        self.nodes[edge as usize].outward
    }

    pub fn set_marked(&mut self, x: u32, marked: bool) {
        self.splay(x);
        self.node(x).marked = marked;
        self.update(x);
    }

    /// Visits the marked nodes of the path that was just exposed, whose head is given.
    pub fn marked_on_path(&mut self, head: u32, found: &mut Buf<u32>) -> Work {
        let mut x = head;
        found.clear();
        while self.node(x).any_marked {
            self.push_flip(x);
            let [left, right] = self.node(x).children;
            if self.node(left).any_marked {
                x = left;
            } else if self.node(x).marked {
                self.splay(x);
                found.push(x)?;
                x = self.node(x).children[1];
            } else {
                x = right;
            }
        }
        Ok(())
    }

    /// Visits all nodes of the path that was just exposed, whose head is given, in no order.
    pub fn path(&mut self, head: u32, found: &mut Buf<u32>) -> Work {
        found.assign(&[head])?;
        let mut next = 0;
        while let Some(&x) = found.get(next) {
            self.push_flip(x);
            found.extend(self.node(x).children.into_iter().filter(|&child| child != NIL))?;
            next += 1;
        }
        Ok(())
    }

    /// Hangs `head`, a node with no neighbours, from `tail` by the new `edge`.
    pub fn attach(&mut self, tail: u32, edge: u32, head: u32) {
        (self.node(edge).parent, self.node(edge).outward) = (tail, true);
        self.node(head).parent = edge;
    }

    /// Takes an exposed edge out, and returns the splay tree of the part that has the path's tail.
    fn cut(&mut self, edge: u32) -> u32 {
        self.splay(edge);
        let [left, right] = std::mem::take(&mut self.node(edge).children);
        (self.node(left).parent, self.node(right).parent) = (NIL, NIL);
        self.update(edge);
        left
    }

    /// Moves an exposed edge so that it leads from the path's tail to its head, which is given.
    pub fn reroute(&mut self, edge: u32, head: u32) {
        let rooted_at_tail = self.cut(edge);
        self.node(rooted_at_tail).parent = edge;
        (self.node(edge).parent, self.node(edge).outward) = (head, false);
    }

    /// Whether a vertex lies below an edge, which has these ends, unless it is too far away to
    /// tell. It climbs from the vertex and from the edge's upper end in turn, and exposes no path.
    pub fn is_below(&mut self, vertex: u32, edge: u32, [tail, head]: [u32; 2]) -> Option<bool> {
        if self.climbs == u32::MAX {
            self.nodes.iter_mut().for_each(|node| node.visit = 0);
        }
        self.climbs = self.climbs.checked_add(1).unwrap_or(1);
        self.splay(edge);
        let Node { children: [left, _], parent: above, outward, .. } = *self.node(edge);
        let mut ends = [vertex, if outward { tail } else { head }];
        for _ in 0..self.longest_climb {
            for end in ends.iter_mut().filter(|end| **end != NIL) {
                let node = &mut self.nodes[*end as usize];
                if std::mem::replace(&mut node.visit, self.climbs) == self.climbs {
                    return Some(false);
                }
                // The edge's left subtree is the part of its path that is above it.
                *end = if *end == left { above } else { node.parent };
                if *end == edge {
                    return Some(true);
                }
            }
        }
        None
    }

    /// Moves an edge so that it joins a vertex that [is below](Self::is_below) it to one that is
    /// not. It is `outward` if it then leads to the `lower` one.
    pub fn exchange(&mut self, edge: u32, [upper, lower]: [u32; 2], outward: bool) {
        self.splay(edge);
        let left = std::mem::take(&mut self.node(edge).children[0]);
        self.node(left).parent = std::mem::take(&mut self.node(edge).parent);
        self.access(lower);
        self.splay(edge);
        let down_to_lower = std::mem::take(&mut self.node(edge).children[1]);
        self.flip(down_to_lower);
        (self.node(edge).parent, self.node(edge).outward) = (upper, outward);
        self.update(edge);
    }

    /// The edge that a vertex hangs from, if each of the two is a path of its own, as they are when new.
    pub fn lone_edge_above(&self, vertex: u32) -> Option<u32> {
        let is_lone = |x: u32| self.nodes[x as usize].children == [NIL; 2] && self.is_top(x);
        let edge = self.nodes[vertex as usize].parent;
        (edge != NIL && is_lone(vertex) && is_lone(edge)).then_some(edge)
    }

    /// Unmarks a [lone edge](Self::lone_edge_above), and hangs it from a vertex that is not below it.
    /// It is `outward` if it leads away from there.
    pub fn rehang(&mut self, edge: u32, parent: u32, outward: bool) {
        *self.node(edge) = Node { parent, outward, ..Node::default() };
    }

    /// Removes a leaf, and the edge to it from `far`.
    pub fn remove_leaf(&mut self, far: u32, edge: u32, leaf: u32) -> Work {
        self.splay(leaf);
        if self.node(leaf).parent == NIL && self.node(leaf).children[0] == NIL {
            // The leaf is the root.
            self.expose(far, leaf);
        }
        // Each is in turn the last of its path, so all the rest of that is on its left.
        for x in [leaf, edge] {
            self.splay(x);
            let Node { children: [left, _], parent, .. } = *self.node(x);
            self.node(left).parent = parent;
        }
        self.free.extend([edge, leaf])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn old_climbs_do_not_mislead_once_their_count_has_wrapped() {
        let mut tree = LinkCut::new(4);
        let [root, edge, middle, lower_edge, leaf] = [(); 5].map(|()| tree.add().unwrap());
        tree.attach(root, edge, middle);
        tree.attach(middle, lower_edge, leaf);
        for _ in 0..2 {
            assert_eq!(tree.is_below(leaf, edge, [root, middle]), Some(true));
            tree.climbs = u32::MAX;
        }
        assert_eq!(tree.is_below(root, edge, [root, middle]), Some(false));
    }
}
