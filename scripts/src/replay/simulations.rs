//! The theorem that a network is simulated by the smaller one that stands for it. It must not know what is claimed.

use super::runs::Replay;
use crate::error::Result;
use crate::names::{constant, theorem};
use crate::reduction::{Classes, Reduced};
use crate::search::Fault;
use crate::states::State;
use peri_hol::logic::arguments;
use peri_kernel::{Term, Thm};
use peri_machines::halves;
use rustc_hash::{FxHashMap, FxHashSet};

impl Replay<'_> {
    /// From `⊢ Always(model, T, demand, small)`, gives that of the original.
    pub fn transfer(&mut self, reduced: &Reduced, always: &Thm) -> Result<Thm> {
        let simulated = self.simulation(reduced, &mut FxHashMap::default())?;
        self.by(theorem::SimulatedBy_Always, &[], &[&simulated, always])
    }

    /// `⊢ SimulatedBy(T, original, small)`. Equal parts share their theorem in `known`.
    fn simulation(&mut self, reduced: &Reduced, known: &mut FxHashMap<[State; 2], Thm>) -> Result<Thm> {
        let states = [reduced.original(self.system), reduced.small(self.system)];
        if let Some(known) = known.get(&states) {
            return Ok(known.clone());
        }
        let (law, given) = match reduced {
            Reduced::Same(_) => (theorem::SimulatedBy_refl, vec![]),
            Reduced::Relabelled(_, inner) => (theorem::Relabelled_SimulatedBy, vec![self.simulation(inner, known)?]),
            Reduced::Network(_, sides) => (
                theorem::Network_SimulatedBy,
                vec![self.simulation(&sides[0], known)?, self.simulation(&sides[1], known)?],
            ),
            Reduced::Class(classes, inner) => {
                (theorem::SimulatedBy_trans, vec![self.simulation(inner, known)?, self.by_class(classes)?])
            }
        };
        let subjects = [self.machine.clone(), self.state(states[0])?];
        let thm = self.by(law, &subjects.each_ref(), &Vec::from_iter(&given))?;
        Ok(known.entry(states).or_insert(thm).clone())
    }

    /// `⊢ SimulatedBy(T, first member, its class)`
    fn by_class(&mut self, classes: &Classes) -> Result<Thm> {
        let (mut members, mut lines) = (classes.members.clone(), FxHashSet::default());
        members.sort_unstable_by_key(|member| (self.system.rank(*member), *member));
        let mut pairs = Vec::new();
        for member in members {
            let line = classes.line[&member];
            pairs.push([self.state(member)?, self.state(line)?]);
            if lines.insert(line)
                && let Some(lasso) = self.system.divergence(line)?
            {
                let diverges = self.seen(&Fault::diverging(line, lasso))?;
                let spins = self.by(theorem::KnownToSpin_intro, &[], &[&diverges])?;
                self.terms.solver.remember(spins.concl().clone(), spins);
            }
        }
        let set = self.set_of(&pairs, |replay, within| {
            let in_class = replay.by(theorem::PairsWithin_InClass, &[], &[within])?;
            let goal = replay.term(constant::InClass, &arguments(in_class.concl())[..2])?;
            replay.terms.solver.remember(goal, in_class);
            Ok(())
        })?;
        let (all, first) = (self.all_match(&pairs, &set, &set)?, self.state(classes.members[0])?);
        self.by(theorem::AllMatch_SimulatedBy, &[&self.machine.clone(), &first], &[&all])
    }

    /// `⊢ AllMatch(T, all, part)`, where `part` is the term of the pairs.
    fn all_match(&mut self, pairs: &[[Term; 2]], all: &Term, part: &Term) -> Result<Thm> {
        let Some((left, right)) = halves(pairs) else {
            return self.by(theorem::AllMatch_one, &[&self.machine.clone(), all, part], &[]);
        };
        let parts = arguments(part);
        let halves = [self.all_match(left, all, parts[0])?, self.all_match(right, all, parts[1])?];
        self.by(theorem::AllMatch_more, &[], &halves.each_ref())
    }
}
