//! Making a type from a list of constructors.
//!
//! A value is encoded as its constructor's position with the tuple of its plain arguments. In a
//! recursive type that is the label of a tree, whose children encode the other arguments. The type
//! is the least set of encodings that is closed under the constructors.

use super::encoding::Encoding;
use super::freeness::FreeType;
use super::names::constant;
use super::principles::Parts;
use super::shape::{Case, Shape};
use super::subtype::Subtype;
use peri_kernel::{Constant, Name, Term, Thm, Type};
use peri_tactics::limits::tick;
use peri_tactics::logic::*;
use peri_tactics::{Error, Knowledge, Result};

/// A constructor as it is declared. Its arguments have different names, and no type if they are recursive.
pub(super) struct Alternative {
    pub name: Name,
    pub args: Vec<(Name, Option<Type>)>,
}

impl Alternative {
    pub fn is_recursive(&self) -> bool {
        self.args.iter().any(|(_, ty)| ty.is_none())
    }

    /// Variables for the arguments, the recursive ones of type `own`.
    fn variables(&self, own: Type) -> Vec<Term> {
        self.args.iter().map(|(name, ty)| Term::var(*name, ty.unwrap_or(own))).collect()
    }

    pub fn plain_variables(&self) -> Vec<Term> {
        self.args.iter().filter_map(|(name, ty)| Some(Term::var(*name, (*ty)?))).collect()
    }

    /// One item for each argument, in order, from one list for the plain and one for the recursive.
    pub fn merge<T: Clone>(&self, plain: &[T], recursive: &[T]) -> Vec<T> {
        let (mut plain, mut recursive) = (plain.iter(), recursive.iter());
        self.args
            .iter()
            .filter_map(|(_, ty)| if ty.is_some() { plain.next() } else { recursive.next() })
            .cloned()
            .collect()
    }
}

/// A constructor as an operation on encodings.
pub(super) struct Encoded<'a> {
    pub alternative: &'a Alternative,
    pub plain: Vec<Term>,
    /// Variables for the encodings of the recursive arguments.
    pub children: Vec<Term>,
    pub value: Term,
}

/// A constructor of the new type.
pub(super) struct Constructor {
    /// `⊢ C(x, y) = abs(encoding)`, where `encoding` is over `x` and `rep(y)`.
    pub unfolded: Thm,
    /// `⊢ rep(C(x, y)) = encoding`
    pub represented: Thm,
}

pub(super) struct Construction {
    pub free: FreeType,
    pub subtype: Subtype,
    pub constructors: Vec<Constructor>,
}

/// Some alternative must not be recursive.
pub(super) fn construct(
    known: &Knowledge,
    name: Name,
    params: &[Name],
    alternatives: &[Alternative],
) -> Result<Construction> {
    let encoding = Encoding(known);
    let encoded = encode(&encoding, alternatives)?;
    let least = LeastSet::define(hidden(name, "closed"), &encoded)?;
    let first = alternatives.iter().position(|alternative| !alternative.is_recursive()).unwrap_or(0);
    let names = [name, hidden(name, "abs"), hidden(name, "rep")];
    let subtype = Subtype::define(names, params, &least.predicate, &encoded[first].value, &least.members[first])?;

    let (mut cases, mut constructors) = (Vec::new(), Vec::new());
    for (encoded, member) in encoded.iter().zip(&least.members) {
        tick()?;
        let (case, constructor) = define_constructor(&subtype, encoded, member)?;
        cases.push(case);
        constructors.push(constructor);
    }
    let shape = Shape { ty: subtype.ty, cases };
    let parts = Parts { encoding, encoded: &encoded, shape: &shape, subtype: &subtype, constructors: &constructors };
    let (induct, recursion) = (parts.induction(&least)?, parts.recursion()?);
    Ok(Construction { free: FreeType { shape, induct, recursion }, subtype, constructors })
}

/// The name of a constant that no theory can mention.
pub(super) fn hidden(owner: Name, role: &str) -> Name {
    Name::new(&format!("{owner}.{role}"))
}

