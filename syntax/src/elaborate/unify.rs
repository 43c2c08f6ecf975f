//! Types with unknown parts, and their unification.

use peri_kernel::{Name, Type, TypeKind, TypeOp};
use rustc_hash::FxHashSet;
use std::cell::Cell;
use std::rc::Rc;

/// How many parts a type may have when it is written out.
pub(super) const MAX_TYPE_SIZE: usize = 100_000;

/// A type during inference.
#[derive(Clone, Debug)]
pub enum Ty {
    Unknown(usize),
    Var(Name),
    App(TypeOp, Rc<[Ty]>),
}

impl Ty {
    pub fn fun(domain: Ty, range: Ty) -> Ty {
        Ty::App(TypeOp::primitives()[1], Rc::new([domain, range]))
    }

    pub fn bool() -> Ty {
        Type::bool().into()
    }
}

impl From<Type> for Ty {
    fn from(ty: Type) -> Ty {
        match ty.kind() {
            TypeKind::Var(name) => Ty::Var(name),
            TypeKind::App(op, args) => Ty::App(op, args.iter().map(|arg| Ty::from(*arg)).collect()),
        }
    }
}

#[derive(Default)]
pub(super) struct Unifier {
    values: Vec<Option<Ty>>,
    /// The unknowns that have been solved, in order, so that an attempt can be taken back.
    trail: Vec<usize>,
    /// The parts that the walk in progress has met. Once past the limit it stays there, and all
    /// walks stop at once with answers that must not be used.
    walked: Cell<usize>,
}

impl Unifier {
    pub fn is_overgrown(&self) -> bool {
        self.walked.get() > MAX_TYPE_SIZE
    }

    fn start_walk(&self) {
        if !self.is_overgrown() {
            self.walked.set(0);
        }
    }

    fn may_walk_on(&self) -> bool {
        self.walked.set(self.walked.get() + 1);
        !self.is_overgrown()
    }

    pub fn fresh(&mut self) -> Ty {
        self.values.push(None);
        Ty::Unknown(self.values.len() - 1)
    }

    /// `ty` with an unknown for each of its variables, as `map` has it or newly added there.
    pub fn instance(&mut self, ty: Type, map: &mut Vec<(Name, Ty)>) -> Ty {
        match ty.kind() {
            TypeKind::App(op, args) => Ty::App(op, args.iter().map(|arg| self.instance(*arg, map)).collect()),
            TypeKind::Var(name) => {
                map.iter().find(|(var, _)| *var == name).map(|pair| pair.1.clone()).unwrap_or_else(|| {
                    let unknown = self.fresh();
                    map.push((name, unknown.clone()));
                    unknown
                })
            }
        }
    }

    /// The most specific type of which all of `types` are instances.
    pub fn common(&mut self, types: &[Type], seen: &mut Vec<(Vec<Type>, Ty)>) -> Ty {
        let parts: Vec<_> = types.iter().filter_map(|ty| crate::terms::as_type_app(*ty)).collect();
        if let Some(&(op, _)) = parts.first()
            && parts.len() == types.len()
            && parts.iter().all(|part| part.0 == op)
        {
            let column = |i: usize| parts.iter().map(|part| part.1[i]).collect::<Vec<_>>();
            return Ty::App(op, (0..op.arity()).map(|i| self.common(&column(i), seen)).collect());
        }
        seen.iter().find(|(other, _)| other == types).map(|pair| pair.1.clone()).unwrap_or_else(|| {
            let unknown = self.fresh();
            seen.push((types.to_vec(), unknown.clone()));
            unknown
        })
    }

