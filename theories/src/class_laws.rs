//! Which hypotheses a stored theorem may keep. Any other could make `false` look proved.
//!
//! [`Context::objection`] alone decides. Proofs end in [`Context::discharge_instances`], and every theorem
//! that enters a context, from a command, the cache or a program, passes [`Context::vetted`].

use crate::error::Located;
use crate::packages::names::types;
use crate::proof::run_tactic;
use crate::source::{Item, items};
use crate::{Context, Entry, Mistake, Result, Theorem};
use peri_kernel::{Constant, Name, Subst, Term, Thm, Type};
use peri_syntax::lexer::{TokenKind, tokens};
use peri_syntax::{Printer, Signature, Span};
use peri_tactics::logic::{arguments, as_constant, as_type_app, as_var, eqt_elim, free_vars, head};
use peri_tactics::{Goal, limits};
use std::sync::Arc;

/// The rule set of the theorems that `instance` proves.
pub(crate) const INSTANCES: &str = "instance";

const EFFORT_AT_UNIT: u64 = 100_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Objection {
    /// It is no law of a dictionary that the statement has at a bare type variable.
    Unseen,
    NoInstance,
}

/// The classes of a context, and which of them something is known to satisfy.
#[derive(Clone, Default)]
pub(crate) struct Classes {
    declared: usize,
    instances: Vec<Thm>,
    inhabited: Vec<Constant>,
    /// While an item runs: the laws that `instance` items further down its file are about.
    promised: Vec<Name>,
}

fn class_of(law: &Term) -> Option<Constant> {
    as_constant(head(law))
}

impl Classes {
    pub fn add_class(&mut self) {
        self.declared += 1;
    }

    /// An instance counts once the classes that it needs have instances, so a circle of them counts for nothing.
    pub fn add_instance(&mut self, instance: &Thm) {
        self.instances.push(instance.clone());
        let is_inhabited = |known: &[Constant], law: &Term| class_of(law).is_some_and(|it| known.contains(&it));
        while let Some(class) = (self.instances.iter())
            .filter(|it| !is_inhabited(&self.inhabited, it.concl()))
            .filter(|it| it.hyps().iter().all(|law| is_inhabited(&self.inhabited, law)))
            .find_map(|it| class_of(it.concl()))
        {
            self.inhabited.push(class);
        }
    }

    /// The types of the instances that need no others.
    pub fn base_types(&self) -> impl Iterator<Item = Type> {
        let unconditional = self.instances.iter().filter(|it| it.hyps().is_empty());
        unconditional.filter_map(|it| as_type_app(arguments(it.concl()).last()?.ty())?.1.first().copied())
    }
}

impl Context {
    /// Why a theorem with this statement may not keep `law`, if it may not.
    pub(crate) fn objection(&self, statement: &Term, law: &Term) -> Option<Objection> {
        let signature = self.signature();
        // One class may build on another, as `measure` does on a trace algebra. Then either dictionary shows both.
        let is_tied_to =
            |own: &Term, it: &Term| law.has_free(own) || signature.law_of(own).is_some_and(|law| law.has_free(it));
        let is_shown =
            |it: &&Term| statement.has_free(it) || free_vars(statement).iter().any(|own| is_tied_to(own, it));
        let is_general = |it: &&Term| as_var(it).is_some() && signature.dictionary(it.ty()).as_ref() == Some(it);
        let has_instance = |class: Constant| {
            let is_promised = || self.has_defined(class) && self.classes.promised.contains(&class.name());
            self.classes.inhabited.contains(&class) || is_promised()
        };
        match signature.dictionary_of_law(law).filter(is_general).filter(is_shown) {
            None => Some(Objection::Unseen),
            Some(_) if class_of(law).is_some_and(has_instance) => None,
            Some(_) => Some(Objection::NoInstance),
        }
    }

    /// The theorem, with the tag `failed` if it has a hypothesis that it may not keep. `law ⊢ law` says nothing.
    pub(crate) fn vetted(&self, theorem: &Arc<Theorem>) -> Option<Arc<Theorem>> {
        let (hyps, statement) = (theorem.thm.hyps(), theorem.thm.concl());
        hyps.iter().find(|law| *law != statement && self.objection(statement, law).is_some())?;
        let thm = Thm::oracle(crate::report::FAILED.into(), hyps, statement).ok()?;
        Some(Arc::new(Theorem { thm, ..Theorem::clone(theorem) }))
    }

