//! Finding where in an alphabet a variable lives.
//!
//! A relation's alphabet is a pair, and a record may hold further records in its rest or in a
//! variable such as `st`. The place of a variable is the chain of lenses that leads to it.

use super::agenda::Pending;
use super::blocks::SCOPE;
use super::{Draft, Elaborator, Ty};

use crate::{ErrorKind, Result, Span};
use peri_kernel::{Constant, Name};

#[derive(Clone)]
pub(super) enum Target {
    /// Variables by name, each inside the one before, as in `0.tr`; and the type of the last.
    Fields(Vec<Name>, Ty),
    /// The part of this type, and perhaps a lens into that.
    Alphabet(Ty, Option<Draft>),
}

pub(super) struct Place {
    target: Target,
    primed: bool,
    within: Ty,
    span: Span,
    /// Outermost first. Filled in when the place is found.
    pub path: Vec<Draft>,
}

impl Place {
    /// The variables that it is written with.
    pub fn names(&self) -> &[Name] {
        if let Target::Fields(names, _) = &self.target { names } else { &[] }
    }

    /// The types that decide where it is.
    pub fn types(&self) -> [&Ty; 2] {
        let (Target::Fields(_, own) | Target::Alphabet(own, _)) = &self.target;
        [&self.within, own]
    }
}

/// A part of an alphabet: the lenses that reach it, its type, and the variable that it is, if any.
#[derive(Clone)]
struct Slot {
    path: Vec<Draft>,
    ty: Ty,
    name: Option<Name>,
}

/// The variable of the reactive alphabet that holds the program's state.
pub(super) const STATE: &str = "st";

