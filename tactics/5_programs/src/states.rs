//! A state as its variables. It must not know programs.

use crate::judgement::call;
use crate::names::{constant, types};
use peri_hol::logic::*;
use peri_hol::simp::{Simp, Simplifier};
use peri_hol::{Error, Knowledge, Result};
use peri_kernel::{Kind, Name, Subst, Term, Thm, Type};

/// The names of the local variables in scope, innermost last, each with the type of the state inside its block.
pub type Locals = [(Type, Name)];

/// A part of a state that is no record.
#[derive(Clone)]
pub struct Field {
    pub name: Name,
    pub value: Term,
    /// The lenses that lead to it, outermost first.
    pub path: Vec<Term>,
}

/// The constructor of a record, and the lens onto each of its arguments.
fn record_parts(knowledge: &Knowledge, ty: Type) -> Option<(Term, Vec<Term>)> {
    let op = as_type_app(ty)?.0;
    let (record, constructor) = (knowledge.signature.record(op)?, *knowledge.datatype(op)?.constructors.first()?);
    let mut types = Vec::new();
    split_function(constructor.ty()).1.matches(ty, &mut types).then_some(())?;
    let built = Term::constant(constructor, constructor.ty().subst(&types)).ok()?;
    let lens = |(field, value): (&peri_kernel::Constant, Type)| {
        Term::constant(*field, Type::app(as_type_app(field.ty())?.0, &[value, ty]).ok()?).ok()
    };
    let lenses = record.fields.iter().chain(&record.rest).zip(split_function(built.ty()).0).map(lens);
    Some((built.clone(), lenses.collect::<Option<_>>()?))
}

fn rebuild_field(
    knowledge: &Knowledge,
    locals: &Locals,
    field: Field,
    change: &mut dyn FnMut(Field) -> Result<Term>,
) -> Result<Term> {
    let Some((constructor, lenses)) = record_parts(knowledge, field.value.ty()) else { return change(field) };
    let local = locals.iter().rfind(|(ty, _)| *ty == field.value.ty()).map(|(_, name)| *name);
    lenses.into_iter().enumerate().try_fold(constructor, |built, (position, lens)| {
        let name = local.filter(|_| position == 0).or(as_constant(&lens).map(|it| it.name())).unwrap_or(field.name);
        let value = call(knowledge, constant::get, &[&lens, &field.value])?;
        let inner = Field { name, value, path: [&field.path[..], &[lens]].concat() };
        Ok(Term::app(&built, &rebuild_field(knowledge, locals, inner, change)?)?)
    })
}

/// The state as an explicit record, with what `change` makes of each field. One that is no record is called `name`.
pub fn rebuild(
    knowledge: &Knowledge,
    locals: &Locals,
    (name, state): (Name, &Term),
    change: &mut dyn FnMut(Field) -> Result<Term>,
) -> Result<Term> {
    rebuild_field(knowledge, locals, Field { name, value: state.clone(), path: Vec::new() }, change)
}

/// Its fields, apart from those that have only one value.
pub fn fields(knowledge: &Knowledge, locals: &Locals, state: (Name, &Term)) -> Result<Vec<Field>> {
    let mut all = Vec::new();
    rebuild(knowledge, locals, state, &mut |field| {
        all.extend((!is_unit(knowledge, field.value.ty())).then(|| field.clone()));
        Ok(field.value)
    })?;
    Ok(all)
}

pub fn is_unit(knowledge: &Knowledge, ty: Type) -> bool {
    knowledge.signature.type_arguments(ty, types::unit).is_some()
}

/// Evaluates predicates at states, and leaves the structure of a formula as it is.
pub fn simplifier<'k>(knowledge: &'k Knowledge, how: &Simp) -> Simplifier<'k> {
    let mut simplifier = how.simplifier(knowledge);
    (simplifier.settings.implications, simplifier.settings.conjunctions) = (false, false);
    simplifier.settings.split_ifs = false;
    simplifier
}

/// A claim `∀ s • …`, at a state that has a new variable for each field.
#[derive(Clone)]
pub struct Opened {
    pub claim: Term,
    predicate: Term,
    state: Term,
    /// Each new variable, with the field of `state` that it stands for.
    fields: Vec<(Term, Term)>,
    /// `⊢ explicit record of the fields of state = state`
    whole: Thm,
}

impl Opened {
    /// `fresh` makes the variable for a field.
    pub fn new(
        simplifier: &mut Simplifier<'_>,
        knowledge: &Knowledge,
        locals: &Locals,
        predicate: &Term,
        fresh: &mut dyn FnMut(&Field) -> Term,
    ) -> Result<Opened> {
        let own = fresh_argument(predicate, &[])?;
        let (name, state) = (as_var(&own).unwrap_or("s".into()), Term::var("%whole", own.ty()));
        let mut fields = Vec::new();
        let value = rebuild(knowledge, locals, (name, &state), &mut |field| {
            let variable = fresh(&field);
            fields.push((variable.clone(), field.value));
            Ok(variable)
        })?;
        let explicit = value.subst(&Subst { types: Vec::new(), terms: fields.clone() })?;
        let whole = if explicit == state {
            Thm::refl(&state)?
        } else {
            let claim = mk_forall(&state, &mk_eq(&explicit, &state)?)?;
            spec(&simplifier.prove(&claim)?.ok_or_else(|| Error::shape("a record", &own))?, &state)?
        };
        Ok(Opened { claim: Term::app(predicate, &value)?, predicate: predicate.clone(), state, fields, whole })
    }

    /// The whole claim, from a proof of this one.
    pub fn close(&self, thm: &Thm) -> Result<Thm> {
        let at_fields = thm.subst(&Subst { types: Vec::new(), terms: self.fields.clone() })?;
        let at_state = ap_term(&self.predicate, &self.whole)?.eq_mp(&at_fields)?;
        generalize(&self.state, &reduce_top(at_state)?)
    }
}

/// The state inside the block and the name of its variable, if this is the body of a block.
pub fn local_variable(knowledge: &Knowledge, body: &Term) -> Option<(Type, Name)> {
    let Kind::Abs(name, _) = body.kind() else { return None };
    let state = *as_type_app(body.ty().as_fun()?.0)?.1.get(1)?;
    knowledge.signature.type_arguments(state, types::LocalScope).map(|_| (state, *name))
}
