//! A value against a pattern: the equation between them is taken apart into leaves, which give the values of the
//! variables and what else must hold. It must not know how those conditions are decided.

use super::names::{constant, rules, theorem};
use crate::arith::is_number;
use crate::logic::*;
use crate::simp::clash::clash;
use crate::simp::simplifier::Simplifier;
use crate::{Error, Knowledge, Result, unless_fatal};
use peri_budgets::limits;
use peri_kernel::{Kind, Name, Subst, Term, Thm};

pub enum Leaf {
    /// `value = x`, for the variable at this position.
    Value(usize, Term),
    /// `e = e`
    Same,
    /// `e = literal`, or `k ≤ e`.
    Condition(Term),
    /// `e = C(…)`, for this `e`.
    Unknown(Term),
    /// `false`
    Clash,
}

pub struct Fit<'k> {
    knowledge: &'k Knowledge,
    subject: Term,
    /// The function from the tuple of variables.
    pattern: Term,
    variables: Vec<(Name, Term)>,
    pub leaves: Vec<Leaf>,
    /// A variable of the subject that had to be taken for a pair.
    pub pair: Option<Term>,
    /// `⊢ (subject = the pattern at the variables) = the conjunction of the leaves`
    solved: Thm,
}

pub fn operands<const N: usize>(term: &Term) -> Result<[&Term; N]> {
    arguments(term).try_into().map_err(|_| Error::shape("a call with all its arguments", term))
}

impl<'k> Fit<'k> {
    /// `None` if `pattern` is no pattern.
    pub fn of(simplifier: &mut Simplifier<'k>, subject: &Term, pattern: &Term) -> Result<Option<Fit<'k>>> {
        let (knowledge, mut variables, mut rest) = (simplifier.knowledge, Vec::new(), pattern.clone());
        let mut has_more = true;
        while has_more {
            let (first, more) = knowledge.signature.first_of_tuple(&rest);
            let (Kind::Abs(name, _), Some((ty, _))) = (first.kind(), first.ty().as_fun()) else { return Ok(None) };
            let variable = Term::var(format!("%part {}", variables.len()).as_str(), ty);
            variables.push((*name, variable.clone()));
            (rest, has_more) = (first.open(&variable)?, more);
        }
        let (equation, subject, pattern) = (mk_eq(subject, &rest)?, subject.clone(), pattern.clone());
        let solved = Thm::refl(&equation)?;
        let mut fit = Fit { knowledge, subject, pattern, variables, leaves: Vec::new(), pair: None, solved };
        let Some(solved) = unless_fatal(fit.solve(simplifier, &equation))? else { return Ok(None) };
        Ok(Some(Fit { solved, ..fit }))
    }

    /// `⊢ formula = the conjunction of its leaves`, which it notes in order.
    fn solve(&mut self, simplifier: &mut Simplifier<'_>, formula: &Term) -> Result<Thm> {
        limits::tick()?;
        if let Some((first, second)) = as_conj(formula) {
            return ap_terms(head(formula), &[self.solve(simplifier, first)?, self.solve(simplifier, second)?]);
        }
        let leaf = match formula.as_equation() {
            None if is_false(formula) => Leaf::Clash,
            None => Leaf::Condition(formula.clone()),
            Some((value, pattern)) => match self.variables.iter().position(|(_, variable)| variable == pattern) {
                Some(position) if self.value(position).is_none() => Leaf::Value(position, value.clone()),
                Some(_) => return Err(Error::shape("a pattern", pattern)),
                None if value == pattern => Leaf::Same,
                None if let Some(step) = self.take_apart(simplifier, formula)? => {
                    return and_then(step, |parts| self.solve(simplifier, parts));
                }
                None if !self.is_open(pattern) => Leaf::Condition(formula.clone()),
                None if self.is_built(pattern) => Leaf::Unknown(value.clone()),
                None => return Err(Error::shape("a pattern", pattern)),
            },
        };
        self.leaves.push(leaf);
        Ok(Thm::refl(formula)?)
    }

    fn is_open(&self, pattern: &Term) -> bool {
        self.variables.iter().any(|(_, variable)| pattern.has_free(variable))
    }

    fn is_built(&self, term: &Term) -> bool {
        let is_constructor = as_constant(head(term)).is_some_and(|it| self.knowledge.is_constructor(it));
        is_constructor && !is_number(self.knowledge, term.ty())
    }

    fn law<'a>(&self, name: &str, values: impl IntoIterator<Item = &'a Term>) -> Result<Thm> {
        spec_at(&self.knowledge.theorem(name)?, values)
    }

