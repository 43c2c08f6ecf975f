//! Ways as Horn rules over plain values, each with its theorem. It must not know how a run of them is found.
//!
//! Each loop of each way is a location. What is known there is that the way has been followed up to the loop, and then
//! some of its rounds. Only numbers, enumerations and the lengths of lists are named; all else, such as the trace, is
//! just said to exist. So a fact stays small however long the run is.

use super::ways::{Loop, Unfolder, Way, fields, instance};
use crate::names::{constant, theorem};
use peri_hol::logic::*;
use peri_hol::simp::Simplifier;
use peri_hol::{Error, Fact, Result};
use peri_horn::{Problem, is_scalar, length_of};
use peri_kernel::{Subst, Term, Thm, Type};

#[derive(Clone)]
pub struct Location {
    /// The last is the loop, with `lengths` just before it.
    facts: Vec<Term>,
    /// `length(list) = variable`, for this loop and those before it.
    lengths: Vec<Term>,
    pub parameters: Vec<Term>,
    hidden: Vec<Term>,
    /// `λ parameters • ∃ hidden • facts`
    pub predicate: Term,
}

pub struct Rule {
    pub from: Option<usize>,
    pub to: Option<usize>,
    /// The parameters of `from`, and then its own.
    pub variables: Vec<Term>,
    /// `⊢ guard ⇒ choice ⇒ from(parameters) ⇒ to(arguments)`, with `true` for no source and `false` for no target.
    pub thm: Thm,
    /// The variables of `choice`, which says that some values exist that are not plain.
    pub chosen: Vec<Term>,
    pub events: Vec<Term>,
    /// For a fault, the number of its case and what its way tracks.
    pub end: Option<(usize, Vec<Term>)>,
}

/// A stretch of a way between two loops.
struct Stretch {
    from: Option<usize>,
    guards: Vec<Term>,
    events: Vec<Term>,
}

pub struct Rules<'k> {
    pub unfolder: Unfolder<'k>,
    pub locations: Vec<Location>,
    pub rules: Vec<Rule>,
}

fn subst(terms: impl IntoIterator<Item = (Term, Term)>) -> Subst {
    Subst { types: Vec::new(), terms: terms.into_iter().collect() }
}

/// The variables of the terms, each once.
fn variables_of<'t>(terms: impl IntoIterator<Item = &'t Term>) -> Vec<Term> {
    let mut all = Vec::new();
    for x in terms.into_iter().flat_map(free_vars) {
        all.extend((!all.contains(&x)).then_some(x));
    }
    all
}

/// From `thm`, which rests on the parts, a theorem that rests on `∃ variables • parts` instead. With that formula.
fn packed(variables: &[Term], parts: &[Term], thm: &Thm) -> Result<(Term, Thm)> {
    let (mut rest, mut thm) = (Thm::assume(&mk_conjs(parts)?)?, thm.clone());
    let whole = rest.concl().clone();
    for _ in 1..parts.len() {
        thm = conjunct1(&rest)?.prove_hyp(&thm);
        rest = conjunct2(&rest)?;
    }
    variables.iter().rev().try_fold((whole, rest.prove_hyp(&thm)), |(body, thm), x| {
        let existence = mk_exists(x, &body)?;
        Ok((existence.clone(), exists_elim(&Thm::assume(&existence)?, x, &thm)?))
    })
}

impl<'k> Rules<'k> {
    fn is_plain(&self, x: &Term) -> bool {
        is_scalar(self.unfolder.knowledge, x.ty())
    }

    /// Adds the rules of a way that proves `false`, and whose first tracked term is its trace.
    pub fn add_fault(&mut self, case: usize, way: &Way) -> Result<()> {
        let last = self.follow(None, way, false)?;
        self.add(last, &way.thm, None, Some((case, way.tracked.clone())))
    }

