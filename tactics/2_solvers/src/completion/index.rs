//! A discrimination tree, which finds the patterns that match a term. It must not know what they belong to.

use super::term::{Bindings, Cell, Head, at};

#[derive(Default)]
struct Node {
    edges: Vec<(Head, u32)>,
    entries: Vec<usize>,
    /// The entries at this node and below it.
    count: u32,
    /// No pattern ends within fewer cells of here.
    nearest: u32,
}

/// Each pattern must number its variables in order of first occurrence.
pub(super) struct Index {
    nodes: Vec<Node>,
}

/// One walk through the tree.
pub(super) struct Lookup<'a, 'b, F> {
    pub term: &'a [Cell],
    pub values: &'b mut Bindings<'a>,
    pub steps: &'b mut usize,
    /// Is offered each entry that matches, until it says yes.
    pub accept: F,
}

impl Index {
    pub fn new() -> Index {
        Index { nodes: vec![Node::default()] }
    }

    pub fn insert(&mut self, pattern: &[Cell], entry: usize) {
        let mut node = 0;
        for (done, cell) in pattern.iter().enumerate() {
            let fresh = self.nodes.len();
            let Node { edges, count, nearest, .. } = &mut self.nodes[node];
            let left = (pattern.len() - done) as u32;
            *nearest = if *count == 0 { left } else { left.min(*nearest) };
            *count += 1;
            node = edges.iter().find(|edge| edge.0 == cell.head).map_or(fresh, |edge| edge.1 as usize);
            if node == fresh {
                edges.push((cell.head, fresh as u32));
                self.nodes.push(Node::default());
            }
        }
        self.nodes[node].count += 1;
        self.nodes[node].entries.push(entry);
    }

    pub fn remove(&mut self, pattern: &[Cell], entry: usize) {
        let mut node = 0;
        self.nodes[0].count -= 1;
        for cell in pattern {
            let Some(place) = self.nodes[node].edges.iter().position(|edge| edge.0 == cell.head) else { return };
            let next = self.nodes[node].edges[place].1 as usize;
            self.nodes[next].count -= 1;
            if self.nodes[next].count == 0 {
                self.nodes[node].edges.remove(place);
                return;
            }
            node = next;
        }
        self.nodes[node].entries.retain(|other| *other != entry);
    }

    pub fn find<'a, F: FnMut(usize, &Bindings<'a>) -> bool>(&self, mut lookup: Lookup<'a, '_, F>) -> bool {
        self.walk(&mut lookup, 0, 0, 0)
    }

    fn walk<'a, F>(&self, lookup: &mut Lookup<'a, '_, F>, node: u32, position: usize, bound: usize) -> bool
    where
        F: FnMut(usize, &Bindings<'a>) -> bool,
    {
        *lookup.steps += 1;
        let node = &self.nodes[node as usize];
        if position == lookup.term.len() {
            return node.entries.iter().any(|entry| (lookup.accept)(*entry, lookup.values));
        } else if lookup.term.len() - position < node.nearest as usize {
            return false;
        }
        let here = at(lookup.term, position);
        node.edges.iter().any(|&(head, next)| match (Cell { head, length: 1 }).as_variable() {
            None => head == here[0].head && self.walk(lookup, next, position + 1, bound),
            Some(number) if number < bound => {
                lookup.values[number] == here && self.walk(lookup, next, position + here.len(), bound)
            }
            Some(number) => {
                lookup.values[number] = here;
                self.walk(lookup, next, position + here.len(), number + 1)
            }
        })
    }
}
