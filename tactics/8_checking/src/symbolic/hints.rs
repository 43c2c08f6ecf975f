//! The user's guesses at a relation, as formulas in the parameters of the points that they are about.
//! It must not know what the solver does with them.

use super::graph::{Graph, Point};
use super::machine::Machine;
use super::names::constant;
use super::terms::numbered;
use crate::finite_types::constructors;
use crate::laws::operand;
use crate::obstacle::Outcome;
use peri_hol::logic::*;
use peri_hol::rewrite::Match;
use peri_hol::{Knowledge, Result};
use peri_kernel::{Term, Type};

/// One hint is read in no more ways than these at one point.
const MAX_READINGS: usize = 16;

/// `∀ bound • in_loop(owner ∧ owner …, claim)`, or just a claim.
pub struct Hint {
    pub bound: Vec<Term>,
    pub owners: Vec<Term>,
    pub claim: Term,
}

impl Hint {
    pub fn of(knowledge: &Knowledge, written: &Term) -> Result<Hint> {
        let [for_all, in_loop, both] =
            [constant::pred_all, constant::in_loop, constant::pred_and].map(|it| knowledge.constant(it));
        let (for_all, both, mut body, mut bound) = (for_all?, both?, written.clone(), Vec::new());
        while let Some(function) = as_unary(&body, for_all) {
            bound.push(fresh_argument(function, &Vec::from_iter(&bound))?);
            body = body_at(function, &bound[bound.len() - 1])?;
        }
        let Some((owner, claim)) = as_binary(&body, in_loop?) else {
            return Ok(Hint { bound: Vec::new(), owners: Vec::new(), claim: written.clone() });
        };
        let (mut pending, mut owners) = (vec![owner], Vec::new());
        while let Some(owner) = pending.pop() {
            match as_binary(owner, both) {
                Some((left, right)) => pending.extend([right, left]),
                None => owners.push(owner.clone()),
            }
        }
        Ok(Hint { bound, owners, claim: claim.clone() })
    }
}

impl Machine<'_> {
    /// An observation that has these values, one after the other, where it has a state.
    fn observation(&self, ty: Type, states: &mut Vec<Option<Term>>, state_type: Type) -> Outcome<Term> {
        let unknown = numbered("".into(), 'o', states.len(), ty);
        if ty == state_type {
            return Ok(states.pop().flatten().unwrap_or(unknown));
        }
        let constructor = as_type_app(ty).and_then(|(op, _)| self.knowledge.datatype(op)?.constructors.first());
        let all = constructors(self.knowledge, ty).unwrap_or_default();
        let ([fields], Some(constructor)) = (&all[..], constructor) else {
            return Ok(unknown);
        };
        let parts =
            fields.iter().map(|field| self.observation(*field, states, state_type)).collect::<Outcome<Vec<_>>>()?;
        Ok(apply(&Term::constant(*constructor, function_type(fields, ty))?, &parts)?)
    }

    fn readings(&mut self, hint: &Hint, point: &Point) -> Outcome<Vec<Term>> {
        let (mut actions, mut states) = (Vec::new(), vec![None, None]);
        for (state, is_right) in self.sides(point) {
            let (term, mut parts) = (state.term()?, Vec::new());
            self.written_parts(&term, &mut parts)?;
            for part in parts {
                states[usize::from(!is_right)].get_or_insert(operand(part, 1)?.clone());
                actions.push(operand(part, 0)?.clone());
            }
        }
        let mut matches = vec![Match::new(&hint.bound, false)];
        for owner in &hint.owners {
            let extended = matches.iter().flat_map(|found| actions.iter().map(move |action| (found.clone(), action)));
            matches = extended
                .filter_map(|(mut found, action)| found.extend(owner, action).then_some(found))
                .take(MAX_READINGS)
                .collect();
        }
        let Some((_, &[alphabet, _])) =
            as_type_app(hint.claim.ty()).filter(|_| hint.claim.ty() == point.implementation.control.term.ty())
        else {
            return Ok(Vec::new());
        };
        let state_type = self.laws.state_type()?;
        let (observation, mut formulas) = (self.observation(alphabet, &mut states, state_type)?, Vec::new());
        for found in matches {
            let formula =
                self.simplified(&self.call(constant::eval, &[&hint.claim.subst(&found.subst())?, &observation])?)?;
            formulas.extend(conjunct_terms(&formula).into_iter().filter(|it| it.free_mask() != 0).cloned());
        }
        Ok(formulas)
    }

    /// Formulas, each with its point.
    pub fn hints(&mut self, written: &[Term], graph: &Graph) -> Outcome<Vec<(usize, Term)>> {
        let mut found = Vec::new();
        for hint in written {
            let hint = Hint::of(self.knowledge, hint)?;
            for (number, point) in graph.points.iter().enumerate() {
                found.extend(self.readings(&hint, point)?.into_iter().map(|formula| (number, formula)));
            }
        }
        Ok(found)
    }
}
