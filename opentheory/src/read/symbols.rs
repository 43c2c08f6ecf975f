//! An article's constants and type operators. Two are the same if they have one name and are both
//! external or have one definition; the kernel, which goes by identity, is given each only once.

use super::{Fault, Result};
use crate::connectives::truth;
use peri_kernel::{Constant, Error, Name, Subst, Term, Thm, Type, TypeDefinition, TypeOp};
use rustc_hash::FxHashMap;

const MAX_ARITY: u32 = 256;

/// The names of a type and its two functions, its parameters, and its predicate.
type TypeKey = ([Name; 3], Vec<Name>, Term);

#[derive(Default)]
pub struct Symbols {
    external_constants: FxHashMap<Name, Constant>,
    external_ops: FxHashMap<(Name, usize), TypeOp>,
    constants: FxHashMap<(Name, Term), (Constant, Thm)>,
    types: FxHashMap<TypeKey, &'static TypeDefinition>,
}

impl Symbols {
    /// An external constant may have any type. It is given a definition, which is thrown away, so
    /// no proof can use a fact about it that the article does not assume.
    pub fn external_constant(&mut self, name: Name) -> Result<Constant> {
        match (name.as_str(), self.external_constants.get(&name)) {
            ("=", _) => Ok(Constant::equality()),
            ("select", _) => Ok(Constant::select()),
            (_, Some(constant)) => Ok(*constant),
            (_, None) => {
                let anything = Term::lambda(&Term::var("x", Type::var("a")), truth()?.concl())?;
                let (constant, _) = Constant::define(name, &Term::app(&Constant::select().term(), &anything)?)?;
                Ok(*self.external_constants.entry(name).or_insert(constant))
            }
        }
    }

    pub fn external_op(&mut self, name: Name, arity: usize) -> Result<TypeOp> {
        let primitive = TypeOp::primitives().into_iter().find(|op| op.name() == name);
        if let Some(op) = primitive.or_else(|| self.external_ops.get(&(name, arity)).copied()) {
            return Ok(op);
        } else if arity > MAX_ARITY as usize {
            return Err(Fault::Limit { what: "the number of arguments", limit: MAX_ARITY });
        }
        // As for a constant, any definition with these parameters will do.
        let params: Vec<Name> = (0..arity).map(|index| Name::new(&format!("a{index}"))).collect();
        let x = Term::var("x", params.iter().fold(Type::bool(), |rest, param| Type::fun(Type::var(*param), rest)));
        let op = TypeOp::define(name, name, name, &params, &Thm::refl(&Term::lambda(&x, &x)?)?)?.op;
        Ok(*self.external_ops.entry((name, arity)).or_insert(op))
    }

    pub fn define_constant(&mut self, name: Name, body: &Term) -> Result<(Constant, Thm)> {
        let key = (name, body.clone());
        if let Some(earlier) = self.constants.get(&key) {
            return Ok(earlier.clone());
        }
        let defined = Constant::define(name, body)?;
        Ok(self.constants.entry(key).or_insert(defined).clone())
    }

    /// From `v₁ = t₁, …, vₙ = tₙ ⊢ p`, gives constants `cᵢ = tᵢ` and `⊢ p[cᵢ/vᵢ]`.
    pub fn define_constants(&mut self, named: &[(Name, Term)], thm: &Thm) -> Result<(Vec<Constant>, Thm)> {
        let bodies: FxHashMap<&Term, &Term> = thm.hyps().iter().filter_map(Term::as_equation).collect();
        let mut bodies = Some(bodies).filter(|it| it.len() == thm.hyps().len() && it.len() == named.len());
        let (mut subst, mut constants, mut definitions) = (Subst::default(), Vec::new(), Vec::new());
        for (name, variable) in named {
            let body = bodies.as_mut().and_then(|bodies| bodies.remove(variable)).ok_or(Fault::NotDefinitions)?;
            let (constant, definition) = self.define_constant(*name, body)?;
            subst.terms.push((variable.clone(), constant.term()));
            constants.push(constant);
            definitions.push(definition);
        }
        bodies.ok_or(Fault::NotDefinitions)?;
        let result = definitions.iter().fold(thm.subst(&subst)?, |thm, definition| definition.prove_hyp(&thm));
        if result.concl().free_mask() == 0 { Ok((constants, result)) } else { Err(Fault::UndefinedVariable) }
    }

    /// The kernel sees every witness, even that of a type which was defined before.
    pub fn define_type(
        &mut self,
        names: [Name; 3],
        params: Vec<Name>,
        witness: &Thm,
    ) -> Result<&'static TypeDefinition> {
        let [name, abs, rep] = names;
        let defined = TypeOp::define(name, abs, rep, &params, witness)?;
        let (predicate, _) =
            witness.concl().as_app().ok_or_else(|| Error::NotAnApplication(witness.concl().clone()))?;
        Ok(self.types.entry((names, params, predicate.clone())).or_insert(defined))
    }
}
