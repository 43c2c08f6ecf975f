//! Records with many variables. A law that binds all `n` of them takes the kernel `n²` steps to state, so the
//! declaration proves only the laws of the lenses. The others follow from those when an item first needs them.

use super::construction::{Constructor, hidden};
use super::encoding::Encoding;
use super::freeness::FreeType;
use super::names::{constant, theorem};
use super::shape::{Case, Shape};
use super::subtype::Subtype;
use crate::error::Located;
use crate::{Context, Entry, Error, Mistake, Origin};
use peri_kernel::{Constant, Name, Term, Thm, Type, TypeOp};
use peri_syntax::terms::any_part;
use peri_syntax::{ErrorKind, Span};
use peri_tactics::logic::*;
use peri_tactics::records::RecordLaws;
use peri_tactics::{Result, limits, memo};
use std::sync::{Arc, OnceLock};

/// Up to this many variables, all the laws take a fraction of a second.
pub(super) const NARROW: usize = 256;

pub(crate) struct WideRecord {
    laws: RecordLaws,
    derived: OnceLock<Vec<Entry>>,
}

/// A copy of the type of the tuple of `args`, and its constructor.
pub(super) fn construct(
    encoding: &Encoding<'_>,
    name: Name,
    params: &[Name],
    constructor: Name,
    args: Vec<Term>,
) -> Result<(Subtype, Case, Constructor)> {
    let (tuple, names) = (encoding.tuple(&args)?, [name, hidden(name, "abs"), hidden(name, "rep")]);
    let everything = Term::lambda(&Term::var("%t", tuple.ty()), &mk_true())?;
    let subtype = Subtype::define(names, params, &everything, &tuple, &truth()?)?;
    let (curry, law) = currying(encoding, &args, subtype.ty)?;
    let (constant, definition) = Constant::define(constructor, &Term::app(&curry, &subtype.abs)?)?;
    let unfolded = applied(definition, &args)?.trans(&at_function(&law, &subtype.abs)?)?;
    let represented = ap_term(&subtype.rep, &unfolded)?.trans(&subtype.round_trip(&tuple, &truth()?)?)?;
    Ok((subtype, Case::new(constant.term(), args)?, Constructor { unfolded, represented }))
}

const FUNCTION: &str = "%k";

/// A closed term `curry`, and `⊢ curry(k)(x, y, z) = k(tuple)` for the variable `k`. No binder of it is far
/// from its variable, which is what makes binding cheap.
fn currying(encoding: &Encoding<'_>, args: &[Term], result: Type) -> Result<(Term, Thm)> {
    limits::tick()?;
    let k = Term::var(FUNCTION, Type::fun(encoding.tuple(args)?.ty(), result));
    if args.len() < 2 {
        let curry = Term::lambda(&k, &k)?;
        return Ok((curry.clone(), applied(Thm::beta(&Term::app(&curry, &k)?)?, args)?));
    }
    let (left, right) = args.split_at(args.len() / 2);
    let (on_right, right_law) = currying(encoding, right, result)?;
    let (on_left, left_law) =
        currying(encoding, left, function_type(&Vec::from_iter(right.iter().map(Term::ty)), result))?;
    let (u, v) = (Term::var("%u", encoding.tuple(left)?.ty()), Term::var("%v", encoding.tuple(right)?.ty()));
    let inner = Term::lambda(&v, &Term::app(&k, &encoding.call(constant::Pair, &[&u, &v])?)?)?;
    let outer = Term::lambda(&u, &Term::app(&on_right, &inner)?)?;
    let curry = Term::lambda(&k, &Term::app(&on_left, &outer)?)?;

    let reduced = |equation: Thm| -> Result<Thm> { Ok(equation.trans(&Thm::beta(rhs(&equation)?)?)?) };
    let opened = applied(Thm::beta(&Term::app(&curry, &k)?)?, left)?;
    let half = reduced(opened.trans(&at_function(&left_law, &outer)?)?)?;
    let (_, inner) = rhs(&half)?.as_app().ok_or_else(|| peri_tactics::Error::shape("an application", &curry))?;
    let rest = reduced(at_function(&right_law, inner)?)?;
    Ok((curry, applied(half, right)?.trans(&rest)?))
}

fn applied(equation: Thm, args: &[Term]) -> Result<Thm> {
    args.iter().try_fold(equation, |equation, arg| ap_thm(&equation, arg))
}

fn at_function(law: &Thm, function: &Term) -> Result<Thm> {
    inst(law, &[(&Term::var(FUNCTION, function.ty()), function)])
}

