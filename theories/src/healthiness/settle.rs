//! Proving or refuting one part, and recording the outcome. It must not know the order of the parts.

use super::attempts::Attempts;
use super::condition::Claim;
use super::derivation::Derivation;
use super::laws::{self, Law};
use super::{Part, Row, Verdict};

use crate::error::Located;
use crate::{Entry, Error, Mistake, Report, Result, Status};
use peri_kernel::{Name, Term, Thm};
use peri_tactics::logic::*;
use peri_tactics::memo::own_inferences;
use peri_tactics::refute::Counterexample;
use peri_tactics::search::Effort;
use peri_tactics::{Fact, Goal, Progress, limits, unless_fatal};
use std::time::Instant;

/// The steps allowed for the short attempt at a part, and for the search for a counterexample.
const BUDGET: u64 = 400_000;
/// For the long attempt at a part that nobody asked for. Its steps are the dearest.
const LONG_SEARCH_BUDGET: u64 = 100_000;
/// For the long search for a counterexample, which is that of `refute`.
const REFUTATION_BUDGET: u64 = 5_000_000;

/// A proof that costs little where it applies. It is tried before the meaning of the predicates.
pub(super) type Shortcut<'s> = &'s dyn Fn(&Attempts<'_>, &Goal) -> peri_tactics::Result<Option<Thm>>;

enum Outcome {
    Proved(Thm),
    Refuted(Box<Counterexample>),
    /// With why the proof failed.
    Open(Error),
}

impl Derivation<'_, '_> {
    fn attempts(&self) -> Attempts<'_> {
        let context = &self.command.context;
        Attempts { knowledge: &context.knowledge, condition: &self.condition }
    }

    pub fn theorem_name(&self, part: Part) -> Name {
        self.clauses.of(part).and_then(|clause| clause.name).unwrap_or_else(|| part.theorem_name(self.condition.name))
    }

    /// Whether the declaration skips the part. If so, the table says it.
    pub fn is_skipped(&mut self, part: Part) -> bool {
        let skipped = self.clauses.skips(part);
        self.command.table.extend(skipped.then(|| Row::new(part, Verdict::Skipped)));
        skipped
    }

    pub fn refuse_clause(&self, part: Part, reason: &'static str) -> Result<()> {
        self.clauses.of(part).map_or(Ok(()), |clause| Err(Mistake::Refused(reason, None).at(clause.span)))
    }

    pub fn law(&self, name: &str) -> Result<Option<Thm>> {
        let knowledge = &self.command.context.knowledge;
        laws::specialised(knowledge, name, &self.condition, &self.properties).at(self.condition.span)
    }

    pub fn derive(&mut self, part: Part, laws: &[Law]) -> Result<()> {
        for (suffix, law, attributes) in laws {
            if let Some(thm) = self.law(law)? {
                self.record(part, Name::new(&format!("{}_{suffix}", self.condition.name)), &thm, attributes, None)?;
            }
        }
        Ok(())
    }

    /// A closure rule that goes with a part, if `proof` finds it.
    pub fn corollary(&mut self, part: Part, name: Name, claim: &Claim, proof: Shortcut<'_>) -> Result<()> {
        let (span, attempts) = (self.condition.span, self.attempts());
        let opened = claim.open(&self.condition).at(span)?;
        let found = limits::with_timeout(None, || unless_fatal(proof(&attempts, &opened.goals[0])));
        let Some(thm) = found.at(span)?.flatten() else { return Ok(()) };
        self.record(part, name, &opened.justify(&[thm]).at(span)?, &["closure"], None)
    }

    /// Decides the first of `claims` that holds, or else the last. A part that the declaration asks
    /// for and that fails is taken on trust under the tag `failed`, like any theorem.
    pub fn settle(
        &mut self,
        part: Part,
        name: Name,
        claims: &[Claim],
        attributes: &[&str],
        shortcut: Shortcut<'_>,
    ) -> Result<Option<Thm>> {
        let span = self.clauses.of(part).map_or(self.condition.span, |clause| clause.span);
        let is_required = self.is_required(part);
        for (position, claim) in claims.iter().enumerate() {
            let mut outcome = limits::with_timeout(None, || self.decide(part, name, claim, shortcut));
            if position + 1 == claims.len()
                && matches!(outcome, Ok(Outcome::Open(_)) | Err(_))
                && let Some(found) = self.refute_at_length(part, claim)
            {
                outcome = Ok(Outcome::Refuted(Box::new(found)));
            }
            let (verdict, counterexample, error) = match outcome? {
                Outcome::Proved(thm) => {
                    self.add_row(part, Verdict::Proved, claim, None)?;
                    self.record(part, name, &thm, attributes, None)?;
                    return Ok(Some(thm));
                }
                _ if position + 1 < claims.len() => continue,
                Outcome::Refuted(values) => (Verdict::Refuted, Some(*values), None),
                Outcome::Open(error) => (if is_required { Verdict::Failed } else { Verdict::Open }, None, Some(error)),
            };
            self.add_row(part, verdict, claim, counterexample)?;
            match error {
                None if part == Part::Idem => return Err(Mistake::NotIdempotent(self.condition.name).at(span)),
                None if is_required => return Err(Mistake::Refused("this part has a counterexample", None).at(span)),
                Some(error) if is_required => {
                    let trusted =
                        Thm::oracle(crate::report::FAILED.into(), &[], &claim.statement().at(span)?).at(span)?;
                    self.record(part, name, &trusted, attributes, Some(error))?;
                    return Ok(Some(trusted));
                }
                _ => {}
            }
        }
        Ok(None)
    }

    /// It has an effort of its own, since the proof may have spent all. A limit that it meets leaves the part as it is.
    fn refute_at_length(&self, part: Part, claim: &Claim) -> Option<Counterexample> {
        let search = || self.attempts().counterexample(part, claim, Effort::Normal);
        limits::with_timeout(None, || limits::with_budget(REFUTATION_BUDGET, search)).ok()??
    }

    fn is_required(&self, part: Part) -> bool {
        part == Part::Idem || self.clauses.of(part).is_some()
    }

    /// A counterexample is sought after a short attempt at a proof, since a long one is slow to fail.
    fn decide(&self, part: Part, name: Name, claim: &Claim, shortcut: Shortcut<'_>) -> Result<Outcome> {
        let (context, attempts, clause) = (&self.command.context, self.attempts(), self.clauses.of(part));
        let span = clause.map_or(self.condition.span, |clause| clause.span);
        let opened = claim.open(&self.condition).at(span)?;
        let goal = &opened.goals[0];
        let placed = |error| Mistake::Tactic(error, Some(goal.clone())).at(span);
        let within = |budget, attempt: &dyn Fn() -> peri_tactics::Result<Progress>| {
            let progress = limits::with_budget(budget, attempt).map_err(placed)?;
            let proof = progress.unwrap_or_else(|| Progress::unchanged(goal.clone())).finish("rel_auto");
            proof.and_then(|thm| opened.justify(&[thm])).map_err(placed)
        };
        let short_attempt = || {
            let earlier = context.theorem(name).map(|theorem| Fact::generic(name, theorem.thm.clone()));
            let mut quick = earlier.map_or(Ok(None), |fact| attempts.by_fact(&fact, goal))?;
            if quick.is_none() {
                quick = unless_fatal(shortcut(&attempts, goal))?.flatten();
            }
            quick.map_or_else(|| attempts.by_meaning(goal, Effort::Low), |thm| Ok(Progress::solved(thm)))
        };

        let given = clause.and_then(|clause| clause.proof.as_ref());
        let mut proved = given.map_or_else(|| within(BUDGET, &short_attempt), |it| it.close(context, opened.clone()));
        if proved.as_ref().is_err_and(|error| !error.is_fatal()) {
            let found = limits::with_budget(BUDGET, || {
                Ok(unless_fatal(attempts.counterexample(part, claim, Effort::Low))?.flatten())
            });
            if let Some(found) = found.map_err(placed)?.flatten() {
                return Ok(Outcome::Refuted(Box::new(found)));
            } else if given.is_none() {
                let budget = if self.is_required(part) { u64::MAX } else { LONG_SEARCH_BUDGET };
                proved = within(budget, &|| attempts.by_meaning(goal, Effort::Normal));
            }
        }
        match proved {
            Ok(thm) => {
                Thm::refl(&claim.statement().at(span)?).and_then(|same| same.eq_mp(&thm)).map(Outcome::Proved).at(span)
            }
            Err(error) if error.is_fatal() => Err(error),
            Err(error) => Ok(Outcome::Open(error)),
        }
    }

    fn add_row(
        &mut self,
        part: Part,
        verdict: Verdict,
        claim: &Claim,
        counterexample: Option<Counterexample>,
    ) -> Result<()> {
        let statement = Some(claim.body().at(self.condition.span)?);
        self.command.table.push(Row { statement, counterexample, ..Row::new(part, verdict) });
        Ok(())
    }

    /// Names a theorem of the part's newest row, for all values of the parameters, and reports it.
    fn record(&mut self, part: Part, name: Name, thm: &Thm, attributes: &[&str], error: Option<Error>) -> Result<()> {
        let span = self.condition.span;
        let used: Vec<Term> = self.condition.params.iter().filter(|it| thm.concl().has_free(it)).cloned().collect();
        let thm = self.command.context.discharge_instances(generalize_all(&used, thm).at(span)?, span)?;
        // A theorem that the user has stated keeps its name, and has had its report.
        let stated = self.command.context.stated_theorem(name).map(|it| Fact::generic(name, it.thm.clone()));
        let goal = Goal::new(thm.concl().clone());
        let is_named = stated.as_ref().map_or(Ok(true), |it| self.attempts().by_fact(it, &goal).map(|it| it.is_some()));
        let (command, is_named) = (&mut *self.command, is_named.at(span)?);
        for set in attributes {
            command.context.add(Entry::Rule { set: Name::new(set), name, thm: thm.clone() });
        }
        if stated.is_none() {
            command.context.add_derived_theorem(name, thm.clone(), &command.origin);
        }

        let report = Report::new(command.context.signature().clone(), span, error, thm.tags().to_vec());
        if let Some(row) = command.table.iter_mut().rfind(|row| row.part == part) {
            row.theorems.extend(is_named.then_some(name));
            if row.verdict == Verdict::Proved && report.status == Status::Unfinished {
                row.verdict = Verdict::Unfinished;
            }
        }
        let new_tags: Vec<Name> = thm.tags().iter().copied().filter(|tag| !command.rests_on.contains(tag)).collect();
        command.rests_on.extend(new_tags);
        let (since, before) = std::mem::replace(&mut self.reported, (Instant::now(), own_inferences()));
        if stated.is_none() || report.error.is_some() {
            command.reports.push(Report {
                name: Some(name),
                elapsed: since.elapsed(),
                inferences: own_inferences() - before,
                statement: Some(thm.concl().clone()),
                assumes: thm.hyps().to_vec(),
                is_tabled: report.error.is_none(),
                ..report
            });
        }
        Ok(())
    }
}