    /// One step on `value = pattern`, if the outermost forms allow one.
    fn take_apart(&mut self, simplifier: &mut Simplifier<'_>, equation: &Term) -> Result<Option<Thm>> {
        let (signature, [value, pattern]) = (&self.knowledge.signature, operands(equation)?);
        if let Some((base, _)) = signature.as_offset(pattern).filter(|_| self.is_open(pattern)) {
            if signature.has_head(pattern, constant::Suc) {
                return ap_terms(head(equation), &[Thm::refl(value)?, self.law(theorem::Suc_eq, [base])?]).map(Some);
            }
            let law = self.law(theorem::offset_pattern, [value, base, operands::<2>(pattern)?[1]])?;
            let [bound, rest] = operands(rhs(&law)?)?;
            let difference = operands::<2>(rest)?[0];
            simplifier.reserve_names(difference);
            let simpler = or_refl(simplifier.convert(difference)?, difference)?;
            let rest = ap_terms(head(rest), &[simpler, Thm::refl(base)?])?;
            return Ok(Some(law.trans(&ap_terms(head(rhs(&law)?), &[Thm::refl(bound)?, rest])?)?));
        } else if signature.has_head(pattern, constant::Pair) && !self.is_built(value) {
            self.pair = self.pair.take().or_else(|| as_var(value).map(|_| value.clone()));
            let parts = self.law(theorem::Pair_fst_snd, [value])?.sym()?;
            return ap_terms(head(equation), &[parts, Thm::refl(pattern)?]).map(Some);
        }
        match as_constant(head(pattern)).filter(|_| self.is_built(pattern) && self.is_built(value)) {
            Some(constructor) if head(value) == head(pattern) => {
                let (mut laws, name) = (Vec::new(), Name::new(&format!("{}_inject", constructor.name())));
                self.knowledge.rule_set(rules::simp).candidates(equation, &mut laws);
                let mut laws = laws.iter().filter(|law| law.name == name);
                laws.find_map(|law| law.rewrite(signature, equation).transpose()).transpose()
            }
            Some(_) => clash(self.knowledge, equation),
            None => Ok(None),
        }
    }

    fn value(&self, wanted: usize) -> Option<&Term> {
        self.leaves.iter().find_map(|leaf| match leaf {
            Leaf::Value(position, value) if *position == wanted => Some(value),
            _ => None,
        })
    }

    /// The one variable of a pattern that has none stands for itself.
    fn values(&self) -> Vec<Term> {
        let value =
            |(position, (_, variable)): (usize, &(Name, Term))| self.value(position).unwrap_or(variable).clone();
        self.variables.iter().enumerate().map(value).collect()
    }

    pub fn named_values(&self) -> Vec<(Name, Term)> {
        self.variables.iter().map(|(name, _)| *name).zip(self.values()).collect()
    }

    fn call(&self, name: &str) -> Result<Term> {
        Ok(apply_constant(self.knowledge.constant(name)?, [&self.subject, &self.pattern])?)
    }

    fn solved_at(&self, values: &[Term]) -> Result<Thm> {
        let terms = self.variables.iter().map(|(_, variable)| variable.clone()).zip(values.iter().cloned()).collect();
        Ok(self.solved.subst(&Subst { types: Vec::new(), terms })?)
    }

