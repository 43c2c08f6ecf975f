//! The induction and recursion theorems of a type that has just been constructed.

use super::construction::{Constructor, Encoded, LeastSet};
use super::encoding::Encoding;
use super::names::{constant, theorem};
use super::shape::{Shape, numbered};
use super::subtype::Subtype;
use peri_kernel::{Term, Thm, Type};
use peri_tactics::limits::tick;
use peri_tactics::logic::*;
use peri_tactics::{Error, Result};

/// All that the two main proofs use.
pub(super) struct Parts<'a> {
    pub encoding: Encoding<'a>,
    pub encoded: &'a [Encoded<'a>],
    pub shape: &'a Shape,
    pub subtype: &'a Subtype,
    pub constructors: &'a [Constructor],
}

impl Parts<'_> {
    /// Given the induction's steps, the constructors keep "`u` is a member and `p(abs(u))`".
    pub fn induction(&self, least: &LeastSet) -> Result<Thm> {
        let Subtype { abs, abs_rep, rep_member, .. } = self.subtype;
        let (p, steps) = (self.shape.property(), self.shape.induction_steps()?);
        let u = Term::var("%u", self.encoded[0].value.ty());
        let q = Term::lambda(&u, &mk_conj(&least.predicate.open(&u)?, &Term::app(&p, &Term::app(abs, &u)?)?)?)?;
        let kept = (0..steps.len()).map(|index| self.keeps(index, &q, &Thm::assume(&steps[index])?, least));
        let closed = unfold_at(&least.closed, &[&q])?.sym()?.eq_mp(&conj_all(&kept.collect::<Result<Vec<_>>>()?)?)?;
        let v = self.shape.fresh("v", self.shape.ty);
        let holds = conjunct2(&reduce_top(mp(&spec(&spec(rep_member, &v)?, &q)?, &closed)?)?)?;
        let always = generalize(&v, &ap_term(&p, &spec(abs_rep, &v)?)?.eq_mp(&holds)?)?;
        generalize(&p, &disch_all(&steps, always)?)
    }

    /// From the induction's step for one constructor, gives `∀ x, y • q(y) ⟹ q(encoding)`.
    fn keeps(&self, index: usize, q: &Term, step: &Thm, least: &LeastSet) -> Result<Thm> {
        tick()?;
        let (encoded, case) = (&self.encoded[index], &self.shape.cases[index]);
        let (mut given, mut values, mut returns, mut hypotheses) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let mut member = least.members[index].clone();
        for child in &encoded.children {
            let assumed = Thm::assume(&Term::app(q, child)?)?;
            let both = reduce_top(assumed.clone())?;
            member = conjunct1(&both)?.prove_hyp(&member);
            returns.push(self.subtype.round_trip(child, &conjunct1(&both)?)?);
            hypotheses.push(conjunct2(&both)?);
            values.push(Term::app(&self.subtype.abs, child)?);
            given.push(assumed.concl().clone());
        }
        let holds = mp_all(spec_at(step, &encoded.alternative.merge(&encoded.plain, &values))?, &hypotheses)?;
        let unfolded =
            inst(&self.constructors[index].unfolded, &case.recursive_args().zip(&values).collect::<Vec<_>>())?;
        let encoding = ap_term(&self.subtype.abs, &replace(&encoded.children, &encoded.value, &returns)?)?;
        let (p, _) = holds.concl().as_app().ok_or_else(|| Error::shape("an application", holds.concl()))?;
        let holds = ap_term(p, &unfolded.trans(&encoding)?)?.eq_mp(&holds)?;
        let kept = expand_top(&Term::app(q, &encoded.value)?, &conj(&member, &holds)?)?;
        generalize_all(&encoded.variables(), &disch_all(&given, kept)?)
    }

    /// The function takes the encoding apart, by a fold if that is a tree.
    pub fn recursion(&self) -> Result<Thm> {
        let (steps, claim) = (self.shape.recursion_steps(), self.shape.recursion_claim()?);
        let fold = self.fold_variables()?;
        let branches = self.encoded.iter().zip(&steps).map(|(encoded, step)| self.branch(encoded, step, &fold));
        let tuples = self.encoded.iter().map(|encoded| self.encoding.tuple(&encoded.plain));
        let (branches, tuples) = (branches.collect::<Result<Vec<_>>>()?, tuples.collect::<Result<Vec<_>>>()?);
        let (dispatch, taken) = self.encoding.dispatch(&branches, &tuples)?;
        let on_encodings =
            if fold.is_empty() { dispatch.clone() } else { self.encoding.call(constant::tree_fold, &[&dispatch])? };
        let v = Term::var("%v", self.shape.ty);
        let h = Term::lambda(&v, &Term::app(&on_encodings, &Term::app(&self.subtype.rep, &v)?)?)?;

        let mut equations = Vec::new();
        for (index, (case, taken)) in self.shape.cases.iter().zip(&taken).enumerate() {
            tick()?;
            let represented = ap_term(&on_encodings, &self.constructors[index].represented)?;
            let mut equation = Thm::beta(&Term::app(&h, &case.value)?)?.trans(&represented)?;
            let mut extra = Vec::new();
            if !fold.is_empty() {
                let node = arguments(rhs(&self.constructors[index].represented)?);
                equation = equation
                    .trans(&self.encoding.law(theorem::tree_fold_node, &[&[&dispatch], &node[..]].concat())?)?;
                extra = arguments(rhs(&equation)?).into_iter().rev().take(2).rev().cloned().collect();
            }
            let taken = extra.iter().try_fold(taken.clone(), |taken, arg| ap_thm(&taken, arg))?;
            let equation = equation.trans(&taken)?.trans(&beta_head(rhs(&taken)?)?)?;
            let args = self.recover(index, &tuples[index], &extra, &h)?;
            equations.push(generalize_all(&case.args, &equation.trans(&ap_terms(&steps[index], &args)?)?)?);
        }
        generalize_all(&steps, &exists_intro(&claim, &h, &conj_all(&equations)?)?)
    }

    /// What a fold is given besides the label: the children, and its results for them.
    fn fold_variables(&self) -> Result<Vec<Term>> {
        let Some(child) = self.encoded.iter().find_map(|encoded| encoded.children.first()) else {
            return Ok(Vec::new());
        };
        let nat = self.encoding.call(constant::zero, &[])?.ty();
        let streams = [child.ty(), self.shape.result_type()].into_iter().zip(0..);
        Ok(streams.map(|(item, n)| numbered("%", n, Type::fun(nat, item))).collect())
    }

    /// `step` as a function of a tuple, and of the variables of a fold.
    fn branch(&self, encoded: &Encoded<'_>, step: &Term, fold: &[Term]) -> Result<Term> {
        let tuple = Term::var("%t", self.encoding.tuple(&encoded.plain)?.ty());
        let (mut values, mut results) = (Vec::new(), Vec::new());
        for position in self.encoding.positions(encoded.children.len())? {
            values.push(Term::app(&self.subtype.abs, &Term::app(&fold[0], &position)?)?);
            results.push(Term::app(&fold[1], &position)?);
        }
        let args = encoded.alternative.merge(&self.encoding.parts(&tuple, encoded.plain.len())?, &values);
        Ok(lambdas(&[&[tuple], fold].concat(), &apply(step, args.iter().chain(&results))?)?)
    }

    /// Shows that what [`Parts::branch`] passes on is the constructor's arguments, then `h` of the
    /// recursive ones. `fold` holds the values of the fold's variables.
    fn recover(&self, index: usize, tuple: &Term, fold: &[Term], h: &Term) -> Result<Vec<Thm>> {
        let (encoded, case) = (&self.encoded[index], &self.shape.cases[index]);
        let (mut values, mut results) = (Vec::new(), Vec::new());
        for (position, arg) in self.encoding.positions(encoded.children.len())?.iter().zip(case.recursive_args()) {
            let child = self.encoding.look_up(&fold[0], position)?;
            values.push(ap_term(&self.subtype.abs, &child)?.trans(&spec(&self.subtype.abs_rep, arg)?)?);
            let (result, wanted) = (Thm::beta(&Term::app(&fold[1], position)?)?, Thm::beta(&Term::app(h, arg)?)?);
            let (folder, _) = rhs(&wanted)?.as_app().ok_or_else(|| Error::shape("an application", h))?;
            results.push(result.trans(&ap_term(folder, &child)?)?.trans(&wanted.sym()?)?);
        }
        let plain = self.encoding.project(&Thm::refl(tuple)?, encoded.plain.len())?;
        Ok([encoded.alternative.merge(&plain, &values), results].concat())
    }
}

/// From `s = t` for each variable `x`, gives `body[s/x] = body[t/x]`.
fn replace(variables: &[Term], body: &Term, equations: &[Thm]) -> Result<Thm> {
    if variables.is_empty() {
        return Ok(Thm::refl(body)?);
    }
    let applied = ap_terms(&lambdas(variables, body)?, equations)?;
    let (left, right) = applied.sides()?;
    Ok(beta_head(left)?.sym()?.trans(&applied)?.trans(&beta_head(right)?)?)
}
