//! States and tables as terms. This is trusted for what a theorem is about. It must not know what is claimed.

use super::solver::Solver;
use crate::error::Result;
use crate::names::constant;
use crate::states::{Label, Move, Node, Pairing, Relabelling, State};
use crate::translation::Translation;
use peri_budgets::limits;
use peri_cspm::{Event, Model};
use peri_hol::logic::{apply_constant, split_function};
use peri_kernel::{Constant, Term, Thm, Type};
use rustc_hash::FxHashMap;

/// It must be made once the search is over, since a table holds the answers that had been given by then.
pub(super) struct Terms<'k> {
    pub solver: Solver<'k>,
    /// Those of the tables.
    pub definitions: Vec<Thm>,
    /// The line of the assertion, which ends their names.
    line: usize,
    codes: FxHashMap<u32, Term>,
    labels: FxHashMap<Label, Term>,
    states: Vec<Option<Term>>,
    relabellings: FxHashMap<Relabelling, Term>,
    pairings: FxHashMap<Pairing, Term>,
}

impl<'k> Terms<'k> {
    pub fn new(solver: Solver<'k>, line: usize) -> Terms<'k> {
        let (definitions, codes, labels, states, relabellings, pairings) = Default::default();
        Terms { solver, definitions, line, codes, labels, states, relabellings, pairings }
    }

    pub fn code(&mut self, number: u32) -> Result<Term> {
        if let Some(known) = self.codes.get(&number) {
            return Ok(known.clone());
        }
        let term = match number.checked_sub(1) {
            None => self.solver.term(constant::Code0, &[])?,
            Some(rest) => {
                let half = self.code(rest / 2)?;
                self.solver.term(if rest % 2 == 0 { constant::Code1 } else { constant::Code2 }, &[&half])?
            }
        };
        Ok(self.codes.entry(number).or_insert(term).clone())
    }

    pub fn label(&mut self, label: Label) -> Result<Term> {
        if let Some(known) = self.labels.get(&label) {
            return Ok(known.clone());
        }
        let term = match label {
            Label::Tau => self.solver.term(constant::Tau, &[])?,
            Label::Tick => self.solver.term(constant::Tick, &[])?,
            Label::Event(event) => self.code(event.0).and_then(|code| self.solver.term(constant::Event, &[&code]))?,
        };
        Ok(self.labels.entry(label).or_insert(term).clone())
    }

    pub fn model(&mut self, model: Model) -> Result<Term> {
        let name = match model {
            Model::Traces => constant::TracesModel,
            Model::Failures => constant::FailuresModel,
            Model::FailuresDivergences => constant::DivergencesModel,
        };
        self.solver.term(name, &[])
    }

    fn at_type(&self, name: &'static str, ty: Type) -> Result<Term> {
        Ok(Term::constant(self.solver.knowledge.constant(name)?, ty)?)
    }

    /// The list of the given type.
    pub fn list(&self, ty: Type, members: &[Term]) -> Result<Term> {
        let Some(first) = members.first() else { return self.at_type(constant::Nil, ty) };
        let cons = self.at_type(constant::Cons, Type::fun(first.ty(), Type::fun(ty, ty)))?;
        let empty = self.at_type(constant::Nil, ty)?;
        Ok(members.iter().rev().try_fold(empty, |rest, member| Term::app(&Term::app(&cons, member)?, &rest))?)
    }

    /// The type of an argument of a constant.
    pub fn argument_type(&mut self, name: &'static str, position: usize) -> Result<Type> {
        Ok(split_function(self.solver.term(name, &[])?.ty()).0[position])
    }

    pub fn trace(&mut self, events: &[Event]) -> Result<Term> {
        let codes = events.iter().map(|event| self.code(event.0)).collect::<Result<Vec<_>>>()?;
        let ty = self.argument_type(constant::insisting, 0)?;
        self.list(ty, &codes)
    }

    pub fn state(&mut self, script: &Translation, state: State) -> Result<Term> {
        if let Some(Some(known)) = self.states.get(state.0 as usize) {
            return Ok(known.clone());
        }
        limits::tick()?;
        let (name, data, operands) = match script.node(state) {
            Node::Line(line) => (constant::Line, vec![self.code(line.0)?], vec![]),
            Node::Choosing(left, right) => (constant::Choosing, vec![], vec![left, right]),
            Node::Interrupted(left, right) => (constant::Interrupted, vec![], vec![left, right]),
            Node::TimingOut(left, right) => (constant::TimingOut, vec![], vec![left, right]),
            Node::Followed(left, right) => (constant::Followed, vec![], vec![left, right]),
            Node::Throwing { kept, caught, body, handler } => {
                let tables = vec![self.relabelling(script, kept)?, self.relabelling(script, caught)?];
                (constant::Throwing, tables, vec![body, handler])
            }
            Node::Relabelled(labels, inner) => {
                (constant::Relabelled, vec![self.relabelling(script, labels)?], vec![inner])
            }
            Node::Network(parallel, left, right) => {
                let roles = script.roles.item(parallel.0);
                let (own, others) =
                    (self.relabelling(script, roles.left_alone)?, self.relabelling(script, roles.right_alone)?);
                (constant::Network, vec![own, self.pairing(script, roles.together)?, others], vec![left, right])
            }
        };
        let mut term = self.solver.term(name, &Vec::from_iter(&data))?;
        for operand in operands {
            term = Term::app(&term, &self.state(script, operand)?)?;
        }
        self.states.resize(script.nodes.count(), None);
        self.states[state.0 as usize] = Some(term.clone());
        Ok(term)
    }

    fn relabelling(&mut self, script: &Translation, relabelling: Relabelling) -> Result<Term> {
        if let Some(known) = self.relabellings.get(&relabelling) {
            return Ok(known.clone());
        }
        let (ty, mut entries) = (self.argument_type(constant::labelled, 1)?, Vec::new());
        for (event, labels) in script.filters.labels_given(relabelling) {
            let labels = labels.iter().map(|label| self.label(*label)).collect::<Result<Vec<_>>>()?;
            entries.push((event.0, self.list(ty, &labels)?));
        }
        let table = self.table(&format!("relabelling{}", relabelling.0), ty, entries)?;
        Ok(self.relabellings.entry(relabelling).or_insert(table).clone())
    }

    fn pairing(&mut self, script: &Translation, pairing: Pairing) -> Result<Term> {
        if let Some(known) = self.pairings.get(&pairing) {
            return Ok(known.clone());
        }
        let (ty, pair) = (self.argument_type(constant::meetings, 2)?, self.solver.knowledge.constant(constant::Pair)?);
        let mut entries = Vec::new();
        for (event, partners) in script.filters.partners_given(pairing) {
            let mut pairs = Vec::new();
            for (partner, label) in partners.iter() {
                pairs.push(apply_constant(pair, [&self.code(partner.0)?, &self.label(*label)?])?);
            }
            entries.push((event.0, self.list(ty, &pairs)?));
        }
        let table = self.table(&format!("pairing{}", pairing.0), ty, entries)?;
        Ok(self.pairings.entry(pairing).or_insert(table).clone())
    }

    /// `transitions(lines)`
    pub fn machine(&mut self, script: &Translation) -> Result<Term> {
        let (none, mut entries) = (self.solver.term(constant::no_arrows, &[])?, Vec::new());
        for (line, moves) in &script.listed {
            let add = |later: Term, Move { label, target }: &Move| {
                let (label, target) = (self.label(*label)?, self.state(script, *target)?);
                self.solver.term(constant::arrow, &[&label, &target, &later])
            };
            entries.push((line.0, moves.iter().rev().try_fold(none.clone(), add)?));
        }
        let lines = self.table("lines", none.ty(), entries)?;
        self.solver.term(constant::transitions, &[&lines])
    }

    /// Defines a constant for the table.
    fn table(&mut self, name: &str, entry: Type, entries: Vec<(u32, Term)>) -> Result<Term> {
        let whole = Type::fun(self.code(0)?.ty(), entry);
        let forked = self.at_type(constant::forked, Type::fun(entry, Type::fun(whole, Type::fun(whole, whole))))?;
        let blanks = [self.at_type(constant::unasked, entry)?, self.at_type(constant::unasked, whole)?];
        let (constant, definition) =
            Constant::define(format!("{name}_at_{}", self.line).as_str().into(), &tree(&forked, &blanks, entries)?)?;
        self.solver.learn_table(&definition)?;
        self.definitions.push(definition);
        Ok(constant.term())
    }
}

/// `blanks` stand for a missing entry, and for a table without any.
fn tree(forked: &Term, blanks: &[Term; 2], entries: Vec<(u32, Term)>) -> Result<Term> {
    if entries.is_empty() {
        return Ok(blanks[1].clone());
    }
    let (mut first, mut halves) = (blanks[0].clone(), [Vec::new(), Vec::new()]);
    for (number, entry) in entries {
        match number.checked_sub(1) {
            None => first = entry,
            Some(rest) => halves[rest as usize % 2].push((rest / 2, entry)),
        }
    }
    let with_half = |table: Term, half| Ok(Term::app(&table, &tree(forked, blanks, half)?)?);
    halves.into_iter().try_fold(Term::app(forked, &first)?, with_half)
}
