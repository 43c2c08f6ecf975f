//! Moving between values and expressions, and applying things that are not functions.

use super::places::Target;
use super::{Draft, Elaborator, Ty};
use crate::ast::{Expr, ExprKind};
use crate::{ErrorKind, Result, Span};
use peri_kernel::Constant;

/// The hidden observation that the text being checked may depend on.
#[derive(Clone)]
pub(super) struct Observation {
    /// Indexes `alphabets`.
    pub id: usize,
    pub mode: Mode,
    /// How many locals were bound outside it.
    pub outer_locals: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    /// The text is an expression: any expression inside it stands for its value.
    Evaluating,
    /// The text is an expression only if it turns out to read the observation.
    Tentative,
    /// Inside the arguments of an operator on predicates, where a predicate stands for itself.
    Dormant,
}

/// What is done to a term to give it the expected type.
pub(super) enum Coercion {
    None,
    /// Applies `eval` or `get` to it and to the part of the observation that it is about.
    At(Constant, Draft),
    /// Applies these functions to it in turn, and then goes on.
    After(Vec<Draft>, Box<Coercion>),
}

impl Coercion {
    pub fn of(self, draft: Draft) -> Draft {
        match self {
            Coercion::None => draft,
            Coercion::At(function, part) => Draft::Applied(function, vec![draft, part]),
            Coercion::After(functions, then) => then.of(functions.into_iter().fold(draft, |it, f| Draft::app(f, it))),
        }
    }
}

