//! Applying one law: its marks, its triples and its side conditions. It must not know which law to take.

use super::Deriver;
use crate::frames::Frame;
use crate::judgement::{Triple, by_law, replace_part};
use crate::known::Premise;
use crate::loops::{Loops, Site, earlier_values};
use crate::names::constant;
use crate::states::{Field, fields, local_variable, rebuild};
use peri_hol::definitions::unfold;
use peri_hol::logic::*;
use peri_hol::rewrite::{Match, Rule, align};
use peri_hol::simp::Simp;
use peri_hol::{Error, Result};
use peri_kernel::{Name, Term, Thm, Type};

/// A law that is being applied.
struct Application<'a> {
    law: &'a Rule,
    found: Match<'a>,
    program: &'a Term,
    post: &'a Term,
    /// What the loop assigns, if the law has asked.
    frame: Option<Frame>,
    has_variant: bool,
}

impl Application<'_> {
    fn instance(&self, pattern: &Term) -> Result<Term> {
        Ok(pattern.subst(&self.found.subst())?)
    }

    fn bind(&mut self, variable: &Term, value: &Term) -> Result<()> {
        self.found.extend(variable, value).then_some(()).ok_or_else(|| self.refusal())
    }

    fn refusal(&self) -> Error {
        Error::Premise { law: self.law.name, term: self.program.clone() }
    }
}

impl<'k> Deriver<'k> {
    pub(super) fn apply(&mut self, law: &Rule, program: &Term, post: &Term) -> Result<Thm> {
        let conclusion = Triple::required(self.knowledge, &law.pattern)?;
        let mut this = Application { law, found: law.unmatched(), program, post, frame: None, has_variant: false };
        this.bind(conclusion.program, program)?;
        let mut with_post = this.found.clone();
        if with_post.extend(conclusion.post, post) {
            this.found = with_post;
        }
        let locals = self.locals.len();
        self.locals
            .extend(arguments(program).into_iter().filter_map(|operand| local_variable(self.knowledge, operand)));
        let proofs = self.prove_premises(&mut this)?;
        self.locals.truncate(locals);
        let thm = eqt_elim(&mp_all(law.theorem().subst(&this.found.subst())?, &proofs)?)?;
        let same =
            align(Triple::required(self.knowledge, thm.concl())?.program, program)?.ok_or_else(|| this.refusal())?;
        self.continued(&replace_part(&thm, 1, &same)?, post)
    }