    /// From equations for the parts, gives one between the tuples.
    fn tuple(&self, parts: &[Thm]) -> Result<Thm> {
        let (last, others) = parts.split_last().ok_or_else(|| Error::shape("a pattern", &self.pattern))?;
        others.iter().rev().try_fold(last.clone(), |rest, part| {
            let pair = apply_constant(self.knowledge.constant(constant::Pair)?, [rhs(part)?, rhs(&rest)?])?;
            ap_terms(head(&pair), [part, &rest])
        })
    }

    /// `⊢ (λ (x, y) • body)((a, b)) = body[a, b/x, y]`, for a tuple of `count` parts.
    fn applied(&self, function: &Term, tuple: &Term, count: usize) -> Result<Thm> {
        let call = Term::app(function, tuple)?;
        let (curried, has_more) = self.knowledge.signature.first_of_tuple(function);
        if count == 1 || !has_more || !matches!(curried.kind(), Kind::Abs(..)) {
            return Ok(if is_redex(&call) { Thm::beta(&call)? } else { Thm::refl(&call)? });
        }
        let [first, rest] = operands(tuple)?;
        let (law, opened) =
            (self.law(theorem::uncurry_Pair, [curried, first, rest])?, Thm::beta(&Term::app(curried, first)?)?);
        Ok(law.trans(&ap_thm(&opened, rest)?)?.trans(&self.applied(rhs(&opened)?, rest, count - 1)?)?)
    }

    /// The `count` parts of `whole`, by `fst` and `snd`, and `⊢ whole = their tuple`.
    fn projections(&self, whole: &Term, count: usize) -> Result<(Vec<Term>, Thm)> {
        if count == 1 {
            return Ok((vec![whole.clone()], Thm::refl(whole)?));
        }
        let part = |name| Ok::<Term, Error>(apply_constant(self.knowledge.constant(name)?, [whole])?);
        let (first, (mut parts, rest)) = (part(constant::fst)?, self.projections(&part(constant::snd)?, count - 1)?);
        let tuple = self.tuple(&[Thm::refl(&first)?, rest])?;
        parts.insert(0, first);
        Ok((parts, self.law(theorem::Pair_fst_snd, [whole])?.sym()?.trans(&tuple)?))
    }

    /// From `fits_pattern(e, p)`, gives each leaf at the parts of `pattern_parts(e, p)`, and that as their tuple.
    fn consequences(&self, fits: &Thm) -> Result<(Vec<Thm>, Thm)> {
        let count = self.variables.len();
        let (parts, whole) = self.projections(&self.call(constant::pattern_parts)?, count)?;
        let built = mp(&self.law(theorem::fits_pattern_parts, [&self.subject, &self.pattern])?, fits)?;
        let opened = ap_term(&self.pattern, &whole)?.trans(&self.applied(&self.pattern, rhs(&whole)?, count)?)?;
        Ok((conjuncts(&self.solved_at(&parts)?.eq_mp(&built.trans(&opened)?)?)?, whole))
    }

    /// `⊢ fits_pattern(e, p)`, from the conditions.
    pub fn fits(&self, conditions: &[Thm]) -> Result<Thm> {
        fn prove(formula: &Term, conditions: &[Thm]) -> Result<Thm> {
            match (as_conj(formula), conditions.iter().find(|it| it.concl() == formula)) {
                (Some((first, second)), _) => conj(&prove(first, conditions)?, &prove(second, conditions)?),
                (_, Some(condition)) => Ok(condition.clone()),
                _ => Ok(Thm::refl(operands::<2>(formula)?[0])?),
            }
        }
        let values = self.values();
        let solved = self.solved_at(&values)?;
        let built = solved.sym()?.eq_mp(&prove(rhs(&solved)?, conditions)?)?;
        let tuple = self.tuple(&values.iter().map(Thm::refl).collect::<peri_kernel::Result<Vec<_>>>()?)?;
        let opened = self.applied(&self.pattern, rhs(&tuple)?, values.len())?;
        let law = self.law(theorem::fits_pattern_intro, [&self.subject, &self.pattern, rhs(&tuple)?])?;
        mp(&law, &built.trans(&opened.sym()?)?)
    }

