//! Mutual and nested datatypes, and the names of what they bring.

mod coding;
mod making;
mod nested;
mod outline;
mod principles;
mod system;

pub(super) use outline::{Declared, placeholder};

use super::header::derived;
use super::names::{constant, rules};
use crate::commands::Command;
use crate::error::Located;
use crate::{Context, Entry, Origin};
use coding::Coding;
use outline::Outline;
use peri_kernel::{Constant, Name, Term, Type};
use peri_syntax::Declaration;
use peri_tactics::Result;
use peri_tactics::induction::{element_bound, passes_on, rule_for};
use peri_tactics::knowledge::{Family, Member};
use peri_tactics::logic::*;
use system::{Functions, System};

/// The rule set with all that is known of sizes: their equations, and that a list is larger than its elements.
pub(super) const SIZE_BOUNDS: &str = "size_bounds";

/// Declares the types, which all have these parameters, and returns their constructors.
pub(super) fn declare(
    command: &mut Command<'_>,
    declared: &[Declared],
    params: &[Name],
) -> crate::Result<Vec<Constant>> {
    let outline = Outline::of(&command.context.knowledge, declared)?;
    let names: Vec<Name> = declared.iter().map(|one| one.name).collect();
    introduce(&mut command.context, &names, params, &outline, &command.origin).at(declared[0].span)
}

fn introduce(
    context: &mut Context,
    names: &[Name],
    params: &[Name],
    outline: &Outline,
    origin: &Origin,
) -> Result<Vec<Constant>> {
    let coding = Coding::new(&context.knowledge, names, params, outline)?;
    let (induct, recursion) = (coding.induction()?, coding.recursion()?);
    let system = System::new(coding.shapes, induct.clone(), recursion.clone());
    let mut constructors = Vec::new();
    for (own, name) in names.iter().enumerate() {
        let alone = system.alone(own)?;
        constructors.extend(alone.shape.declare(context));
        alone.register(*name, context, origin)?;
    }
    let sizes = sizes(context, &system, names, origin)?;
    let types: Vec<Type> = system.shapes.iter().map(|shape| shape.ty).collect();
    let family = Family { types, declared: names.len(), induct, recursion, sizes };
    context.add(Entry::Family(family.clone().into()));

    let member = |position| Member { family: &family, position, parameters: Vec::new() };
    let (own, nested) = family.types.split_at(names.len());
    let stated = own.iter().chain(nested.iter().filter(|ty| !passes_on(&context.knowledge, **ty)));
    let induct = rule_for(&context.knowledge, &member(0), &Vec::from_iter(stated.copied()))?;
    for name in names {
        context.add_theorem(derived(*name, "induct"), induct.clone(), &[], origin);
        context.add_theorem(derived(*name, "recursion"), family.recursion.clone(), &[], origin);
    }
    for (position, size) in family.sizes.iter().enumerate() {
        if let Some(bound) = element_bound(&context.knowledge, &member(position))? {
            context.add_theorem(derived(size.name(), "element"), bound, &[SIZE_BOUNDS.into()], origin);
        }
    }
    Ok(constructors)
}

/// Declares `size_of_tree`, `size_of_tree_list` and so on, which count constructors.
fn sizes(context: &mut Context, system: &System, declared: &[Name], origin: &Origin) -> Result<Vec<Constant>> {
    let mut names: Vec<Name> = declared.iter().map(|name| Name::new(&format!("size_of_{name}"))).collect();
    for (op, _) in system.shapes[declared.len()..].iter().filter_map(|shape| as_type_app(shape.ty)) {
        let hint = derived(names[0], op.name().as_str());
        names.push(name_variants(hint).find(|name| !names.contains(name)).unwrap_or(hint));
    }
    let add = context.knowledge.constant(constant::add)?.term();
    let one = context.signature().nat_numeral(&1u8.into()).ok_or(peri_tactics::Error::Missing(constant::add.into()))?;
    let count = |_, results: &[Term]| {
        let mut parts = results.iter().chain([&one]);
        let first = parts.next().unwrap_or(&one).clone();
        Ok(parts.try_fold(first, |sum, part| apply(&add, [&sum, part]))?)
    };
    let Functions { functions, equations } = system.define(&names, one.ty(), &count)?;
    let sizes: Vec<Constant> = functions.iter().filter_map(as_constant).collect();
    sizes.iter().for_each(|size| context.declare(Declaration::Constant(*size)));
    for (size, equations) in sizes.iter().zip(&equations) {
        context.add_definition(*size, conj_all(equations)?, &[rules::simp.into(), SIZE_BOUNDS.into()], origin);
    }
    Ok(sizes)
}
