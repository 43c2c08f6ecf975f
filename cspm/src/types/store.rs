//! Types and their unification. It must not know expressions.

use crate::stack::deeper;
use crate::tree::Defined;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ty(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Former {
    Int,
    Bool,
    Char,
    Proc,
    Event,
    Data(Defined),
    Set,
    Sequence,
    Map,
    Tuple,
    /// The last part is the result.
    Function,
    Dot,
    /// `a => b`: with a dot and an `a`, it makes a `b`.
    Needs,
}

/// Each asks for all that the one before it does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    Any,
    Set,
    Eq,
    Ord,
}

/// The level of a variable that each use of a definition replaces.
const GENERIC: u32 = u32::MAX;
/// For one operation. A few lines can make a type of exponential size.
pub const MAX_STEPS: usize = 100_000;

#[derive(Clone, Debug)]
enum Node {
    Unknown { level: u32, class: Class },
    Same(Ty),
    Known(Former, Vec<Ty>),
}

pub enum Clash {
    Differ,
    Outside(Ty, Class),
    TooLarge,
}

type Outcome<T = ()> = Result<T, Clash>;

#[derive(Clone, Debug, Default)]
pub struct Store {
    nodes: Vec<Node>,
    /// How many definitions the one being checked stands in.
    pub level: u32,
    steps: usize,
}

impl Store {
    fn add(&mut self, node: Node) -> Ty {
        self.nodes.push(node);
        Ty(self.nodes.len() as u32 - 1)
    }

    pub fn fresh(&mut self) -> Ty {
        self.add(Node::Unknown { level: self.level, class: Class::Any })
    }

    pub fn make(&mut self, former: Former, parts: &[Ty]) -> Ty {
        self.add(Node::Known(former, parts.into()))
    }

    pub fn find(&self, mut ty: Ty) -> Ty {
        while let Node::Same(other) = self.nodes[ty.0 as usize] {
            ty = other;
        }
        ty
    }

    pub fn known(&self, ty: Ty) -> Option<(Former, &[Ty])> {
        match &self.nodes[self.find(ty).0 as usize] {
            Node::Known(former, parts) => Some((*former, parts)),
            _ => None,
        }
    }

    pub fn former(&self, ty: Ty) -> Option<Former> {
        self.known(ty).map(|(former, _)| former)
    }

    /// The types between the dots.
    pub fn components(&self, types: &[Ty]) -> Vec<Ty> {
        let (mut found, mut waiting) = (Vec::new(), types.iter().rev().copied().collect::<Vec<_>>());
        while let Some(ty) = waiting.pop() {
            match self.known(ty) {
                Some((Former::Dot, parts)) if found.len() < MAX_STEPS => waiting.extend(parts.iter().rev()),
                _ => found.push(ty),
            }
        }
        found
    }

    pub fn dotted(&mut self, parts: &[Ty]) -> Ty {
        if let [only] = parts { *only } else { self.make(Former::Dot, parts) }
    }

    /// The fields that a value lacks, and what it is once it has them.
    pub fn needs(&self, mut ty: Ty) -> (Vec<Ty>, Ty) {
        let mut fields = Vec::new();
        while let Some((Former::Needs, &[field, rest])) = self.known(ty) {
            fields.push(field);
            ty = rest;
        }
        (self.components(&fields), ty)
    }

    pub fn needing(&mut self, fields: &[Ty], yields: Ty) -> Ty {
        fields.iter().rev().fold(yields, |rest, field| self.make(Former::Needs, &[*field, rest]))
    }

    /// Each part of some types once, with the types themselves.
    pub fn parts(&self, types: &[Ty]) -> Vec<Ty> {
        let (mut seen, mut found, mut waiting) = (FxHashSet::default(), Vec::new(), types.to_vec());
        while let Some(ty) = waiting.pop().map(|it| self.find(it)) {
            if seen.insert(ty) {
                found.push(ty);
                waiting.extend(self.known(ty).map_or(&[][..], |(_, parts)| parts));
            }
        }
        found
    }

    pub fn unknowns(&self, types: &[Ty]) -> Vec<Ty> {
        self.parts(types).into_iter().filter(|it| self.known(*it).is_none()).collect()
    }

    pub fn class(&self, ty: Ty) -> Class {
        if let Node::Unknown { class, .. } = self.nodes[self.find(ty).0 as usize] { class } else { Class::Any }
    }

    /// Keeps the unknowns of some types from being generalised at this level.
    pub fn pin(&mut self, types: &[Ty]) {
        self.relevel(types, self.level);
    }

    /// Makes generic the unknowns that belong to a deeper level, and says whether there are any.
    pub fn generalise(&mut self, types: &[Ty]) -> bool {
        self.relevel(types, GENERIC)
    }

    fn relevel(&mut self, types: &[Ty], new: u32) -> bool {
        let mut any = false;
        for unknown in self.unknowns(types) {
            match &mut self.nodes[unknown.0 as usize] {
                Node::Unknown { level, .. } if *level > self.level => (*level, any) = (new, true),
                _ => {}
            }
        }
        any
    }

