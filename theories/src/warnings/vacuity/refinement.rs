//! Refinements that hold because of a slip in the specification, or because the implementation is a miracle.

use super::Probe;
use crate::warnings::names::constant;
use crate::warnings::{Concern, Warning};
use peri_kernel::{Constant, Name, Term, Type};
use peri_syntax::Span;
use peri_syntax::ast::{Expr, ExprKind};
use peri_syntax::terms::{any_part, apply_constant, arguments, as_constant, head};
use peri_tactics::logic::rhs;
use peri_tactics::rewrite::Rule;
use peri_tactics::{Fact, limits};
use rustc_hash::FxHashSet;

/// Enough for a condition of a few lines.
const EFFORT_FOR_A_CONDITION: u64 = 30_000;
/// Enough to go through an action of a page.
const EFFORT_FOR_AN_ACTION: u64 = 300_000;
/// How many definitions deep a contract is looked for, and how many parts of an action are tried.
const MOST_TRIED: usize = 8;

/// What can make an action miraculous.
const WONDERS: [&str; 4] = [constant::contract, constant::Miracle, constant::join, constant::Sup];

/// A contract, or a design, which has no pericondition.
struct Parts {
    pre: Term,
    peri: Option<Term>,
    post: Term,
}

/// Where the two sides of the claim stand, and the first and last part of the specification.
struct Places {
    specification: Span,
    implementation: Span,
    pre: Span,
    post: Span,
}

impl Places {
    fn of(claim: &Expr) -> Places {
        fn operands(expr: &Expr) -> &[Expr] {
            match &expr.kind {
                ExprKind::Typed(inner, _) => operands(inner),
                ExprKind::Call(head, args)
                    if matches!(head.kind, ExprKind::Notation(_) | ExprKind::Library(constant::contract)) =>
                {
                    args
                }
                _ => &[],
            }
        }
        let (left, right) = if let [left, right] = operands(claim) { (left, right) } else { (claim, claim) };
        let part = |part: Option<&Expr>| part.unwrap_or(left).span;
        let (pre, post) = (part(operands(left).first()), part(operands(left).last()));
        Places { specification: left.span, implementation: right.span, pre, post }
    }
}

