//! What is declared together: mutual or nested datatypes, and inductive predicates. It must not know any tactic.

use peri_kernel::{Constant, Name, Term, Thm, Type};

/// Datatypes that hold one another, or one that holds itself inside other types.
#[derive(Clone, Debug)]
pub struct Family {
    /// The declared types, and then those that they recurse through, such as `list(tree)`.
    pub types: Vec<Type>,
    /// How many of them were declared.
    pub declared: usize,
    /// `⊢ ∀ p, q • steps ⟹ (∀ v • p(v)) ∧ (∀ v • q(v))`, with a predicate for each of the types.
    pub induct: Thm,
    /// `⊢ ∀ f, …, g • ∃ h, k • equations`, with a function on each of the types. All have one type of result.
    pub recursion: Thm,
    /// For each of the types, the function that counts the constructors of the family in a value.
    pub sizes: Vec<Constant>,
}

/// One of the types of a family, at some instance of its parameters.
pub struct Member<'f> {
    pub family: &'f Family,
    pub position: usize,
    pub parameters: Vec<(Name, Type)>,
}

impl Family {
    pub fn member(&self, ty: Type) -> Option<Member<'_>> {
        self.types.iter().enumerate().find_map(|(position, own)| {
            let mut parameters = Vec::new();
            own.matches(ty, &mut parameters).then_some(Member { family: self, position, parameters })
        })
    }
}

impl Member<'_> {
    /// All the types of the family, at this instance.
    pub fn relatives(&self) -> Vec<Type> {
        self.family.types.iter().map(|ty| ty.subst(&self.parameters)).collect()
    }

    pub fn size(&self) -> Option<Term> {
        let size = *self.family.sizes.get(self.position)?;
        Term::constant(size, size.ty().subst(&self.parameters)).ok()
    }
}

/// Predicates that are the least to obey some rules. Each takes the same parameters before its arguments.
#[derive(Clone, Debug)]
pub struct Inductive {
    pub constants: Vec<Constant>,
    pub parameters: usize,
    /// For each constant, the names of the rules that conclude it.
    pub labels: Vec<Vec<Name>>,
    /// For each constant, `⊢ ∀ a, x • c(a, x) ⟺ (∃ v • x = e ∧ premises) ∨ …`, with a case for each of its rules.
    pub unfoldings: Vec<Thm>,
    /// `⊢ ∀ a, q, … • (∀ x • cases ⇒ q(x)) ⟹ … ⟹ (∀ x • c(a, x) ⇒ q(x)) ∧ …`, where the cases speak of the `q`s.
    pub least: Thm,
    /// The same conclusion from a step for each rule, which may assume its premises of the constants too.
    pub induct: Thm,
}

impl Inductive {
    pub fn position(&self, constant: Constant) -> Option<usize> {
        self.constants.iter().position(|own| *own == constant)
    }
}