    /// The events of a trace, and the variables that stand for the traces of loops.
    fn pieces(&self, trace: &Term, found: &mut Vec<Term>) {
        let is = |name| self.unfolder.knowledge.signature.has_head(trace, name);
        match arguments(trace)[..] {
            [event, rest] if is(constant::Cons) => {
                found.push(event.clone());
                self.pieces(rest, found);
            }
            [.., front, back] if is(constant::append) || is(constant::cat) => {
                self.pieces(front, found);
                self.pieces(back, found);
            }
            _ => found.push(trace.clone()),
        }
    }

    /// Adds the rules up to the last loop of the way, and gives what is left of it.
    fn follow(&mut self, mut from: Option<usize>, way: &Way, is_counted: bool) -> Result<Stretch> {
        let (knowledge, mut pieces) = (self.unfolder.knowledge, Vec::new());
        self.pieces(&way.tracked[0], &mut pieces);
        let events = |pieces: Vec<Term>| pieces.into_iter().filter(|it| it.ty() != way.tracked[0].ty()).collect();
        let mut waiting =
            Vec::from_iter(way.items.iter().enumerate().filter(|(_, it)| Loop::of(knowledge, it).is_none()));
        let loops = Vec::from_iter(
            way.items.iter().enumerate().filter_map(|(at, it)| Some((at, it, Loop::of(knowledge, it)?))),
        );
        for (index, (position, item, found)) in loops.iter().enumerate() {
            // A guard comes before the loop if the text has it there, or if it speaks only of what is known by then.
            let later = variables_of(loops[index..].iter().flat_map(|(_, _, it)| it.end));
            let before = way.items[..*position].iter().chain(from.iter().flat_map(|it| &self.locations[*it].facts));
            let known = variables_of(before.chain([found.begun]));
            let is_early =
                |(_, guard): &(usize, &Term)| free_vars(guard).iter().all(|x| known.contains(x) && !later.contains(x));
            let is_counted = is_counted || waiting.iter().any(|(_, guard)| guard.has_free(found.end[0]));
            let guards = waiting.extract_if(.., |it| is_early(it)).map(|(_, guard)| guard.clone()).collect();
            let count = pieces.iter().position(|piece| piece == found.end[0]).unwrap_or(0);
            let stretch = Stretch { from, guards, events: events(pieces.drain(..count).collect()) };
            from = Some(self.enter(stretch, item, found, is_counted)?);
        }
        Ok(Stretch {
            from,
            guards: waiting.into_iter().map(|(_, guard)| guard.clone()).collect(),
            events: events(pieces),
        })
    }

    /// Adds the location of a loop, with the rules for entering it and for its rounds.
    fn enter(&mut self, stretch: Stretch, item: &Term, found: &Loop<'_>, is_counted: bool) -> Result<usize> {
        let (knowledge, [trace, state, further]) = (self.unfolder.knowledge, found.end);
        let outer = stretch.from.map(|from| &self.locations[from]);
        let (mut facts, mut lengths) = outer.map(|it| (it.facts.clone(), it.lengths.clone())).unwrap_or_default();
        facts.extend(stretch.guards.iter().cloned());
        for list in fields(state).iter().chain(is_counted.then_some(trace)) {
            if let Some(length) = length_of(knowledge, list) {
                lengths.push(mk_eq(&length, &self.unfolder.fresh(length.ty())?)?);
                facts.extend(lengths.last().cloned());
            }
        }
        facts.push(item.clone());
        let (parameters, hidden): (Vec<_>, Vec<_>) = variables_of(&facts).into_iter().partition(|x| self.is_plain(x));
        let predicate = lambdas(&parameters, &mk_existses(&hidden, mk_conjs(&facts)?)?)?;
        let here = self.locations.len();
        self.locations.push(Location { facts, lengths, parameters, hidden, predicate });

        let none = instance(knowledge, theorem::rounds_start, &[found.body, found.start[0], found.start[1]])?;
        self.arrive(stretch, here, &none)?;
        let next =
            [self.unfolder.fresh(trace.ty())?, self.unfolder.fresh(state.ty())?, self.unfolder.fresh(further.ty())?];
        let values = [found.body, found.start[0], found.start[1], trace, state, further, &next[0], &next[1], &next[2]];
        let longer = undisch(&instance(knowledge, theorem::rounds_step, &values)?)?;
        let round = as_imp(longer.concl()).ok_or_else(|| Error::shape("a round", longer.concl()))?.0.clone();
        let first =
            Way::new(undisch(&longer)?, vec![round], next.iter().flat_map(fields).collect(), vec![next[0].clone()]);
        for way in self.unfolder.ways(first)? {
            let last = self.follow(Some(here), &way, is_counted)?;
            self.arrive(last, here, &way.thm)?;
        }
        Ok(here)
    }

