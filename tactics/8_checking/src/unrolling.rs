//! Equations that bring an operator of machines to the head of an action: calls, loops, conditions and indexed forms.
//! It must not know the state in which the action starts.

use crate::laws::{Laws, operand};
use crate::names::{constant, theorem, types};
use crate::obstacle::{Obstacle, Outcome};
use peri_hol::Fact;
use peri_hol::arith::Successors;
use peri_hol::definitions::unfold;
use peri_hol::logic::*;
use peri_hol::rewrite::Rule;
use peri_kernel::{Constant, Term, Thm};
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;
use std::rc::Rc;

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
        &[theorem::Interleave_empty, theorem::Interleave_single, theorem::Interleave_insert, theorem::Interleave_range],
    ),
    Indexed(constant::Sync, 1, &[theorem::Sync_empty, theorem::Sync_single, theorem::Sync_insert, theorem::Sync_range]),
    Indexed(constant::Parallel, 2, &[theorem::Parallel_empty, theorem::Parallel_single, theorem::Parallel_insert]),
];

#[derive(Default)]
pub struct Unroller {
    equations: FxHashMap<Constant, Rc<[Rule]>>,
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
            (constant::Expr, theorem::of_state_at_state),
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
        let Indexed(name, place, theorems) = indexed;
        let mut written = |set: &Term| {
            let value = laws.data.value(set)?;
            let is_range = laws.knowledge.signature.has_head(rhs(&value)?, constant::interval);
            let has_law = [constant::Interleave, constant::Sync].contains(name) && rhs(&value)?.free_mask() == 0;
            if is_range && has_law { Ok(value) } else { laws.data.listed(set) }
        };
        let listed = in_arguments(action, &mut |at, set| (at == *place).then(|| written(set)).transpose())?;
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
            Ok(match knowledge.signature.type_arguments(argument.ty(), types::set) {
                _ if is_abbreviation || laws.data.is_action_like(argument) => None,
                _ if is_process => Some(laws.data.parameter(argument)?),
                // Only a process can come round again, and many of these sets are infinite.
                Some(_) => Some(laws.data.value(argument)?),
                None => Some(laws.data.normal(argument)?),
            })
        })?;
        if rhs(&evaluated)? != action {
            return Ok(Some(evaluated));
        } else if is_process {
            self.calls.push(action.clone());
        } else if (knowledge.measured(constant).is_some()
            || knowledge.signature.has_head(action, constant::let_pattern))
            && let Some(step) = unfold(knowledge, action)?
        {
            return Ok(Some(step));
        }
        if let Entry::Vacant(place) = self.equations.entry(constant) {
            let rules = Rule::rewrites(&Fact::generic(constant.name(), equations.clone()))?;
            place.insert(rules.into());
        }
        match self.by_equations(laws, constant, &evaluated)? {
            None if arguments(action).iter().any(|argument| !free_vars(argument).is_empty()) => {
                Err(Obstacle::Unknown(action.clone()))
            }
            // An equation whose sides are the same is no rule.
            None if is_process && self.equations[&constant].is_empty() => Ok(Some(evaluated)),
            Some(step) if is_process && knowledge.signature.has_head(rhs(&step)?, constant::SRD) => {
                let expected = "a process that cannot be a miracle; guard each `⨅` over a set `S` by `S ≠ ∅ &`";
                Err(Obstacle::Expected(expected, action.clone()))
            }
            step => Ok(step),
        }
    }
}
