//! Running the rules of inductive predicates as a logic program, with a table of the queries and their answers.
//! It must not know who asks.
//!
//! A query is unfolded and simplified, and its first atom is replaced by the answers to that, until none is left.
//! The table cuts cycles, and the rounds go on until it stays as it is. Each answer then has a derivation, and
//! induction with the table as its property shows that there is no other.

use super::abbreviation::Abbreviation;
use super::atom::Atom;
use super::monotone::{Way, implies, replace_atoms, sides};
use super::names::rules;
use super::queries::{Pattern, Query, among};
use crate::error::inapplicable;
use crate::logic::*;
use crate::simp::{Simp, Simplifier};
use crate::{Error, Knowledge, Result};
use peri_budgets::limits;
use peri_kernel::{Term, Thm};
use rustc_hash::FxHashMap;

/// Unfoldings and answers together, for one question.
const MAX_WORK: usize = 3_000;
/// Steps of effort, likewise. Answers that are formulas rather than values can grow fast.
const MAX_EFFORT: u64 = 1_500_000;
/// Answers to one query.
const MAX_ANSWERS: usize = 200;
/// How deep queries may nest at first. It is doubled as needed, so that an endless branch cannot hide a derivation.
const FIRST_DEPTH: usize = 4;

/// `⊢ atom = answers`, for the atom with the pattern's arguments. The answers mention no predicate of its family.
pub fn answer(knowledge: &Knowledge, atom: &Atom<'_>, pattern: &Pattern) -> Result<Thm> {
    let mut table = Table::new(knowledge, atom)?;
    let root = table.query(atom.position, pattern)?;
    table.saturate(root)?;
    iff_intro(&table.completeness(root)?, &table.soundness(atom, root)?)
}

fn given_up() -> Error {
    inapplicable("simp", "the rules of an inductive predicate could not be run to their end")
}

struct Table<'k> {
    knowledge: &'k Knowledge,
    simplifier: Simplifier<'k>,
    /// They stand for the predicates, which the simplifier would try to decide by itself.
    variables: Vec<Term>,
    /// For each, `∀ x • cases ⇒ variable(x)`, assumed.
    rules: Vec<Thm>,
    /// From those, that each predicate implies its variable.
    least: Thm,
    queries: Vec<Query>,
    positions: FxHashMap<Term, usize>,
    /// The answers of predicates that were declared earlier.
    foreign: FxHashMap<Term, Thm>,
    round: usize,
    work: usize,
    /// The effort that had been spent when the question was asked.
    start: u64,
    /// In this round: a query had a new answer, and one was too deep to be asked.
    has_grown: bool,
    is_cut: bool,
}

