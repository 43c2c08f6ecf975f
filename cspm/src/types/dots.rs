//! The constraints that dots make, and how they are settled.

use super::checker::Checker;
use super::store::{Former, MAX_STEPS, Ty};
use crate::errors::{Error, Fault, Result};
use crate::sources::Span;
use crate::tree::Defined;

/// How much of a dotted value one of its parts stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// As much as its type says.
    Given,
    /// A variable of a pattern takes one whole field,
    One,
    /// or all that are left if it is last.
    Rest,
}

#[derive(Clone, Debug)]
pub enum Rule {
    /// The types are those of the parts, and then that of the whole.
    Join(Vec<(Role, Span)>),
    /// A value, what it is with all its fields, and perhaps the fields that it lacks.
    Yields,
    /// A set or a product of sets, and its members.
    Member,
    /// The fields of a channel or constructor, what it makes, and its own type.
    Head,
}

#[derive(Clone, Debug)]
pub struct Constraint {
    pub rule: Rule,
    pub types: Vec<Ty>,
    pub span: Span,
    /// The definition that is at fault if this fails.
    pub owner: Option<Defined>,
}

/// How much may be assumed of types that are still unknown.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Boldness {
    Certain,
    /// A value fills the fields that the others leave.
    Likely,
    /// A set with no known members fills one field.
    Last,
}

#[derive(Clone, Copy)]
struct Piece {
    ty: Ty,
    role: Role,
    span: Span,
}

