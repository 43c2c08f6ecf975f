//! What follows from a type's induction and recursion theorems.
//!
//! Each derivation takes a number of inferences linear in the size of the declaration.

use super::shape::{Case, Names, Shape, numbered};
use peri_kernel::{Constant, Name, Subst, Term, Thm, Type};
use peri_tactics::limits::tick;
use peri_tactics::logic::*;
use peri_tactics::{Error, Result};

/// A type with the theorems that [`Shape`] states.
pub(super) struct FreeType {
    pub shape: Shape,
    pub induct: Thm,
    pub recursion: Thm,
}

impl FreeType {
    /// `⊢ ∀ v • (∃ x, y • v = C(x, y)) ∨ … ∨ v = D`
    ///
    /// Were `v` none of these, induction would show that it differs from every value.
    pub fn cases(&self) -> Result<Thm> {
        let Shape { ty, cases } = &self.shape;
        let (v, w) = (self.shape.fresh("v", *ty), self.shape.fresh("w", *ty));
        let forms = cases.iter().map(|case| mk_existses(&case.args, mk_eq(&v, &case.value)?));
        let forms = forms.collect::<Result<Vec<_>>>()?;
        let (claim, differs) = (mk_disjs(&forms)?, Term::lambda(&w, &mk_not(&mk_eq(&v, &w)?)?)?);
        let mut always = spec(&self.induct, &differs)?;
        for (case, denied) in cases.iter().zip(deny_each(&claim, forms.len())?) {
            tick()?;
            let form = as_not(denied.concl()).ok_or_else(|| Error::shape("a negation", denied.concl()))?;
            let same = Thm::assume(&mk_eq(&v, &case.value)?)?;
            let absurd = contradiction(&denied, &exists_intro_all(form, &case.args, &same)?)?;
            let holds = expand_top(&Term::app(&differs, &case.value)?, &not_intro(same.concl(), &absurd)?)?;
            let unused = case.recursive_args().map(|arg| Term::app(&differs, arg));
            let step = disch_all(&unused.collect::<peri_kernel::Result<Vec<_>>>()?, holds)?;
            always = mp(&always, &generalize_all(&case.args, &step)?)?;
        }
        let absurd = contradiction(&reduce_top(spec(&always, &v)?)?, &Thm::refl(&v)?)?;
        generalize(&v, &by_contradiction(&claim, &absurd)?)
    }

    /// For each constructor that has arguments, `⊢ ∀ x, y, x', y' • C(x, y) = C(x', y') ⟺ x = x' ∧ y = y'`.
    pub fn injectivity(&self) -> Result<Vec<Option<Thm>>> {
        let cases = &self.shape.cases;
        if cases.iter().all(|case| case.args.is_empty()) {
            return Ok(vec![None; cases.len()]);
        }
        let others: Vec<Vec<Term>> = cases.iter().map(primed_args).collect();
        let agree = |case: &Case, others: &[Term]| {
            mk_conjs(&case.args.iter().zip(others).map(|(x, y)| mk_eq(x, y)).collect::<Result<Vec<_>>>()?)
        };
        // At `C(x', y')` the test says `x = x' ∧ y = y'`, and so it holds at `C(x, y)`.
        let tests = cases.iter().zip(&others).map(|(case, others)| Ok((others.as_slice(), agree(case, others)?)));
        let (test, equations) = self.by_cases(&tests.collect::<Result<Vec<_>>>()?)?;
        let injective = |((case, others), equation): ((&Case, &Vec<Term>), &Thm)| {
            if others.is_empty() {
                return Ok(None);
            }
            tick()?;
            let same = Thm::assume(&mk_eq(&case.value, &apply(&case.constructor, others)?)?)?;
            let (own, other) = (evaluate(equation, &case.args)?, evaluate(equation, others)?);
            let trivial = case.args.iter().map(Thm::refl).collect::<peri_kernel::Result<Vec<_>>>()?;
            let parts = own.sym()?.trans(&ap_term(&test, &same)?)?.trans(&other)?.eq_mp(&conj_all(&trivial)?)?;
            let whole = ap_terms(&case.constructor, &conjuncts(&Thm::assume(parts.concl())?)?)?;
            generalize_all(&[case.args.as_slice(), others].concat(), &whole.deduct_antisym(&parts)?).map(Some)
        };
        cases.iter().zip(&others).zip(&equations).map(injective).collect()
    }

    /// For each constructor, `⊢ tag(C(x, y)) = λ g • g(its position in binary)`, for a new constant.
    pub fn tags(&self, name: Name) -> Result<Vec<Thm>> {
        let cases = &self.shape.cases;
        if cases.len() < 2 {
            return Ok(Vec::new());
        }
        let width = (cases.len() - 1).ilog2() + 1;
        let g = Term::var("g", function_type(&vec![Type::bool(); width as usize], Type::bool()));
        let code = |position: usize| {
            let bits: Vec<Term> =
                (0..width).map(|i| if position >> i & 1 == 1 { mk_true() } else { mk_false() }).collect();
            Term::lambda(&g, &apply(&g, &bits)?)
        };
        let codes = cases.iter().enumerate().map(|(position, case)| Ok((case.args.as_slice(), code(position)?)));
        let (function, equations) = self.by_cases(&codes.collect::<Result<Vec<_>>>()?)?;
        let (_, definition) = Constant::define(name, &function)?;
        let tagged = |(case, equation): (&Case, &Thm)| {
            Ok(ap_thm(&definition, &case.value)?.trans(&evaluate(equation, &case.args)?)?)
        };
        cases.iter().zip(&equations).map(tagged).collect()
    }