    /// Adds the rule by which a stretch leads to a location. `rounds` says how far its loop has then come.
    fn arrive(&mut self, stretch: Stretch, to: usize, rounds: &Thm) -> Result<()> {
        fn pair(pattern: &Term, value: &Term, found: &mut Vec<(Term, Term)>) {
            found.extend(as_var(pattern).map(|_| (pattern.clone(), value.clone())));
            if head(pattern) == head(value) {
                arguments(pattern).into_iter().zip(arguments(value)).for_each(|(a, b)| pair(a, b, found));
            }
        }
        let Location { facts, lengths, parameters, hidden, predicate } = self.locations[to].clone();
        let (mut values, Some((item, others))) = (Vec::new(), facts.split_last()) else { return Ok(()) };
        for (pattern, value) in arguments(item).into_iter().zip(arguments(rounds.concl())).rev().take(3) {
            pair(pattern, value, &mut values);
        }
        let lists = subst(values.clone());
        for (length, n) in lengths.iter().filter_map(Term::as_equation) {
            let new = length.subst(&lists)?;
            values.extend((new != *length).then(|| (n.clone(), new)));
        }
        let values = subst(values);
        let at = |terms: &[Term]| terms.iter().map(|it| Ok(it.subst(&values)?)).collect::<Result<Vec<_>>>();
        let mut proofs = Vec::new();
        for fact in at(others)? {
            proofs.push(
                fact.as_equation().filter(|(a, b)| a == b).map_or_else(|| Thm::assume(&fact), |(a, _)| Thm::refl(a))?,
            );
        }
        proofs.push(rounds.clone());
        let unfolded = unfold_at(&Thm::refl(&predicate)?, &Vec::from_iter(&at(&parameters)?))?;
        let thm = unfolded.sym()?.eq_mp(&exists_intro_all(rhs(&unfolded)?, &at(&hidden)?, &conj_all(&proofs)?)?)?;
        self.add(stretch, &thm, Some(to), None)
    }