impl Checker<'_> {
    pub(super) fn constrain(&mut self, rule: Rule, types: Vec<Ty>, span: Span) -> Result<()> {
        let constraint = Constraint { rule, types, span, owner: self.owner };
        if !self.settle(&constraint, Boldness::Certain)? {
            self.pending.push(constraint);
        }
        Ok(())
    }

    /// Settles what it can of the pending constraints from `first` on, and gives those that fail.
    pub(super) fn settle_pending(&mut self, first: usize, most: Boldness) -> Vec<(Option<Defined>, Error)> {
        let (mut failures, mut stage) = (Vec::new(), 0);
        let stages = [Boldness::Certain, Boldness::Likely, Boldness::Last];
        while let Some(&boldness) = stages.get(stage).filter(|it| **it <= most) {
            let before = self.pending.len();
            for constraint in self.pending.split_off(first) {
                match self.settle(&constraint, boldness) {
                    Ok(true) => {}
                    Ok(false) => self.pending.push(constraint),
                    Err(error) => failures.push((constraint.owner, error)),
                }
            }
            stage = if self.pending.len() < before { 0 } else { stage + 1 };
        }
        failures
    }

    /// Says whether the constraint is done with.
    fn settle(&mut self, Constraint { rule, types, span, .. }: &Constraint, boldness: Boldness) -> Result<bool> {
        match (rule, &types[..]) {
            (Rule::Join(roles), [parts @ .., whole]) => {
                let pieces = parts.iter().zip(roles).flat_map(|(ty, &(role, span))| {
                    let types = if role == Role::Given { self.types.store.components(&[*ty]) } else { vec![*ty] };
                    types.into_iter().map(move |ty| Piece { ty, role, span })
                });
                self.join(&pieces.take(MAX_STEPS).collect::<Vec<_>>(), *whole, *span, boldness)
            }
            (Rule::Yields, [value, yields, fields @ ..]) => self.yields(*value, *yields, fields.first(), *span),
            (Rule::Member, &[set, member]) => self.member(set, member, *span, boldness),
            (Rule::Head, [fields @ .., yields, own]) => {
                let fields = self.types.store.components(fields);
                if boldness < Boldness::Last && fields.iter().any(|it| self.is_unknown(*it)) {
                    return Ok(false);
                }
                let ty = self.types.store.needing(&fields, *yields);
                self.expect(*own, ty, *span).map(|()| true)
            }
            _ => Ok(true),
        }
    }

    fn is_unknown(&self, ty: Ty) -> bool {
        self.types.store.known(ty).is_none()
    }

    fn yields(&mut self, value: Ty, wanted: Ty, lacking: Option<&Ty>, span: Span) -> Result<bool> {
        let mut whole = self.types.store.components(&[value]);
        let (fields, last) = self.types.store.needs(whole.pop().unwrap_or(value));
        match self.types.store.former(last) {
            None => return Ok(false),
            Some(Former::Event | Former::Data(_)) => whole.push(last),
            Some(_) => {
                let (expected, found) = ("a =>* Event".into(), self.text(value));
                return Err(Fault::Mismatch { expected, found }.at(span));
            }
        }
        let whole = self.types.store.dotted(&whole);
        self.expect(wanted, whole, span)?;
        if let Some(lacking) = lacking.filter(|_| !fields.is_empty()) {
            let fields = self.types.store.dotted(&fields);
            self.expect(*lacking, fields, span)?;
        }
        Ok(true)
    }

    fn member(&mut self, set: Ty, member: Ty, span: Span, boldness: Boldness) -> Result<bool> {
        match self.types.store.known(set).map(|(former, parts)| (former, parts.to_vec())) {
            None if boldness < Boldness::Likely => return Ok(false),
            Some((former @ (Former::Dot | Former::Tuple), sets)) => {
                let members: Vec<_> = sets.iter().map(|_| self.types.store.fresh()).collect();
                let (sets, product): (Vec<_>, _) =
                    (members.iter().map(|it| self.make(Former::Set, &[*it])).collect(), self.make(former, &members));
                let expected = self.make(former, &sets);
                self.expect(expected, set, span)?;
                self.expect(member, product, span)?;
            }
            _ => {
                let expected = self.make(Former::Set, &[member]);
                self.expect(expected, set, span)?;
            }
        }
        Ok(true)
    }

    /// Goes through the pieces with a stack of the fields that are still wanted.
    fn join(&mut self, pieces: &[Piece], whole: Ty, span: Span, boldness: Boldness) -> Result<bool> {
        let mut wanted = self.types.store.components(&[whole]);
        let is_closed = wanted.iter().all(|it| !matches!(self.types.store.former(*it), None | Some(Former::Needs)));
        if !is_closed {
            wanted.clear();
        }
        wanted.reverse();
        let mut made = Vec::new();
        for (at, &Piece { ty, role, span }) in pieces.iter().enumerate() {
            let count = match role {
                _ if wanted.is_empty() && is_closed => return Err(Fault::ExtraField(self.text(whole)).at(span)),
                _ if wanted.is_empty() && self.is_unknown(ty) => return Ok(false),
                Role::One if !wanted.is_empty() => 1,
                Role::Rest if !wanted.is_empty() => wanted.len(),
                _ if self.is_unknown(ty) => match self.share(&pieces[at + 1..], wanted.len()) {
                    Some(count) if is_closed && boldness >= Boldness::Likely => count,
                    _ => return Ok(false),
                },
                _ => {
                    let (fields, yields) = self.types.store.needs(ty);
                    match wanted.pop() {
                        Some(field) => self.expect(field, yields, span)?,
                        None => made.push(yields),
                    }
                    wanted.extend(fields.iter().rev());
                    continue;
                }
            };
            let fields: Vec<_> = wanted.drain(wanted.len() - count..).rev().collect();
            let fields = self.types.store.dotted(&fields);
            self.expect(fields, ty, span)?;
        }
        match (wanted.last(), made.pop()) {
            (Some(field), None) => Err(Fault::MissingField(self.text(*field)).at(span)),
            (_, None) => Ok(true),
            (_, Some(last)) => {
                wanted.reverse();
                made.push(self.types.store.needing(&wanted, last));
                let made = self.types.store.dotted(&made);
                self.expect(whole, made, span).map(|()| true)
            }
        }
    }

    /// How many of the wanted fields a piece of unknown type must fill, before the `later` ones.
    fn share(&self, later: &[Piece], wanted: usize) -> Option<usize> {
        let given = later.iter().filter(|it| it.role == Role::Given);
        let opened: usize = given.map(|it| self.types.store.needs(it.ty).0.len()).sum();
        let left = (wanted + opened).checked_sub(later.len()).filter(|it| (1..=wanted).contains(it))?;
        let may_vary = |it: &Piece| it.role == Role::Rest || it.role == Role::Given && self.is_unknown(it.ty);
        (left == 1 || !later.iter().any(may_vary)).then_some(left)
    }
}
