//! Going through the parts of one declaration, each with what may prove it cheaply.
//! It must not know how the outcome is recorded.

use super::attempts::Attempts;
use super::clauses::Clauses;
use super::condition::{Claim, Condition, call, idempotence};
use super::names::{constant, rules, theorem};
use super::{Part, Row, Verdict, laws, settle::Shortcut};
use crate::Result;
use crate::commands::Command;
use crate::error::Located;
use peri_kernel::{Name, Term, Thm};
use peri_tactics::logic::*;
use peri_tactics::memo::own_inferences;
use peri_tactics::{Fact, Goal, closure};
use std::time::Instant;

pub(super) struct Derivation<'c, 'a> {
    pub command: &'c mut Command<'a>,
    pub condition: Condition,
    pub clauses: Clauses,
    /// Those of `Idempotent(H)`, `Monotonic(H)` and `Continuous(H)` that are proved.
    pub properties: Vec<Thm>,
    /// When the last report was made, and the count of inferences then.
    pub reported: (Instant, u64),
}

impl<'c, 'a> Derivation<'c, 'a> {
    pub fn new(command: &'c mut Command<'a>, condition: Condition, clauses: Clauses) -> Self {
        Derivation { command, condition, clauses, properties: Vec::new(), reported: (Instant::now(), own_inferences()) }
    }

    pub fn run(mut self) -> Result<()> {
        // The laws of lattices are the last that the command needs of the library.
        self.command.context.knowledge.theorem(theorem::theory_nu_eq).at(self.condition.span)?;
        let components = self.condition.components(&self.command.context.knowledge).at(self.condition.span)?;
        let algebra = self.commutations(&components)?;
        self.idempotence(&algebra)?;
        self.component_laws(&components, &algebra)?;
        self.order_properties()?;
        self.lattice()?;
        self.closure_laws(&components)?;
        self.command.table.sort_by_key(|row| row.part);
        self.command.statement = Some(self.condition.definition.thm.concl().clone());
        Ok(())
    }

    /// The idempotence of each component, and those of their commutations that hold.
    fn commutations(&mut self, components: &[Term]) -> Result<Vec<Thm>> {
        let (span, mut facts) = (self.condition.span, Vec::new());
        if components.is_empty() || self.is_skipped(Part::Commute) {
            return self.refuse_clause(Part::Commute, "this condition is not a composition of others").map(|()| facts);
        }
        for (position, outer) in components.iter().enumerate() {
            facts.extend(idempotence(&self.command.context.knowledge, outer).at(span)?);
            for inner in components[position + 1..].iter().filter(|inner| *inner != outer) {
                let name = Name::new(&format!("{}_{}_commute", name_of(outer), name_of(inner)));
                let claim = self.condition.commutation(outer, inner).at(span)?;
                facts.extend(self.settle(Part::Commute, name, &[claim], &[], &|_, _| Ok(None))?);
            }
        }
        Ok(facts)
    }

