//! The part of `closure` that looks into recursive definitions. It must not know which property is claimed of them,
//! except that productivity shows in the first round.

use crate::closure::Prover;
use crate::names::{constant, theorem, types};
use peri_hol::induction::by_rule;
use peri_hol::logic::*;
use peri_hol::rewrite::{Rule, replace_once, rewrite_once};
use peri_hol::simp::Simp;
use peri_hol::steps::induct;
use peri_hol::{Fact, Goal, Progress, Result, unless_fatal};
use peri_kernel::{Constant, Term, Thm};

impl Prover<'_> {
    /// Proves a claim about a call that cannot simply be unfolded.
    pub(crate) fn by_recursion(&mut self, claim: &Term, call: &Term) -> Result<Option<Thm>> {
        match self.by_equation(claim, call)? {
            None => self.by_induction(claim, call),
            found => Ok(found),
        }
    }

    /// Proves that a call of a `process` is productive, by its equation.
    fn by_equation(&mut self, claim: &Term, call: &Term) -> Result<Option<Thm>> {
        let signature = &self.knowledge.signature;
        let process = as_constant(head(call)).filter(|_| signature.has_head(claim, constant::Productive));
        let Some((process, equation)) = process.and_then(|it| Some((it, self.knowledge.recursion(it)?.equation(it)?)))
        else {
            return Ok(None);
        };
        let laws = Rule::equations(&Fact::generic(process.name(), equation.clone()))?;
        let Some(unfolded) = laws.first().map_or(Ok(None), |law| law.rewrite(signature, call))? else {
            return Ok(None);
        };
        self.inside(process, |prover| prover.through(&replace_once(&unfolded, claim)?))
    }

    /// Proves a claim about a call of a `recursive` function, for all values of the argument that it takes apart.
    /// The other arguments stay as they are, or else those vary too that are not predicates.
    pub(crate) fn by_induction(&mut self, claim: &Term, call: &Term) -> Result<Option<Thm>> {
        let function = as_constant(head(call)).filter(|function| !self.knowledge.is_opaque(*function));
        let Some(function) = function else { return Ok(None) };
        if self.knowledge.measured(function).is_some() {
            return self.inside(function, |prover| prover.by_own_rule(function, claim, call));
        }
        let Some(position) = self.knowledge.definition(function).map_or(Ok(None), taken_apart)? else {
            return Ok(None);
        };
        let is_plain =
            |arg: &Term| self.knowledge.signature.type_arguments(split_function(arg.ty()).1, types::expr).is_none();
        let args = arguments(call);
        let others = Vec::from_iter((0..args.len()).filter(|&other| other != position && is_plain(args[other])));
        if position >= args.len() {
            return Ok(None);
        }
        self.inside(function, |prover| match prover.for_all_values(claim, call, &[position])? {
            None if !others.is_empty() => prover.for_all_values(claim, call, &[&[position], &others[..]].concat()),
            found => Ok(found),
        })
    }

    /// For a function that was defined by a measure: by its rule of induction, in each case of which it unfolds.
    fn by_own_rule(&mut self, function: Constant, claim: &Term, call: &Term) -> Result<Option<Thm>> {
        let knowledge = self.knowledge;
        let Some(rule) = unless_fatal(knowledge.theorem(&format!("{}_induct", function.name())))? else {
            return Ok(None);
        };
        let values = arguments(call);
        let positions =
            Vec::from_iter((0..values.len()).filter(|it| !knowledge.signature.is_dictionary(values[*it].ty())));
        let (goal, variables) = self.generalised(claim, call, &positions)?;
        let Some(cases) = unless_fatal(by_rule(knowledge, &rule, &variables, &[], &goal))? else { return Ok(None) };
        let proof = cases.proof_by(|case| {
            let (facts, mut simplifier) = (case.facts()?, Simp::standard().simplifier(knowledge));
            facts.iter().try_for_each(|fact| simplifier.assume(fact))?;
            let own = arguments(&case.claim).into_iter().find(|argument| head(argument) == head(call));
            let Some(unfolded) = own.map_or(Ok(None), |own| simplifier.unfold_measured(own))? else { return Ok(None) };
            self.supposing(&facts, |prover| prover.through(&replace_once(&unfolded, &case.claim)?))
        })?;
        let instance = Vec::from_iter(variables.iter().zip(positions.iter().map(|&position| values[position])));
        Ok(proof.map(|thm| inst(&thm, &instance)).transpose()?.filter(|thm| thm.concl() == claim))
    }

    /// Runs `work` on the definition of a constant, unless it is already at work in there.
    fn inside(
        &mut self,
        defined: Constant,
        work: impl FnOnce(&mut Self) -> Result<Option<Thm>>,
    ) -> Result<Option<Thm>> {
        if self.unfolding.contains(&defined) {
            return Ok(None);
        }
        self.unfolding.push(defined);
        let result = work(self);
        self.unfolding.pop();
        result
    }

    /// The claim with a new variable in place of each of the call's arguments at these positions, and those variables.
    fn generalised(&self, claim: &Term, call: &Term, positions: &[usize]) -> Result<(Goal, Vec<Term>)> {
        let mut goal = Goal::new(claim.clone());
        goal.variables =
            self.facts.iter().flat_map(|fact| fact.hyps().iter().chain([fact.concl()])).flat_map(free_vars).collect();
        let values = arguments(call);
        let variables = Vec::from_iter(positions.iter().map(|&position| goal.fix("n".into(), values[position].ty())));
        let general = |arg: &Term| {
            let mut args = arguments(arg);
            if head(arg) == head(call) {
                positions.iter().zip(&variables).for_each(|(&position, variable)| args[position] = variable);
            }
            apply(head(arg), args)
        };
        goal.claim =
            apply(head(claim), &arguments(claim).into_iter().map(general).collect::<peri_kernel::Result<Vec<_>>>()?)?;
        Ok((goal, variables))
    }

    /// By induction on the first of the arguments at these positions, with a variable in place of each.
    fn for_all_values(&mut self, claim: &Term, call: &Term, positions: &[usize]) -> Result<Option<Thm>> {
        let ((goal, variables), values) = (self.generalised(claim, call, positions)?, arguments(call));
        let Some(cases) = unless_fatal(induct(self.knowledge, &variables[0], &variables[1..], &goal))? else {
            return Ok(None);
        };
        let solved = cases.then(|case| {
            let proof = self.supposing(&case.facts()?, |prover| prover.prove_case(&case.claim))?;
            Ok(proof.map_or_else(|| Progress::unchanged(case.clone()), Progress::solved))
        })?;
        let instance = Vec::from_iter(variables.iter().zip(positions.iter().map(|&position| values[position])));
        Ok(solved.proof()?.map(|thm| inst(&thm, &instance)).transpose()?.filter(|thm| thm.concl() == claim))
    }

    /// The equation for `Suc(n)` may have been written for `n + 1`.
    fn prove_case(&mut self, claim: &Term) -> Result<Option<Thm>> {
        if let Some(proof) = self.prove(claim)? {
            return Ok(Some(proof));
        }
        let Some(law) = unless_fatal(self.knowledge.theorem(theorem::Suc_eq))? else { return Ok(None) };
        let laws = Rule::equations(&Fact::generic(theorem::Suc_eq.into(), law))?;
        let step = &mut |part: &Term, _: &[Term]| {
            laws.first().map_or(Ok(None), |law| law.rewrite(&self.knowledge.signature, part))
        };
        rewrite_once(claim, &[], step)?.map_or(Ok(None), |restated| self.through(&restated))
    }
}

/// The position of the argument that is no variable in a definition's first equation.
fn taken_apart(equations: &Thm) -> Result<Option<usize>> {
    let Some(first) = conjuncts(equations)?.into_iter().next() else { return Ok(None) };
    let (_, equation) = spec_all(&first, &[])?;
    Ok(equation
        .concl()
        .as_equation()
        .and_then(|(call, _)| arguments(call).into_iter().position(|arg| as_var(arg).is_none())))
}
