//! The strongly connected components of a graph, by Tarjan's search. It must not know what the nodes are.

use crate::stack::deeper;
use rustc_hash::FxHashMap;
use std::hash::Hash;

/// Cuts some nodes into groups that are recursive together, each after those that it uses.
/// A node that is used, but is not among them, is ignored.
pub fn groups<N: Copy + Hash + Ord>(nodes: &[N], uses: impl Fn(N) -> Vec<N>) -> Vec<Vec<N>> {
    let marks = nodes.iter().map(|it| (*it, Mark::New)).collect();
    let mut search = Search { uses: &uses, marks, stack: Vec::new(), groups: Vec::new() };
    for node in nodes {
        search.visit(*node);
    }
    search.groups
}

#[derive(Clone, Copy)]
enum Mark {
    New,
    Open(usize),
    Grouped,
}

struct Search<'a, N> {
    uses: &'a dyn Fn(N) -> Vec<N>,
    marks: FxHashMap<N, Mark>,
    stack: Vec<N>,
    groups: Vec<Vec<N>>,
}

impl<N: Copy + Hash + Ord> Search<'_, N> {
    /// The lowest place on the stack that a node reaches.
    fn visit(&mut self, node: N) -> usize {
        match self.marks.get(&node) {
            Some(Mark::New) => {}
            Some(Mark::Open(place)) => return *place,
            Some(Mark::Grouped) | None => return usize::MAX,
        }
        let place = self.stack.len();
        self.marks.insert(node, Mark::Open(place));
        self.stack.push(node);
        let lowest = (self.uses)(node).into_iter().fold(place, |lowest, used| lowest.min(deeper(|| self.visit(used))));
        if lowest < place {
            return lowest;
        }
        let mut group = self.stack.split_off(place);
        group.sort_unstable();
        self.marks.extend(group.iter().map(|it| (*it, Mark::Grouped)));
        self.groups.push(group);
        usize::MAX
    }
}
