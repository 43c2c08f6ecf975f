//! A calculated contract with a name for each loop, and the rounds of those beside it. It is for reading, and is not
//! proved. It must not know how a contract is tidied.

use crate::features::{Opened, with_values};
use crate::library::call;
use crate::names::constant;
use peri_hol::logic::*;
use peri_hol::simp::Simp;
use peri_hol::{Knowledge, Result};
use peri_kernel::{Kind, Term, Type};

pub struct NamedLoops<'k> {
    knowledge: &'k Knowledge,
    /// The relation of one round of each, innermost first. The first is called `loop1`.
    bodies: Vec<Term>,
    bound: Vec<Term>,
}

impl<'k> NamedLoops<'k> {
    /// `specification` with `loop1(s, t, s')` for the rounds of the first loop, and `endless1(s)` where they can go on
    /// for ever without an event. Then, for each loop, a specification whose postcondition is one round.
    pub fn of(knowledge: &'k Knowledge, specification: &Term) -> Result<Vec<Term>> {
        let mut loops = NamedLoops { knowledge, bodies: Vec::new(), bound: Vec::new() };
        let mut all = vec![loops.name(specification)?];
        if loops.bodies.is_empty() {
            return Ok(vec![specification.clone()]);
        }
        for body in &loops.bodies {
            let variables = Vec::from_iter(split_function(body.ty()).0.into_iter().map(|ty| Term::var("unused", ty)));
            let [always, never] = [mk_true(), mk_false()].map(|value| lambdas(&variables, &value));
            all.push(call(knowledge, constant::specification, &[&always?, &never?, body])?);
        }
        // This takes the states between loops apart into their variables.
        let mut simplifier = Simp::relational().simplifier(knowledge);
        (simplifier.settings.implications, simplifier.settings.conjunctions) = (false, false);
        let mut plain = |whole: &Term| {
            let parts = arguments(whole).into_iter().map(|part| match part.kind() {
                Kind::Abs(..) => simplifier.normal_form(part),
                _ => Ok(part.clone()),
            });
            Ok(apply(head(whole), &parts.collect::<Result<Vec<_>>>()?)?)
        };
        all.iter().map(&mut plain).collect()
    }

    fn name(&mut self, term: &Term) -> Result<Term> {
        let signature = &self.knowledge.signature;
        let is_loop = |part: &Term| [constant::rounds, constant::spins].iter().any(|it| signature.has_head(part, it));
        let all = arguments(term);
        let (stem, body, shown) = match (term.kind(), &all[..]) {
            _ if !any_part(term, is_loop) => return Ok(term.clone()),
            (_, &[.., body, start, _, trace, end, _]) if is_loop(term) => {
                ("loop", body, vec![self.record(start)?, trace.clone(), self.record(end)?])
            }
            (_, &[.., body, start, _]) if is_loop(term) => ("endless", body, vec![self.record(start)?]),
            (Kind::App(function, argument), _) => return Ok(Term::app(&self.name(function)?, &self.name(argument)?)?),
            (Kind::Abs(..), _) => {
                let x = fresh_argument(term, &Vec::from_iter(&self.bound))?;
                self.bound.push(x.clone());
                let body = self.name(&term.open(&x)?)?;
                self.bound.pop();
                return Ok(Term::lambda(&x, &body)?);
            }
            _ => return Ok(term.clone()),
        };
        let body = self.name(body)?;
        let inputs = self.bound.iter().filter(|x| body.has_free(x)).cloned();
        let shown = Vec::from_iter(inputs.chain(shown));
        let position = self.bodies.iter().position(|known| *known == body).unwrap_or(self.bodies.len());
        self.bodies.extend((position == self.bodies.len()).then_some(body));
        let ty = function_type(&Vec::from_iter(shown.iter().map(Term::ty)), Type::bool());
        Ok(apply(&Term::var(format!("{stem}{}", position + 1).as_str(), ty), &shown)?)
    }

    /// The state with its variables written out.
    fn record(&self, state: &Term) -> Result<Term> {
        let opened = Opened::new(self.knowledge, state, "%")?;
        Ok(with_values(std::slice::from_ref(&opened.record), opened.meaning())?.remove(0))
    }
}
