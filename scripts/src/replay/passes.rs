//! One pass of an operator's rule over the moves of an operand, which is most of the work of a proof.
//! It must not know any particular operator.
//!
//! What the rule makes of a label is derived once, for any target and any other operand. A move then costs one instance.

use super::memory::{ByLabel, Unknowns};
use super::solver::{Solver, result_of};
use crate::error::Result;
use crate::names::{constant, theorem};
use peri_hol::logic::{apply, arguments};
use peri_kernel::{Subst, Term, Thm};

/// The label, the target and the later moves of `arrow(l, X, m)`.
fn first_move(moves: &Term) -> Option<[&Term; 3]> {
    let (function, later) = moves.as_app()?;
    let (function, target) = function.as_app()?;
    Some([function.as_app()?.1, target, later])
}

impl Solver<'_> {
    /// Solves `Adds(each_arrow(G, m), r, ?)`, where `m` is a list.
    pub(super) fn pass(&mut self, goal: &Term) -> Result<Thm> {
        let (sum, unknowns) = (arguments(goal), self.unknowns.clone());
        let (parts, base) = (arguments(sum[0]), sum[1]);
        let (rule, moves) = (parts[0], parts[1]);
        let (general, other) = match rule.as_app() {
            Some((function, last)) if last.ty() == unknowns.other.ty() => {
                (Term::app(function, &unknowns.other)?, Some((unknowns.other.clone(), last.clone())))
            }
            _ => (rule.clone(), None),
        };
        let by_label = self.specialised.get(&general).unwrap_or_else(|| {
            let fresh = ByLabel::default();
            self.specialised.insert(general.clone(), fresh.clone());
            fresh
        });

        let steps = Vec::from_iter(std::iter::successors(first_move(moves), |[.., later]| first_move(later)));
        let none = apply(peri_hol::logic::head(sum[0]), [rule, steps.last().map_or(moves, |[.., later]| later)])?;
        let mut thm = self.by(theorem::Adds_no_arrows, &[&none, base], &[])?;
        for [label, target, later] in steps.into_iter().rev() {
            let known = by_label.borrow().get(label).cloned();
            let law = match known {
                Some(law) => law,
                None => self
                    .specialise(&general, label)
                    .inspect(|law| _ = by_label.borrow_mut().insert(label.clone(), law.clone()))?,
            };
            let Unknowns { target: x, later: m, base: r, made: n, .. } = &*unknowns;
            let values = [(x, target), (m, later), (r, base), (n, result_of(&thm))];
            let terms =
                values.into_iter().map(|(it, value)| (it.clone(), value.clone())).chain(other.clone()).collect();
            thm = thm.prove_hyp(&law.subst(&Subst { types: Vec::new(), terms })?);
        }
        Ok(thm)
    }

    fn specialise(&mut self, rule: &Term, label: &Term) -> Result<Thm> {
        let Unknowns { target, later, base, made, .. } = &*self.unknowns.clone();
        let goal = self.term(constant::Adds, &[&apply(rule, [label, target])?, made])?;
        let first = self.prove(&goal)?;
        let of_later = self.term(constant::each_arrow, &[rule, later])?;
        let rest = Thm::assume(&self.term(constant::Adds, &[&of_later, base, made])?)?;
        self.by(theorem::Adds_arrow, &[], &[&rest, &first])
    }
}
