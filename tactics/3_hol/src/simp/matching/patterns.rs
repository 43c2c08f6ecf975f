//! Deciding a pattern or a condition, or else saying what would decide it. It must not know recursion.

use super::fit::{Fit, Leaf, operands};
use super::names::{constant, theorem};
use crate::Result;
use crate::arith::{is_number, side_condition};
use crate::logic::*;
use crate::simp::simplifier::Simplifier;
use peri_kernel::{Name, Term, Thm, Type};
use peri_syntax::Signature;

/// The constants whose first two arguments are a value and a pattern.
pub const PATTERN_CONSTANTS: [&str; 3] = [constant::fits_pattern, constant::pattern_parts, constant::let_pattern];

/// A pattern's numeral up to this one is as well told from the others by counting.
const SMALL_NUMERAL: u8 = 2;

/// What would have to be known to go on.
#[derive(Clone, Debug)]
pub enum Question {
    /// Which constructor builds this value.
    Form(Term),
    /// Whether the formula holds.
    Truth(Term),
    /// Whether the formula holds, which compares this natural with a pattern's offset or with a small numeral.
    Count(Term, Term),
}

/// One step into a `match`, a `let` or an `if`. Each theorem equates the term with what is left of it.
pub enum Entered {
    /// The condition holds.
    Taken(Thm),
    /// It fails.
    Passed(Thm),
    /// The variables of a pattern, by name, have got these values.
    Bound(Thm, Vec<(Name, Term)>),
    Open(Question),
    /// The term is none of these, or its pattern does not fit.
    Other,
}

enum Verdict {
    /// `⊢ fits_pattern(e, p)`
    Fits(Thm),
    /// Its negation.
    Fails(Thm),
    Open(Question),
}

/// The procedure for `fits_pattern(e, p)`: its truth value, or the comparisons that it comes to.
pub fn test(simplifier: &mut Simplifier<'_>, term: &Term) -> Result<Option<Thm>> {
    let Some([subject, pattern]) = simplifier.knowledge.signature.call_of(term, constant::fits_pattern) else {
        return Ok(None);
    };
    let Some(fit) = Fit::of(simplifier, subject, pattern)? else { return Ok(None) };
    if fit.is_comparison() {
        return fit.as_conditions().map(Some);
    }
    match simplifier.verdict(&fit)? {
        Verdict::Fails(denial) => eqf_intro(&denial).map(Some),
        _ => Ok(None),
    }
}

/// The procedure for `let_pattern(e, p, b)` and `pattern_parts(e, p)`.
pub fn bind(simplifier: &mut Simplifier<'_>, term: &Term) -> Result<Option<Thm>> {
    let signature = &simplifier.knowledge.signature;
    let (subject, pattern, body) = match arguments(term)[..] {
        [subject, pattern] if signature.has_head(term, constant::pattern_parts) => (subject, pattern, None),
        [subject, pattern, body] if signature.has_head(term, constant::let_pattern) => (subject, pattern, Some(body)),
        _ => return Ok(None),
    };
    let Some(fit) = Fit::of(simplifier, subject, pattern)? else { return Ok(None) };
    // Arithmetic can read an `if` where it cannot read a pattern, but a user of `simp` reads the `let` more easily.
    let is_for_reading = simplifier.settings.implications && !simplifier.settings.relational;
    match (simplifier.verdict(&fit)?, body) {
        (Verdict::Fits(fits), Some(body)) => fit.bound(&fits, body).map(Some),
        (Verdict::Fits(fits), None) => fit.parts(&fits),
        (Verdict::Open(_), _) if fit.is_comparison() && (body.is_none() || !is_for_reading) => fit.conditionally(body),
        _ => Ok(None),
    }
}

