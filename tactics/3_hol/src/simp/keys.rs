//! Keys under which the simplifier remembers its results. It must not know what the results are.
//!
//! Two copies of a large term take as long to compare as they are large, and a traversal would compare
//! them again at each level. So a large term is given a number once, from the numbers of its parts.

use crate::Result;
use peri_budgets::errors::Exceeded;
use peri_budgets::workload;
use peri_budgets::workload::PARTS_PER_STEP;
use peri_kernel::{Kind, Term, Type};
use rustc_hash::FxHashMap;

/// A smaller term is its own key.
const LARGE: u32 = 256;

/// Equal for equal terms, and for no others.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Key {
    Small(Term),
    Large(usize),
}

#[derive(PartialEq, Eq, Hash)]
enum Node {
    App(Key, Key),
    Abs(Type, Key),
}

#[derive(Default)]
pub struct Keys {
    numbers: FxHashMap<Node, usize>,
    /// By address. The term is held so that no other can take that address.
    met: FxHashMap<usize, (Term, usize)>,
}

impl Keys {
    pub fn of(&mut self, term: &Term) -> Result<Key> {
        if term.size() < LARGE {
            return Ok(Key::Small(term.clone()));
        } else if let Some((_, number)) = self.met.get(&term.address()) {
            return Ok(Key::Large(*number));
        } else if peri_syntax::stack::is_low() {
            return Err(Exceeded::Stack.into());
        }
        let small = |part: &Term| if part.size() < LARGE { u64::from(part.size()) } else { 0 };
        let (node, small_parts) = match term.kind() {
            Kind::App(f, x) => (Node::App(self.of(f)?, self.of(x)?), small(f) + small(x)),
            Kind::Abs(_, body) => (Node::Abs(term.ty(), self.of(body)?), small(body)),
            _ => return Ok(Key::Small(term.clone())),
        };
        workload::charge(small_parts + PARTS_PER_STEP)?;
        let next = self.numbers.len();
        let number = *self.numbers.entry(node).or_insert(next);
        self.met.insert(term.address(), (term.clone(), number));
        Ok(Key::Large(number))
    }

    /// Lets go of the copies that were met. Keys stay as they are.
    pub fn release(&mut self) {
        self.met = FxHashMap::default();
    }
}
