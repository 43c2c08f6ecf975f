//! The definitions of the connectives, made once for the whole process. It must not know any rule for them.

use peri_kernel::{Constant, Result, Term, Thm, Type};
use std::sync::LazyLock;

/// A logical constant at its most general type, with `⊢ constant = body`.
pub struct Connective {
    pub constant: Constant,
    pub term: Term,
    pub definition: Thm,
}

pub struct Logic {
    pub truth: Connective,
    pub conj: Connective,
    pub implies: Connective,
    pub forall: Connective,
    pub exists: Connective,
    pub disj: Connective,
    pub falsity: Connective,
    pub neg: Connective,
    /// The variables that schematic lemmas are stated over.
    pub p: Term,
    pub q: Term,
    pub r: Term,
}

impl Logic {
    pub fn connectives(&self) -> [&Connective; 8] {
        [&self.truth, &self.conj, &self.implies, &self.forall, &self.exists, &self.disj, &self.falsity, &self.neg]
    }
}

pub fn logic() -> &'static Logic {
    static LOGIC: LazyLock<Logic> =
        LazyLock::new(|| define_all().expect("the connectives' definitions are well formed"));
    &LOGIC
}

fn define(name: &str, params: &[&Term], body: Term) -> Result<Connective> {
    let body = params.iter().rev().try_fold(body, |body, param| Term::lambda(param, &body))?;
    let (constant, definition) = Constant::define(name.into(), &body)?;
    Ok(Connective { constant, term: constant.term(), definition })
}

fn define_all() -> Result<Logic> {
    let boolean = Type::bool();
    let [p, q, r] = ["p", "q", "r"].map(|name| Term::var(name, boolean));
    let x = Term::var("x", Type::var("a"));
    let property = Term::var("P", Type::fun(x.ty(), boolean));
    let g = Term::var("g", Type::fun(boolean, Type::fun(boolean, boolean)));
    let apply = |f: &Term, a: &Term, b: &Term| Term::app(&Term::app(f, a)?, b);

    let identity = Term::lambda(&p, &p)?;
    let truth = define("true", &[], Term::equation(&identity, &identity)?)?;
    let pair = |a: &Term, b: &Term| Term::lambda(&g, &apply(&g, a, b)?);
    let conj = define("conj", &[&p, &q], Term::equation(&pair(&p, &q)?, &pair(&truth.term, &truth.term)?)?)?;
    let implies = define("implies", &[&p, &q], Term::equation(&apply(&conj.term, &p, &q)?, &p)?)?;
    let forall = define("All", &[&property], Term::equation(&property, &Term::lambda(&x, &truth.term)?)?)?;

    let imp = |a: &Term, b: &Term| apply(&implies.term, a, b);
    let all = |v: &Term, body: &Term| {
        let lambda = Term::lambda(v, body)?;
        Term::app(&Term::constant(forall.constant, Type::fun(lambda.ty(), boolean))?, &lambda)
    };
    let from_any_witness = all(&x, &imp(&Term::app(&property, &x)?, &q)?)?;
    let exists = define("Ex", &[&property], all(&q, &imp(&from_any_witness, &q)?)?)?;
    let disj = define("disj", &[&p, &q], all(&r, &imp(&imp(&p, &r)?, &imp(&imp(&q, &r)?, &r)?)?)?)?;
    let falsity = define("false", &[], all(&p, &p)?)?;
    let neg = define("neg", &[&p], imp(&p, &falsity.term)?)?;
    Ok(Logic { truth, conj, implies, forall, exists, disj, falsity, neg, p, q, r })
}