impl Probe<'_> {
    pub(super) fn refinement(&self, written: &Expr) -> Vec<Warning> {
        let (claim, places) = (&self.goal.claim, Places::of(written));
        let (specification, implementation) = match arguments(claim)[..] {
            [left, right] if self.is_one_of(claim, &[constant::refines, constant::trace_refines]) => (left, right),
            [only] if self.is_one_of(claim, &[constant::Deterministic]) => {
                return Vec::from_iter(self.miraculous(only, None, written.span));
            }
            _ => return Vec::new(),
        };
        let parts = self.parts(specification).filter(|_| !self.has_unknown_predicate(specification));
        let sides = [(specification, places.specification), (implementation, places.implementation)];
        let mut warnings = Vec::from_iter(sides.into_iter().filter_map(|(side, span)| self.ill_formed(side, span)));
        let reason = || {
            let in_specification =
                |it| self.unmet_precondition(it, places.pre).or_else(|| self.idle_postcondition(it, places.post));
            parts
                .as_ref()
                .and_then(in_specification)
                .or_else(|| self.miraculous(implementation, parts.as_ref(), places.implementation))
        };
        if warnings.is_empty() {
            warnings.extend(reason());
        }
        warnings
    }

    fn unmet_precondition(&self, parts: &Parts, span: Span) -> Option<Warning> {
        self.is_false(&parts.pre).then(|| {
            let message = "the precondition can never hold, so everything refines this specification";
            Concern::UnmetPrecondition.at(
                span,
                message,
                "correct it; a specification that assumes nothing has `true` there",
            )
        })
    }

    fn idle_postcondition(&self, Parts { pre, post, .. }: &Parts, span: Span) -> Option<Warning> {
        (self.mentions(post, &[constant::unprimed])
            && !self.mentions(post, &[constant::primed, constant::tt, constant::postR, constant::periR]))
        .then_some(())?;
        self.is_refined(post, pre, "rel_auto", EFFORT_FOR_A_CONDITION).then_some(())?;
        let hint = match self.first_variable(post) {
            Some(x) => format!("write `{x}'` for the final value of `{x}`"),
            None => "a final value has a dash, as in `x'`".to_owned(),
        };
        let message = "the postcondition mentions no final value, and follows from the precondition alone";
        Some(Concern::IdlePostcondition.at(span, message, hint))
    }

    fn ill_formed(&self, side: &Term, span: Span) -> Option<Warning> {
        let Parts { pre, peri, .. } = self.parts(side).filter(|_| !self.has_unknown_predicate(side))?;
        let reads_final_state = |part: &Term| {
            arguments(part).first().is_some_and(|lens| self.is_one_of(lens, &[constant::st]))
                && self.mentions(part, &[constant::primed])
        };
        let peri = self.with_definitions(&peri?);
        (self.mentions(&pre, &[constant::primed, constant::tt])
            || peri.iter().any(|it| any_part(it, reads_final_state)))
        .then_some(())?;
        let find = || peri_tactics::rdes::flaw(&self.context.knowledge, &self.goal, side);
        let flaw = limits::with_limits(None, Some(EFFORT_FOR_AN_ACTION), find).ok()??;
        let hint = "a final value such as `x'` belongs in the postcondition; a precondition may only forbid traces";
        Some(Concern::IllFormedContract.at(span, format!("this contract is ill-formed: {flaw}"), hint))
    }

    fn miraculous(&self, implementation: &Term, specification: Option<&Parts>, span: Span) -> Option<Warning> {
        let ty = (!self.has_unknown_predicate(implementation)).then(|| implementation.ty())?;
        let (always, never) = (self.truth_value(constant::pred_true, ty)?, self.truth_value(constant::pred_false, ty)?);
        let meets = |peri: &Term| {
            let contract = self.contract([specification.map_or(&always, |it| &it.pre), peri, &never]);
            contract.is_some_and(|it| self.is_refined(&it, implementation, "rdes_refine", EFFORT_FOR_AN_ACTION))
        };
        let wonders = self.wonders(implementation);
        let message = match self.parts(implementation) {
            Some(Parts { peri: None, post, .. }) if self.is_false(&post) => "can never end, so it refines every design",
            None if self.contract([&always; 3]).is_none() && self.is_false(implementation) => {
                "is `false`, which refines everything"
            }
            _ if wonders.is_empty() => return None,
            _ if meets(&never) => "can neither wait nor end, so it refines every contract",
            _ if wonders.iter().any(|it| self.is_miracle(it)) && meets(&always) => {
                "can never end, so it meets every postcondition"
            }
            _ => return None,
        };
        let hint = "look for a part that cannot be satisfied, such as a postcondition that contradicts itself";
        Some(Concern::MiraculousImplementation.at(
            span,
            format!("the implementation is miraculous: it {message}"),
            hint,
        ))
    }

    /// The parts of an action, and of the model's definitions under it, that could be miraculous.
    fn wonders(&self, action: &Term) -> Vec<Term> {
        let mut found = Vec::new();
        for term in self.with_definitions(action) {
            term.visit(&mut |part| {
                found.extend((part.ty() == action.ty() && self.is_one_of(part, &WONDERS)).then(|| part.clone()));
                found.len() < MOST_TRIED
            });
        }
        found
    }

    fn is_miracle(&self, part: &Term) -> bool {
        let is_empty = |Parts { peri, post, .. }| self.is_false(&post) && peri.is_some_and(|it| self.is_false(&it));
        self.is_one_of(part, &[constant::Miracle]) || (part.dangling() == 0 && self.parts(part).is_some_and(is_empty))
    }

    fn is_false(&self, predicate: &Term) -> bool {
        let Some(never) = self.truth_value(constant::pred_false, predicate.ty()) else { return false };
        *predicate == never
            || (!self.is_one_of(predicate, &[constant::pred_true, constant::true_r])
                && self.is_refined(&never, predicate, "rel_auto", EFFORT_FOR_A_CONDITION))
    }

    fn is_refined(&self, weaker: &Term, stronger: &Term, tactic: &str, effort: u64) -> bool {
        let claim = self
            .context
            .knowledge
            .constant(constant::refines)
            .and_then(|it| Ok(apply_constant(it, [weaker, stronger])?));
        claim.is_ok_and(|claim| self.closes(&self.goal.with_claim(claim), tactic, effort))
    }

    fn truth_value(&self, name: &str, ty: Type) -> Option<Term> {
        Term::constant(self.context.signature().original_constant(name)?, ty).ok()
    }

    /// `None` unless the parts are reactive.
    fn contract(&self, parts: [&Term; 3]) -> Option<Term> {
        let values = parts.map(|part| Expr::new(Span::default(), ExprKind::Value(part.clone())));
        let written = Expr::library(Span::default(), constant::contract, values);
        self.context.elaborator(&self.goal, &[]).term(&written, Some(parts[0].ty())).ok()
    }

    /// The parts of the contract or the design that `term` is, or that the model defines it as.
    fn parts(&self, term: &Term) -> Option<Parts> {
        let mut forms = std::iter::successors(Some(term.clone()), |term| self.unfolded(term)).take(MOST_TRIED);
        let form = forms.find(|form| self.is_one_of(form, &[constant::contract, constant::design]))?;
        match arguments(&form)[..] {
            [_, pre, peri, post] => Some(Parts { pre: pre.clone(), peri: Some(peri.clone()), post: post.clone() }),
            [pre, post] => Some(Parts { pre: pre.clone(), peri: None, post: post.clone() }),
            _ => None,
        }
    }

    fn definition(&self, constant: Constant) -> Option<&peri_kernel::Thm> {
        self.context.knowledge.definition(constant).filter(|_| !self.context.knowledge.is_opaque(constant))
    }

    fn unfolded(&self, term: &Term) -> Option<Term> {
        let constant = as_constant(head(term))?;
        let rules = Rule::equations(&Fact::generic(constant.name(), self.definition(constant)?.clone())).ok()?;
        let equation = rules.iter().find_map(|rule| rule.rewrite(self.context.signature(), term).ok()?)?;
        rhs(&equation).ok().cloned()
    }

    /// `term`, and the equations of the model's definitions under it.
    fn with_definitions(&self, term: &Term) -> Vec<Term> {
        let (mut terms, mut seen, mut next) = (vec![term.clone()], FxHashSet::default(), 0);
        while let Some(term) = terms.get(next).cloned() {
            term.visit(&mut |part| {
                let definition = as_constant(part).filter(|it| seen.insert(*it)).and_then(|it| self.definition(it));
                terms.extend(definition.map(|it| it.concl().clone()));
                true
            });
            next += 1;
        }
        terms
    }

    fn is_one_of(&self, term: &Term, names: &[&str]) -> bool {
        names.iter().any(|name| self.context.signature().has_head(term, name))
    }

    fn mentions(&self, term: &Term, names: &[&str]) -> bool {
        let is_wanted = |part: &Term| as_constant(part).is_some() && self.is_one_of(part, names);
        self.with_definitions(term).iter().any(|term| any_part(term, is_wanted))
    }

    /// The outermost field that the predicate reads first.
    fn first_variable(&self, predicate: &Term) -> Option<Name> {
        let mut found = None;
        predicate.visit(&mut |part| {
            found = found.or(as_constant(part).filter(|it| self.context.signature().is_field(*it)));
            found.is_none()
        });
        found.map(|field| field.name())
    }
}