    fn idempotence(&mut self, algebra: &[Thm]) -> Result<()> {
        let by_algebra = |attempts: &Attempts<'_>, goal: &Goal| match algebra {
            [] => Ok(None),
            _ => attempts.by_algebra(algebra, goal),
        };
        self.property(Part::Idem, constant::Idempotent, &by_algebra)?;
        self.derive(Part::Idem, laws::OF_IDEMPOTENT)
    }

    /// What is healthy satisfies each component that can be moved outermost, and the converse.
    fn component_laws(&mut self, components: &[Term], algebra: &[Thm]) -> Result<()> {
        if algebra.is_empty() {
            return Ok(());
        }
        let (span, name, p) = (self.condition.span, self.condition.name, self.condition.unknown("P"));
        let knowledge = self.command.context.knowledge.clone();
        let whole = self.condition.holds_of(&knowledge, &p).at(span)?;
        let parts = components.iter().map(|component| call(&knowledge, constant::healthy, &[&p, component]));
        let parts = parts.collect::<peri_tactics::Result<Vec<_>>>().at(span)?;
        let mut claims = vec![(format!("{name}_intro"), parts.clone(), whole.clone())];
        for (component, part) in components.iter().zip(parts) {
            claims.push((format!("{name}_implies_{}", name_of(component)), vec![whole.clone()], part));
        }
        for (name, premises, conclusion) in claims {
            let claim = Claim { variables: vec![p.clone()], premises, conclusion };
            self.corollary(Part::Idem, Name::new(&name), &claim, &|attempts, goal| attempts.by_algebra(algebra, goal))?;
        }
        Ok(())
    }

    /// Continuity gives monotonicity, so it goes first, unless it may need a given proof of that.
    fn order_properties(&mut self) -> Result<()> {
        let mut parts = [(Part::Continuous, constant::Continuous), (Part::Mono, constant::Monotonic)];
        if self.clauses.of(Part::Mono).is_some_and(|clause| clause.proof.is_some()) {
            parts.reverse();
        }
        for (part, constant) in parts {
            let implied = self.law(theorem::Continuous_Monotonic)?.filter(|_| part == Part::Mono);
            self.property(part, constant, &|attempts, goal| {
                implied.clone().map_or_else(|| attempts.by_rules(goal), |it| Ok(Some(it)))
            })?;
        }
        Ok(())
    }

    fn property(&mut self, part: Part, constant: &str, shortcut: Shortcut<'_>) -> Result<()> {
        if !self.is_skipped(part) {
            let claim = self.condition.property(&self.command.context.knowledge, constant)?;
            let proved = self.settle(part, self.theorem_name(part), &[claim], &["closure"], shortcut)?;
            self.properties.extend(proved);
        }
        Ok(())
    }

    fn lattice(&mut self) -> Result<()> {
        for (part, law) in [(Part::Top, theorem::theory_top_eq), (Part::Bot, theorem::theory_bot_eq)] {
            let image = self.law(law)?;
            let clause = self.clauses.of(part);
            let written = clause.and_then(|clause| clause.term.as_ref());
            let claim = self.condition.extreme(&self.command.context, part, written)?;
            if image.is_none() && clause.is_none() {
                self.command.table.push(Row::new(part, Verdict::Skipped));
            } else if !self.is_skipped(part) {
                self.settle(part, self.theorem_name(part), &[claim], &["simp"], &|attempts, goal| {
                    image.as_ref().map_or(Ok(None), |image| attempts.through(image, goal))
                })?;
            }
        }
        let exists = self.law(theorem::theory_top_eq)?.is_some() && !self.clauses.skips(Part::Lattice);
        self.command.table.push(Row::new(Part::Lattice, if exists { Verdict::Proved } else { Verdict::Skipped }));
        if exists { self.derive(Part::Lattice, laws::OF_LATTICE) } else { Ok(()) }
    }

    fn closure_laws(&mut self, components: &[Term]) -> Result<()> {
        let (span, knowledge) = (self.condition.span, &self.command.context.knowledge);

        let is_algebraic =
            knowledge.rule_set(rules::healthiness_algebra).concerns(rhs(&self.condition.unfolded).at(span)?);
        for part in Part::CLOSURE {
            let claims = self.closure_claims(part)?;
            if claims.is_empty() {
                self.refuse_clause(part, "this operator does not fit the condition's type")?;
                continue;
            } else if self.is_skipped(part) {
                continue;
            }
            let by_continuity = self.law(theorem::Continuous_choice_closed)?.filter(|_| part == Part::Choice);
            let shortcut = |attempts: &Attempts<'_>, goal: &Goal| match &by_continuity {
                Some(law) => attempts.by_fact(&Fact::local("continuity".into(), law.clone()), goal),
                None if part == Part::Seq && is_algebraic => attempts.by_algebra(&[], goal),
                None if components.is_empty() => Ok(None),
                None => closure::prove(attempts.knowledge, &goal.facts()?, &[], &goal.claim),
            };
            let proved = self.settle(part, self.theorem_name(part), &claims, &["closure"], &shortcut)?;
            match (part, proved) {
                (Part::Choice, Some(law)) => self.connective_law(part, &law, DISJUNCTION)?,
                (Part::Join, Some(law)) => self.connective_law(part, &law, CONJUNCTION)?,
                _ => {}
            }
        }
        Ok(())
    }

    /// The statements to try in turn. There are none if the operator does not fit the type.
    fn closure_claims(&self, part: Part) -> Result<Vec<Claim>> {
        let (context, condition) = (&self.command.context, &self.condition);
        let knowledge = &context.knowledge;
        Ok(match (part, self.clauses.of(part)) {
            (Part::Cond, Some(clause)) if clause.term.is_some() => {
                vec![condition.closure_under_cond(context, clause.term.as_ref())?]
            }
            // A given proof is of the usual statement, in which the guard is a condition.
            (Part::Cond, Some(clause)) if clause.proof.is_some() => {
                condition.closures_under_cond(context).into_iter().take(2).last().into_iter().collect()
            }
            (Part::Cond, _) => condition.closures_under_cond(context),
            (Part::Unit, _) => {
                let unit =
                    condition.constant(knowledge, constant::II).and_then(|unit| condition.holds_of(knowledge, &unit));
                unit.into_iter().map(Claim::plain).collect()
            }
            (Part::Seq, _) => condition.closure_under(knowledge, constant::seq).into_iter().collect(),
            (Part::Choice, _) => condition.closure_under(knowledge, constant::choice).into_iter().collect(),
            _ => condition.closure_under(knowledge, constant::join).into_iter().collect(),
        })
    }

    /// `⊓` is `∨` and `⊔` is `∧`, so closure under the one is closure under the other.
    fn connective_law(&mut self, part: Part, law: &Thm, connective: Connective) -> Result<()> {
        let Connective { word, operator, definition } = connective;
        let (span, knowledge) = (self.condition.span, &self.command.context.knowledge);
        let claim = self.condition.closure_under(knowledge, operator).at(span)?;
        let definition = knowledge.theorem(definition).at(span)?;
        let unfolding = peri_tactics::simp::Simp::only(vec![Fact::generic(word.into(), definition)]);
        let unfolded = Fact::local(word.into(), unfolding.simplifier(knowledge).simplify_thm(law).at(span)?);
        let name = Name::new(&format!("{}_{word}_closed", self.condition.name));
        self.corollary(part, name, &claim, &|attempts, goal| attempts.by_fact(&unfolded, goal))
    }
}

/// A connective that an operator of the lattice is defined as.
struct Connective {
    /// What the theorem of closure under it calls it.
    word: &'static str,
    operator: &'static str,
    definition: &'static str,
}

const DISJUNCTION: Connective =
    Connective { word: "disj", operator: constant::pred_or, definition: theorem::choice_def };
const CONJUNCTION: Connective =
    Connective { word: "conj", operator: constant::pred_and, definition: theorem::join_def };

fn name_of(component: &Term) -> &'static str {
    as_constant(head(component)).map(|constant| constant.name()).or(as_var(head(component))).map_or("H", Name::as_str)
}
