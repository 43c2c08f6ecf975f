//! Running the library's `replay` laws as a logic program. It must not know what is claimed of a script.
//!
//! A goal is a proposition, or one that lacks its last argument, which the solver then works out.

use super::laws::{Bindings, Law};
use super::memory::{ByLabel, Recent, Unknowns};
use crate::error::{Error, Result};
use crate::names::{constant, rules, theorem};
use peri_budgets::limits;
use peri_hol::Knowledge;
use peri_hol::logic::{ap_thm, apply, arguments, as_constant, as_imp, as_not, head, rhs, spec_all};
use peri_kernel::{Constant, Kind, Subst, Term, Thm, Type};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// The judgements whose theorems are kept for good.
const LASTING: &[&str] = &[
    constant::Converges,
    constant::Differ,
    constant::Echoes,
    constant::Follows,
    constant::InClass,
    constant::KnownToSpin,
    constant::Lenient,
    constant::Listed,
    constant::MayEnd,
];

/// The head of a goal and, for an equation or a sum of moves, that of its first argument.
type Key = (Constant, Option<Constant>);

#[derive(Clone, Copy, Default)]
enum Memory {
    #[default]
    None,
    Recent,
    Lasting,
}

#[derive(Clone, Default)]
struct Procedure {
    laws: Vec<Rc<Law>>,
    memory: Memory,
}

pub(super) struct Solver<'k> {
    pub knowledge: &'k Knowledge,
    procedures: FxHashMap<Key, Rc<Procedure>>,
    named: FxHashMap<(&'static str, Option<Type>), Rc<Law>>,
    constants: FxHashMap<&'static str, Term>,
    adds: Constant,
    each_arrow: Constant,
    /// The types of the entries of the tables.
    entry_types: FxHashSet<Type>,
    lasting: FxHashMap<Term, Thm>,
    recent: Recent<Thm>,
    /// See `passes`.
    pub specialised: Recent<ByLabel>,
    pub unknowns: Rc<Unknowns>,
}

/// The last argument.
pub(crate) fn result_of(thm: &Thm) -> &Term {
    thm.concl().as_app().map_or(thm.concl(), |(_, last)| last)
}

fn unproved(goal: &Term) -> Error {
    peri_hol::Error::shape("a fact that the search had found", goal).into()
}

