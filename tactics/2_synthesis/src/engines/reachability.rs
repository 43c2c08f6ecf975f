//! Property-directed reachability (Bradley, 2011), with projection near a solution for the states before a step.
//! It must not know how the invariants that it starts from were found.
//!
//! A lemma of level `n` holds in the first `n` steps of every run. Sets of states that lead to a fault are ruled out
//! level by level, until two levels have the same lemmas or such a set can be reached.

use super::templates::is_expressible;
use super::unrolling::Path;
use crate::decide::{Answer, Budget, Halt, Search, satisfy};
use crate::formula::Formula;
use crate::linear::{Int, Linear};
use crate::projection::project;
use crate::system::{Leg, Sort};
use crate::transitions::{Invariants, Program, Transition};
use std::rc::Rc;

/// Sums of two atoms are tried only in a set of states that has no more atoms than this.
const FEW_ATOMS: usize = 4;

/// A conjunction of atoms.
type Cube = Vec<Formula>;

struct Lemma {
    cube: Cube,
    /// Its negation.
    formula: Formula,
    level: usize,
}

/// States that lead to a fault, by a transition and then as the next threat does.
struct Threat<'p> {
    location: usize,
    cube: Cube,
    transition: &'p Transition,
    next: Option<Rc<Threat<'p>>>,
}

enum Entry<'p> {
    By(&'p Transition, Vec<Int>),
    /// No step leads even to the states where just these of the atoms hold.
    Barred(Cube),
}

pub enum Verdict {
    Safe(Invariants),
    Broken(Vec<Leg>),
}

pub struct Reachability<'p> {
    program: &'p Program<'p>,
    known: &'p Invariants,
    lemmas: Vec<Vec<Lemma>>,
}

impl<'p> Reachability<'p> {
    pub fn search(program: &'p Program<'p>, known: &'p Invariants, budget: &mut Budget) -> Search<Verdict> {
        let mut this = Reachability { program, known, lemmas: program.locations().map(|_| Vec::new()).collect() };
        for level in 1.. {
            for fault in program.transitions.iter().filter(|it| it.is_fault()) {
                while let Answer::Model(values) = this.ask(fault, level, &[], None, budget)? {
                    let rest = match this.threat(fault, &values, None) {
                        Some(threat) => this.rule_out(threat, level, budget)?,
                        None => Some(run(fault, None, budget)?),
                    };
                    if let Some(legs) = rest {
                        return Ok(Verdict::Broken(legs));
                    }
                }
            }
            if let Some(stable) = this.raise_lemmas(level, budget)? {
                let lasting =
                    |lemmas: Vec<Lemma>| lemmas.into_iter().filter(|it| it.level > stable).map(|it| it.formula);
                return Ok(Verdict::Safe(this.lemmas.into_iter().map(|it| lasting(it).collect()).collect()));
            }
        }
        Err(Halt::Spent)
    }

    /// Whether the transition can be taken from a state of that level, where the `goals` hold. They come first in a core.
    fn ask(
        &self,
        transition: &Transition,
        level: usize,
        goals: &[Formula],
        also: Option<&Formula>,
        budget: &mut Budget,
    ) -> Search<Answer> {
        let lemmas = transition.from.into_iter().flat_map(|from| &self.lemmas[from]).filter(|it| it.level >= level);
        let given = goals.iter().chain([&transition.guard]).chain(also).chain(transition.premises(self.known));
        satisfy(transition.width, &Vec::from_iter(given.chain(lemmas.map(|it| &it.formula))), budget)
    }

