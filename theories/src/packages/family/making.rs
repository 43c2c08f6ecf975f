//! Making the declared types of a family, as subsets of its raw type, and their constructors.
//! It must not know what is proved from their codes.

use super::coding::{Code, Coding};
use super::outline::Outline;
use super::system::{Place, System, places};
use crate::packages::construction::{Alternative, construct, hidden};
use crate::packages::inductive::least::Least;
use crate::packages::inductive::rules::{Rule, Rules, predicate_variables};
use crate::packages::shape::{Case, Shape};
use crate::packages::subtype::{Subtype, any_value};
use peri_kernel::{Constant, Name, Subst, Term, Thm, Type};
use peri_tactics::limits::tick;
use peri_tactics::logic::*;
use peri_tactics::{Error, Knowledge, Result};

impl Coding {
    pub fn new(knowledge: &Knowledge, names: &[Name], params: &[Name], outline: &Outline) -> Result<Coding> {
        let (owner, places) = (names[0], places(&outline.shapes));
        let alternative = |(number, (ty, case)): (usize, &Place)| {
            let argument = |arg: &Term| Some((as_var(arg)?, outline.position(arg.ty()).is_none().then(|| arg.ty())));
            let args = outline.shapes[*ty].cases[*case].args.iter().filter_map(argument).collect();
            Alternative { name: hidden(owner, &format!("raw{number}")), args }
        };
        let alternatives: Vec<Alternative> = places.iter().enumerate().map(alternative).collect();
        let raw = System::single(construct(knowledge, hidden(owner, "raw"), params, &alternatives)?.free);
        let sorts = sorts(knowledge, owner, outline, &raw.shapes[0])?;
        let mut coding = Coding { owner, raw, places, sorts, shapes: Vec::new(), codes: Vec::new() };

        let mut subtypes = Vec::new();
        for ((name, sort), member) in names.iter().zip(&coding.sorts.constants).zip(coding.witnesses(outline)?) {
            let (names, witness) = ([*name, hidden(*name, "abs"), hidden(*name, "rep")], arguments(member.concl())[0]);
            subtypes.push(Subtype::define(names, params, &sort.term(), witness, &member)?);
        }
        let types = outline.shapes.iter().zip(&subtypes).map(|(shape, subtype)| (shape.ty.vars()[0], subtype.ty));
        let real = Subst { types: types.collect(), terms: Vec::new() };
        for Subtype { ty, abs, rep, abs_rep, rep_member, .. } in &subtypes {
            let (encode, decode, belongs, returns) = (rep.clone(), abs.clone(), rep_member.clone(), abs_rep.clone());
            coding.codes.push(Code { encode, decode, belongs, returns, equations: Vec::new() });
            coding.shapes.push(Shape { ty: *ty, cases: Vec::new() });
        }
        for container in &outline.containers {
            let missing = || Error::Missing("constructors".into());
            coding.add_nested(knowledge, System::of(knowledge, container.subst(&real.types))?.ok_or_else(missing)?)?;
        }
        for (own, subtype) in subtypes.iter().enumerate() {
            for case in &outline.shapes[own].cases {
                coding.add_constructor(own, subtype, &case.value.subst(&real)?)?;
            }
        }
        Ok(coding)
    }

    /// For each declared type, that some raw value belongs to it.
    fn witnesses(&self, outline: &Outline) -> Result<Vec<Thm>> {
        let mut order: Vec<_> =
            outline.order_of_building().into_iter().zip(0..).filter_map(|(it, ty)| Some((it?, ty))).collect();
        order.sort_unstable();
        let mut members: Vec<Option<Thm>> = vec![None; outline.shapes.len()];
        for ((_, case), ty) in order {
            let (mut values, mut given) = (Vec::new(), Vec::new());
            for arg in &outline.shapes[ty].cases[case].args {
                let member = outline.position(arg.ty()).and_then(|own| members[own].clone());
                values.push(
                    member.as_ref().map_or_else(|| any_value(arg.ty()), |it| Ok(arguments(it.concl())[0].clone()))?,
                );
                given.extend(member);
            }
            members[ty] = Some(mp_all(spec_at(&self.sorts.introductions[self.number((ty, case))], &values)?, &given)?);
        }
        Ok(members.into_iter().take(outline.declared).flatten().collect())
    }

    /// `C = λ x, y • abs(Raw(x, encode(y)))`, for a `pattern` in which `C` is still a variable.
    fn add_constructor(&mut self, own: usize, subtype: &Subtype, pattern: &Term) -> Result<()> {
        tick()?;
        let (place, args) =
            ((own, self.shapes[own].cases.len()), Vec::from_iter(arguments(pattern).into_iter().cloned()));
        let values = args.iter().map(|arg| self.encoded(arg)).collect::<Result<Vec<_>>>()?;
        let given =
            args.iter().filter_map(|arg| Some(spec(&self.code(arg)?.belongs, arg))).collect::<Result<Vec<_>>>()?;
        let belongs = mp_all(spec_at(&self.sorts.introductions[self.number(place)], &values)?, &given)?;
        let raw = apply(&self.raw_case(place).constructor, &values)?;
        let name = as_var(head(pattern)).ok_or_else(|| Error::shape("a constructor", pattern))?;
        let (constant, definition) = Constant::define(name, &lambdas(&args, &Term::app(&subtype.abs, &raw)?)?)?;
        let unfolded = ap_term(&subtype.rep, &unfold_at(&definition, &Vec::from_iter(&args))?)?;
        self.codes[own].equations.push(generalize_all(&args, &unfolded.trans(&subtype.round_trip(&raw, &belongs)?)?)?);
        self.shapes[own].cases.push(Case::new(constant.term(), args)?);
        Ok(())
    }
}

/// A raw value belongs to a type if its constructor does, and its arguments belong to theirs.
fn sorts(knowledge: &Knowledge, owner: Name, outline: &Outline, raw: &Shape) -> Result<Least> {
    let predicates = predicate_variables(outline.shapes.iter().map(|_| Type::fun(raw.ty, Type::bool())));
    let rule = |((ty, case), raw): (Place, &Case)| {
        let args = outline.shapes[ty].cases[case].args.iter().zip(&raw.args);
        let premises = args.filter_map(|(arg, raw)| Some(Term::app(&predicates[outline.position(arg.ty())?], raw)));
        let premises = premises.collect::<peri_kernel::Result<_>>()?;
        Ok(Rule { variables: raw.args.clone(), premises, predicate: ty, arguments: vec![raw.value.clone()] })
    };
    let rules = places(&outline.shapes).into_iter().zip(&raw.cases).map(rule).collect::<Result<_>>()?;
    let names = Vec::from_iter((0..predicates.len()).map(|own| hidden(owner, &format!("belongs{own}"))));
    Rules { knowledge, parameters: Vec::new(), predicates, rules }.define(&names)
}
