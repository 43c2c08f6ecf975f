//! Congruence closure that can be undone and that explains itself. It must not know clauses.
//!
//! An atom is a node like any other, and holds when it is in the class of `true`.

use super::bank::{Bank, FALSE, Id, SymbolId, TRUE};
use peri_kernel::Type;
use rustc_hash::{FxHashMap, FxHashSet};

/// The nodes of `true` and `false` have the same numbers as their terms.
pub type NodeId = usize;

/// A boolean node or its negation.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lit(usize);

impl Lit {
    pub fn new(node: NodeId, positive: bool) -> Lit {
        Lit(2 * node + usize::from(!positive))
    }

    pub fn node(self) -> NodeId {
        self.0 / 2
    }

    pub fn positive(self) -> bool {
        self.0.is_multiple_of(2)
    }

    pub fn index(self) -> usize {
        self.0
    }
}

impl std::ops::Not for Lit {
    type Output = Lit;

    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}

pub fn truth_value(holds: bool) -> NodeId {
    if holds { TRUE } else { FALSE }
}

/// Why two nodes are equal.
#[derive(Clone, Copy)]
pub enum Why {
    /// An atom has the truth value that this literal gives it.
    Assigned(Lit),
    /// They are the sides of this equation, which holds.
    Equated(NodeId),
    /// This equation is `true`, since its sides are equal.
    Reflexive(NodeId),
    /// Their arguments are equal; for two equations, perhaps the other way round.
    Congruent { crossed: bool },
}

pub struct Node {
    pub term: Id,
    pub symbol: SymbolId,
    pub args: Vec<NodeId>,
    pub is_equation: bool,
    pub is_boolean: bool,
    pub parents: Vec<NodeId>,
    /// The edges of each class form a tree.
    pub edge: Option<(NodeId, Why)>,
    root: NodeId,
    /// The members of each class form a ring.
    next: NodeId,
    size: usize,
}

enum Change {
    Edge(NodeId, NodeId),
    Absorbed(NodeId),
    Signature(u64),
}

pub struct Graph {
    pub nodes: Vec<Node>,
    /// Literals that have come to hold, for the caller to take.
    pub implied: Vec<Lit>,
    pub steps: usize,
    by_term: FxHashMap<Id, NodeId>,
    /// An entry that mentions an absorbed root stays: nothing asks for it until it is right again.
    by_signature: FxHashMap<u64, NodeId>,
    queue: Vec<(NodeId, NodeId, Why)>,
    changes: Vec<Change>,
}

/// A digest of a symbol and the classes of its arguments.
pub fn signature(symbol: SymbolId, is_equation: bool, roots: impl Iterator<Item = NodeId>) -> u64 {
    let mix = |digest: u64, part: usize| {
        let product = (digest ^ part as u64).wrapping_add(0x632b_e59b_d9b4_e019).wrapping_mul(0xd6e8_feb8_6659_fd93);
        product ^ (product >> 32)
    };
    let start = mix(0, symbol);
    if is_equation {
        roots.fold(0, |sum: u64, root| sum.wrapping_add(mix(mix(start, root), 0)))
    } else {
        roots.fold(start, mix)
    }
}

impl Graph {
    pub fn new(bank: &Bank) -> Graph {
        let (nodes, by_term, by_signature, queue, changes) = Default::default();
        let implied = vec![Lit::new(TRUE, true), Lit::new(FALSE, false)];
        let mut graph = Graph { nodes, implied, steps: 0, by_term, by_signature, queue, changes };
        graph.add(bank, TRUE);
        graph.add(bank, FALSE);
        graph
    }

    /// Nothing done before this call may be undone afterwards. Call [`Graph::close`] next.
    pub fn add(&mut self, bank: &Bank, term: Id) -> NodeId {
        if let Some(node) = self.node_of(term) {
            return node;
        }
        let args: Vec<NodeId> = bank.args(term).iter().map(|arg| self.add(bank, *arg)).collect();
        let node = self.nodes.len();
        args.iter().for_each(|arg| self.nodes[*arg].parents.push(node));
        self.nodes.push(Node {
            term,
            symbol: bank.head(term),
            args,
            is_equation: bank.as_equation(term).is_some(),
            is_boolean: bank.ty(term) == Type::bool(),
            parents: Vec::new(),
            edge: None,
            root: node,
            next: node,
            size: 1,
        });
        self.by_term.insert(term, node);
        self.file(node);
        node
    }

    pub fn node_of(&self, term: Id) -> Option<NodeId> {
        self.by_term.get(&term).copied()
    }

    pub fn root(&self, node: NodeId) -> NodeId {
        self.nodes[node].root
    }

    pub fn signature_of(&self, node: NodeId) -> u64 {
        let Node { symbol, is_equation, args, .. } = &self.nodes[node];
        signature(*symbol, *is_equation, args.iter().map(|arg| self.root(*arg)))
    }

    pub fn with_signature(&self, signature: u64) -> Option<NodeId> {
        self.by_signature.get(&signature).copied()
    }

    /// Enters a node under its present signature, or queues its merger with the node already there.
    fn file(&mut self, node: NodeId) {
        self.steps += 1;
        let own = &self.nodes[node];
        if own.is_equation && self.root(own.args[0]) == self.root(own.args[1]) {
            return self.queue.push((node, TRUE, Why::Reflexive(node)));
        }
        let signature = self.signature_of(node);
        let Some(twin) = self.with_signature(signature) else {
            self.by_signature.insert(signature, node);
            return self.changes.push(Change::Signature(signature));
        };
        if self.root(twin) != own.root && self.nodes[twin].symbol == own.symbol {
            let agree = |crossed: &bool| self.paired(node, twin, *crossed).all(|(a, b)| self.root(a) == self.root(b));
            if let Some(crossed) = [false, own.is_equation].into_iter().find(agree) {
                self.queue.push((node, twin, Why::Congruent { crossed }));
            }
        }
    }