    /// Whether a step first enters the cube at that level.
    fn entry(&self, location: usize, cube: &[Formula], level: usize, budget: &mut Budget) -> Search<Entry<'p>> {
        let (outside, mut needed) = (Formula::all(cube.iter().cloned()).negated(), vec![false; cube.len()]);
        for (_, transition) in self.program.entering(location).filter(|(_, it)| level > 1 || it.from.is_none()) {
            budget.spend(60 * outside.size())?;
            let goals = Vec::from_iter(cube.iter().map(|atom| atom.at(&transition.arguments)));
            let stays = transition.from == Some(location);
            if stays && goals == cube {
                continue;
            }
            match self.ask(transition, level - 1, &goals, stays.then_some(&outside), budget)? {
                Answer::Model(values) => return Ok(Entry::By(transition, values)),
                Answer::Core(core) => core.into_iter().filter(|it| *it < cube.len()).for_each(|it| needed[it] = true),
            }
        }
        Ok(Entry::Barred(cube.iter().zip(needed).filter(|(_, needed)| *needed).map(|(it, _)| it.clone()).collect()))
    }

    /// The states near `values` from which the transition leads to `next`. `None` if it starts a run.
    fn threat(
        &self,
        transition: &'p Transition,
        values: &[Int],
        next: Option<Rc<Threat<'p>>>,
    ) -> Option<Rc<Threat<'p>>> {
        let (location, after) = (transition.from?, next.iter().flat_map(|next| &next.cube));
        let both = Formula::all(after.map(|atom| atom.at(&transition.arguments)).chain([transition.guard.clone()]));
        let (sorts, mut cube) = (self.program.sorts(location), Vec::new());
        for atom in project(&both, transition.arity, values) {
            if atom.mentions(&|x| sorts[x] != Sort::Number) {
                cube.extend(is_expressible(sorts, &atom).then_some(atom));
            } else {
                let side = atom.sides().into_iter().flatten().find(|side| side.holds(values));
                cube.extend(side.unwrap_or(atom).halves());
            }
        }
        let cube = Vec::from_iter(cube.iter().filter(|a| !cube.iter().any(|b| b != *a && entails(b, a))).cloned());
        Some(Rc::new(Threat { location, cube, transition, next }))
    }

    /// Gives a run to the fault if there is one through the threat.
    fn rule_out(&mut self, threat: Rc<Threat<'p>>, top: usize, budget: &mut Budget) -> Search<Option<Vec<Leg>>> {
        let mut pending = vec![(top, threat)];
        while let Some(lowest) = (0..pending.len()).rev().min_by_key(|index| pending[*index].0) {
            let (level, threat) = pending[lowest].clone();
            let lemmas = self.lemmas[threat.location].iter();
            budget.spend(20 * lemmas.len() + pending.len())?;
            let covered =
                lemmas.filter(|it| it.level >= level && within(&threat.cube, &it.cube)).map(|it| it.level).max();
            let reached = match covered {
                Some(reached) => reached,
                None => match self.entry(threat.location, &threat.cube, level, budget)? {
                    Entry::Barred(cube) => self.learn(threat.location, cube, level, top, budget)?,
                    Entry::By(transition, values) => {
                        match self.threat(transition, &values, Some(threat.clone())) {
                            Some(earlier) => pending.push((level - 1, earlier)),
                            None => return run(transition, Some(&threat), budget).map(Some),
                        }
                        continue;
                    }
                },
            };
            pending.remove(lowest);
            pending.extend((reached < top).then_some((reached + 1, threat)));
        }
        Ok(None)
    }

    /// Widens a barred cube, and makes it a lemma of the highest level at which it holds. Gives that level.
    fn learn(
        &mut self,
        location: usize,
        mut cube: Cube,
        mut level: usize,
        top: usize,
        budget: &mut Budget,
    ) -> Search<usize> {
        for atom in cube.clone() {
            let rest = Vec::from_iter(cube.iter().filter(|it| **it != atom).cloned());
            if rest.len() < cube.len()
                && let Entry::Barred(wider) = self.entry(location, &rest, level, budget)?
            {
                cube = wider;
            }
        }
        for wider in sums(&cube, self.program.sorts(location)) {
            if let Entry::Barred(wider) = self.entry(location, &wider, top, budget)? {
                (cube, level) = (wider, top);
                break;
            }
        }
        while level < top
            && let Entry::Barred(wider) = self.entry(location, &cube, level + 1, budget)?
        {
            (cube, level) = (wider, level + 1);
        }
        self.lemmas[location].retain(|old| old.level > level || !within(&old.cube, &cube));
        self.lemmas[location].push(Lemma { formula: Formula::all(cube.clone()).negated(), cube, level });
        Ok(level)
    }

    /// Gives a level that has no lemma of its own left, if there is one. Those above it hold for ever.
    fn raise_lemmas(&mut self, top: usize, budget: &mut Budget) -> Search<Option<usize>> {
        for level in 1..=top {
            let mut is_left = false;
            for location in self.program.locations() {
                for index in 0..self.lemmas[location].len() {
                    let lemma = &self.lemmas[location][index];
                    if lemma.level == level {
                        match self.entry(location, &lemma.cube, level + 1, budget)? {
                            Entry::Barred(_) => self.lemmas[location][index].level += 1,
                            Entry::By(..) => is_left = true,
                        }
                    }
                }
            }
            if !is_left {
                return Ok(Some(level));
            }
        }
        Ok(None)
    }
}

/// The run that starts so and carries out the threat. A cube that was widened to be expressible may have none.
fn run(first: &Transition, threat: Option<&Threat<'_>>, budget: &mut Budget) -> Search<Vec<Leg>> {
    let rest = std::iter::successors(threat, |threat| threat.next.as_deref());
    let path = rest.fold(Path::extended(None, first), |path, it| Path::extended(Some(Rc::new(path)), it.transition));
    Ok(path.legs(&path.inputs(budget)?.ok_or(Halt::Spent)?))
}

fn entails(atom: &Formula, other: &Formula) -> bool {
    match (atom, other) {
        (Formula::NonNegative(a), Formula::NonNegative(b)) => a.terms == b.terms && a.constant <= b.constant,
        _ => atom == other,
    }
}

fn within(cube: &[Formula], wider: &[Formula]) -> bool {
    wider.iter().all(|needed| cube.iter().any(|atom| entails(atom, needed)))
}

/// The cube with two inequalities replaced by their sum. That relates variables which count in step.
fn sums(cube: &[Formula], sorts: &[Sort]) -> Vec<Cube> {
    let form = |index: usize| -> Option<&Linear> {
        let is_bound =
            matches!(cube[index], Formula::NonNegative(_)) && !cube[index].mentions(&|x| sorts[x] != Sort::Number);
        cube[index].form().filter(|_| is_bound && cube.len() <= FEW_ATOMS)
    };
    let summed = |(i, j): (usize, usize)| {
        let sum = Some(Formula::non_negative(form(i)?.plus(form(j)?))).filter(|sum| sum.as_truth().is_none())?;
        let others = (0..cube.len()).filter(|k| *k != i && *k != j).map(|k| cube[k].clone());
        Some(others.chain([sum]).collect())
    };
    (0..cube.len()).flat_map(|j| (0..j).map(move |i| (i, j))).filter_map(summed).collect()
}
