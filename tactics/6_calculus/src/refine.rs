//! The tactic `refine`. It must not know which operators are monotone.

use crate::chains::Chain;
use crate::comparison::{Comparison, Differences};
use crate::laws::{Law, Side, by_fact};
use crate::names::{constant, theorem};
use crate::sides::{Sides, introduced, opened, replaced, then_all};
use peri_hol::error::inapplicable;
use peri_hol::logic::*;
use peri_hol::rewrite::chain;
use peri_hol::simp::{Simp, simp};
use peri_hol::{Error, Fact, Goal, Knowledge, Progress, Result, unless_fatal};
use peri_kernel::{Term, Thm};

/// Proves `S ⊑ T`, where the two differ by instances of the laws, and leaves the provisos of those. Failing that,
/// it applies each law in turn to `S`, or else to `T`, and also leaves the refinement that remains, as the first goal.
/// With no law, it leaves the places in which the two differ. A law is a list of its forms, any of which may be used.
pub fn refine(knowledge: &Knowledge, laws: &[Vec<Fact>], goal: &Goal) -> Result<Progress> {
    introduced(goal)?.then(|goal| {
        if !knowledge.signature.has_head(&goal.claim, constant::refines) {
            return Err(inapplicable("refine", "the claim is not a refinement"));
        } else if !laws.is_empty() {
            return in_turn(knowledge, laws, goal);
        }
        let progress = Comparison::new(knowledge, Differences::Left).prove(goal)?;
        progress.ok_or_else(|| inapplicable("refine", "the two sides have no monotone operator in common"))
    })
}

fn in_turn(knowledge: &Knowledge, laws: &[Vec<Fact>], goal: &Goal) -> Result<Progress> {
    let readings = laws.iter().map(|forms| readings(knowledge, forms)).collect::<Result<Vec<_>>>()?;
    if let Some(progress) = Comparison::new(knowledge, Differences::ProvedBy(&readings.concat())).prove(goal)? {
        return Ok(progress);
    }
    let Some(first) = readings.into_iter().next() else { return Ok(Progress::unchanged(goal.clone())) };
    let mut step = Step { knowledge, goal, facts: goal.facts()?, laws: first, unknown: Vec::new() };
    match step.take()? {
        Some(progress) => {
            progress.then_at(0, |rest| tidied(knowledge, rest)?.then(|rest| in_turn(knowledge, &laws[1..], rest)))
        }
        None => Err(step.failure()),
    }
}

/// A law that reads a given condition at another observation leaves it as the user would have written it there.
fn tidied(knowledge: &Knowledge, goal: &Goal) -> Result<Progress> {
    let reading = Fact::generic(theorem::eval_Expr.into(), knowledge.theorem(theorem::eval_Expr)?);
    let progress = unless_fatal(simp(knowledge, &Simp::only(vec![reading]), goal))?;
    Ok(progress.unwrap_or_else(|| Progress::unchanged(goal.clone())))
}

/// The ways to use one law, which are at least one.
fn readings(knowledge: &Knowledge, forms: &[Fact]) -> Result<Vec<Law>> {
    let readings = forms.iter().map(|fact| Law::all_of(knowledge, fact)).collect::<Result<Vec<_>>>()?.concat();
    if readings.is_empty() {
        let name = forms.first().map_or("", |fact| fact.name.as_str());
        return Err(inapplicable("refine", format!("`{name}` is no refinement, and no equation between predicates")));
    }
    Ok(readings)
}

/// One law, applied to one side wherever it fits.
struct Step<'a> {
    knowledge: &'a Knowledge,
    goal: &'a Goal,
    facts: Vec<Thm>,
    laws: Vec<Law>,
    /// The variables that had no value where the law first fitted.
    unknown: Vec<Term>,
}