    /// `⊢ ¬fits_pattern(e, p)`, since the leaf at this position is `false`, or is so by the equation.
    pub fn denied(&self, position: usize, equation: Option<&Thm>) -> Result<Thm> {
        let claim = self.call(constant::fits_pattern)?;
        let leaf = self.consequences(&Thm::assume(&claim)?)?.0.swap_remove(position);
        not_intro(&claim, &equation.map_or(Ok(leaf.clone()), |it| it.eq_mp(&leaf))?)
    }

    /// `⊢ fits_pattern(e, p) = the conditions`, if no leaf asks for a form.
    pub fn as_conditions(&self) -> Result<Thm> {
        let claim = self.call(constant::fits_pattern)?;
        let leaves = self.leaves.iter().zip(self.consequences(&Thm::assume(&claim)?)?.0);
        let conditions = leaves.filter_map(|(leaf, thm)| matches!(leaf, Leaf::Condition(_)).then_some(thm));
        let all = conj_all(&Vec::from_iter(conditions))?;
        let fits = self.fits(&conjuncts(&Thm::assume(all.concl())?)?)?;
        iff_intro(&disch(&claim, &all)?, &disch(all.concl(), &fits)?)
    }

    /// `⊢ pattern_parts(e, p) = the tuple of values`, unless the pattern has no variable.
    pub fn parts(&self, fits: &Thm) -> Result<Option<Thm>> {
        let (proofs, whole) = self.consequences(fits)?;
        let mut parts = Vec::new();
        for wanted in 0..self.variables.len() {
            let is_wanted = |leaf: &Leaf| matches!(leaf, Leaf::Value(position, _) if *position == wanted);
            let Some(leaf) = self.leaves.iter().position(is_wanted) else { return Ok(None) };
            parts.push(proofs[leaf].sym()?);
        }
        Ok(Some(whole.trans(&self.tuple(&parts)?)?))
    }

    /// Whether nothing but comparisons decides if the subject fits.
    pub fn is_comparison(&self) -> bool {
        self.leaves.iter().all(|leaf| !matches!(leaf, Leaf::Unknown(_) | Leaf::Clash))
    }

    /// `⊢ pattern_parts(e, p) = if the conditions then the values else unmatched_parts`, or likewise under `body`.
    pub fn conditionally(&self, body: Option<&Term>) -> Result<Option<Thm>> {
        let (test, fits) = (self.as_conditions()?, Thm::assume(&self.call(constant::fits_pattern)?)?);
        let Some(parts) = self.parts(&fits)? else { return Ok(None) };
        let law = self.law(theorem::pattern_parts_if, [&self.subject, &self.pattern, rhs(&test)?, rhs(&parts)?])?;
        let parts = mp_all(law, [&test, &disch(fits.concl(), &parts)?])?;
        let Some(body) = body else { return Ok(Some(parts)) };
        let unfolded = self.law(theorem::let_pattern_def, [&self.subject, &self.pattern, body])?;
        Ok(Some(unfolded.trans(&ap_term(body, &parts)?)?))
    }

    /// `⊢ let_pattern(e, p, body) = body at the values`
    pub fn bound(&self, fits: &Thm, body: &Term) -> Result<Thm> {
        let unfolded = self.law(theorem::let_pattern_def, [&self.subject, &self.pattern, body])?;
        let (parts, count) = match self.parts(fits)? {
            Some(parts) => (parts, self.variables.len()),
            None => (Thm::refl(&self.call(constant::pattern_parts)?)?, 1),
        };
        Ok(unfolded.trans(&ap_term(body, &parts)?)?.trans(&self.applied(body, rhs(&parts)?, count)?)?)
    }
}