    /// For a type with one constructor, `⊢ ∀ p • (∀ v • p(v)) ⟺ (∀ x, y • p(C(x, y)))` and the same for `∃`.
    pub fn splits(&self) -> Result<Option<[Thm; 2]>> {
        let [case] = self.shape.cases.as_slice() else { return Ok(None) };
        let (p, v) = (self.shape.property(), self.shape.fresh("v", self.shape.ty));
        let (at_any, at_value) = (Term::app(&p, &v)?, Term::app(&p, &case.value)?);
        let from_parts = undisch(&spec(&self.induct, &p)?)?;
        let to_parts = generalize_all(&case.args, &spec(&Thm::assume(from_parts.concl())?, &case.value)?)?;
        let for_all = from_parts.deduct_antisym(&to_parts)?;

        let (some, some_parts) = (mk_exists(&v, &at_any)?, mk_existses(&case.args, at_value.clone())?);
        let suffices = Term::lambda(&v, &mk_imp(&at_any, &some_parts)?)?;
        let step = disch(&at_value, &exists_intro_all(&some_parts, &case.args, &Thm::assume(&at_value)?)?)?;
        let step = generalize_all(&case.args, &expand_top(&Term::app(&suffices, &case.value)?, &step)?)?;
        let from_any = undisch(&reduce_top(spec(&mp(&spec(&self.induct, &suffices)?, &step)?, &v)?)?)?;
        let split = exists_elim(&Thm::assume(&some)?, &v, &from_any)?;
        let (mut given, mut joined) = (at_value.clone(), exists_intro(&some, &case.value, &Thm::assume(&at_value)?)?);
        for arg in case.args.iter().rev() {
            tick()?;
            given = mk_exists(arg, &given)?;
            joined = exists_elim(&Thm::assume(&given)?, arg, &joined)?;
        }
        Ok(Some([generalize(&p, &for_all)?, generalize(&p, &joined.deduct_antisym(&split)?)?]))
    }

    /// A function given by a value for each constructor, in terms of variables for its arguments,
    /// and its equations, for [`evaluate`].
    fn by_cases(&self, values: &[(&[Term], Term)]) -> Result<(Term, Vec<Thm>)> {
        let result = values.first().map_or(Type::bool(), |(_, value)| value.ty());
        let types = self.shape.result_type().vars().iter().map(|name| (*name, result)).collect();
        let mut exists = self.recursion.subst(&Subst { types, terms: Vec::new() })?;
        for (case, (args, value)) in self.shape.cases.iter().zip(values) {
            tick()?;
            let ignored = case.recursive_args().zip(0..).map(|(_, n)| numbered("%", n, result));
            exists = spec(&exists, &lambdas(&args.iter().cloned().chain(ignored).collect::<Vec<_>>(), value)?)?;
        }
        let property = as_exists(exists.concl()).ok_or_else(|| Error::shape("a recursion", exists.concl()))?;
        Ok((mk_select(property)?, conjuncts(&select_rule(&exists)?)?))
    }
}

/// From `∀ x, y • h(C(x, y)) = (λ x, y • value)(x, y)`, gives `h(C(a, b)) = value[a, b/x, y]`.
pub(super) fn evaluate(equation: &Thm, args: &[Term]) -> Result<Thm> {
    let instance = spec_at(equation, args)?;
    if args.is_empty() {
        return Ok(instance);
    }
    Ok(instance.trans(&beta_head(rhs(&instance)?)?)?)
}

fn primed_args(case: &Case) -> Vec<Term> {
    let mut names = Names::of(&case.args);
    case.args.iter().map(|arg| names.variable(format!("{arg:?}'").as_str().into(), arg.ty())).collect()
}

/// `¬(p ∨ q ∨ r) ⊢ ¬p`, and likewise for each of the `count` parts.
fn deny_each(disjunction: &Term, count: usize) -> Result<Vec<Thm>> {
    let (mut denials, mut denied, mut rest) = (Vec::new(), Thm::assume(&mk_not(disjunction)?)?, disjunction);
    while let Some((first, others)) = as_disj(rest).filter(|_| denials.len() + 1 < count) {
        denials.push(not_intro(first, &contradiction(&denied, &disj1(&Thm::assume(first)?, others)?)?)?);
        denied = not_intro(others, &contradiction(&denied, &disj2(first, &Thm::assume(others)?)?)?)?;
        rest = others;
    }
    denials.push(denied);
    Ok(denials)
}