impl Elaborator<'_> {
    /// Numbers a place, and finds it now or later.
    pub(super) fn locate(&mut self, target: Target, primed: bool, within: Ty, span: Span) -> Result<usize> {
        if let Target::Fields(names, value) = &target
            && let Some([(lens, _)]) = names.last().map(|name| self.signature.fields(*name))
        {
            let lens = self.instance(lens.ty(), &mut Vec::new());
            if let Some((own, _)) = self.parts_of("lens", &lens) {
                self.require(&own, value, span)?;
            }
        }
        let id = self.places.len();
        self.places.push(Place { target, primed, within, span, path: Vec::new() });
        if !self.find_place(id, false)? {
            self.pending.push(Pending::Place(id));
        }
        Ok(id)
    }

    /// Returns false if too little is known. With `guess`, it picks the smallest alphabet that fits.
    pub(super) fn find_place(&mut self, id: usize, guess: bool) -> Result<bool> {
        let Place { target, primed, within, span, .. } = &self.places[id];
        let (target, primed, within, span) = (target.clone(), *primed, within.clone(), *span);
        let whole = Slot { path: Vec::new(), ty: within.clone(), name: None };
        if let Target::Alphabet(about, lens) = &target {
            let undecided = self.types.is_unknown(&within) && self.parts_of("pair", about).is_none();
            if !primed && (guess || !undecided || self.types.is_unknown(about)) && self.types.unify(about, &within) {
                self.places[id].path = lens.iter().cloned().collect();
                return Ok(true);
            }
        }
        if primed && self.types.is_unknown(&within) {
            let halves = [self.unknown(), self.unknown()];
            self.require(&within, &self.library_type("pair", &halves, span)?, span)?;
        }
        let side = match self.parts_of("pair", &within) {
            Some(_) => {
                self.step(&whole, self.library(if primed { "primed" } else { "unprimed" }, span)?, None, span)?
            }
            None if primed => return Err(self.missing(&target, primed, &within).at(span)),
            None => whole,
        };
        let found = match &target {
            Target::Fields(names, _) => self.find_fields(side, names, guess, span)?,
            Target::Alphabet(about, _) => self.find_alphabet(side, about, guess, span)?,
        };
        match (found, &target) {
            (Some(slot), Target::Fields(_, value)) => {
                self.require(&slot.ty, value, span)?;
                self.places[id].path = slot.path;
            }
            (Some(slot), Target::Alphabet(_, lens)) => {
                self.places[id].path = slot.path.into_iter().chain(lens.clone()).collect()
            }
            (None, _) if guess => return Err(self.missing(&target, primed, &within).at(span)),
            (None, _) => return Ok(false),
        }
        Ok(true)
    }

    fn find_fields(&mut self, mut slot: Slot, names: &[Name], guess: bool, span: Span) -> Result<Option<Slot>> {
        for name in names {
            let mut slots = self.slots(&slot, *name, span)?;
            if guess && slots.iter().all(|slot| slot.name != Some(*name)) {
                self.guess_home(&slots, *name);
                slots = self.slots(&slot, *name, span)?;
            }
            match slots.into_iter().find(|slot| slot.name == Some(*name)) {
                Some(found) => slot = found,
                None => return Ok(None),
            }
        }
        Ok(Some(slot))
    }

    /// Puts the record that has the variable `name` into a part of the alphabet that is unknown.
    fn guess_home(&mut self, slots: &[Slot], name: Name) {
        let Some(record) = self.signature.fields(name).last().and_then(|(_, op)| self.signature.record(*op)) else {
            return;
        };
        let home = self.instance(record.home, &mut Vec::new());
        let wanted = record.rest.is_none().then(|| Name::new(STATE));
        let outside_blocks = slots.windows(2).filter(|it| self.parts_of(SCOPE, &it[0].ty).is_some()).map(|it| &it[1]);
        let outside_blocks = Vec::from_iter(outside_blocks);
        let mut candidates = slots.iter().filter(|slot| slot.name == wanted).chain(outside_blocks).chain(slots.first());
        candidates.any(|slot| self.types.unify(&slot.ty, &home));
    }

    fn find_alphabet(&mut self, side: Slot, about: &Ty, guess: bool, span: Span) -> Result<Option<Slot>> {
        if self.types.is_unknown(&side.ty) && !guess {
            return Ok(None);
        }
        let mut slots = self.slots(&side, STATE.into(), span)?;
        // Inside a block, the state outside it is a part too.
        let mut inner = slots.iter().find(|slot| slot.name == Some(STATE.into())).cloned();
        while let Some(block) = inner.filter(|slot| self.parts_of(SCOPE, &slot.ty).is_some()) {
            inner = Some(self.step(&block, self.library("LocalScope_rest", span)?, None, span)?);
            slots.extend(inner.clone());
        }
        let state = slots.iter().filter(|slot| slot.name.is_some_and(|name| name.as_str() == STATE));
        let mut candidates =
            slots.first().into_iter().chain(state).chain(slots.iter().skip(1).filter(|slot| slot.name.is_none()));
        // A relation is not taken for a condition on a state that happens to be a pair, unless that is known.
        let (states, mut is_relation) = (self.parts_of("pair", about), false);
        let found = candidates.find(|slot| {
            let would_guess = states.is_some() && !slot.path.is_empty() && self.types.is_unknown(&slot.ty);
            is_relation |= would_guess || slot.name.is_some();
            !would_guess && self.types.unify(&slot.ty, about)
        });
        match (found, states) {
            (None, Some((state, _))) if is_relation && guess => {
                Err(ErrorKind::RelationAsPart(self.show(&state)).at(span))
            }
            _ => Ok(found.cloned()),
        }
    }

    /// `slot` and the parts of it that are called `name` or may hold further variables, the rest of
    /// a record before its variables.
    fn slots(&mut self, slot: &Slot, name: Name, span: Span) -> Result<Vec<Slot>> {
        let mut found = vec![slot.clone()];
        let Ty::App(op, _) = self.types.shallow(&slot.ty) else { return Ok(found) };
        let Some(record) = self.signature.record(op) else { return Ok(found) };
        if let Some(field) = record.fields.iter().chain(&record.rest).find(|field| field.name() == name) {
            found.push(self.step(slot, *field, Some(name), span)?);
            return Ok(found);
        }
        let may_hold_more = |field: &&Constant| match self.signature.type_arguments(field.ty(), "lens") {
            Some([value, _]) => {
                crate::terms::as_type_app(*value).is_none_or(|(op, _)| self.signature.record(op).is_some())
            }
            _ => false,
        };
        let nested: Vec<_> =
            record.fields.iter().filter(may_hold_more).map(|field| (*field, Some(field.name()))).collect();
        for (lens, own) in record.rest.map(|rest| (rest, None)).into_iter().chain(nested) {
            let inner = self.step(slot, lens, own, span)?;
            found.extend(self.slots(&inner, name, span)?);
        }
        Ok(found)
    }

    fn step(&mut self, from: &Slot, lens: Constant, name: Option<Name>, span: Span) -> Result<Slot> {
        let ((lens, lens_type), ty) = (self.constant(lens, 0, span), self.unknown());
        self.require(&lens_type, &self.library_type("lens", &[ty.clone(), from.ty.clone()], span)?, span)?;
        Ok(Slot { path: from.path.iter().cloned().chain([lens]).collect(), ty, name })
    }

    fn missing(&self, target: &Target, primed: bool, within: &Ty) -> ErrorKind {
        let alphabet = self.show(within);
        match target {
            Target::Fields(names, _) => ErrorKind::NotInAlphabet { name: spelling(names, primed), alphabet },
            Target::Alphabet(about, _) if self.parts_of(SCOPE, about).is_some() => ErrorKind::OutsideBlock,
            Target::Alphabet(about, _) => ErrorKind::ForeignAlphabet { own: self.show(about), alphabet },
        }
    }
}

pub(super) fn spelling(names: &[Name], primed: bool) -> String {
    names.iter().map(|name| name.as_str()).collect::<Vec<_>>().join(".") + if primed { "'" } else { "" }
}