    /// The marks first, then the triples, and the side conditions when all their variables have values.
    fn prove_premises(&mut self, this: &mut Application<'_>) -> Result<Vec<Thm>> {
        let premises = &this.law.premises;
        let mut proofs = premises.iter().map(|premise| self.marked(this, premise)).collect::<Result<Vec<_>>>()?;
        let triples = premises.iter().map(|it| Premise::of(self.knowledge, it)).enumerate();
        let mut pending = Vec::from_iter(triples.filter_map(|(position, premise)| Some((position, premise?))));
        while !pending.is_empty() {
            let given = |it: &Premise<'_>| {
                Vec::from_iter(it.assumed.iter().copied().chain([it.triple.program, it.triple.post]).cloned())
            };
            let ready = pending.iter().position(|(_, it)| given(it).iter().all(|part| this.found.covers(part)));
            let (position, premise) = pending.remove(ready.unwrap_or(pending.len() - 1));
            given(&premise).iter().try_for_each(|part| self.invent(this, part))?;
            let result = Some(head(premise.triple.pre)).filter(|it| !this.found.covers(it));
            if result.is_none() {
                self.invent(this, premise.triple.pre)?;
            }
            proofs[position] = Some(self.triple_premise(this, &premises[position], result)?);
        }
        self.invent(this, &this.law.pattern.clone())?;
        let mut all = Vec::new();
        for (premise, proof) in premises.iter().zip(proofs) {
            self.invent(this, premise)?;
            all.push(proof.map_or_else(|| self.side_condition(this.law.name, &this.instance(premise)?), Ok)?);
        }
        Ok(all)
    }

    /// Proves a premise that asks for a frame or a variant.
    fn marked(&mut self, this: &mut Application<'_>, premise: &Term) -> Result<Option<Thm>> {
        let is = |mark| self.knowledge.signature.has_head(premise, mark);
        match arguments(premise)[..] {
            [body, keep] if is(constant::loop_frame) && !this.found.covers(keep) => {
                let judgement = Triple::required(self.knowledge, &this.law.pattern)?.judgement;
                let is_hidden = |program: &Term| !self.specifications(judgement, program).is_empty();
                let frame = Frame::of(self.knowledge, &this.instance(body)?, &is_hidden)?;
                this.bind(keep, &self.keeper(&frame, state_of(this.post))?)?;
                this.frame = Some(frame);
                let claim = unfold(self.knowledge, &this.instance(premise)?)?.ok_or_else(|| this.refusal())?;
                let proof = Simp::relational().simplifier(self.knowledge).prove(rhs(&claim)?)?;
                Ok(Some(claim.sym()?.eq_mp(&proof.ok_or_else(|| this.refusal())?)?))
            }
            [relation] if is(constant::loop_variant) && !this.found.covers(relation) => {
                let thm = self.at_site(this, state_of(this.post), Loops::variant)?;
                this.bind(relation, thm.concl().as_app().map_or(thm.concl(), |(_, relation)| relation))?;
                this.has_variant = true;
                Ok(Some(thm))
            }
            _ => Ok(None),
        }
    }

    /// `λ s t • s, with the variables of the frame from t`
    fn keeper(&self, frame: &Frame, state: Type) -> Result<Term> {
        let [old, new] = ["s", "t"].map(|name| Term::var(name, state));
        let changed = fields(self.knowledge, &[], ("t".into(), &new))?;
        let kept = rebuild(self.knowledge, &[], ("s".into(), &old), &mut |field| {
            let other = changed.iter().find(|it| it.path == field.path && frame.has(it));
            Ok(other.map_or(field.value, |it| it.value.clone()))
        })?;
        Ok(lambdas(&[old, new], &kept)?)
    }

    fn at_site<T>(
        &mut self,
        this: &Application<'_>,
        state: Type,
        work: fn(&mut Loops<'k>, &Site<'_>) -> Result<T>,
    ) -> Result<T> {
        let is_loop =
            [constant::while_R, constant::while_D].iter().any(|it| self.knowledge.signature.has_head(this.program, it));
        let is_annotated = |guard: &&Term| {
            let hints = self.knowledge.signature.annotations(guard);
            is_loop || !hints.invariants.is_empty() || !hints.variants.is_empty()
        };
        let (guard, frame) =
            (arguments(this.program).into_iter().find(is_annotated), this.frame.clone().unwrap_or_default());
        let (locals, bound, earlier) = (&self.locals[..], &self.bound[..], &self.earlier[..]);
        work(&mut self.loops, &Site { state, guard, post: this.post, frame: &frame, locals, bound, earlier })
    }

    /// Makes an invariant of each variable of the pattern that has no value.
    fn invent(&mut self, this: &mut Application<'_>, pattern: &Term) -> Result<()> {
        for variable in this.law.variables.iter().filter(|variable| pattern.has_free(variable)) {
            if this.found.value_of(variable).is_none() {
                let wanted = this.instance(variable)?.ty();
                (wanted == this.post.ty()).then_some(()).ok_or_else(|| this.refusal())?;
                let invariant = self.at_site(this, state_of(this.post), Loops::invariant)?;
                this.bind(variable, &invariant)?;
            }
        }
        Ok(())
    }

    /// `result` is the variable that the precondition gives a value, unless the precondition is determined.
    fn triple_premise(&mut self, this: &mut Application<'_>, pattern: &Term, result: Option<&Term>) -> Result<Thm> {
        let (bound, earlier, assumed) = (self.bound.len(), self.earlier.len(), self.assumed.len());
        let mut body = this.instance(pattern)?;
        while let Some(predicate) = as_forall(&body) {
            let own = fresh_argument(predicate, &[])?;
            let name = as_var(&own).map_or("x", Name::as_str);
            let variable = Term::var(format!("%{name}{}", self.bound.len()).as_str(), own.ty());
            // The start of a round matters only to the variant, and only as far as the round may change it.
            let matters = |field: &Field| this.frame.as_ref().is_none_or(|frame| this.has_variant && frame.has(field));
            self.earlier
                .extend(earlier_values(self.knowledge, &self.locals, name, &variable)?.into_iter().filter(matters));
            body = body_at(predicate, &variable)?;
            self.bound.push(variable);
        }
        let premise = Premise::of(self.knowledge, &body).ok_or_else(|| this.refusal())?;
        let Triple { judgement, pre, program, post } = premise.triple;
        premise.assumed.iter().try_for_each(|it| Thm::assume(it).map(|thm| self.assumed.push(thm)))?;
        let derived = self.derive(judgement, program, post)?;
        let computed = Triple::required(self.knowledge, derived.concl())?.pre;
        let thm = match result {
            Some(variable) => {
                let params = Vec::from_iter(arguments(pre).into_iter().cloned());
                let function = lambdas(&params, computed)?;
                if self.bound[bound..].iter().any(|it| function.has_free(it)) {
                    return Err(Error::shape("a recursion that calls itself only as a statement", this.program));
                }
                this.bind(variable, &function)?;
                replace_part(&derived, 0, &unfold_at(&Thm::refl(&function)?, &arguments(pre))?.sym()?)?
            }
            None => {
                let rest = by_law(self.knowledge, judgement.start, &[computed, program, post, pre], &[&derived])?;
                let (implication, _) = as_imp(rest.concl()).ok_or_else(|| this.refusal())?;
                mp(&rest, &self.leave(this.law.name, implication)?)?
            }
        };
        self.earlier.truncate(earlier);
        self.assumed.truncate(assumed);
        let hypotheses = Vec::from_iter(premise.assumed.into_iter().cloned());
        generalize_all(&self.bound.split_off(bound), &disch_all(&hypotheses, thm)?)
    }
}

fn state_of(predicate: &Term) -> Type {
    as_type_app(predicate.ty()).and_then(|(_, args)| args.first().copied()).unwrap_or(predicate.ty())
}