    /// `ty`, with what is known of its outermost part.
    pub fn shallow<'a>(&'a self, mut ty: &'a Ty) -> Ty {
        while let Ty::Unknown(id) = ty
            && let Some(value) = &self.values[*id]
        {
            ty = value;
        }
        ty.clone()
    }

    pub fn is_unknown(&self, ty: &Ty) -> bool {
        matches!(self.shallow(ty), Ty::Unknown(_))
    }

    pub fn as_fun(&self, ty: &Ty) -> Option<(Ty, Ty)> {
        match self.shallow(ty) {
            Ty::App(op, args) if op == TypeOp::primitives()[1] => Some((args[0].clone(), args[1].clone())),
            _ => None,
        }
    }

    /// The unknowns that remain in `ty`, from left to right.
    pub fn unknowns(&self, ty: &Ty) -> Vec<usize> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        self.start_walk();
        self.gather(ty, &mut found);
        found.retain(|id| seen.insert(*id));
        found
    }

    /// The unknowns that have been solved, in order.
    pub fn solved(&self) -> &[usize] {
        &self.trail
    }

    fn gather(&self, ty: &Ty, found: &mut Vec<usize>) {
        match self.shallow(ty) {
            _ if !self.may_walk_on() => {}
            Ty::Unknown(id) => found.push(id),
            Ty::App(_, args) => args.iter().for_each(|arg| self.gather(arg, found)),
            Ty::Var(_) => {}
        }
    }

    pub fn all_unknowns(&self) -> Vec<usize> {
        (0..self.values.len()).filter(|id| self.values[*id].is_none()).collect()
    }

    /// Makes the two types equal, or changes nothing.
    pub fn unify(&mut self, a: &Ty, b: &Ty) -> bool {
        let mark = self.trail.len();
        self.start_walk();
        let unified = self.equate(a, b);
        if !unified {
            self.undo(mark);
        }
        unified
    }

    /// `None` if `subject` cannot be an instance of `general`; otherwise whether it is one already.
    /// Either way nothing is changed.
    pub fn fits(&mut self, general: Type, subject: &Ty) -> Option<bool> {
        let known = self.values.len();
        let pattern = self.instance(general, &mut Vec::new());
        let answer = self.try_pattern(&pattern, subject);
        self.values.truncate(known);
        answer
    }

    fn try_pattern(&mut self, pattern: &Ty, subject: &Ty) -> Option<bool> {
        let (mark, before) = (self.trail.len(), self.unknowns(subject));
        self.unify(pattern, subject).then_some(())?;
        let after = self.unknowns(subject);
        let untouched = before.len() == after.len() && before.iter().all(|id| self.is_unknown(&Ty::Unknown(*id)));
        self.undo(mark);
        Some(untouched)
    }

    /// The type as far as it is known, with `'_1` and so on for the rest.
    pub fn resolve(&self, ty: &Ty) -> Type {
        self.start_walk();
        self.known(ty)
    }

    fn known(&self, ty: &Ty) -> Type {
        match self.shallow(ty) {
            _ if !self.may_walk_on() => Type::var("_"),
            Ty::Unknown(id) => Type::var(format!("_{id}").as_str()),
            Ty::Var(name) => Type::var(name),
            Ty::App(op, args) => {
                let args: Vec<Type> = args.iter().map(|arg| self.known(arg)).collect();
                Type::app(op, &args).unwrap_or_else(|_| Type::var("_"))
            }
        }
    }

    fn equate(&mut self, a: &Ty, b: &Ty) -> bool {
        match (self.shallow(a), self.shallow(b)) {
            _ if !self.may_walk_on() => false,
            (Ty::Unknown(x), Ty::Unknown(y)) if x == y => true,
            // The newer unknown points to the older, which keeps chains short.
            (Ty::Unknown(x), Ty::Unknown(y)) => self.solve(x.max(y), Ty::Unknown(x.min(y))),
            (Ty::Unknown(id), value) | (value, Ty::Unknown(id)) => !self.occurs(id, &value) && self.solve(id, value),
            (Ty::Var(x), Ty::Var(y)) => x == y,
            (Ty::App(f, xs), Ty::App(g, ys)) => {
                f == g && (Rc::ptr_eq(&xs, &ys) || xs.iter().zip(ys.iter()).all(|(x, y)| self.equate(x, y)))
            }
            _ => false,
        }
    }

    fn solve(&mut self, id: usize, value: Ty) -> bool {
        self.values[id] = Some(value);
        self.trail.push(id);
        true
    }

    fn occurs(&self, id: usize, ty: &Ty) -> bool {
        match self.shallow(ty) {
            _ if !self.may_walk_on() => true,
            Ty::Unknown(other) => other == id,
            Ty::Var(_) => false,
            Ty::App(_, args) => args.iter().any(|arg| self.occurs(id, arg)),
        }
    }

    fn undo(&mut self, mark: usize) {
        for id in self.trail.split_off(mark) {
            self.values[id] = None;
        }
    }
}
