//! Which variables a program may assign, as far as its text shows. Nothing rests on the answer: a wrong one only
//! leaves a condition that cannot be proved. It must not know laws.

use crate::names::{constant, types};
use crate::states::{Field, simplifier};
use peri_budgets::limits::tick;
use peri_hol::definitions::unfold;
use peri_hol::logic::*;
use peri_hol::simp::Simp;
use peri_hol::{Fact, Knowledge, Result};
use peri_kernel::{Term, Thm};
use rustc_hash::FxHashSet;

/// Operators that assign only by their operands, with the positions of those.
#[rustfmt::skip]
const COMPOSITE: &[(&str, &[usize])] = &[
    (constant::II, &[]), (constant::IID, &[]), (constant::assert, &[]), (constant::assert_D, &[]),
    (constant::assume, &[]), (constant::assume_D, &[]), (constant::seq, &[0, 1]), (constant::choice, &[0, 1]),
    (constant::cond, &[0, 2]), (constant::while_R, &[1]), (constant::while_D, &[1]), (constant::outer_R, &[0]),
    (constant::outer_D, &[0]), (constant::star, &[0]), (constant::Inf, &[1]), (constant::var_R, &[0]),
    (constant::var_D, &[0]),
];

/// Operators whose first operand is all that they assign.
const FRAMED: [&str; 5] = [constant::assign, constant::spec, constant::spec_D, constant::frame, constant::frame_D];

/// The lenses onto what is assigned, or `None` for anything.
#[derive(Clone, Default)]
pub struct Frame(Option<Vec<Term>>);

impl Frame {
    /// The text of a program that `is_hidden` is not looked at.
    pub fn of(knowledge: &Knowledge, program: &Term, is_hidden: &dyn Fn(&Term) -> bool) -> Result<Frame> {
        let (mut lenses, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![program.clone()]);
        while let Some(program) = pending.pop() {
            tick()?;
            let is = |name: &&str| knowledge.signature.has_head(&program, name);
            let args = arguments(&program);
            if !seen.insert(program.clone()) {
                continue;
            } else if let Some(reduced) = reduce_head(&program)? {
                pending.push(rhs(&reduced)?.clone());
            } else if program.ty().as_fun().is_some() {
                pending.push(Term::app(&program, &bound_by(knowledge, &program)?)?);
            } else if is_hidden(&program) {
                return Ok(Frame(None));
            } else if let Some((_, operands)) = COMPOSITE.iter().find(|(name, _)| is(name)) {
                pending.extend(operands.iter().filter_map(|position| args.get(*position).copied().cloned()));
            } else if let Some(own) =
                args.first().filter(|_| FRAMED.iter().any(is)).and_then(|it| targets(knowledge, it))
            {
                lenses.extend(own);
            } else if let Some(inner) = reading_call(knowledge, &program)? {
                pending.push(inner);
            } else if let Some(body) =
                is_open(knowledge, &program).then(|| text_of(knowledge, &program)).transpose()?.flatten()
            {
                pending.push(rhs(&body)?.clone());
            } else {
                return Ok(Frame(None));
            }
        }
        Ok(Frame(Some(lenses)))
    }

    pub fn has(&self, field: &Field) -> bool {
        self.0.as_ref().is_none_or(|lenses| lenses.iter().any(|lens| field.path.contains(lens)))
    }
}

/// Whether the program is a call that is to be read by its definition. A `let` is, although it is the library's.
pub fn is_open(knowledge: &Knowledge, program: &Term) -> bool {
    let takes_program = |arg: &&Term| arg.ty().as_fun().is_some() && split_function(arg.ty()).1 == program.ty();
    as_constant(head(program)).is_some_and(|name| !knowledge.is_opaque(name) && !knowledge.is_constructor(name))
        || arguments(program).iter().any(takes_program)
}

/// `⊢ call = its definition`. The equation for `n + 1` of a recursive one also fits a numeral.
pub fn text_of(knowledge: &Knowledge, call: &Term) -> Result<Option<Thm>> {
    let plain = unfold(knowledge, call)?;
    let Some(constant) = as_constant(head(call)).filter(|_| plain.is_none()) else { return Ok(plain) };
    let equations = knowledge.definition(constant).map(|it| Fact::generic(constant.name(), it.clone()));
    let how = Simp { added: Vec::from_iter(equations), ..Simp::standard() };
    let unfolded = simplifier(knowledge, &how).simplify(call)?;
    Ok(unfolded.filter(|it| rhs(it).is_ok_and(|text| head(text) != head(call))))
}

/// What a binder's function is applied to: the local variable of a block, or else a new variable.
fn bound_by(knowledge: &Knowledge, function: &Term) -> Result<Term> {
    let variable = fresh_argument(function, &[])?;
    Ok(Term::constant(knowledge.constant(constant::local_value)?, variable.ty()).unwrap_or(variable))
}

/// `F(z)`, if the program is `Expr(λ z • eval(F(z), z))`.
pub fn reading_call(knowledge: &Knowledge, program: &Term) -> Result<Option<Term>> {
    let Some(function) = as_unary(program, knowledge.constant(constant::Expr)?) else { return Ok(None) };
    let observation = fresh_argument(function, &[])?;
    let body = body_at(function, &observation)?;
    let parts = as_binary(&body, knowledge.constant(constant::eval)?).filter(|(_, at)| **at == observation);
    Ok(parts.map(|(inner, _)| inner.clone()))
}

fn targets(knowledge: &Knowledge, lens: &Term) -> Option<Vec<Term>> {
    match arguments(lens)[..] {
        [] => as_constant(lens).filter(|it| knowledge.signature.is_field(*it)).map(|_| vec![lens.clone()]),
        [left, right] if knowledge.signature.has_head(lens, constant::lens_pair) => {
            Some([targets(knowledge, left)?, targets(knowledge, right)?].concat())
        }
        [outer, inner] if knowledge.signature.has_head(lens, constant::lens_comp) => {
            targets(knowledge, inner).or_else(|| targets(knowledge, outer))
        }
        _ => None,
    }
}

/// Whether the term has a loop or a recursion, in its own text or in the definitions of the programs that it calls.
pub fn has_loop(knowledge: &Knowledge, term: &Term) -> bool {
    let loops = [constant::while_R, constant::while_D, constant::mu, constant::nu, constant::star];
    let (mut seen, mut pending, mut found) = (FxHashSet::default(), vec![term.clone()], false);
    while let Some(term) = pending.pop().filter(|_| !found) {
        term.visit(&mut |part| {
            if let Some(constant) = as_constant(part).filter(|it| seen.insert(*it)) {
                found |= loops.iter().any(|name| knowledge.signature.is_original(constant, name));
                let is_predicate =
                    knowledge.signature.type_arguments(split_function(constant.ty()).1, types::expr).is_some();
                pending.extend(knowledge.definition(constant).filter(|_| is_predicate).map(|it| it.concl().clone()));
            }
            !found
        });
    }
    found
}