    /// Proves by instances each class law that a proof assumed and its theorem may not keep.
    pub(crate) fn discharge_instances(&self, mut thm: Thm, span: Span) -> Result<Thm> {
        let objected =
            |thm: &Thm| thm.hyps().iter().find_map(|it| Some((it.clone(), self.objection(thm.concl(), it)?)));
        while let Some((law, objection)) = objected(&thm) {
            limits::tick().at(span)?;
            let next = self.without(&law, &thm).at(span)?;
            thm = next.ok_or_else(|| self.refusal(law, objection).at(span))?;
        }
        Ok(thm)
    }

    fn refusal(&self, law: Term, objection: Objection) -> Mistake {
        let subject = self.signature().dictionary_of_law(&law).and_then(|it| as_type_app(it.ty())?.1.first().copied());
        let Some((class, subject)) = class_of(&law).map(|it| it.name()).zip(subject) else {
            return Mistake::Refused("the proof rests on a law that no instance gives", Some(law));
        };
        let shown = Printer::new(self.signature()).ty(subject);
        Mistake::UnmetLaw(match objection {
            Objection::NoInstance => {
                format!("the class `{class}` needs an `instance`, before this or further down this file")
            }
            Objection::Unseen if as_type_app(subject).is_some() => format!("`{shown}` is not an instance of `{class}`"),
            Objection::Unseen => format!("it assumes `{class}` of `{shown}`, which nothing in the statement shows"),
        })
    }

    /// One step towards a theorem that does not assume `law`.
    fn without(&self, law: &Term, thm: &Thm) -> peri_tactics::Result<Option<Thm>> {
        let signature = self.signature();
        // A lemma that was used at another type has left its dictionary as a variable.
        let standard = |it: Term| Some((it.clone(), signature.dictionary(it.ty()).filter(|standard| *standard != it)?));
        let terms: Vec<_> =
            free_vars(law).into_iter().filter(|it| !thm.concl().has_free(it)).filter_map(standard).collect();
        if !terms.is_empty() {
            return Ok(Some(thm.subst(&Subst { types: Vec::new(), terms })?));
        }
        let (instances, mut rules) = (self.knowledge.rule_set(INSTANCES), Vec::new());
        instances.candidates(law, &mut rules);
        let proof = rules.iter().find_map(|rule| rule.rewrite(signature, law).transpose()).transpose()?;
        proof.filter(|proof| !proof.hyps().contains(law)).map(|proof| Ok(eqt_elim(&proof)?.prove_hyp(thm))).transpose()
    }

    /// Most laws hold of the type with one value, whatever the operations. If `simp` shows that of this one, its
    /// class has an instance from the start. No dictionary is declared, so the type does not gain the operations.
    pub(crate) fn add_trivial_instance(&mut self, law: &Term) {
        let attempt = || {
            let (class, unit) = (class_of(law)?, Type::app(self.signature().original_type(types::unit)?, &[]).ok()?);
            let types = law.type_vars().into_iter().map(|name| (name, unit)).collect();
            let goal = Goal::new(law.subst(&Subst { types, terms: Vec::new() }).ok()?);
            let text = format!("simp({})", self.signature().constant_name(class));
            let proof = limits::with_limits(None, Some(EFFORT_AT_UNIT), || run_tactic(self, &goal, &text)).ok()?;
            Some((class.name(), proof.proof().ok()??)).filter(|(_, thm)| thm.hyps().is_empty())
        };
        if let Some((name, thm)) = attempt() {
            self.add(Entry::Rule { set: INSTANCES.into(), name, thm });
        }
    }

    /// Lets the theorems of a class come before its first instance in one file. That must then hold, or the file fails.
    pub(crate) fn expect_instances(&mut self, later_text: &str) {
        self.classes.promised.clear();
        if self.classes.declared > self.classes.inhabited.len() {
            let instances = items(later_text).into_iter().filter(|item| item.keyword == INSTANCES);
            self.classes.promised = instances.filter_map(|it| law_named(self.signature(), later_text, &it)).collect();
        }
    }
}

/// `law` in `instance name : law(…)`.
fn law_named(signature: &Signature, source: &str, item: &Item) -> Option<Name> {
    let words = tokens(signature, source, item.span);
    match words.iter().skip_while(|word| word.kind != TokenKind::Symbol(":".into())).nth(1)?.kind {
        TokenKind::Name(law) => Some(law),
        _ => None,
    }
}
