//! Faults that unrolling does not reach: runs that never end, and very long ones. It must not know statements.
//!
//! Likely first states are tried by running the program. From one that looks bad, an inferred invariant proves that the
//! program can diverge or end wrongly, so the cost does not grow with the number of rounds.

use crate::names::{constant, theorem};
use crate::run::{Depth, Ending, Path, Runner, call, kind_of, variables};
use crate::triples::Consequence;
use peri_counterexamples::evaluation::{Finder, Query};
use peri_counterexamples::{Counterexample, Witness};
use peri_hol::arith::Numbers;
use peri_hol::auto::Auto;
use peri_hol::logic::*;
use peri_hol::search::Effort;
use peri_hol::{Error, Goal, Knowledge, Result, unless_fatal};
use peri_kernel::{Name, Subst, Term, Thm};
use peri_programs::has_run;
use peri_programs::states::rebuild;
use rustc_hash::FxHashSet;

/// A run from a chosen state looks bad after so many rounds. One that is proved to end wrongly is followed further.
const GLANCE: Depth = Depth::Rounds { rounds: 60, forks: 4 };
const WHOLE: Depth = Depth::Rounds { rounds: 20_000, forks: 4 };
/// How many states are run from, and from how many a proof is attempted.
const MAX_STARTS: usize = 40;
const MAX_PROOFS: usize = 6;

/// The first values of the variables, and their last ones. A run that diverges has `ok' = false` in place of those.
pub fn witness(knowledge: &Knowledge, first: &Term, last: Option<&Term>) -> Witness {
    let primed = |(name, value): (Name, Term)| (Name::new(&format!("{name}'")), value);
    let last = last.map_or(vec![("ok".into(), mk_false())], |last| variables(knowledge, &[], last));
    Witness::Observation(variables(knowledge, &[], first).into_iter().chain(last.into_iter().map(primed)).collect())
}

struct Search<'s> {
    knowledge: &'s Knowledge,
    triple: &'s Consequence,
    /// An explicit first state, and the unknowns in it and in the triple.
    state: Term,
    unknowns: Vec<Term>,
    /// The triple's variables, as terms in the unknowns.
    explicit: Subst,
    finder: Finder<'s>,
}

pub fn search(
    knowledge: &Knowledge,
    statement: &Term,
    triple: &Consequence,
    effort: Effort,
) -> Result<Option<Counterexample>> {
    if !statement.type_vars().is_empty() {
        return Ok(None);
    }
    let mut search = Search::new(knowledge, triple)?;
    let (mut seen, mut proofs) = (FxHashSet::default(), if effort == Effort::Low { 2 } else { MAX_PROOFS });
    for wish in search.wishes()?.into_iter().take(MAX_STARTS) {
        let Some(values) = search.start(&wish)?.filter(|it| proofs > 0 && seen.insert(it.terms.clone())) else {
            continue;
        };
        if search.looks_bad(&values)? {
            proofs -= 1;
            if let Some(found) = search.prove(statement, &values)? {
                return Ok(Some(found));
            }
        }
    }
    Ok(None)
}