impl Simplifier<'_> {
    /// Takes the step at the root of `term`, whose subject is left as it is. With `asks_for_pairs`, a variable that
    /// meets a tuple is a question, and is not taken apart by `fst` and `snd`.
    pub fn enter(&mut self, term: &Term, asks_for_pairs: bool) -> Result<Entered> {
        let signature = &self.knowledge.signature;
        let condition = signature.call_of::<3>(term, constant::ite).map(|[condition, ..]| condition);
        let tested = condition.and_then(|it| signature.call_of(it, constant::fits_pattern));
        let (subject, pattern, body) = match (signature.call_of(term, constant::let_pattern), tested, condition) {
            (Some([subject, pattern, body]), ..) => (subject, pattern, Some(body)),
            (_, Some([subject, pattern]), _) => (subject, pattern, None),
            (.., Some(condition)) => {
                let decided = self.decide(condition)?;
                return self.branch(term, &decided);
            }
            _ => return Ok(Entered::Other),
        };
        let Some(fit) = Fit::of(self, subject, pattern)? else { return Ok(Entered::Other) };
        Ok(match (self.verdict(&fit)?, body) {
            (Verdict::Fails(_), Some(_)) => Entered::Other,
            (Verdict::Fails(denial), None) => self.branch(term, &eqf_intro(&denial)?)?,
            _ if let Some(pair) = fit.pair.as_ref().filter(|_| asks_for_pairs) => {
                Entered::Open(Question::Form(pair.clone()))
            }
            (Verdict::Open(question), _) => Entered::Open(question),
            (Verdict::Fits(fits), Some(body)) => Entered::Bound(fit.bound(&fits, body)?, fit.named_values()),
            (Verdict::Fits(fits), None) => self.branch(term, &eqt_intro(&fits)?)?,
        })
    }

    /// What keeps a test of a pattern, or a use of its variables, from being decided.
    pub fn question_at_pattern(&mut self, subject: &Term, pattern: &Term) -> Result<Option<Question>> {
        let Some(fit) = Fit::of(self, subject, pattern)? else { return Ok(None) };
        Ok(if let Verdict::Open(question) = self.verdict(&fit)? { Some(question) } else { None })
    }

    /// For an `if`, given an equation for its condition.
    fn branch(&self, conditional: &Term, decided: &Thm) -> Result<Entered> {
        let (value, [condition, yes, no]) = (rhs(decided)?, operands(conditional)?);
        if !is_true(value) && !is_false(value) {
            return Ok(Entered::Open(Question::Truth(condition.clone())));
        }
        let known = ap_thm(&ap_thm(&ap_term(head(conditional), decided)?, yes)?, no)?;
        let laws = spec_at(&self.knowledge.theorem(theorem::if_simps)?, [yes, no])?;
        Ok(match is_true(value) {
            true => Entered::Taken(known.trans(&conjunct1(&laws)?)?),
            false => Entered::Passed(known.trans(&conjunct2(&laws)?)?),
        })
    }

    /// `⊢ condition = true` or `⊢ condition = false` if the rules, the assumptions and arithmetic tell, or else
    /// another equation.
    pub fn decide(&mut self, condition: &Term) -> Result<Thm> {
        for fact in &self.scope.facts {
            if fact.concl() == condition {
                return eqt_intro(fact);
            } else if as_not(fact.concl()) == Some(condition) {
                return eqf_intro(fact);
            }
        }
        self.reserve_names(condition);
        let simpler = or_refl(self.convert(condition)?, condition)?;
        let (rest, facts) = (rhs(&simpler)?, &self.scope.facts);
        if is_true(rest) || is_false(rest) || !self.settings.procedures {
            return Ok(simpler);
        } else if let Some(proof) = side_condition(self.knowledge, facts, rest)? {
            return Ok(simpler.trans(&eqt_intro(&proof)?)?);
        }
        match side_condition(self.knowledge, facts, &mk_not(rest)?)? {
            Some(denial) => Ok(simpler.trans(&eqf_intro(&denial)?)?),
            None => Ok(simpler),
        }
    }

    fn verdict(&mut self, fit: &Fit<'_>) -> Result<Verdict> {
        if let Some(position) = fit.leaves.iter().position(|leaf| matches!(leaf, Leaf::Clash)) {
            return fit.denied(position, None).map(Verdict::Fails);
        }
        let (mut proofs, mut question) = (Vec::new(), None);
        for (position, leaf) in fit.leaves.iter().enumerate() {
            let asked = match leaf {
                Leaf::Unknown(part) => Question::Form(part.clone()),
                Leaf::Condition(condition) => match self.decide(condition)? {
                    decided if is_false(rhs(&decided)?) => {
                        return fit.denied(position, Some(&decided)).map(Verdict::Fails);
                    }
                    decided if is_true(rhs(&decided)?) => {
                        proofs.push(eqt_elim(&decided)?);
                        continue;
                    }
                    _ => self.question_about(condition),
                },
                _ => continue,
            };
            question.get_or_insert(asked);
        }
        question.map_or_else(|| fit.fits(&proofs).map(Verdict::Fits), |question| Ok(Verdict::Open(question)))
    }

    /// For `e = literal` or `k ≤ e`.
    fn question_about(&self, condition: &Term) -> Question {
        let signature = &self.knowledge.signature;
        let is_small = |literal| signature.as_nat_numeral(literal).is_some_and(|it| it <= SMALL_NUMERAL.into());
        match (condition.as_equation(), condition.as_app()) {
            (Some((part, literal)), _) if is_small(literal) => Question::Count(part.clone(), condition.clone()),
            (Some((part, _)), _) if part.ty() == Type::bool() => Question::Truth(part.clone()),
            (Some((part, literal)), _) if !any_part(literal, |it| is_number(self.knowledge, it.ty())) => {
                Question::Form(part.clone())
            }
            (None, Some((_, part))) => Question::Count(part.clone(), condition.clone()),
            _ => Question::Truth(condition.clone()),
        }
    }
}

/// Whether this `if` is a `match` whose first pattern is undecided. It reads better as it stands than split.
pub fn is_match(signature: &Signature, conditional: &Term) -> bool {
    arguments(conditional).first().is_some_and(|condition| signature.has_head(condition, constant::fits_pattern))
}
