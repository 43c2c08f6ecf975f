//! The constructors of a type, and the statements that say that the type is freely built from them.

use peri_kernel::{Name, Term, Type};
use peri_tactics::Result;
use peri_tactics::logic::*;
use rustc_hash::FxHashSet;

/// A constructor, with a variable for each of its arguments.
#[derive(Clone)]
pub(super) struct Case {
    pub constructor: Term,
    pub args: Vec<Term>,
    /// `constructor(args)`
    pub value: Term,
}

impl Case {
    pub fn new(constructor: Term, args: Vec<Term>) -> Result<Case> {
        Ok(Case { value: apply(&constructor, &args)?, constructor, args })
    }

    /// The arguments that are of the type being built.
    pub fn recursive_args(&self) -> impl Iterator<Item = &Term> {
        self.args.iter().filter(|arg| arg.ty() == self.value.ty())
    }

    /// `∀ x, y • p(y) ⟹ p(C(x, y))`
    pub fn induction_step(&self, p: &Term) -> Result<Term> {
        let given = self.recursive_args().map(|arg| Term::app(p, arg)).collect::<peri_kernel::Result<Vec<_>>>()?;
        mk_foralls(&self.args, mk_imps(&given, Term::app(p, &self.value)?)?)
    }

    /// The type of the function that gives a recursion's result in this case.
    pub fn step_type(&self, result: Type) -> Type {
        let params: Vec<Type> = self.args.iter().map(Term::ty).chain(self.recursive_args().map(|_| result)).collect();
        function_type(&params, result)
    }

    /// `∀ x, y • h(C(x, y)) = step(x, y, h(y))`
    fn recursion_equation(&self, h: &Term, step: &Term) -> Result<Term> {
        let results = self.recursive_args().map(|arg| Term::app(h, arg)).collect::<peri_kernel::Result<Vec<_>>>()?;
        mk_foralls(&self.args, mk_eq(&Term::app(h, &self.value)?, &apply(step, self.args.iter().chain(&results))?)?)
    }
}

#[derive(Clone)]
pub(super) struct Shape {
    pub ty: Type,
    pub cases: Vec<Case>,
}

impl Shape {
    /// A variable that is no constructor's argument.
    pub fn fresh(&self, hint: &str, ty: Type) -> Term {
        Names::of(self.cases.iter().flat_map(|case| &case.args)).variable(hint.into(), ty)
    }

    /// The variable `p` of the induction rule.
    pub fn property(&self) -> Term {
        self.fresh("p", Type::fun(self.ty, Type::bool()))
    }

    /// A type variable for the result of a recursion.
    pub fn result_type(&self) -> Type {
        fresh_type("r", self.ty.vars())
    }

    pub fn induction_steps(&self) -> Result<Vec<Term>> {
        let p = self.property();
        self.cases.iter().map(|case| case.induction_step(&p)).collect()
    }

    /// `∀ p • steps ⟹ ∀ v • p(v)`
    pub fn induction_statement(&self) -> Result<Term> {
        let (p, v) = (self.property(), self.fresh("v", self.ty));
        mk_forall(&p, &mk_imps(&self.induction_steps()?, mk_forall(&v, &Term::app(&p, &v)?)?)?)
    }

    /// One variable for each case of a recursion.
    pub fn recursion_steps(&self) -> Vec<Term> {
        let result = self.result_type();
        self.cases.iter().zip(1..).map(|(case, n)| numbered("f", n, case.step_type(result))).collect()
    }

    /// `∃ h • equations`, for the variables of [`Shape::recursion_steps`].
    pub fn recursion_claim(&self) -> Result<Term> {
        let h = self.fresh("h", Type::fun(self.ty, self.result_type()));
        let equations = self.cases.iter().zip(self.recursion_steps()).map(|(case, f)| case.recursion_equation(&h, &f));
        mk_exists(&h, &mk_conjs(&equations.collect::<Result<Vec<_>>>()?)?)
    }
}

/// Hands out variables that all have different names.
#[derive(Default)]
pub(super) struct Names(FxHashSet<Name>);

impl Names {
    pub fn of<'a>(variables: impl IntoIterator<Item = &'a Term>) -> Names {
        Names(variables.into_iter().filter_map(as_var).collect())
    }

    pub fn fresh(&mut self, hint: Name) -> Name {
        name_variants(hint).find(|name| self.0.insert(*name)).unwrap_or(hint)
    }

    pub fn variable(&mut self, hint: Name, ty: Type) -> Term {
        Term::var(self.fresh(hint), ty)
    }
}

pub(super) fn numbered(stem: &str, number: usize, ty: Type) -> Term {
    Term::var(format!("{stem}{number}").as_str(), ty)
}

pub(super) fn fresh_type(hint: &str, taken: &[Name]) -> Type {
    Type::var(name_variants(hint.into()).find(|name| !taken.contains(name)).unwrap_or(hint.into()))
}