impl Elaborator<'_> {
    pub(super) fn check_lifted(&mut self, expr: &Expr, alphabet: Ty, value: &Ty) -> Result<Draft> {
        let (id, body) = self.observing(alphabet, Mode::Evaluating, |this| this.check(expr, value))?;
        Ok(Draft::Lift(id, Box::new(body)))
    }

    fn observing<T>(
        &mut self,
        alphabet: Ty,
        mode: Mode,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<(usize, T)> {
        let id = self.alphabets.len();
        self.alphabets.push((alphabet, false));
        let outer = self.observation.replace(Observation { id, mode, outer_locals: self.locals.len() });
        let result = work(self);
        self.observation = outer;
        Ok((id, result?))
    }

    /// Checks terms that must have one type, as the sides of `≡` do. If any of them is a predicate
    /// or reads an alphabet, all are lifted.
    pub fn check_alike(&mut self, exprs: &[&Expr]) -> Result<(Vec<Draft>, Ty)> {
        let mut order: Vec<usize> = (0..exprs.len()).collect();
        order.sort_by_key(|i| self.is_formula(exprs[*i]) || matches!(exprs[*i].kind, ExprKind::Number(_)));
        let (alphabet, ty) = (self.unknown(), self.unknown());
        let (id, mut checked) = self.observing(alphabet.clone(), Mode::Tentative, |this| {
            let mut checked = Vec::new();
            for i in order {
                // A boolean before a predicate may yet be lifted, so it must not fix the type.
                let open = this.types.is_unknown(&ty) || this.resolve(&ty) == peri_kernel::Type::bool();
                let own = if open && !checked.is_empty() { this.unknown() } else { ty.clone() };
                checked.push((i, this.check(exprs[i], &own)?, own));
            }
            Ok(checked)
        })?;
        checked.sort_by_key(|(i, ..)| *i);
        let is_expr = |this: &Self, ty: &Ty| this.parts_of("expr", ty).is_some();
        let lifted = self.alphabets[id].1 || checked.iter().any(|(.., own)| is_expr(self, own));
        let (value, span) = (self.unknown(), exprs.first().map_or(Span::default(), |expr| expr.span));
        let whole = if lifted { self.library_type("expr", &[alphabet, value.clone()], span)? } else { value.clone() };
        let mut drafts = Vec::new();
        for (i, draft, own) in checked {
            let stays = !lifted || is_expr(self, &own) || self.types.is_unknown(&own);
            self.require(&own, if stays { &whole } else { &value }, exprs[i].span)?;
            drafts.push(match stays && !self.alphabets[id].1 {
                true => draft,
                false if stays => {
                    let at = Draft::Applied(self.library("eval", span)?, vec![draft, Draft::Observation(id)]);
                    Draft::Lift(id, Box::new(at))
                }
                false => Draft::Lift(id, Box::new(draft)),
            });
        }
        Ok((drafts, whole))
    }

    /// The current observation, which now counts as read.
    pub(super) fn observe(&mut self) -> Option<(Draft, Ty)> {
        let id = self.observation.as_ref()?.id;
        self.alphabets[id].1 = true;
        Some((Draft::Observation(id), self.alphabets[id].0.clone()))
    }

    /// An untyped name that is bound outside a predicate and used in it as a formula is a predicate.
    /// One that was received is a value: it must not be read again in a later state.
    pub(super) fn guess_predicate(&mut self, head: &Expr, result: &Ty, expected: &Ty) -> Result<()> {
        if let (ExprKind::Name(name), Some(observation)) = (&head.kind, &self.observation)
            && observation.mode != Mode::Dormant
            && self
                .local(*name)
                .is_some_and(|(index, _)| index < observation.outer_locals && !self.received.contains(&index))
            && self.types.is_unknown(result)
            && self.resolve(expected) == peri_kernel::Type::bool()
            && let Ok(predicate) =
                self.library_type("expr", &[self.alphabets[observation.id].0.clone(), Ty::bool()], head.span)
        {
            self.require(result, &predicate, head.span)?;
        }
        Ok(())
    }

    pub(super) fn coercion(&mut self, found: &Ty, expected: &Ty, span: Span) -> Result<Coercion> {
        let mode = self.observation.as_ref().map(|observation| observation.mode);
        if let Some((function, about, value)) = self.reading(found) {
            let wanted = match self.types.is_unknown(expected) {
                true => mode == Some(Mode::Evaluating),
                false => self.reading(expected).is_none(),
            };
            if wanted
                && let (calls, inside) = self.bring_inside(found, span)?
                && !calls.is_empty()
            {
                return Ok(Coercion::After(calls, Box::new(self.coercion(&inside, expected, span)?)));
            } else if wanted && let Some(part) = self.part_of_observation(about, span)? {
                self.require(&value, expected, span)?;
                return Ok(Coercion::At(self.library(function, span)?, part));
            } else if wanted && function == "eval" && self.resolve(expected) == peri_kernel::Type::bool() {
                return Err(ErrorKind::PredicateAsStatement.at(span));
            }
        }
        self.require(found, expected, span)?;
        Ok(Coercion::None)
    }

    /// For an expression or a lens: what reads it, what it reads from, and what that gives.
    fn reading(&self, ty: &Ty) -> Option<(&'static str, Ty, Ty)> {
        let as_lens = || self.parts_of("lens", ty).map(|(value, about)| ("get", about, value));
        self.parts_of("expr", ty).map(|(about, value)| ("eval", about, value)).or_else(as_lens)
    }

    fn part_of_observation(&mut self, about: Ty, span: Span) -> Result<Option<Draft>> {
        let Some((observation, alphabet)) = self.observe() else { return Ok(None) };
        let place = self.locate(Target::Alphabet(about, None), false, alphabet, span)?;
        Ok(Some(Draft::Read(place, Box::new(observation))))
    }

    /// The constant that applies a value of this type, if it is not a function.
    pub(super) fn applier(&self, ty: &Ty) -> Option<Constant> {
        match self.types.shallow(ty) {
            Ty::App(op, _) => self.signature.application(op),
            _ => None,
        }
    }

    /// Something that is given an argument, as a function.
    pub(super) fn as_function(&mut self, draft: Draft, ty: Ty, span: Span) -> Result<(Draft, Ty)> {
        self.settle()?;
        if let Some((.., value)) = self.reading(&ty).filter(|_| self.observation.is_some())
            && (self.types.as_fun(&value).is_some() || self.applier(&value).is_some())
        {
            return Ok((self.coercion(&ty, &value, span)?.of(draft), value));
        }
        let function = Ty::fun(self.unknown(), self.unknown());
        if self.types.unify(&ty, &function) {
            return Ok((draft, function));
        }
        let applier = self.applier(&ty).ok_or_else(|| ErrorKind::NotAFunction(self.show(&ty)).at(span))?;
        let (applier, applier_type) = self.constant(applier, self.signature.implicit_count(applier), span);
        self.require(&applier_type, &Ty::fun(ty, function.clone()), span)?;
        Ok((Draft::app(applier, draft), function))
    }
}
