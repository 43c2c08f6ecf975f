//! What the search must be told about constructors. `simp` decides `C(a) = D(b)` where that is written, but in
//! `∀ v • v = C(a) ∨ …` it is only the search that gives `v` a value. This must not know how the search works.

use crate::logic::*;
use crate::simp::Simp;
use crate::{Fact, Goal, Knowledge, Result};
use peri_kernel::{Kind, Term};

/// More facts than this would drown the search.
const MAX_PAIRS: usize = 200;

/// `⊢ ∀ a b • C(a) = D(b) ⇔ …` for each `C` that a bound variable is compared with, and each `D` of that type in the goal.
pub fn freeness(knowledge: &Knowledge, goal: &Goal) -> Result<Vec<Fact>> {
    let constructor = |term: &Term| {
        let is_value = term.ty().as_fun().is_none() && !crate::arith::is_number(knowledge, term.ty());
        as_constant(head(term)).filter(|c| is_value && knowledge.is_constructor(*c)).map(|_| head(term).clone())
    };
    let (mut compared, mut present) = (Vec::new(), Vec::new());
    for formula in goal.terms() {
        formula.visit(&mut |sub| {
            let sides = sub.as_equation().into_iter().flat_map(|(left, right)| [(left, right), (right, left)]);
            let values = sides.filter(|(side, _)| matches!(side.kind(), Kind::Bound(_))).map(|(_, value)| value);
            add_new(&mut compared, values.filter_map(constructor));
            add_new(&mut present, constructor(sub));
            true
        });
    }
    let result = |constructor: &Term| split_function(constructor.ty()).1;
    let pairs = compared.iter().flat_map(|c| present.iter().map(move |d| (c, d)));
    let mut simplifier = Simp::standard().simplifier(knowledge);
    let mut facts = Vec::new();
    for (c, d) in pairs.filter(|(c, d)| result(c) == result(d) && (c != d || c.ty().as_fun().is_some())).take(MAX_PAIRS)
    {
        let (left, right) = (parameters(c, "a"), parameters(d, "b"));
        let Some(decided) = simplifier.simplify(&mk_eq(&apply(c, &left)?, &apply(d, &right)?)?)? else { continue };
        let general = left.iter().chain(&right).try_fold(decided, |thm, x| generalize(x, &thm))?;
        facts.push(Fact::local("constructors".into(), general));
    }
    Ok(facts)
}

fn add_new(found: &mut Vec<Term>, more: impl IntoIterator<Item = Term>) {
    for term in more {
        if !found.contains(&term) {
            found.push(term);
        }
    }
}

/// A variable for each argument of the constructor.
fn parameters(constructor: &Term, prefix: &str) -> Vec<Term> {
    let types = split_function(constructor.ty()).0;
    types.into_iter().enumerate().map(|(index, ty)| Term::var(format!("{prefix}{index}").as_str(), ty)).collect()
}
