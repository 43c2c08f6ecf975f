//! The variables that stand for what is to be inferred of each loop. It must not know how that is found.
//!
//! Each is a predicate of plain values: the variables of the state, the inputs that the loop lies under, and what the
//! contract says of the first state and of the trace.

use crate::features::{Opened, in_formula, of_variables, with_values};
use crate::library::call;
use crate::names::constant;
use peri_hol::arith::Numbers;
use peri_hol::logic::*;
use peri_hol::simp::Simp;
use peri_hol::{Error, Knowledge, Result};
use peri_kernel::{Subst, Term, Thm, Type};

/// Where a pass has met a loop.
#[derive(Clone, Copy)]
pub struct Place<'p> {
    pub pass: usize,
    /// The actions around it, innermost last.
    pub path: &'p [Term],
    /// The variables of the binders passed. The first two are the initial state and further variables.
    pub bound: &'p [Term],
}

pub struct Unknown {
    pub variable: Term,
    /// Its arguments as a user would write them.
    pub names: Vec<Term>,
    /// The variables in those that no user can name, unless an action around the loop has them as arguments.
    pub hidden: Vec<Term>,
    /// Those that belong to blocks, outermost first.
    pub locals: Vec<Term>,
    pub pass: usize,
    pub path: Vec<Term>,
}

/// Its variable takes the arguments twice: before a round, and after it.
pub struct Variant {
    pub unknown: Unknown,
    /// So many of the first arguments are the user's own variants.
    pub given: usize,
    /// `∀ bound • loop_variant(relation)`
    pub claim: Term,
    pub bound: Vec<Term>,
    /// A variable for the loop's state, and the arguments in it.
    pub state: Term,
    pub values: Vec<Term>,
}

pub struct Unknowns<'k> {
    knowledge: &'k Knowledge,
    /// The three parts of the contract.
    contract: Vec<Term>,
    given_variants: Vec<Term>,
    pub invariants: Vec<Unknown>,
    pub variants: Vec<Variant>,
}

/// What can be named at a loop.
struct View {
    state: Term,
    initial: Opened,
    /// The loop's state, and the part of it that lies outside all blocks.
    current: Opened,
    outer: Opened,
    /// The variables of later binders, and their names.
    inputs: Vec<Opened>,
}

impl View {
    fn new(knowledge: &Knowledge, place: Place<'_>, state: Type) -> Result<View> {
        let (state, [start, further, later @ ..]) = (Term::var("%state", state), place.bound) else {
            return Err(Error::shape("a loop inside a verified action", &Term::var("state", state)));
        };
        let input = |x: &Term| match Opened::new(knowledge, x, &format!("_{}", as_var(x).unwrap_or("".into())))? {
            opened if opened.values == [x.clone()] => {
                Ok(Opened { record: x.clone(), names: vec![x.clone()], values: vec![x.clone()] })
            }
            opened => Ok(opened),
        };
        Ok(View {
            initial: Opened::new(knowledge, start, "")?,
            current: Opened::new(knowledge, &state, "'")?,
            outer: Opened::new(knowledge, start, "'")?,
            inputs: later.iter().filter(|x| x.ty() != further.ty()).map(input).collect::<Result<_>>()?,
            state,
        })
    }

    fn inputs(&self) -> impl Iterator<Item = &Term> {
        self.inputs.iter().flat_map(|input| &input.names)
    }

    fn values(&self, names: &[Term]) -> Result<Vec<Term>> {
        with_values(names, [&self.initial, &self.current].into_iter().chain(&self.inputs).flat_map(Opened::meaning))
    }

    fn unknown(&self, place: Place<'_>, variable: Term, names: Vec<Term>) -> Unknown {
        let locals = self.current.names.iter().filter(|name| !self.outer.names.contains(name)).rev().cloned().collect();
        let hidden = self.inputs().cloned().collect();
        Unknown { variable, names, hidden, locals, pass: place.pass, path: place.path.to_vec() }
    }
}

fn predicate(name: String, arguments: &[Term]) -> Term {
    Term::var(name.as_str(), function_type(&Vec::from_iter(arguments.iter().map(Term::ty)), Type::bool()))
}