impl Step<'_> {
    /// The refinement that remains, and then the provisos.
    fn take(&mut self) -> Result<Option<Progress>> {
        let sides = Sides::of(&self.goal.claim)?;
        for (side, term) in [(Side::Specification, sides.left), (Side::Implementation, sides.right)] {
            for opens in [false, true] {
                if let Some(middle) = self.changed(side, opens, term)?
                    && let Some(progress) = self.through(side, &middle)?
                {
                    return Ok(Some(progress));
                }
            }
        }
        Ok(None)
    }

    fn failure(&self) -> Error {
        let law = self.laws.first().map_or("", |law| law.rule.name.as_str());
        let names: Vec<&str> = self.unknown.iter().filter_map(as_var).map(|name| name.as_str()).collect();
        let reason = match names.join("`, `").replace('?', "") {
            names if names.is_empty() => format!("`{law}` fits no part of the claim under monotone operators"),
            names => format!("the claim is not one step by `{law}`, or does not give a value to `{names}`"),
        };
        inapplicable("refine", reason)
    }

    /// With `opens`, it looks into the model's definitions too.
    fn changed(&mut self, side: Side, opens: bool, term: &Term) -> Result<Option<Term>> {
        replaced(term, &mut |part| {
            if let Some(image) = self.image(side, part)? {
                return Ok(Some(image));
            } else if let Some(row) = Chain::of(self.knowledge, part)
                && let Some(image) = self.within_row(side, &row)?
            {
                return Ok(Some(image));
            }
            let is_called = part.ty().as_fun().is_none();
            match opened(self.knowledge, part)?.filter(|_| opens && is_called) {
                Some(definition) => self.changed(side, opens, rhs(&definition)?),
                None => Ok(None),
            }
        })
    }

    /// The row with the first stretch of several operands changed that the law fits.
    fn within_row(&mut self, side: Side, row: &Chain<'_>) -> Result<Option<Term>> {
        let operands = &row.operands;
        for start in 0..operands.len() {
            for end in start + 2..=operands.len() {
                if let Some(image) = self.image(side, &row.joined(&operands[start..end])?)? {
                    return row.joined(&[&operands[..start], &[image], &operands[end..]].concat()).map(Some);
                }
            }
        }
        Ok(None)
    }

    fn image(&mut self, side: Side, part: &Term) -> Result<Option<Term>> {
        // An equation is read as it is written, so its other readings are left out.
        let is_turned = |(index, law): &(usize, &Law)| {
            let turned = law.rule.pattern.as_equation().map(|(left, right)| (right, left));
            turned.is_some() && self.laws[..*index].iter().any(|earlier| earlier.rule.pattern.as_equation() == turned)
        };
        for (_, law) in self.laws.iter().enumerate().filter(|reading| !is_turned(reading)) {
            let side = if law.rule.pattern.as_equation().is_some() { Side::Specification } else { side };
            match law.image(self.knowledge, &self.facts, side, part)? {
                Ok(image) if image.ty() == part.ty() => return Ok(Some(image)),
                Err(unknown) if self.unknown.is_empty() => self.unknown = unknown,
                _ => {}
            }
        }
        Ok(None)
    }

    /// Proves the link between one side and `middle` by the law.
    fn through(&self, side: Side, middle: &Term) -> Result<Option<Progress>> {
        let (knowledge, sides) = (self.knowledge, Sides::of(&self.goal.claim)?);
        let links = [sides.between(sides.left, middle)?, sides.between(middle, sides.right)?];
        let transitivity = Fact::generic(theorem::refines_trans.into(), knowledge.theorem(theorem::refines_trans)?);
        let assumed = [Thm::assume(&links[0])?, Thm::assume(&links[1])?];
        let Some(whole) = chain(&knowledge.signature, &transitivity, &assumed)? else { return Ok(None) };
        let [remaining, changing] = match side {
            Side::Specification => [&links[1], &links[0]],
            Side::Implementation => [&links[0], &links[1]],
        };
        let rule = Fact::local(whole.name, disch(remaining, &disch(changing, &whole.thm)?)?);
        let Some(both) = by_fact(knowledge, &rule, self.goal)? else { return Ok(None) };
        let mut is_first = true;
        then_all(both, |link| match std::mem::take(&mut is_first) {
            true => Ok(Some(Progress::unchanged(link.clone()))),
            false => Comparison::new(knowledge, Differences::ProvedBy(&self.laws)).prove(link),
        })
    }
}
