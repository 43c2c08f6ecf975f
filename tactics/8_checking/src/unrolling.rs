//! Equations that bring an operator of machines to the head of an action: calls, loops, conditions and indexed forms.
//! It must not know the state in which the action starts.

use crate::finite_types::{size, split_all};
use crate::laws::{Laws, operand};
use crate::names::{constant, theorem, types};
use crate::obstacle::{Obstacle, Outcome};
use peri_hol::arith::Successors;
use peri_hol::logic::*;
use peri_hol::rewrite::Rule;
use peri_hol::{Fact, Goal};
use peri_kernel::{Constant, Term, Thm, Type};
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;
use std::rc::Rc;

/// An input of a type with more values than this is not written out.
const MAX_INPUT_VALUES: usize = 1_000;

/// Library operators that are no more than their definitions.
const ABBREVIATIONS: &[&str] = &[constant::slide, constant::assign_C, constant::var_block];

/// An operator over an index set, the place of that set before its last argument, and its laws in the order to try.
struct Indexed(&'static str, usize, &'static [&'static str]);

const INDEXED: &[Indexed] = &[
    Indexed(constant::ExtChoice, 1, &[theorem::ExtChoice_empty, theorem::ExtChoice_single, theorem::ExtChoice_insert]),
    Indexed(constant::Inf, 1, &[theorem::Inf_single, theorem::Inf_insert]),
    Indexed(
        constant::Interleave,
        1,
        &[theorem::Interleave_empty, theorem::Interleave_single, theorem::Interleave_insert],
    ),
    Indexed(constant::Sync, 1, &[theorem::Sync_empty, theorem::Sync_single, theorem::Sync_insert]),
    Indexed(constant::Parallel, 2, &[theorem::Parallel_empty, theorem::Parallel_single, theorem::Parallel_insert]),
];

#[derive(Default)]
pub struct Unroller {
    equations: FxHashMap<Constant, Rc<[Rule]>>,
    /// `⊢ UNIV = {…}`
    universes: FxHashMap<Type, Thm>,
    /// The calls of processes so far, with their arguments evaluated.
    pub calls: Vec<Term>,
}

/// `⊢ f(x, y, …) = f(x1, y1, …)`, from equations for some arguments, which `rewrite` is given with their places
/// before the last.
pub fn in_arguments(term: &Term, rewrite: &mut dyn FnMut(usize, &Term) -> Outcome<Option<Thm>>) -> Outcome<Thm> {
    let args = arguments(term);
    args.iter().enumerate().try_fold(Thm::refl(head(term))?, |equation, (position, argument)| {
        Ok(equation.app(&or_refl(rewrite(args.len() - 1 - position, argument)?, argument)?)?)
    })
}

/// The members of a set that is written out.
fn members<'t>(laws: &Laws<'_>, mut set: &'t Term) -> Option<Vec<&'t Term>> {
    let (signature, mut found) = (&laws.knowledge.signature, Vec::new());
    while signature.has_head(set, constant::insert) {
        found.push(operand(set, 1).ok()?);
        set = operand(set, 0).ok()?;
    }
    signature.has_head(set, constant::empty).then_some(found)
}

impl Unroller {
    /// `⊢ action = simpler`
    pub fn step(&mut self, laws: &mut Laws<'_>, action: &Term) -> Outcome<Thm> {
        let is = |name| laws.knowledge.signature.has_head(action, name);
        let law = [
            (constant::Do, theorem::Do_unrolled),
            (constant::indexed_assign, theorem::indexed_assign_unrolled),
            (constant::action_mu, theorem::mu_unrolled),
            (constant::while_do, theorem::while_unrolled),
            (constant::scoped, theorem::scoped_unrolled),
        ];
        let step = if let Some(step) = reduce_head(action)? {
            Some(step)
        } else if let Some((_, law)) = law.into_iter().find(|(name, _)| is(name)) {
            self.by_theorems(laws, Thm::refl(action)?, &[law])?
        } else if is(constant::in_block) {
            Some(self.in_block(laws, action)?)
        } else if let Some(step) = self.unread_first_value(laws, action)? {
            Some(step)
        } else if let Some(indexed) = INDEXED.iter().find(|indexed| is(indexed.0)) {
            self.indexed(laws, indexed, action)?
        } else if is(constant::ite) {
            self.conditional(laws, action)?
        } else {
            self.call(laws, action)?
        };
        let step = step.ok_or_else(|| Obstacle::Expected("an action whose states can be explored", action.clone()))?;
        Ok(match beta_normal(rhs(&step)?)? {
            Some(reduced) => step.trans(&reduced)?,
            None => step,
        })
    }

    fn conditional(&mut self, laws: &mut Laws<'_>, action: &Term) -> Outcome<Option<Thm>> {
        let decided = in_arguments(action, &mut |place, condition| {
            Ok(match place {
                2 if laws.data.holds(condition)? => Some(eqt_intro(&laws.data.establish(condition)?)?),
                2 => Some(eqf_intro(&laws.data.establish(&mk_not(condition)?)?)?),
                _ => None,
            })
        })?;
        self.by_theorems(laws, decided, &[theorem::if_simps])
    }

    fn indexed(&mut self, laws: &mut Laws<'_>, indexed: &Indexed, action: &Term) -> Outcome<Option<Thm>> {
        let Indexed(_, place, theorems) = indexed;
        let listed = in_arguments(action, &mut |at, set| (at == *place).then(|| self.listed(laws, set)).transpose())?;
        self.by_theorems(laws, listed, theorems)
    }

    /// Continues the equation by the first of the theorems that applies. They are about the constant at its head.
    pub fn by_theorems(&mut self, laws: &mut Laws<'_>, equation: Thm, names: &[&'static str]) -> Outcome<Option<Thm>> {
        let Some(constant) = as_constant(head(rhs(&equation)?)) else { return Ok(None) };
        if let Entry::Vacant(place) = self.equations.entry(constant) {
            let mut rules = Vec::new();
            for name in names {
                rules.extend(Rule::rewrites(&Fact::generic((*name).into(), laws.knowledge.theorem(name)?))?);
            }
            place.insert(rules.into());
        }
        self.by_equations(laws, constant, &equation)
    }

    fn by_equations(&self, laws: &mut Laws<'_>, constant: Constant, equation: &Thm) -> Outcome<Option<Thm>> {
        let term = rhs(equation)?;
        let successors = Successors::in_arguments_of(laws.knowledge, term);
        for rule in self.equations[&constant].iter() {
            let mut equation = equation.clone();
            if let Some(successors) = successors.as_ref().filter(|_| rule.matches(term).is_none())
                && let Some(reshaped) = successors.reshaped(&arguments(&rule.pattern))?
            {
                equation = equation.trans(&successors.equate(head(term), &reshaped)?)?;
            }
            let Some(mut found) = rule.matches(rhs(&equation)?) else { continue };
            let mut instance = rule.instance(&laws.knowledge.signature, &mut found)?;
            for _ in &rule.premises {
                let premise = operand(instance.concl(), 1)?;
                instance = mp(&instance, &laws.data.establish(premise)?)?;
            }
            if let Some(step) = Rule::aimed_at(rhs(&equation)?, instance)? {
                return Ok(Some(equation.trans(&step)?));
            }
        }
        Ok(None)
    }

    /// Evaluates the arguments if any is not a value yet, and otherwise unfolds the call.
    fn call(&mut self, laws: &mut Laws<'_>, action: &Term) -> Outcome<Option<Thm>> {
        let knowledge = laws.knowledge;
        let Some(constant) = as_constant(head(action)) else { return Ok(None) };
        let is_process = knowledge.recursion(constant).is_some();
        let gives_any_type = as_type_app(split_function(constant.ty()).1).is_none();
        let is_abbreviation = ABBREVIATIONS.iter().any(|name| knowledge.signature.is_original(constant, name));
        let is_open = !knowledge.is_opaque(constant) || is_process || gives_any_type || is_abbreviation;
        let Some(equations) = knowledge.equations(constant).filter(|_| is_open) else { return Ok(None) };

        let evaluated = in_arguments(action, &mut |_, argument| {
            let is_data = knowledge.signature.type_arguments(split_function(argument.ty()).1, types::expr).is_none();
            Ok((is_data && !is_abbreviation).then(|| laws.data.value(argument)).transpose()?)
        })?;
        if rhs(&evaluated)? != action {
            return Ok(Some(evaluated));
        } else if is_process {
            self.calls.push(action.clone());
        }
        if let Entry::Vacant(place) = self.equations.entry(constant) {
            let rules = Rule::rewrites(&Fact::generic(constant.name(), equations.clone()))?;
            place.insert(rules.into());
        }
        match self.by_equations(laws, constant, &evaluated)? {
            None if arguments(action).iter().any(|argument| !free_vars(argument).is_empty()) => {
                Err(Obstacle::Unknown(action.clone()))
            }
            step => Ok(step),
        }
    }

    /// `⊢ set = {a, b, …}`
    fn listed(&mut self, laws: &mut Laws<'_>, set: &Term) -> Outcome<Thm> {
        let listed = laws.data.listed(set)?;
        let rest = rhs(&listed)?;
        if members(laws, rest).is_some() {
            return Ok(listed);
        }
        let unlisted = || Obstacle::Expected("a choice or a composition over a finite set", set.clone());
        let Some((_, &[member])) = as_type_app(set.ty()) else { return Err(unlisted()) };
        if size(laws.knowledge, member).is_none_or(|count| count > MAX_INPUT_VALUES) {
            return Err(if free_vars(rest).is_empty() { unlisted() } else { Obstacle::Unknown(rest.clone()) });
        } else if let Some(known) =
            self.universes.get(&member).filter(|known| known.sides().is_ok_and(|it| it.0 == rest))
        {
            return Ok(listed.trans(known)?);
        }
        let written_out = by_values(laws, rest, member)?.ok_or_else(unlisted)?;
        self.universes.insert(member, written_out.clone());
        Ok(listed.trans(&written_out)?)
    }
}

/// `⊢ set = {a, b, …}`, by asking of each value of a finite type whether it is a member.
fn by_values(laws: &mut Laws<'_>, set: &Term, member: Type) -> Outcome<Option<Thm>> {
    let (knowledge, x) = (laws.knowledge, fresh_var("x".into(), member, &[set]));
    let outer = free_vars(set);
    let pick = |goal: &Goal| free_vars(&goal.claim).into_iter().find(|variable| !outer.contains(variable));
    let is_member = laws.binary(constant::member, &x, set)?;
    let mut found = Vec::new();
    for case in &split_all(knowledge, &Goal::new(is_member.clone()), &pick)?.goals {
        if laws.data.holds(&case.claim)? {
            found.push(operand(&case.claim, 1)?.clone());
        }
    }
    let written = laws.set(member, &found)?;
    let same = mk_eq(&is_member, &laws.binary(constant::member, &x, &written)?)?;
    let cases = split_all(knowledge, &Goal::new(same), &pick)?;
    let proofs = cases.goals.iter().map(|case| laws.data.establish(&case.claim)).collect::<Outcome<Vec<_>>>()?;
    let same = generalize(&x, &cases.justify(&proofs)?)?;
    let extensionality = Fact::generic(theorem::set_ext.into(), knowledge.theorem(theorem::set_ext)?);
    let claim = mk_eq(set, &written)?;
    for rule in Rule::rewrites(&extensionality)? {
        if let Some(restated) = rule.rewrite(&knowledge.signature, &claim)? {
            return Ok(Some(restated.sym()?.eq_mp(&same)?));
        }
    }
    Ok(None)
}