impl<'k> Unknowns<'k> {
    pub fn new(knowledge: &'k Knowledge, contract: &[&Term], variants: &[Term]) -> Unknowns<'k> {
        let (contract, given_variants) = (contract.iter().copied().cloned().collect(), variants.to_vec());
        Unknowns { knowledge, contract, given_variants, invariants: Vec::new(), variants: Vec::new() }
    }

    fn plain(&self, term: &Term) -> Result<Term> {
        let mut how = Simp::relational();
        how.added.extend(self.knowledge.transparent_functions(&[term]));
        how.settings.split_ifs = false;
        how.simplifier(self.knowledge).normal_form(term)
    }

    /// The `given` invariant, and a new unknown wherever the `precondition` holds.
    pub fn invariant(&mut self, place: Place<'_>, precondition: &Term, given: &Term) -> Result<Term> {
        let [state, further, trace] = split_function(given.ty()).0[..] else {
            return Err(Error::shape("an invariant", given));
        };
        let view = View::new(self.knowledge, place, state)?;
        let (further, trace) = (Term::var("%further", further), Term::var("tt", trace));
        let first = Subst { types: Vec::new(), terms: vec![(place.bound[0].clone(), view.initial.record.clone())] };
        let observation = [&view.initial.record, &place.bound[1], &trace, &view.outer.record, &further];
        let mut said = vec![self.plain(&apply(given, [&view.current.record, &further, &trace])?.subst(&first)?)?];
        for part in &self.contract {
            said.push(self.plain(&apply(part, observation)?)?);
        }
        let is_said = |x: &&Term| said.iter().any(|formula| formula.has_free(x));
        let variables = view.current.names.iter().chain(view.initial.names.iter().filter(is_said)).chain(view.inputs());
        let mut names = of_variables(self.knowledge, variables);
        // A round of an outer loop that may be silent is known by the length of the trace.
        let is_counted = is_said(&&trace)
            || self.variants.iter().any(|it| place.path.starts_with(&it.unknown.path) && place.path != it.unknown.path);
        let (numbers, moving) = (
            Numbers::of(self.knowledge)?,
            [&view.current.names, &view.initial.names[..], std::slice::from_ref(&trace)].concat(),
        );
        let others =
            said.iter().flat_map(|it| in_formula(&numbers, it, &moving, &[further.clone(), place.bound[1].clone()]));
        for feature in peri_horn::length_of(self.knowledge, &trace).filter(|_| is_counted).into_iter().chain(others) {
            names.extend((!names.contains(&feature)).then_some(feature));
        }

        let variable = predicate(format!("%inferred{}", self.invariants.len()), &names);
        let within = apply(precondition, [&trace, &view.state, &further])?;
        let inferred = mk_imp(&within, &apply(&variable, &view.values(&names)?)?)?;
        self.invariants.push(view.unknown(place, variable, names));
        let parameters = [view.state, further, trace];
        let whole = lambdas(&parameters, &mk_conj(&apply(given, &parameters)?, &inferred)?)?;
        Ok(rhs(&or_refl(beta_normal(&whole)?, &whole)?)?.clone())
    }

    /// Assumes `mark(relation)`, for a new unknown relation of that type between the states before and after a round.
    pub fn variant(&mut self, place: Place<'_>, mark: &Term, relation: Type) -> Result<Thm> {
        let view = View::new(self.knowledge, place, relation.as_fun().map_or(relation, |(state, _)| state))?;
        let mut names =
            self.given_variants.iter().map(|it| self.written(&view, place, it)).collect::<Result<Vec<_>>>()?;
        for variant in crate::annotated::variants(self.knowledge, place.path, &view.current.record)? {
            let variant = self.plain(&variant)?;
            let number = peri_horn::length_of(self.knowledge, &variant).unwrap_or(variant);
            names.extend(Numbers::of(self.knowledge)?.sort(number.ty()).map(|_| number));
        }
        let given = names.len();
        names.extend(of_variables(self.knowledge, view.current.names.iter().chain(view.inputs())));
        let (values, after) = (view.values(&names)?, Term::var("%after", view.state.ty()));
        let both = [values.clone(), with_values(&values, [(view.state.clone(), after.clone())])?].concat();
        let variable = predicate(format!("%lower{}", self.variants.len()), &both);
        let relation = lambdas(&[view.state.clone(), after], &apply(&variable, &both)?)?;
        let (claim, bound) = (mk_foralls(place.bound, Term::app(mark, &relation)?)?, place.bound.to_vec());
        let thm = spec_at(&Thm::assume(&claim)?, place.bound)?;
        let unknown = view.unknown(place, variable, names);
        self.variants.push(Variant { unknown, given, claim, bound, state: view.state, values });
        Ok(thm)
    }

    /// A variant of the user's, in the names of the view. One without primes is about the loop's state.
    fn written(&self, view: &View, place: Place<'_>, variant: &Term) -> Result<Term> {
        let at = |initial: &Term| {
            let operands = [variant, initial, &place.bound[1], &view.outer.record];
            self.plain(&call(self.knowledge, constant::variant_of, &operands)?)
        };
        let primed = at(&view.initial.record)?;
        if view.outer.names.iter().any(|name| primed.has_free(name)) { Ok(primed) } else { at(&view.outer.record) }
    }
}