    /// A copy with new unknowns for the generic ones.
    pub fn instance(&mut self, ty: Ty, copies: &mut FxHashMap<Ty, Ty>) -> Outcome<Ty> {
        let ty = self.find(ty);
        if let Some(copy) = copies.get(&ty) {
            return Ok(*copy);
        } else if copies.len() > MAX_STEPS / 10 {
            return Err(Clash::TooLarge);
        }
        let copy = match self.nodes[ty.0 as usize].clone() {
            Node::Unknown { level: GENERIC, class } => self.add(Node::Unknown { level: self.level, class }),
            Node::Known(former, parts) if !parts.is_empty() => {
                let parts = parts.iter().map(|it| deeper(|| self.instance(*it, copies))).collect::<Outcome<_>>()?;
                self.add(Node::Known(former, parts))
            }
            _ => ty,
        };
        copies.insert(ty, copy);
        Ok(copy)
    }

    pub fn unify(&mut self, a: Ty, b: Ty) -> Outcome {
        self.steps = 0;
        self.same(a, b)
    }

    pub fn require(&mut self, ty: Ty, class: Class) -> Outcome {
        self.steps = 0;
        self.restrict(ty, None, GENERIC, class)
    }

    fn step(&mut self) -> Outcome {
        self.steps += 1;
        if self.steps > MAX_STEPS { Err(Clash::TooLarge) } else { Ok(()) }
    }

    fn same(&mut self, a: Ty, b: Ty) -> Outcome {
        self.step()?;
        let (a, b) = (self.find(a), self.find(b));
        match (self.nodes[a.0 as usize].clone(), self.nodes[b.0 as usize].clone()) {
            _ if a == b => Ok(()),
            // The newer of two unknowns gives way, which keeps the chains short.
            (Node::Unknown { .. }, Node::Unknown { .. }) if a.0 < b.0 => self.same(b, a),
            (Node::Unknown { level, class }, _) => {
                self.restrict(b, Some(a), level, class)?;
                self.nodes[a.0 as usize] = Node::Same(b);
                Ok(())
            }
            (_, Node::Unknown { .. }) => self.same(b, a),
            (Node::Known(Former::Dot, _), Node::Known(Former::Dot, _)) => {
                self.same_rows(&self.components(&[a]), &self.components(&[b]))
            }
            (Node::Known(Former::Needs, _), Node::Known(Former::Needs, _)) => self.same_needs(a, b),
            (Node::Known(f, left), Node::Known(g, right)) if f == g && left.len() == right.len() => {
                self.same_rows(&left, &right)
            }
            _ => Err(Clash::Differ),
        }
    }

    /// If one row is shorter, its last unknown stands for several components.
    fn same_rows(&mut self, short: &[Ty], long: &[Ty]) -> Outcome {
        if short.len() > long.len() {
            return self.same_rows(long, short);
        } else if short.len() == long.len() {
            return short.iter().zip(long).try_for_each(|(a, b)| deeper(|| self.same(*a, *b)));
        }
        let at = short.iter().rposition(|it| self.known(*it).is_none()).ok_or(Clash::Differ)?;
        let end = at + 1 + long.len() - short.len();
        let several = self.dotted(&long[at..end]);
        self.same_rows(short, &[&long[..at], &[several], &long[end..]].concat())
    }

    fn same_needs(&mut self, a: Ty, b: Ty) -> Outcome {
        let mut sides = [self.needs(a), self.needs(b)];
        sides.sort_by_key(|(fields, _)| fields.len());
        let [(few, yields), (many, other)] = sides;
        let shared = if self.known(yields).is_none() { few.len() } else { many.len() };
        let rest = self.needing(&many[shared..], other);
        self.same_rows(&few, &many[..shared])?;
        self.same(yields, rest)
    }

    /// Makes a type fit to stand for an unknown of some level and class, which must not occur in it.
    fn restrict(&mut self, ty: Ty, unknown: Option<Ty>, most: u32, wanted: Class) -> Outcome {
        self.step()?;
        let ty = self.find(ty);
        let (former, parts) = match &mut self.nodes[ty.0 as usize] {
            _ if Some(ty) == unknown => return Err(Clash::Differ),
            Node::Known(former, parts) => (*former, parts.clone()),
            Node::Unknown { level, class } => {
                (*level, *class) = (most.min(*level), wanted.max(*class));
                return Ok(());
            }
            Node::Same(_) => return Ok(()),
        };
        let inner = match (former, wanted) {
            (Former::Function, Class::Set | Class::Eq | Class::Ord)
            | (Former::Proc, Class::Eq | Class::Ord)
            | (Former::Data(_) | Former::Event | Former::Dot | Former::Needs, Class::Ord) => {
                return Err(Clash::Outside(ty, wanted));
            }
            (Former::Set | Former::Sequence | Former::Map, Class::Ord) => Class::Eq,
            _ => wanted,
        };
        parts.iter().try_for_each(|part| deeper(|| self.restrict(*part, unknown, most, inner)))
    }
}