impl<'k> Solver<'k> {
    pub fn new(knowledge: &'k Knowledge) -> Result<Solver<'k>> {
        let (procedures, named, constants, entry_types, lasting) = Default::default();
        let (adds, each_arrow) = (knowledge.constant(constant::Adds)?, knowledge.constant(constant::each_arrow)?);
        let (recent, specialised) = (Recent::new(), Recent::new());
        let unknowns = Rc::new(Unknowns::new(&knowledge.constant(constant::arrow)?.term()));
        let mut solver = Solver {
            knowledge,
            procedures,
            named,
            constants,
            adds,
            each_arrow,
            entry_types,
            lasting,
            recent,
            specialised,
            unknowns,
        };
        for fact in knowledge.rule_set(rules::replay).facts() {
            Law::all_in(&fact.thm)?.into_iter().for_each(|law| solver.learn(law, Memory::None));
        }
        for name in LASTING {
            solver.procedure((knowledge.constant(name)?, None)).memory = Memory::Lasting;
        }
        solver.procedure((Constant::equality(), Some(knowledge.constant(constant::transitions)?))).memory =
            Memory::Recent;
        Ok(solver)
    }

    fn key(&self, goal: &Term) -> Option<Key> {
        let (mut function, mut first) = goal.as_app()?;
        while let Some(application) = function.as_app() {
            (function, first) = application;
        }
        let judgement = as_constant(function)?;
        let is_general = judgement == self.adds || judgement == Constant::equality();
        Some((judgement, if is_general { as_constant(head(first)) } else { None }))
    }

    fn procedure(&mut self, key: Key) -> &mut Procedure {
        Rc::make_mut(self.procedures.entry(key).or_default())
    }

    fn learn(&mut self, law: Law, memory: Memory) {
        if let Some(key) = self.key(law.thm.concl()) {
            let procedure = self.procedure(key);
            procedure.laws.push(Rc::new(law));
            procedure.memory = memory;
        }
    }

    /// Lets entries be looked up in a table, given `⊢ table = forked(…)`.
    pub fn learn_table(&mut self, definition: &Thm) -> Result<()> {
        let table = rhs(definition)?;
        let Some((index, entry)) = table.ty().as_fun() else { return Err(unproved(table)) };
        if self.entry_types.insert(entry) {
            let general = self.knowledge.theorem(theorem::forked_laws)?;
            let types = general.concl().type_vars().into_iter().map(|variable| (variable, entry)).collect();
            for law in Law::all_in(&general.subst(&Subst { types, terms: Vec::new() })?)? {
                self.learn(law, Memory::None);
            }
        }
        let unfolded = ap_thm(definition, &Term::var("c", index))?;
        let premise = Term::equation(rhs(&unfolded)?, &Term::var("y", entry))?;
        self.learn(Law { thm: unfolded.trans(&Thm::assume(&premise)?)?, premises: vec![premise] }, Memory::Lasting);
        Ok(())
    }

    /// A constant of the library that has no type variable, applied to some of its arguments.
    pub fn term(&mut self, name: &'static str, args: &[&Term]) -> Result<Term> {
        if !self.constants.contains_key(name) {
            self.constants.insert(name, self.knowledge.constant(name)?.term());
        }
        Ok(apply(&self.constants[name], args.iter().copied())?)
    }

    /// Keeps a theorem that the laws could not have found, as the answer to this goal.
    pub fn remember(&mut self, goal: Term, thm: Thm) {
        self.lasting.insert(goal, thm);
    }

    pub fn prove(&mut self, goal: &Term) -> Result<Thm> {
        self.solve(goal)?.ok_or_else(|| unproved(goal))
    }

    fn solve(&mut self, goal: &Term) -> Result<Option<Thm>> {
        let Some(key) = self.key(goal) else { return Ok(None) };
        let Some(procedure) = self.procedures.get(&key).cloned() else {
            return match key {
                (judgement, _) if judgement != self.adds => Ok(None),
                (_, Some(moves)) if moves == self.each_arrow => self.pass(goal).map(Some),
                _ => self.by(theorem::Adds_equal, &arguments(goal), &[]).map(Some),
            };
        };
        let known = match procedure.memory {
            Memory::None => None,
            Memory::Recent => self.recent.get(goal),
            Memory::Lasting => self.lasting.get(goal).cloned(),
        };
        if known.is_some() {
            return Ok(known);
        }
        let (is_whole, mut bindings) = (goal.ty() == Type::bool(), Bindings::default());
        for law in &procedure.laws {
            let claim = law.thm.concl();
            let pattern = claim.as_app().filter(|_| !is_whole).map_or(claim, |(function, _)| function);
            if bindings.unify(pattern, goal)
                && let Some(thm) = self.complete(law, std::mem::take(&mut bindings), &[])?
            {
                match procedure.memory {
                    Memory::None => {}
                    Memory::Recent => self.recent.insert(goal.clone(), thm.clone()),
                    Memory::Lasting => self.remember(goal.clone(), thm.clone()),
                }
                return Ok(Some(thm));
            }
        }
        Ok(None)
    }

    /// Proves the premises in order, but for those whose theorem is given.
    fn complete(&mut self, law: &Law, mut bindings: Bindings, given: &[Option<&Thm>]) -> Result<Option<Thm>> {
        limits::tick()?;
        let mut proofs = Vec::with_capacity(law.premises.len());
        for (position, premise) in law.premises.iter().enumerate() {
            if let Some(Some(thm)) = given.get(position) {
                proofs.push((*thm).clone());
                continue;
            }
            let is_unknown = |last: &Term| matches!(last.kind(), Kind::Var(_)) && bindings.value(last).is_none();
            let open = premise.as_app().filter(|(_, last)| is_unknown(last));
            let goal = bindings.apply(open.map_or(premise, |(function, _)| function))?;
            let Some(proof) = self.solve(&goal)? else { return Ok(None) };
            if let Some((_, unknown)) = open {
                bindings.unify(unknown, result_of(&proof));
            }
            proofs.push(proof);
        }
        law.instance(bindings, &proofs).map(Some)
    }

    /// If the law has a type variable, its first argument gets the type `first`.
    fn named(&mut self, name: &'static str, first: Option<Type>) -> Result<Rc<Law>> {
        if !self.named.contains_key(&(name, first)) {
            let (general, mut types) = (spec_all(&self.knowledge.theorem(name)?, &[])?.1, Vec::new());
            let claim = as_imp(general.concl()).map_or(general.concl(), |(_, claim)| claim);
            if let (Some(pattern), Some(first)) = (arguments(claim).first().filter(|it| it.is_polymorphic()), first) {
                pattern.ty().matches(first, &mut types);
            }
            let laws = Law::all_in(&general.subst(&Subst { types, terms: Vec::new() })?)?;
            self.named.extend(laws.into_iter().map(|law| ((name, first), Rc::new(law))));
        }
        Ok(self.named[&(name, first)].clone())
    }

    /// The instance of the law whose conclusion starts with these `subjects`, and which has the `given` theorems among
    /// its premises, in order. The other premises are proved here.
    pub fn by(&mut self, name: &'static str, subjects: &[&Term], given: &[&Thm]) -> Result<Thm> {
        let first = subjects.first().copied().or_else(|| arguments(given.first()?.concl()).first().copied());
        let (law, mut bindings) = (self.named(name, first.map(Term::ty))?, Bindings::default());
        let claim = as_not(law.thm.concl()).unwrap_or(law.thm.concl());
        let fits = arguments(claim).into_iter().zip(subjects).all(|(pattern, term)| bindings.unify(pattern, term));
        let mut given = given.iter().copied().peekable();
        let placed = law.premises.iter().map(|premise| given.next_if(|thm| bindings.unify(premise, thm.concl())));
        let placed = Vec::from_iter(placed);
        let proved = if fits && given.peek().is_none() { self.complete(&law, bindings, &placed)? } else { None };
        proved.ok_or_else(|| peri_hol::Error::Premise { law: name.into(), term: claim.clone() }.into())
    }
}
