//! What the user is told: the label of each goal that is left, and what was inferred. It must not know how.

use crate::conditions::{Condition, Occasion};
use crate::loops::Loops;
use crate::solve::Solution;
use crate::states::simplifier;
use peri_hol::logic::*;
use peri_hol::simp::Simp;
use peri_hol::{Knowledge, Result};
use peri_horn::findings::{Finding, note};
use peri_kernel::{Name, Term};

pub struct Report<'r> {
    knowledge: &'r Knowledge,
    loops: &'r Loops<'r>,
    conditions: &'r [Condition],
    /// The unknown invariants, in the order in which a run meets their loops.
    order: Vec<&'r Term>,
}

impl<'r> Report<'r> {
    pub fn new(knowledge: &'r Knowledge, loops: &'r Loops<'r>, conditions: &'r [Condition]) -> Report<'r> {
        let mut order = Vec::new();
        for unknown in conditions.iter().map(|condition| head(&condition.claim)) {
            let is_new = loops.invariants.iter().any(|it| it.unknown == *unknown) && !order.contains(&unknown);
            order.extend(is_new.then_some(unknown));
        }
        Report { knowledge, loops, conditions, order }
    }

    /// ` of loop 2`, if there are several. The loop is the last whose unknown was asked for, up to this condition.
    fn owner(&self, is_wanted: impl Fn(&Condition) -> bool) -> String {
        let end = self.conditions.iter().position(is_wanted).map_or(0, |position| position + 1);
        let number = |condition: &Condition| self.order.iter().position(|unknown| *unknown == head(&condition.claim));
        let number = self.conditions[..end].iter().rev().find_map(number).filter(|_| self.order.len() > 1);
        number.map_or(String::new(), |number| format!(" of loop {}", number + 1))
    }

    pub fn label(&self, condition: &Condition) -> Name {
        let owner = self.owner(|it| (&it.claim, &it.premises) == (&condition.claim, &condition.premises));
        let callee = condition.subject.as_ref().and_then(|it| as_constant(head(it)));
        let callee = callee
            .filter(|it| !self.knowledge.is_opaque(*it) && !self.knowledge.is_constructor(*it))
            .map(|it| it.name());
        let is_unknown = self.loops.variants.iter().any(|it| it.unknown == *head(&condition.claim));
        Name::new(&match (condition.occasion, callee) {
            (Occasion::Post, _) => "the postcondition does not follow".into(),
            (Occasion::Entry, _) => format!("the invariant{owner} is not established"),
            (Occasion::Round, _) => format!("the invariant{owner} is not kept"),
            (Occasion::Variant, _) if is_unknown => {
                format!("no variant{owner} was found that falls here")
            }
            (Occasion::Variant, _) => format!("the variant{owner} does not fall"),
            (Occasion::Assertion, _) => "the assertion may fail".into(),
            (Occasion::Call, Some(name)) => format!("the precondition of {name} may fail"),
            (Occasion::Call, None) => "the precondition of a statement may fail".into(),
            (Occasion::Premise(law), _) => format!("a premise of {law}"),
        })
    }

    /// Hands the solution to the user, in the words of the annotations.
    pub fn note(&self, solution: &Solution) -> Result<()> {
        let mut simplifier = simplifier(self.knowledge, &Simp::standard());
        for unknown in &self.order {
            let owner = self.owner(|it| head(&it.claim) == *unknown);
            let invariants = self.loops.invariants.iter().zip(&solution.invariants);
            for (invariant, function) in invariants.filter(|(it, _)| it.unknown == **unknown) {
                let shown = Some(invariant.view.shown(function)?).filter(|it| !is_true(it));
                shown.into_iter().for_each(|it| note(Finding::new(format!("invariant{owner}"), [it])));
            }
            for (variant, rank) in self.loops.variants.iter().zip(&solution.ranks).filter(|(_, rank)| !rank.is_empty())
            {
                if self.owner(|it| *head(&it.claim) == variant.unknown) == owner {
                    let shown = rank.iter().map(|it| simplifier.normal_form(&variant.view.shown(it)?));
                    note(Finding::new(format!("variant{owner}"), shown.collect::<Result<Vec<_>>>()?));
                }
            }
        }
        Ok(())
    }
}