fn encode<'a>(encoding: &Encoding<'_>, alternatives: &'a [Alternative]) -> Result<Vec<Encoded<'a>>> {
    let tuples = alternatives.iter().map(|alternative| encoding.tuple(&alternative.plain_variables()));
    let labels = encoding.inject(&tuples.collect::<Result<Vec<_>>>()?)?;
    let recursive = alternatives.iter().any(Alternative::is_recursive);
    let encode = |(alternative, label): (&'a Alternative, Term)| {
        let plain = alternative.plain_variables();
        if !recursive {
            return Ok(Encoded { alternative, plain, children: Vec::new(), value: label });
        }
        let node = encoding.call(constant::tree_node, &[&label])?;
        let (stream_type, tree) = node.ty().as_fun().ok_or_else(|| Error::shape("a function", &node))?;
        let children: Vec<Term> = alternative.variables(tree).into_iter().filter(|arg| arg.ty() == tree).collect();
        let value = Term::app(&node, &encoding.stream(&children, stream_type)?)?;
        Ok(Encoded { alternative, plain, children, value })
    };
    alternatives.iter().zip(labels).map(encode).collect()
}

/// The encodings that have every property which the constructors keep.
pub(super) struct LeastSet {
    /// `⊢ closed = λ q • (∀ x, y • q(y) ⟹ q(encoding)) ∧ …`
    pub closed: Thm,
    /// `λ u • ∀ q • closed(q) ⟹ q(u)`
    pub predicate: Term,
    /// For each constructor: if its children are members, then so is its encoding.
    pub members: Vec<Thm>,
}

impl LeastSet {
    fn define(name: Name, encoded: &[Encoded<'_>]) -> Result<LeastSet> {
        let u = Term::var("%u", encoded[0].value.ty());
        let q = Term::var("%q", Type::fun(u.ty(), Type::bool()));
        let keeps = |one: &Encoded<'_>| {
            let given =
                one.children.iter().map(|child| Term::app(&q, child)).collect::<peri_kernel::Result<Vec<_>>>()?;
            mk_foralls(&one.variables(), mk_imps(&given, Term::app(&q, &one.value)?)?)
        };
        let body = mk_conjs(&encoded.iter().map(keeps).collect::<Result<Vec<_>>>()?)?;
        let (constant, closed) = Constant::define(name, &Term::lambda(&q, &body)?)?;
        let is_closed = Thm::assume(&Term::app(&constant.term(), &q)?)?;
        let predicate = Term::lambda(&u, &mk_forall(&q, &mk_imp(is_closed.concl(), &Term::app(&q, &u)?)?)?)?;
        let member = |(one, kept): (&Encoded<'_>, Thm)| {
            let has_property = |child| mp(&spec(&Thm::assume(&predicate.open(child)?)?, &q)?, &is_closed);
            let given = one.children.iter().map(has_property).collect::<Result<Vec<_>>>()?;
            generalize(&q, &disch(is_closed.concl(), &mp_all(spec_at(&kept, &one.variables())?, &given)?)?)
        };
        let kept = conjuncts(&unfold_at(&closed, &[&q])?.eq_mp(&is_closed)?)?;
        let members = encoded.iter().zip(kept).map(member).collect::<Result<_>>()?;
        Ok(LeastSet { closed, predicate, members })
    }
}

impl Encoded<'_> {
    pub fn variables(&self) -> Vec<Term> {
        self.alternative.merge(&self.plain, &self.children)
    }
}

fn define_constructor(subtype: &Subtype, encoded: &Encoded<'_>, member: &Thm) -> Result<(Case, Constructor)> {
    let args = encoded.alternative.variables(subtype.ty);
    let own: Vec<&Term> = args.iter().filter(|arg| arg.ty() == subtype.ty).collect();
    let children = own.iter().map(|arg| Term::app(&subtype.rep, arg)).collect::<peri_kernel::Result<Vec<_>>>()?;
    let pairs: Vec<_> = encoded.children.iter().zip(&children).collect();
    let mut returns = inst(&subtype.round_trip(&encoded.value, member)?, &pairs)?;
    for arg in own {
        returns = spec(&subtype.rep_member, arg)?.prove_hyp(&returns);
    }
    let body = lambdas(&args, &Term::app(&subtype.abs, rhs(&returns)?)?)?;
    let (constant, definition) = Constant::define(encoded.alternative.name, &body)?;
    let unfolded = unfold_at(&definition, &args.iter().collect::<Vec<_>>())?;
    let represented = ap_term(&subtype.rep, &unfolded)?.trans(&returns)?;
    Ok((Case::new(constant.term(), args)?, Constructor { unfolded, represented }))
}
