//! A tactic written in Rust, with the public interface alone. `stepwise` proves `P ⊑ Q` by finding
//! the shortest chain of known refinements from `P` to `Q`.
//!
//! Run it with `cargo run -p peri-theories --example stepwise`.

use peri_kernel::{Term, Thm};
use peri_syntax::terms::as_binary;
use peri_tactics::logic::{mp_all, spec_at};
use peri_tactics::{Error, Knowledge, Progress, limits};
use peri_theories::loader::Settings;
use peri_theories::{Prover, RustTactic, Sort, Use};
use std::collections::VecDeque;

/// `stepwise(facts)` uses the facts and the goal's assumptions.
pub const STEPWISE: RustTactic = RustTactic { name: "stepwise", takes: &[("", Sort::Facts)], run: stepwise };

fn stepwise(usage: &Use<'_>) -> peri_theories::Result<Progress> {
    let mut steps = usage.placed(usage.goal.facts())?;
    steps.extend(usage.facts("")?.into_iter().map(|fact| fact.thm));
    usage.placed(shortest_chain(usage.knowledge, &steps, &usage.goal.claim).map(Progress::solved))
}

/// Breadth first. Each theorem in the queue says `start ⊑ reached`.
fn shortest_chain(knowledge: &Knowledge, steps: &[Thm], claim: &Term) -> peri_tactics::Result<Thm> {
    let refines = knowledge.constant("refines")?;
    let (start, end) = as_binary(claim, refines).ok_or_else(|| Error::shape("a refinement", claim))?;
    let mut queue = VecDeque::from([(start, spec_at(&knowledge.theorem("refines_refl")?, [start])?)]);
    let mut seen = vec![start];
    while let Some((reached, so_far)) = queue.pop_front() {
        limits::tick()?;
        if reached == end {
            return Ok(so_far);
        }
        for step in steps {
            if let Some((from, to)) = as_binary(step.concl(), refines)
                && from == reached
                && !seen.contains(&to)
            {
                let transitivity = spec_at(&knowledge.theorem("refines_trans")?, [start, from, to])?;
                queue.push_back((to, mp_all(transitivity, [&so_far, step])?));
                seen.push(to);
            }
        }
    }
    Err(Error::Inapplicable { tactic: "stepwise", reason: "no chain of refinements leads there".into() })
}

/// Loads the library, registers the tactic, and proves a theorem with it.
pub fn demonstrate() -> Result<String, Box<dyn std::error::Error>> {
    let mut prover = Prover::load(&["UTP"], Settings::default())?;
    prover.register(STEPWISE)?;
    let claim = prover.term("∀ P Q R S : rel(nat) • R ⊑ S ⟹ P ⊑ Q ⟹ Q ⊑ R ⟹ P ⊓ S ⊑ S")?;
    let theorem = prover.prove(&claim, "by intro ; stepwise(choice_refines(P, S))")?;
    Ok(prover.show(theorem.concl()))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("proved {}", demonstrate()?);
    Ok(())
}
