//! A program as cases in the first and last values of its variables. It must not know how those are printed.

use crate::names::constant;
use crate::run::{Depth, Ending, Path, Runner, call, kind_of};
use peri_hol::logic::*;
use peri_hol::{Error, Knowledge, Result};
use peri_kernel::{Subst, Term};
use peri_programs::states::{is_unit, rebuild};

/// Its formulas have a variable `x` for the first value of each variable, and `x'` for the last.
pub struct Calculated {
    /// The conjuncts of the precondition, for a design.
    pub pre: Option<Vec<Term>>,
    /// The disjuncts of the postcondition.
    pub post: Vec<Term>,
}

/// The program, and then one round of each of its loops, which it calls `loop1`, `loop2` and so on.
pub fn calculate(knowledge: &Knowledge, program: &Term) -> Result<Vec<Calculated>> {
    let mut runner = Runner::new(knowledge, program, &[program], Depth::Named);
    let mut all = vec![cases(knowledge, &mut runner, program, None)?];
    while let Some(next) = runner.loops.get(all.len() - 1).cloned()
        && let [guard, body] = arguments(&next)[..]
    {
        all.push(cases(knowledge, &mut runner, body, Some(guard))?);
    }
    Ok(all)
}

fn cases(knowledge: &Knowledge, runner: &mut Runner<'_>, program: &Term, guard: Option<&Term>) -> Result<Calculated> {
    let (state, is_design) = kind_of(knowledge, program).ok_or_else(|| Error::shape("a program", program))?;
    let state =
        rebuild(knowledge, &[], ("s".into(), &Term::var("s", state)), &mut |it| Ok(Term::var(it.name, it.value.ty())))?;
    let guard = guard.map(|it| runner.values.value(&call(knowledge, constant::eval, &[it, &state])?)).transpose()?;
    let known = [free_vars(&state), free_vars(program)].concat();
    let (mut pre, mut post) = (Vec::new(), Vec::new());
    for path in runner.run(program, state, Vec::from_iter(guard))? {
        let (cases, case) = match &path.ending {
            Ending::Ends(_) => (&mut post, ending(knowledge, &path, &known)?),
            Ending::Diverges => (&mut pre, forbidden(runner, &path, &known)?),
            Ending::Cycles | Ending::GoesOn(_) => {
                return Err(Error::shape("a program whose loops are all `while` loops", program));
            }
        };
        cases.extend((!cases.contains(&case)).then_some(case));
    }
    Ok(Calculated { pre: is_design.then_some(pre), post })
}

/// The unknowns of the formula that stand for values on the way.
fn intermediate(knowledge: &Knowledge, formula: &Term, known: &[Term]) -> Vec<Term> {
    let is_named = |x: &Term| {
        as_var(x).is_some_and(|it| {
            it.as_str().ends_with('\'') || ["loop", "ends"].iter().any(|stem| it.as_str().starts_with(stem))
        })
    };
    free_vars(formula)
        .into_iter()
        .filter(|x| !known.contains(x) && !is_named(x) && !is_unit(knowledge, x.ty()))
        .collect()
}

fn forbidden(runner: &mut Runner<'_>, path: &Path, known: &[Term]) -> Result<Term> {
    let Some((last, earlier)) = path.conditions.split_last() else { return Ok(mk_false()) };
    let wanted = runner.values.value(&mk_not(last)?)?;
    let formula = if earlier.is_empty() { wanted } else { mk_imp(&mk_conjs(earlier)?, &wanted)? };
    mk_foralls(&intermediate(runner.values.knowledge, &formula, known), formula)
}

fn ending(knowledge: &Knowledge, path: &Path, known: &[Term]) -> Result<Term> {
    let (mut parts, mut renaming) = (path.conditions.clone(), Subst::default());
    for (name, value) in crate::run::variables(knowledge, &[], &path.last) {
        let last = Term::var(format!("{name}'").as_str(), value.ty());
        let is_new =
            as_var(&value).is_some() && !known.contains(&value) && renaming.terms.iter().all(|it| it.0 != value);
        if is_new { renaming.terms.push((value, last)) } else { parts.push(mk_eq(&last, &value)?) }
    }
    let formula = mk_conjs(&parts)?.subst(&renaming)?;
    mk_existses(&intermediate(knowledge, &formula, known), formula)
}
