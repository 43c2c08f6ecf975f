//! The induction and recursion theorems of a family, and those that each declared type has as a datatype.
//! It must not know what they are called.

use super::coding::{Code, Coding};
use super::system::{Place, System};
use crate::packages::freeness::FreeType;
use crate::packages::shape::{Case, Names, Shape, numbered};
use crate::packages::subtype::any_value;
use peri_kernel::{Term, Thm, Type};
use peri_tactics::Result;
use peri_tactics::inductive::Abbreviation;
use peri_tactics::limits::tick;
use peri_tactics::logic::*;

impl Coding {
    fn case(&self, (ty, constructor): Place) -> &Case {
        &self.shapes[ty].cases[constructor]
    }

    /// For each type, a function from it to `result`, under a name that no argument of a constructor has.
    fn functions(&self, hint: &str, result: Type) -> Vec<Term> {
        let mut names = Names::of(self.shapes.iter().flat_map(|shape| &shape.cases).flat_map(|case| &case.args));
        self.shapes.iter().map(|shape| names.variable(hint.into(), Type::fun(shape.ty, result))).collect()
    }

    /// Each argument that has a type of the family, under the function for that type.
    fn results(&self, functions: &[Term], args: &[Term]) -> Result<Vec<Term>> {
        let results = args.iter().filter_map(|arg| Some(Term::app(&functions[self.position(arg.ty())?], arg)));
        Ok(results.collect::<peri_kernel::Result<_>>()?)
    }

    /// The arguments of a constructor that those of its raw one stand for.
    fn decoded_args(&self, place: Place) -> Result<Vec<Term>> {
        self.raw_case(place).args.iter().zip(&self.case(place).args).map(|(raw, arg)| self.decoded(raw, arg)).collect()
    }

    /// By induction on belonging: each such raw value is the code of its decoding, and that has the property.
    pub fn induction(&self) -> Result<Thm> {
        let (properties, u) = (self.functions("p", Type::bool()), Term::var("%u", self.raw.shapes[0].ty));
        let invariant = |(code, property): (&Code, &Term)| {
            let value = Term::app(&code.decode, &u)?;
            Ok(Term::lambda(
                &u,
                &mk_conj(&mk_eq(&Term::app(&code.encode, &value)?, &u)?, &Term::app(property, &value)?)?,
            )?)
        };
        let invariants = self.codes.iter().zip(&properties).map(invariant).collect::<Result<Vec<_>>>()?;
        let (mut always, mut steps) = (spec_at(&self.sorts.induct, &invariants)?, Vec::new());
        for place in &self.places {
            let Case { args, value, .. } = self.case(*place);
            let step =
                mk_foralls(args, mk_imps(&self.results(&properties, args)?, Term::app(&properties[place.0], value)?)?)?;
            always = mp(&always, &self.keeps(*place, &Thm::assume(&step)?, &properties[place.0], &invariants)?)?;
            steps.push(step);
        }
        let mut claims = Vec::new();
        for ((always, property), shape) in conjuncts(&always)?.iter().zip(&properties).zip(&self.shapes) {
            let v = Term::var("v", shape.ty);
            let belongs = spec(&self.codes[claims.len()].belongs, &v)?;
            let holds = conjunct2(&reduce_top(mp(&spec(always, &self.encoded(&v)?)?, &belongs)?)?)?;
            claims.push(generalize(&v, &ap_term(property, &self.returned(&v)?)?.eq_mp(&holds)?)?);
        }
        generalize_all(&properties, &disch_all(&steps, conj_all(&claims)?)?)
    }

    /// The step for a raw constructor, from the `step` for the one that it stands for.
    fn keeps(&self, place: Place, step: &Thm, property: &Term, invariants: &[Term]) -> Result<Thm> {
        tick()?;
        let (case, raw, code) = (self.case(place), self.raw_case(place), &self.codes[place.0]);
        let (mut belong, mut assumed, mut encodings, mut hypotheses) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (arg, raw) in case.args.iter().zip(&raw.args) {
            let Some(own) = self.position(arg.ty()) else {
                encodings.push(Thm::refl(raw)?);
                continue;
            };
            let invariant = Term::app(&invariants[own], raw)?;
            let both = reduce_top(Thm::assume(&invariant)?)?;
            belong.push(Term::app(&self.sorts.constants[own].term(), raw)?);
            assumed.push(invariant);
            encodings.push(conjunct1(&both)?);
            hypotheses.push(conjunct2(&both)?);
        }
        let args = self.decoded_args(place)?;
        let encoded = spec_at(&code.equations[place.1], &args)?.trans(&ap_terms(&raw.constructor, &encodings)?)?;
        let decoded =
            ap_term(&code.decode, &encoded.sym()?)?.trans(&self.returned(&apply(&case.constructor, &args)?)?)?;
        let holds = ap_term(property, &decoded)?.sym()?.eq_mp(&mp_all(spec_at(step, &args)?, &hypotheses)?)?;
        let both = conj(&ap_term(&code.encode, &decoded)?.trans(&encoded)?, &holds)?;
        let kept = expand_top(&Term::app(&invariants[place.0], &raw.value)?, &both)?;
        generalize_all(&raw.args, &disch_all(&[belong, assumed].concat(), kept)?)
    }