impl WideRecord {
    pub fn of(laws: &RecordLaws) -> Option<Arc<WideRecord>> {
        (laws.paths.len() > NARROW).then(|| Arc::new(WideRecord { laws: laws.clone(), derived: OnceLock::new() }))
    }

    /// `C(x, y, z)`, and its type's operator.
    fn value(&self) -> Option<(&Term, TypeOp)> {
        let value = rhs(&self.laws.write).ok()?;
        Some((value, as_type_app(value.ty())?.0))
    }

    fn entries(&self, context: &Context) -> Result<&[Entry]> {
        if let Some(entries) = self.derived.get() {
            return Ok(entries);
        }
        let Some((value, op)) = self.value() else { return Ok(&[]) };
        let name = as_constant(head(value)).map_or(op.name(), |constructor| constructor.name());
        let unplaced = || Origin { theory: context.name().to_string(), line: 0, doc: String::new() };
        let (mut scratch, origin) = (context.clone(), context.type_origin(op.name()).cloned().unwrap_or_else(unplaced));
        memo::shared(|| self.free_type(&Encoding(&context.knowledge), value)?.name_laws(name, &mut scratch, &origin))?;
        Ok(self.derived.get_or_init(|| scratch.entries_from(context.entry_count())))
    }

    fn free_type(&self, encoding: &Encoding<'_>, value: &Term) -> Result<FreeType> {
        let case = Case::new(head(value).clone(), arguments(value).into_iter().cloned().collect())?;
        let (args, shape) = (case.args.clone(), Shape { ty: value.ty(), cases: vec![case] });
        let [root, state, _] = arguments(self.laws.write.sides()?.0)[..] else {
            return Err(peri_tactics::Error::shape("an update", self.laws.write.concl()));
        };
        let v = shape.fresh("v", shape.ty);
        let tuple = encoding.call(constant::get, &[root, &v])?;
        let parts = encoding.parts(&tuple, args.len())?;

        // Any record is the constructor applied to its own parts.
        let written = inst(&self.laws.write, &Vec::from_iter(args.iter().zip(&parts).chain([(state, &v)])))?;
        let same = ap_term(&encoding.call(constant::put, &[root, &v])?, &encoding.reassemble(&tuple, args.len())?)?;
        let unchanged = mp(&encoding.law(theorem::put_get, &[root, &v])?, &self.laws.variable)?;
        let rebuilt = written.sym()?.trans(&same)?.trans(&unchanged)?;
        let (p, steps) = (shape.property(), shape.induction_steps()?);
        let holds = ap_term(&p, &rebuilt)?.eq_mp(&spec_at(&Thm::assume(&steps[0])?, &parts)?)?;
        let induct = generalize(&p, &disch_all(&steps, generalize(&v, &holds)?)?)?;

        let functions = shape.recursion_steps();
        let h = Term::lambda(&v, &apply(&functions[0], &parts)?)?;
        let projected = ap_terms(&functions[0], &encoding.project(&self.laws.read, args.len())?)?;
        let equation = generalize_all(&args, &Thm::beta(&Term::app(&h, value)?)?.trans(&projected)?)?;
        let recursion = generalize_all(&functions, &exists_intro(&shape.recursion_claim()?, &h, &equation)?)?;
        Ok(FreeType { shape, induct, recursion })
    }
}

impl Context {
    /// This context with every law of its records. Those with more than 256 variables lack the ones
    /// that take them apart, such as `S_cases`, until they are asked for.
    pub fn with_record_laws(&self) -> crate::Result<Context> {
        let mut informed = self.clone();
        for record in std::mem::take(&mut informed.wide_records) {
            record.entries(self).at(Span::default())?.iter().for_each(|entry| informed.supply(entry));
        }
        Ok(informed)
    }

    /// Whether an item with this text and statement may have failed for want of those laws.
    pub(crate) fn may_lack_record_laws(&self, text: &str, statement: Option<&Term>, error: &Error) -> bool {
        let is_about = |(value, op): (&Term, TypeOp)| {
            let is_named =
                as_constant(head(value)).is_some_and(|constructor| text.contains(constructor.name().as_str()));
            is_named
                || statement.is_some_and(|it| any_part(it, |part| peri_syntax::terms::mentions_type(part.ty(), op)))
        };
        let is_unreadable =
            matches!(&*error.mistake, Mistake::Syntax(kind) if !matches!(kind, ErrorKind::Unknown { .. }));
        !is_unreadable && self.wide_records.iter().filter_map(|record| record.value()).any(is_about)
    }
}