    /// One that writes the variable for each length that has one.
    fn simplifier(&mut self, lengths: &[Term]) -> Result<Simplifier<'k>> {
        let (knowledge, mut facts) = (self.unfolder.knowledge, Vec::new());
        for known in lengths {
            let (equation, zero) = (Thm::assume(known)?, knowledge.constant(constant::zero)?.term());
            let both = ap_thm(&ap_term(head(known), &equation)?, &zero)?;
            facts.extend(
                self.unfolder
                    .simplifier
                    .simplify(both.sides()?.0)?
                    .map(|is_empty| is_empty.sym()?.trans(&both))
                    .transpose()?,
            );
            facts.push(equation);
        }
        let mut simplifier = self.unfolder.how.simplifier(knowledge);
        facts.into_iter().for_each(|thm| simplifier.add(&Fact::local("length".into(), thm)));
        Ok(simplifier)
    }

    /// `thm` rests on the facts of the stretch's source and on its guards. There is no rule if it depends on what the
    /// source hides.
    fn add(&mut self, stretch: Stretch, thm: &Thm, to: Option<usize>, end: Option<(usize, Vec<Term>)>) -> Result<()> {
        let Stretch { from, guards, events } = stretch;
        let nowhere = || Location {
            facts: Vec::new(),
            lengths: Vec::new(),
            parameters: Vec::new(),
            hidden: Vec::new(),
            predicate: mk_true(),
        };
        let source = from.map_or_else(nowhere, |from| self.locations[from].clone());
        let mut simplifier = self.simplifier(&source.lengths)?;
        let mut simplified = |term: &Term| or_refl(simplifier.simplify(term)?, term);
        let values = arguments(thm.concl()).into_iter().map(&mut simplified).collect::<Result<Vec<_>>>()?;
        let (mut thm, mut conditions) = (ap_terms(head(thm.concl()), &values)?.eq_mp(thm)?, Vec::new());
        for guard in &guards {
            let equation = simplified(guard)?;
            conditions.push(rhs(&equation)?.clone());
            thm = equation.sym()?.eq_mp(&Thm::assume(rhs(&equation)?)?)?.prove_hyp(&thm);
        }
        let is_plain = |term: &Term| free_vars(term).iter().all(|x| self.is_plain(x));
        if conditions.iter().any(is_false) {
            return Ok(());
        } else if !is_plain(thm.concl()) || conditions.iter().any(|it| source.hidden.iter().any(|x| it.has_free(x))) {
            self.unfolder.is_complete = false;
            return Ok(());
        }
        let (plain, others): (Vec<_>, Vec<_>) = conditions.iter().cloned().partition(is_plain);
        let reported = end.iter().flat_map(|(_, tracked)| &tracked[1..]);
        let all = variables_of(
            source.parameters.iter().chain(&conditions).chain([thm.concl()]).chain(&events).chain(reported),
        );
        let (variables, chosen): (Vec<_>, Vec<_>) =
            all.into_iter().filter(|x| !source.hidden.contains(x)).partition(|x| self.is_plain(x));

        let (choice, thm) = packed(&chosen, &others, &thm)?;
        let (_, thm) = packed(&source.hidden, &source.facts, &thm)?;
        let start = unfold_at(&Thm::refl(&source.predicate)?, &Vec::from_iter(&source.parameters))?;
        let (guard, thm) = packed(&[], &plain, &start.eq_mp(&Thm::assume(start.sides()?.0)?)?.prove_hyp(&thm))?;
        let thm = disch_all(&[guard, choice, start.sides()?.0.clone()], thm)?;
        self.rules.push(Rule { from, to, variables, thm, chosen, events, end });
        Ok(())
    }

    /// With an obligation for each rule.
    pub fn problem(&self) -> Result<Problem> {
        let unknown = |(index, location): (usize, &Location)| {
            let types = Vec::from_iter(location.parameters.iter().map(Term::ty));
            Term::var(format!("%reached{index}").as_str(), function_type(&types, Type::bool()))
        };
        let unknowns = Vec::from_iter(self.locations.iter().enumerate().map(unknown));
        let obligation = |rule: &Rule| {
            let [guard, choice, source, target] = rule.parts()?;
            let at = |location: Option<usize>, fact: &Term| {
                location.map_or(Ok(fact.clone()), |it| apply(&unknowns[it], arguments(fact)))
            };
            mk_foralls(
                &rule.variables,
                mk_imps(&[at(rule.from, source)?, guard.clone(), choice.clone()], at(rule.to, target)?)?,
            )
        };
        Ok(Problem {
            obligations: self.rules.iter().map(obligation).collect::<Result<_>>()?,
            unknowns,
            ..Problem::default()
        })
    }
}

impl Rule {
    fn parts(&self) -> Result<[&Term; 4]> {
        parts(self.thm.concl())
    }
}

/// The guard, the choice, the source and the target of an instance of a rule.
pub fn parts(rule: &Term) -> Result<[&Term; 4]> {
    let parts = as_imp(rule).and_then(|(guard, rest)| {
        let (choice, (source, target)) = as_imp(rest).and_then(|(choice, rest)| Some((choice, as_imp(rest)?)))?;
        Some([guard, choice, source, target])
    });
    parts.ok_or_else(|| Error::shape("a rule", rule))
}