/// Gives the implication between an atom of the table's own predicates and its answers.
type Look<'l, 'k> = dyn FnMut(&mut Table<'k>, usize) -> Result<Thm> + 'l;

impl<'k> Table<'k> {
    fn new(knowledge: &'k Knowledge, atom: &Atom<'_>) -> Result<Table<'k>> {
        let named = |(n, predicate): (usize, &Term)| Term::var(format!("%q{n}").as_str(), predicate.ty());
        let variables: Vec<Term> = atom.predicates()?.iter().enumerate().map(named).collect();
        let least = spec_at(&atom.specialised(&atom.inductive.least)?, &variables)?;
        let premises = std::iter::successors(as_imp(least.concl()), |(_, rest)| as_imp(rest));
        let rules = premises.map(|(premise, _)| Thm::assume(premise)).collect::<peri_kernel::Result<Vec<_>>>()?;
        let terms: Vec<&Term> = atom.arguments.iter().chain([least.concl()]).collect();
        let mut how = Simp { added: knowledge.transparent_functions(&terms), ..Simp::standard() };
        how.sets.insert(0, rules::auto);
        let (queries, positions, foreign, round, work, has_grown, is_cut) = Default::default();
        let simplifier = how.simplifier(knowledge);
        Ok(Table {
            knowledge,
            simplifier,
            variables,
            rules,
            least,
            queries,
            positions,
            foreign,
            round,
            work,
            start: limits::spent(),
            has_grown,
            is_cut,
        })
    }

    fn query(&mut self, predicate: usize, pattern: &Pattern) -> Result<usize> {
        let atom = apply(&self.variables[predicate], &pattern.arguments)?;
        if let Some(position) = self.positions.get(&atom) {
            return Ok(*position);
        }
        self.queries.push(Query::new(predicate, pattern.clone(), &atom)?);
        self.positions.insert(atom, self.queries.len() - 1);
        Ok(self.queries.len() - 1)
    }

    fn saturate(&mut self, root: usize) -> Result<()> {
        let mut depth = FIRST_DEPTH;
        loop {
            (self.round, self.has_grown, self.is_cut) = (self.round + 1, false, false);
            self.ask(root, depth)?;
            if self.queries[root].is_final || !(self.has_grown || self.is_cut) {
                return Ok(());
            } else if self.is_cut {
                depth = MAX_WORK.min(2 * depth);
            }
        }
    }

    /// Adds what the rules give from the answers so far, once in each round.
    fn ask(&mut self, position: usize, depth: usize) -> Result<()> {
        let query = &mut self.queries[position];
        if query.is_final || query.round == self.round {
            return Ok(());
        } else if depth == 0 {
            self.is_cut = true;
            return Ok(());
        } else if self.work > MAX_WORK || disjunct_terms(query.answers()?).len() > MAX_ANSWERS {
            return Err(given_up());
        }
        (query.round, self.work) = (self.round, self.work + 1);
        let (rule, mut uses) = (spec_at(&self.rules[query.predicate], &query.pattern.arguments)?, Vec::new());
        let found = self.resolved(sides(&rule)?.0, Way::Stronger, &mut |table, other| {
            table.ask(other, depth - 1)?;
            uses.push(other);
            Ok(table.queries[other].known.clone())
        })?;
        let are_final = uses.iter().all(|other| self.queries[*other].is_final);
        let query = &mut self.queries[position];
        let new = query.learn(&implies(sides(&found)?.0, |cases| mp(&rule, &mp(&found, cases)?))?)?;
        let holds = query.holds()?;
        (query.is_final, query.uses) = (are_final || holds, if holds { Vec::new() } else { uses });
        (self.has_grown, self.work) = (self.has_grown || new > 0, self.work + new);
        Ok(())
    }

    /// The implication between the formula and one that has answers in place of its atoms.
    fn resolved(&mut self, formula: &Term, way: Way, look: &mut Look<'_, 'k>) -> Result<Thm> {
        let (mut steps, mut current) = (Vec::new(), formula.clone());
        loop {
            if way == Way::Stronger && limits::spent() - self.start > MAX_EFFORT {
                return Err(given_up());
            } else if let Some(equation) = self.simplifier.simplify(&current)? {
                current = rhs(&equation)?.clone();
                steps.push(one_way(&equation, way)?);
            }
            let (knowledge, mut is_done) = (self.knowledge, false);
            let step = replace_atoms(knowledge, &current, way, &[], &mut |atom, needed| {
                let step = if is_done { None } else { self.answered(atom, needed, way, look)? };
                is_done |= step.is_some();
                Ok(step)
            })?;
            let Some(step) = step else { break };
            current = way.result(&step)?.clone();
            steps.push(step);
        }
        if self.variables.iter().any(|variable| current.has_free(variable)) {
            return Err(given_up());
        } else if way == Way::Stronger {
            steps.reverse();
        }
        let start = if way == Way::Weaker { formula } else { &current };
        implies(start, |given| steps.iter().try_fold(given.clone(), |thm, step| mp(step, &thm)))
    }

    /// The implication that is `needed` between an atom and its answers. `look` gives those that go one `way`.
    fn answered(&mut self, atom: &Term, needed: Way, way: Way, look: &mut Look<'_, 'k>) -> Result<Option<Thm>> {
        if let Some(predicate) = self.variables.iter().position(|variable| variable == head(atom)) {
            let pattern = Pattern::of(self.knowledge, arguments(atom))?;
            let position = self.query(predicate, &pattern)?;
            return (needed == way).then(|| pattern.instance(&look(self, position)?)).transpose();
        }
        let is_closed = |other: &Atom<'_>| other.parameters.iter().all(|parameter| parameter.free_mask() == 0);
        let Some(other) = Atom::of(self.knowledge, atom).filter(is_closed) else { return Ok(None) };
        let pattern = Pattern::of(self.knowledge, &other.arguments)?;
        let key = apply(head(atom), other.parameters.iter().chain(&pattern.arguments))?;
        if !self.foreign.contains_key(&key) {
            self.foreign.insert(key.clone(), answer(self.knowledge, &other, &pattern)?);
        }
        one_way(&pattern.instance(&self.foreign[&key])?, needed).map(Some)
    }

    /// `⊢ answers ⇒ atom`, for the predicate itself.
    fn soundness(&self, atom: &Atom<'_>, root: usize) -> Result<Thm> {
        let predicates = atom.predicates()?;
        let mut known = inst(&self.queries[root].known, &Vec::from_iter(self.variables.iter().zip(&predicates)))?;
        for unfolding in &atom.inductive.unfoldings {
            let (arguments, equation) = spec_all(&atom.specialised(unfolding)?, &[])?;
            known = generalize_all(&arguments, &one_way(&equation, Way::Stronger)?)?.prove_hyp(&known);
        }
        Ok(known)
    }

    /// `⊢ atom ⇒ answers`, for the predicate itself.
    fn completeness(&mut self, root: usize) -> Result<Thm> {
        let needed = self.needed_by(root);
        let (mut abbreviations, mut bounds) = (Vec::new(), FxHashMap::default());
        for (variable, queries) in self.variables.iter().zip(&needed) {
            let point = point_of(variable);
            let claims = queries.iter().map(|position| bound_at(&self.queries[*position], &point));
            let table = Abbreviation::new(variable, &point, &mk_conjs(&claims.collect::<Result<Vec<_>>>()?)?)?;
            let atom = apply(variable, &point)?;
            for (position, claim) in queries.iter().zip(conjuncts(&table.at(&point)?.eq_mp(&Thm::assume(&atom)?)?)?) {
                let Pattern { arguments, unknowns, .. } = &self.queries[*position].pattern;
                let claim = spec_at(&inst(&claim, &Vec::from_iter(point.iter().zip(arguments)))?, unknowns)?;
                let answers =
                    mp_all(claim, &arguments.iter().map(Thm::refl).collect::<peri_kernel::Result<Vec<_>>>()?)?;
                bounds.insert(*position, disch(&apply(variable, arguments)?, &answers)?);
            }
            abbreviations.push(table);
        }
        let mut least = self.least.clone();
        for (predicate, (queries, table)) in needed.iter().zip(&abbreviations).enumerate() {
            let point = point_of(&self.variables[predicate]);
            let cases = sides(&spec_at(&self.rules[predicate], &point)?)?.0.clone();
            let kept = queries.iter().map(|position| self.kept(*position, &point, &cases, &bounds));
            let kept = table.at(&point)?.sym()?.eq_mp(&conj_all(&kept.collect::<Result<Vec<_>>>()?)?)?;
            least = mp(&least, &generalize_all(&point, &disch(&cases, &kept)?)?)?;
        }
        let Query { predicate, pattern, .. } = &self.queries[root];
        let within = spec_at(&conjuncts(&least)?[*predicate], &pattern.arguments)?;
        let complete = implies(sides(&within)?.0, |atom| mp(&bounds[&root], &mp(&within, atom)?))?;
        Abbreviation::discharge_all(&abbreviations, complete)
    }

    /// For each predicate, its queries that the answers of `root` rest on.
    fn needed_by(&self, root: usize) -> Vec<Vec<usize>> {
        let (mut needed, mut pending) = (vec![Vec::new(); self.variables.len()], vec![root]);
        while let Some(position) = pending.pop() {
            let query = &self.queries[position];
            if !needed[query.predicate].contains(&position) {
                needed[query.predicate].push(position);
                pending.extend(&query.uses);
            }
        }
        needed
    }

    /// `cases ⊢` the query's [bound](bound_at) at the point, given the `bounds` of the queries that it uses.
    fn kept(&mut self, position: usize, point: &[Term], cases: &Term, bounds: &FxHashMap<usize, Thm>) -> Result<Thm> {
        let pattern = self.queries[position].pattern.clone();
        let equations = equations(point, &pattern)?;
        let answers = if self.queries[position].holds()? {
            among(&truth()?, self.queries[position].answers()?)?
        } else {
            let assumed = equations.iter().map(Thm::assume).collect::<peri_kernel::Result<Vec<_>>>()?;
            let moved = ap_terms(&lambdas(point, cases)?, &assumed)?;
            let (before, after) = moved.sides()?;
            let here =
                beta_head(before)?.sym()?.trans(&moved)?.trans(&beta_head(after)?)?.eq_mp(&Thm::assume(cases)?)?;
            let look = &mut |_: &mut Table<'k>, other| bounds.get(&other).cloned().ok_or_else(given_up);
            let found = self.resolved(here.concl(), Way::Weaker, look)?;
            self.queries[position].covers(&mp(&found, &here)?)?
        };
        generalize_all(&pattern.unknowns, &disch_all(&equations, answers.ok_or_else(given_up)?)?)
    }
}

/// One half of an equivalence, as an implication.
fn one_way(equation: &Thm, way: Way) -> Result<Thm> {
    let forwards = if way == Way::Weaker { equation.clone() } else { equation.sym()? };
    implies(forwards.sides()?.0, |given| Ok(forwards.eq_mp(given)?))
}

/// A variable for each argument of the predicate.
fn point_of(predicate: &Term) -> Vec<Term> {
    let types = split_function(predicate.ty()).0.into_iter().enumerate();
    types.map(|(n, ty)| Term::var(format!("%x{n}").as_str(), ty)).collect()
}

fn equations(point: &[Term], pattern: &Pattern) -> Result<Vec<Term>> {
    point.iter().zip(&pattern.arguments).map(|(x, value)| mk_eq(x, value)).collect()
}

/// That the point is among the query's answers, if it fits its pattern.
fn bound_at(query: &Query, point: &[Term]) -> Result<Term> {
    mk_foralls(&query.pattern.unknowns, mk_imps(&equations(point, &query.pattern)?, query.answers()?.clone())?)
}