impl<'s> Search<'s> {
    fn new(knowledge: &'s Knowledge, triple: &'s Consequence) -> Result<Search<'s>> {
        let program = triple.parts()[1];
        let (state, _) = kind_of(knowledge, program).ok_or_else(|| Error::shape("a program", program))?;
        let mut unknowns = Vec::new();
        let mut explicit = |whole: &Term| {
            rebuild(knowledge, &[], ("s".into(), whole), &mut |field| {
                unknowns.push(Term::var(format!("value{}", unknowns.len()).as_str(), field.value.ty()));
                Ok(unknowns[unknowns.len() - 1].clone())
            })
        };
        let terms = triple.variables.iter().map(|x| Ok((x.clone(), explicit(x)?))).collect::<Result<_>>()?;
        let (state, explicit) = (explicit(&Term::var("s", state))?, Subst { types: Vec::new(), terms });
        Ok(Search { knowledge, triple, state, unknowns, explicit, finder: Finder::new(knowledge, Effort::Low) })
    }

    fn part(&self, position: usize, values: &Subst) -> Result<Term> {
        Ok(self.triple.parts()[position].subst(&self.explicit)?.subst(values)?)
    }

    fn run(&self, values: &Subst, depth: Depth) -> Result<Vec<Path>> {
        let program = self.part(1, values)?;
        let mut runner = Runner::new(self.knowledge, &program, &[&program], depth);
        Ok(unless_fatal(runner.run(&program, self.state.subst(values)?, Vec::new()))?.unwrap_or_default())
    }

    /// Conditions on the unknowns: that a loop goes on for a while, or that a number lies next to one in the text.
    fn wishes(&self) -> Result<Vec<Term>> {
        let paths = self.run(&Subst::default(), Depth::Rounds { rounds: 12, forks: 5 })?;
        let long = paths.iter().filter(|path| matches!(path.ending, Ending::Cycles | Ending::GoesOn(_)));
        let mut wishes = long.take(MAX_PROOFS).map(|path| mk_conjs(&path.conditions)).collect::<Result<Vec<_>>>()?;
        wishes.push(mk_true());
        let (numbers, mut constants) = (Numbers::of(self.knowledge)?, Vec::new());
        let definitions = self.knowledge.transparent_functions(&[self.triple.thm.concl()]);
        let texts = paths.iter().flat_map(|path| &path.conditions).chain(definitions.iter().map(|it| it.thm.concl()));
        for text in texts.chain([self.triple.thm.concl()]) {
            text.visit(&mut |part| {
                let number = numbers.as_number(part);
                constants.extend(number.clone().filter(|it| it.bits() > 2 && !constants.contains(it)));
                number.is_none()
            });
        }
        constants.sort();
        for (constant, offset) in
            constants.iter().rev().flat_map(|constant| [1, 0, -1].map(|offset| (constant, offset)))
        {
            for unknown in &self.unknowns {
                let value =
                    numbers.sort(unknown.ty()).and_then(|sort| numbers.numeral(sort, &(constant + offset)).ok());
                wishes.extend(value.map(|value| mk_eq(unknown, &value)).transpose()?);
            }
        }
        Ok(wishes)
    }

    /// Values of the unknowns that meet the premises, the precondition and the wish.
    fn start(&mut self, wish: &Term) -> Result<Option<Subst>> {
        let pre = call(self.knowledge, constant::eval, &[&self.part(0, &Subst::default())?, &self.state])?;
        let premises = self.triple.premises.iter().map(|it| it.subst(&self.explicit));
        let parts = premises.chain([Ok(pre), Ok(wish.clone())]).collect::<peri_kernel::Result<Vec<_>>>()?;
        let chosen = free_vars(wish).into_iter().filter(|x| !self.unknowns.contains(x));
        let query = Query {
            variables: self.unknowns.iter().cloned().chain(chosen).collect(),
            formula: mk_conjs(&parts)?,
            shortest: None,
        };
        let values = Finder::new(self.knowledge, Effort::Low).solve(&query)?;
        Ok(values.map(|values| Subst { types: Vec::new(), terms: self.unknowns.iter().cloned().zip(values).collect() }))
    }

    fn ends_wrongly(&mut self, path: &Path, values: &Subst) -> Result<bool> {
        let post = call(self.knowledge, constant::eval, &[&self.part(2, values)?, &path.last])?;
        let is_closed = matches!(path.ending, Ending::Ends(_)) && free_vars(&post).is_empty();
        Ok(is_closed && self.finder.evaluate(&post)?.is_some_and(|value| is_false(&value)))
    }

    fn looks_bad(&mut self, values: &Subst) -> Result<bool> {
        for path in self.run(values, GLANCE)? {
            if !matches!(path.ending, Ending::Ends(_)) || self.ends_wrongly(&path, values)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn plainly(&self, claim: &Term) -> Result<Option<Thm>> {
        let mut how = Auto::relational();
        how.simp.added = self.knowledge.transparent_functions(&[claim]);
        peri_relations::rel_auto(self.knowledge, &how, &Goal::new(claim.clone()))?.proof()
    }

    /// `statement ⊢ false`, from an instance of a law that concludes `¬p(first state)` from the triple and a run.
    fn absurdity(&self, law: &Thm, triple: &Thm) -> Result<Option<Thm>> {
        let mut thm = mp(law, triple)?;
        let Some(run) =
            as_imp(thm.concl()).map_or(Ok(None), |(run, _)| has_run(self.knowledge, &Goal::new(run.clone())))?
        else {
            return Ok(None);
        };
        thm = mp(&thm, &run)?;
        while let Some(wanted) = as_imp(thm.concl()).map(|(premise, _)| premise).or(as_not(thm.concl())) {
            let Some(proof) = self.plainly(wanted)? else { return Ok(None) };
            thm = if as_not(thm.concl()).is_some() { contradiction(&thm, &proof)? } else { mp(&thm, &proof)? };
        }
        Ok(Some(thm))
    }

    fn prove(&mut self, statement: &Term, values: &Subst) -> Result<Option<Counterexample>> {
        let (knowledge, first) = (self.knowledge, self.state.subst(values)?);
        let mut triple =
            disch_all(&self.triple.premises, self.triple.thm.clone())?.subst(&self.explicit)?.subst(values)?;
        while let Some((premise, _)) = as_imp(triple.concl()) {
            let Some(proof) = self.plainly(premise)? else { return Ok(None) };
            triple = mp(&triple, &proof)?;
        }
        let (mut operands, last) = (arguments(triple.concl()), Term::var("s", first.ty()));
        let wrong = mk_not(&call(knowledge, constant::eval, &[operands[2], &last])?)?;
        let [nowhere, wrong] =
            [mk_false(), wrong].map(|it| call(knowledge, constant::Expr, &[&Term::lambda(&last, &it)?]));
        operands.push(&first);
        let attempts = match knowledge.signature.has_head(triple.concl(), constant::Hoare_D) {
            true => {
                vec![
                    (theorem::MayFail_refutes, Some(nowhere?), true),
                    (theorem::MayFail_refutes, Some(wrong?), false),
                    (theorem::MayEnd_diverges, None, true),
                ]
            }
            false => vec![(theorem::MayEnd_refutes, None, false)],
        };
        for (law, ending, diverges) in attempts {
            let law = spec_at(&knowledge.theorem(law)?, operands.iter().copied().chain(&ending))?;
            if let Some(absurd) = self.absurdity(&law, &triple)? {
                let named = |(x, value): &(Term, Term)| Ok((as_var(x).unwrap_or("x".into()), value.subst(values)?));
                let parameters =
                    self.explicit.terms[..self.triple.parameters].iter().map(named).collect::<Result<_>>()?;
                let witness = if diverges { witness(knowledge, &first, None) } else { self.wrong_end(&first, values)? };
                return Ok(Some(Counterexample {
                    negation: not_intro(statement, &absurd)?,
                    types: Vec::new(),
                    parameters,
                    witness,
                }));
            }
        }
        Ok(None)
    }

    /// With the last state, if the run to it is not too long to follow.
    fn wrong_end(&mut self, first: &Term, values: &Subst) -> Result<Witness> {
        for path in self.run(values, WHOLE)? {
            if self.ends_wrongly(&path, values)? {
                return Ok(witness(self.knowledge, first, Some(&path.last)));
            }
        }
        Ok(Witness::Observation(variables(self.knowledge, &[], first)))
    }
}
