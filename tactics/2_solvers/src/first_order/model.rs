//! The relevant part of the congruence graph at one moment, indexed for matching. It must not know clauses.

use super::bank::{Bank, FALSE, SymbolId, TRUE};
use super::graph::{Graph, NodeId};
use peri_kernel::Type;
use rustc_hash::{FxHashMap, FxHashSet};

/// Each list holds the oldest of any congruent nodes, oldest first.
pub struct Model<'a> {
    pub graph: &'a Graph,
    pub bank: &'a Bank,
    pub generations: &'a [usize],
    by_symbol: FxHashMap<SymbolId, Vec<NodeId>>,
    by_class: FxHashMap<(SymbolId, NodeId), Vec<NodeId>>,
    by_type: FxHashMap<Type, Vec<NodeId>>,
}

impl<'a> Model<'a> {
    pub fn new(graph: &'a Graph, bank: &'a Bank, relevant: &[bool], generations: &'a [usize]) -> Model<'a> {
        let (by_symbol, by_class, by_type) = Default::default();
        let mut model = Model { graph, bank, generations, by_symbol, by_class, by_type };
        model.by_type.insert(Type::bool(), vec![TRUE, FALSE]);
        let (mut signatures, mut classes) = (FxHashSet::default(), vec![false; relevant.len()]);
        for (id, node) in graph.nodes.iter().enumerate().filter(|(id, _)| relevant[*id]) {
            let root = graph.root(id);
            if !node.args.is_empty() && signatures.insert(graph.signature_of(id)) {
                model.by_symbol.entry(node.symbol).or_default().push(id);
                model.by_class.entry((node.symbol, root)).or_default().push(id);
            }
            if !node.is_boolean && !std::mem::replace(&mut classes[root], true) {
                model.by_type.entry(bank.ty(node.term)).or_default().push(id);
            }
        }
        model
    }

    /// The applications of a symbol, in one class or in any.
    pub fn applications(&self, symbol: SymbolId, class: Option<NodeId>) -> &[NodeId] {
        let found = match class {
            Some(node) => self.by_class.get(&(symbol, self.graph.root(node))),
            None => self.by_symbol.get(&symbol),
        };
        found.map_or(&[], Vec::as_slice)
    }

    /// One member of each class of a type.
    pub fn values(&self, ty: Type) -> &[NodeId] {
        self.by_type.get(&ty).map_or(&[], Vec::as_slice)
    }
}
