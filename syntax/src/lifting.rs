//! How a formula about an observation `s` becomes a predicate.
//!
//! Connectives and quantifiers become those of predicates, `eval(P, s)` becomes `P`, an `if` between
//! predicates becomes `P ◁ b ▷ Q`, and any other part becomes `Expr(λ s • part)`.

use crate::Signature;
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
        // Its arguments may read the state, as in `Send(x + 1)`.
        let eval = self.original_constant("eval")?;
        let is_predicate = |branch| {
            as_binary(branch, eval).is_some_and(|(_, at)| at == state) || self.conditional(state, branch).is_some()
        };
        (is_predicate(yes) && is_predicate(no)).then_some((self.original_constant("cond")?, [yes, guard, no]))
    }

    /// The expression whose value at `state` is `body`. `wrap` is the library's `Expr`.
    pub fn lift(&self, wrap: Constant, state: &Term, body: &Term) -> Result<Term> {
        let args = arguments(body);
        if let Some(subject) = self.evaluated(state, body) {
            return Ok(subject.clone());
        } else if let Some((cond, operands)) = self.conditional(state, body) {
            let operands = operands.iter().map(|operand| self.lift(wrap, state, operand));
            return apply_constant(cond, &operands.collect::<Result<Vec<_>>>()?);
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