    /// The functions encode their arguments, and go on by recursion on the raw value.
    pub fn recursion(&self) -> Result<Thm> {
        let result = self.shapes[0].result_type();
        let functions = self.functions("h", result);
        let (mut steps, mut equations) = (Vec::new(), Vec::new());
        for place in &self.places {
            let Case { args, value, .. } = self.case(*place);
            let given = [&args[..], &self.results(&functions, args)?].concat();
            let step =
                numbered("f", steps.len() + 1, function_type(&Vec::from_iter(given.iter().map(Term::ty)), result));
            equations.push(mk_foralls(args, mk_eq(&Term::app(&functions[place.0], value)?, &apply(&step, &given)?)?)?);
            steps.push(step);
        }
        let claim = mk_existses(&functions, mk_conjs(&equations)?)?;
        let branch = |(_, number): Place, results: &[Term]| {
            Ok(apply(&steps[number], self.decoded_args(self.places[number])?.iter().chain(results))?)
        };
        let exists = self.raw.with_functions(result, &branch, |raw| {
            let meaning = |(function, shape): (&Term, &Shape)| {
                let v = [Term::var("v", shape.ty)];
                Abbreviation::new(function, &v, &Term::app(&raw.functions[0], &self.encoded(&v[0])?)?)
            };
            let meanings = functions.iter().zip(&self.shapes).map(meaning).collect::<Result<Vec<_>>>()?;
            let at = |value: &Term| self.position(value.ty()).map(|own| meanings[own].at(std::slice::from_ref(value)));
            let mut proved = Vec::new();
            for (number, place) in self.places.iter().enumerate() {
                tick()?;
                let Case { args, value, .. } = self.case(*place);
                let encoded = spec_at(&self.codes[place.0].equations[place.1], args)?;
                let branch = spec_at(&raw.equations[0][number], arguments(rhs(&encoded)?))?;
                let results = args.iter().filter_map(at).map(|equation| Ok(equation?.sym()?));
                let parts = args.iter().map(|arg| self.returned(arg)).chain(results).collect::<Result<Vec<_>>>()?;
                let on_raw =
                    meanings[place.0].at(std::slice::from_ref(value))?.trans(&ap_term(&raw.functions[0], &encoded)?)?;
                proved.push(generalize_all(args, &on_raw.trans(&branch)?.trans(&ap_terms(&steps[number], &parts)?)?)?);
            }
            Abbreviation::discharge_all(&meanings, exists_intro_all(&claim, &functions, &conj_all(&proved)?)?)
        })?;
        generalize_all(&steps, &exists)
    }
}

impl System {
    /// One of the types on its own: its theorems take only the arguments of just that type for recursive.
    pub fn alone(&self, own: usize) -> Result<FreeType> {
        let shape = self.shapes[own].clone();
        let (property, steps) = (shape.property(), shape.induction_steps()?);
        let claim = |ty: usize, v: &Term| Ok(if ty == own { Term::app(&property, v)? } else { mk_true() });
        let always = self.prove(&claim, &|place, hypotheses| match place {
            (ty, case) if ty == own => {
                mp_all(spec_at(&Thm::assume(&steps[case])?, &shape.cases[case].args)?, self.direct(place, hypotheses))
            }
            _ => truth(),
        })?;
        let induct = generalize(&property, &disch_all(&steps, always[own].clone())?)?;

        let (result, steps) = (shape.result_type(), shape.recursion_steps());
        let branch = |place: Place, results: &[Term]| match place {
            (ty, case) if ty == own => {
                Ok(apply(&steps[case], shape.cases[case].args.iter().chain(self.direct(place, results)))?)
            }
            _ => any_value(result),
        };
        let exists = self.with_functions(result, &branch, |found| {
            exists_intro(&shape.recursion_claim()?, &found.functions[own], &conj_all(&found.equations[own])?)
        })?;
        Ok(FreeType { recursion: generalize_all(&steps, &exists)?, shape, induct })
    }

    /// Of the items for a constructor's recursive arguments, those for the arguments of its own type.
    fn direct<'t, T>(&self, place: Place, items: &'t [T]) -> Vec<&'t T> {
        let own = items.iter().zip(self.recursive_args(place)).filter(|(_, (_, ty))| *ty == place.0);
        own.map(|(item, _)| item).collect()
    }
}
