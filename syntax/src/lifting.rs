//! How a formula about an observation `s` becomes a predicate.
//!
//! Connectives and quantifiers become those of predicates, `eval(P, s)` becomes `P`, an `if` between
//! predicates becomes `P ◁ b ▷ Q`, a `let` moves outside a predicate, and any other part becomes `Expr(λ s • part)`.

use crate::Signature;
use crate::patterns::LET;
use crate::terms::{apply_constant, arguments, as_binary, as_constant, fresh_var, head};
use peri_kernel::{Constant, Kind, Result, Subst, Term, Type};

/// Each boolean operator, its counterpart on predicates, and how many operands they take.
pub const COUNTERPARTS: [(&str, &str, usize); 9] = [
    ("true", "pred_true", 0),
    ("false", "pred_false", 0),
    ("neg", "pred_not", 1),
    ("conj", "pred_and", 2),
    ("disj", "pred_or", 2),
    ("implies", "pred_implies", 2),
    ("eq", "pred_iff", 2),
    ("All", "pred_all", 1),
    ("Ex", "pred_ex", 1),
];

impl Signature {
    /// The operator on predicates that `body` lifts to, if it is a connective or a quantifier.
    pub(crate) fn counterpart(&self, body: &Term) -> Option<Constant> {
        let (operator, args) = (as_constant(head(body))?, arguments(body));
        let (name, lifted, _) =
            COUNTERPARTS.iter().find(|row| self.is_original(operator, row.0) && row.2 == args.len())?;
        let fits = match *name {
            "eq" => args[0].ty() == Type::bool(),
            "All" | "Ex" => matches!(args[0].kind(), Kind::Abs(..)),
            _ => true,
        };
        fits.then(|| self.original_constant(lifted))?
    }

    /// `P`, if `body` is `eval(P, state)` and no more.
    fn evaluated<'t>(&self, state: &Term, body: &'t Term) -> Option<&'t Term> {
        let (subject, at) = as_binary(body, self.original_constant("eval")?)?;
        (at == state && !subject.has_free(state)).then_some(subject)
    }

    /// The conditional on predicates with its operands, if `body` is an `if` that chooses between predicates.
    pub(crate) fn conditional<'t>(&self, state: &Term, body: &'t Term) -> Option<(Constant, [&'t Term; 3])> {
        (body.ty() == Type::bool() && self.is_original(as_constant(head(body))?, "ite")).then_some(())?;
        let [guard, yes, no] = arguments(body)[..] else { return None };
        let is_between_predicates = self.is_predicate(state, yes) && self.is_predicate(state, no);
        is_between_predicates.then_some((self.original_constant("cond")?, [yes, guard, no]))
    }

    /// The subject, the pattern and the body, if `body` is a `let` around a predicate.
    pub(crate) fn binding<'t>(&self, state: &Term, body: &'t Term) -> Option<[&'t Term; 3]> {
        let parts = self.call_of::<3>(body, LET).filter(|_| body.ty() == Type::bool())?;
        self.is_predicate(state, self.under_tuple(parts[2])?.0).then_some(parts)
    }

    /// Its arguments may read the state, as in `Send(x + 1)`.
    fn is_predicate(&self, state: &Term, body: &Term) -> bool {
        self.call_of(body, "eval").is_some_and(|[_, at]| at == state)
            || self.conditional(state, body).is_some()
            || self.binding(state, body).is_some()
    }

    /// Lifts the body of `λ (x, y) • body`.
    fn lift_under_tuple(&self, wrap: Constant, state: &Term, function: &Term) -> Result<Term> {
        let (first, has_more) = self.first_of_tuple(function);
        let (Kind::Abs(name, _), Some((domain, _))) = (first.kind(), first.ty().as_fun()) else {
            return Ok(function.clone());
        };
        let x = fresh_var(*name, domain, &[first]);
        match as_constant(head(function)).filter(|_| has_more) {
            Some(uncurry) => {
                apply_constant(uncurry, [&Term::lambda(&x, &self.lift_under_tuple(wrap, state, &first.open(&x)?)?)?])
            }
            None => Term::lambda(&x, &self.lift(wrap, state, &first.open(&x)?)?),
        }
    }

    /// The expression whose value at `state` is `body`. `wrap` is the library's `Expr`.
    pub fn lift(&self, wrap: Constant, state: &Term, body: &Term) -> Result<Term> {
        let args = arguments(body);
        if let Some(subject) = self.evaluated(state, body) {
            return Ok(subject.clone());
        } else if let Some((cond, operands)) = self.conditional(state, body) {
            let operands = operands.iter().map(|operand| self.lift(wrap, state, operand));
            return apply_constant(cond, &operands.collect::<Result<Vec<_>>>()?);
        } else if let Some([subject, pattern, inner]) = self.binding(state, body)
            && let (Some(bind), Some(eval)) = (self.original_constant(LET), self.original_constant("eval"))
        {
            let call = apply_constant(bind, [subject, pattern, &self.lift_under_tuple(wrap, state, inner)?])?;
            return self.lift(wrap, state, &apply_constant(eval, [&call, state])?);
        }
        let wrapped = |body: &Term| {
            let named = fresh_var("s".into(), state.ty(), &[body]);
            let renaming = Subst { types: Vec::new(), terms: vec![(state.clone(), named.clone())] };
            apply_constant(wrap, [&Term::lambda(&named, &body.subst(&renaming)?)?])
        };
        let Some(operator) = self.counterpart(body) else { return wrapped(body) };
        if args.is_empty() {
            return Term::constant(operator, wrapped(body)?.ty());
        }
        let operand = |arg: &&Term| match (arg.kind(), arg.ty().as_fun()) {
            (Kind::Abs(name, _), Some((domain, _))) => {
                let x = fresh_var(*name, domain, &[arg]);
                Term::lambda(&x, &self.lift(wrap, state, &arg.open(&x)?)?)
            }
            _ => self.lift(wrap, state, arg),
        };
        apply_constant(operator, &args.iter().map(operand).collect::<Result<Vec<_>>>()?)
    }
}