    /// The corresponding arguments of two congruent nodes.
    pub fn paired(&self, a: NodeId, b: NodeId, crossed: bool) -> impl Iterator<Item = (NodeId, NodeId)> {
        let others = &self.nodes[b].args;
        self.nodes[a].args.iter().enumerate().map(move |(i, arg)| (*arg, others[i ^ usize::from(crossed)]))
    }

    /// Returns false if `true` and `false` have become equal.
    pub fn assert(&mut self, lit: Lit) -> bool {
        let node = &self.nodes[lit.node()];
        if node.is_equation && lit.positive() {
            self.queue.push((node.args[0], node.args[1], Why::Equated(lit.node())));
        }
        self.queue.push((lit.node(), truth_value(lit.positive()), Why::Assigned(lit)));
        self.close()
    }

    /// Draws all consequences. Returns false if `true` and `false` have become equal.
    pub fn close(&mut self) -> bool {
        while let Some((mut a, mut b, why)) = self.queue.pop() {
            if self.root(a) == self.root(b) {
                continue;
            }
            // The truth values stay roots.
            let weight = |node| if self.root(node) <= FALSE { usize::MAX } else { self.nodes[self.root(node)].size };
            if weight(a) > weight(b) {
                std::mem::swap(&mut a, &mut b);
            }
            self.link(a, b, why);
            if self.root(a) <= FALSE {
                self.queue.clear();
                return false;
            }
            self.absorb(self.root(a), self.root(b));
        }
        true
    }

    /// Adds an edge from `a` to `b`, turning round the path from `a` to the top of its tree.
    fn link(&mut self, a: NodeId, b: NodeId, why: Why) {
        let (mut node, mut edge) = (a, (b, why));
        while let Some((above, why)) = self.nodes[node].edge.replace(edge) {
            (edge, node) = ((node, why), above);
        }
        self.changes.push(Change::Edge(a, b));
    }

    fn absorb(&mut self, small: NodeId, large: NodeId) {
        self.set_root(small, large);
        let mut member = small;
        for _ in 0..self.nodes[small].size {
            if large <= FALSE {
                self.implied.push(Lit::new(member, large == TRUE));
            }
            for i in 0..self.nodes[member].parents.len() {
                self.file(self.nodes[member].parents[i]);
            }
            member = self.nodes[member].next;
        }
        self.splice(small, large);
        self.nodes[large].size += self.nodes[small].size;
        self.changes.push(Change::Absorbed(small));
    }

    fn set_root(&mut self, class: NodeId, root: NodeId) {
        let mut member = class;
        for _ in 0..self.nodes[class].size {
            self.nodes[member].root = root;
            member = self.nodes[member].next;
        }
    }

    /// Joins two rings, or parts them again.
    fn splice(&mut self, a: NodeId, b: NodeId) {
        (self.nodes[a].next, self.nodes[b].next) = (self.nodes[b].next, self.nodes[a].next);
    }

    pub fn checkpoint(&self) -> usize {
        self.changes.len()
    }

    pub fn undo(&mut self, checkpoint: usize) {
        self.implied.clear();
        while self.changes.len() > checkpoint {
            match self.changes.pop() {
                Some(Change::Edge(a, b)) => {
                    let lower = if self.nodes[a].edge.is_some_and(|edge| edge.0 == b) { a } else { b };
                    self.nodes[lower].edge = None;
                }
                Some(Change::Absorbed(small)) => {
                    let large = self.root(small);
                    self.splice(small, large);
                    self.nodes[large].size -= self.nodes[small].size;
                    self.set_root(small, small);
                }
                Some(Change::Signature(signature)) => drop(self.by_signature.remove(&signature)),
                None => {}
            }
        }
    }

    /// The edges that lead from `a` to the equal node `b`.
    pub fn path(&self, a: NodeId, b: NodeId) -> Vec<(NodeId, NodeId, Why)> {
        let upwards = |start: NodeId| {
            let (mut node, mut edges) = (start, Vec::new());
            while let Some((above, why)) = self.nodes[node].edge {
                edges.push((node, above, why));
                node = above;
            }
            edges
        };
        let (mut up, mut down) = (upwards(a), upwards(b));
        while up.last().zip(down.last()).is_some_and(|(x, y)| x.0 == y.0) {
            up.pop();
            down.pop();
        }
        up.extend(down.into_iter().rev().map(|(lower, upper, why)| (upper, lower, why)));
        up
    }

    /// The asserted literals that make two nodes equal.
    pub fn explain(&mut self, a: NodeId, b: NodeId) -> Vec<Lit> {
        let (mut reasons, mut pending, mut seen) = (Vec::new(), vec![(a, b)], FxHashSet::default());
        while let Some((a, b)) = pending.pop() {
            for (from, to, why) in self.path(a, b) {
                self.steps += 2;
                match why {
                    _ if !seen.insert((from.min(to), from.max(to))) => {}
                    Why::Assigned(lit) => reasons.push(lit),
                    Why::Equated(equation) => reasons.push(Lit::new(equation, true)),
                    Why::Reflexive(node) => pending.push((self.nodes[node].args[0], self.nodes[node].args[1])),
                    Why::Congruent { crossed } => {
                        pending.extend(self.paired(from, to, crossed).filter(|(a, b)| a != b))
                    }
                }
            }
        }
        reasons.sort_unstable();
        reasons.dedup();
        reasons
    }
}
