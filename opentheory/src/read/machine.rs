//! The stack machine.

use super::depth::Depths;
use super::dictionary::Dictionary;
use super::object::{List, Object};
use super::symbols::Symbols;
use super::{ASSUMED, Article, Fault, Result};
use crate::Command;
use crate::connectives::both_at;
use crate::sequent::Sequent;
use peri_kernel::{Subst, Term, Thm, Type};
use rustc_hash::FxHashSet;
use std::rc::Rc;

#[derive(Default)]
pub struct Machine {
    stack: Vec<Object>,
    dictionary: Dictionary,
    is_version_6: bool,
    has_begun: bool,
    symbols: Symbols,
    depths: Depths,
    assumed: FxHashSet<Sequent>,
    proved: FxHashSet<Sequent>,
    article: Article,
}

impl Machine {
    #[inline(always)]
    pub fn push(&mut self, object: Object) {
        self.stack.push(object);
    }

    pub fn inferences(&self) -> u64 {
        self.article.inferences
    }

    pub fn finish(self) -> Article {
        Article { left_over: self.stack.len() + self.dictionary.len(), ..self.article }
    }

    #[inline(always)]
    pub fn run(&mut self, command: Command) -> Result<()> {
        if command.is_new_in_version_6() && !self.is_version_6 {
            return Err(Fault::NeedsVersion6);
        }
        self.execute(command)?;
        self.has_begun = true;
        self.article.inferences += u64::from(command.is_inference());
        Ok(())
    }

    /// Runs `ref`, `remove` or `def` on a key that need not go by the stack. For any other command, or one that would
    /// fail, it does nothing and gives false.
    #[inline(always)]
    pub fn use_dictionary(&mut self, command: Command, key: i64) -> bool {
        let done = match command {
            Command::Ref => self.dictionary.get(key).map(|object| self.stack.push(object.clone())),
            Command::Remove => self.dictionary.remove(key).map(|object| self.stack.push(object)),
            Command::Def => self.stack.last().map(|top| self.dictionary.insert(key, top.clone())),
            _ => None,
        };
        self.has_begun |= done.is_some();
        done.is_some()
    }

    #[inline(always)]
    fn pop(&mut self) -> Result<Object> {
        let Some(object) = self.stack.pop() else { return Err(Fault::EmptyStack) };
        Ok(object)
    }

    /// In the order in which they were pushed.
    #[inline(always)]
    fn pop_two(&mut self) -> Result<(Object, Object)> {
        let second = self.pop()?;
        Ok((self.pop()?, second))
    }

    #[inline(always)]
    fn term(&mut self, term: peri_kernel::Result<Term>) -> Result<Object> {
        let term = term?;
        self.depths.check_term(&term)?;
        Ok(Object::Term(term))
    }

    #[inline(always)]
    fn thm(&mut self, thm: peri_kernel::Result<Thm>) -> Result<Object> {
        let thm = thm?;
        self.depths.check_thm(&thm)?;
        Ok(Object::Thm(Rc::new(thm)))
    }

    #[inline(always)]
    fn on_term(&mut self, rule: fn(&Term) -> peri_kernel::Result<Thm>) -> Result<Object> {
        let term = self.pop()?.term()?;
        self.thm(rule(&term))
    }

    #[inline(always)]
    fn on_two(&mut self, rule: fn(&Thm, &Thm) -> peri_kernel::Result<Thm>) -> Result<Object> {
        let (first, second) = self.pop_two()?;
        self.thm(rule(first.as_thm()?, second.as_thm()?))
    }

    #[inline(always)]
    fn execute(&mut self, command: Command) -> Result<()> {
        let result = match command {
            Command::Version => return self.version(),
            Command::Pop | Command::Pragma => return self.pop().map(drop),
            Command::Def | Command::Ref | Command::Remove => {
                let key = self.pop()?.number()?;
                let fault = if command == Command::Def { Fault::EmptyStack } else { Fault::NoEntry(key) };
                return if self.use_dictionary(command, key) { Ok(()) } else { Err(fault) };
            }

            Command::Nil => Object::List(List::default()),
            Command::Cons => {
                let (head, tail) = self.pop_two()?;
                Object::List(List::cons(head, tail.list()?))
            }
            Command::HdTl => {
                let list = self.pop()?.list()?;
                let (head, tail) = list.split().ok_or(Fault::WrongObject { expected: "an item", found: "none" })?;
                self.push(head.clone());
                Object::List(tail.clone())
            }

            Command::VarType => Object::Type(Type::var(self.pop()?.name()?)),
            Command::TypeOp => Object::ExternalOp(self.pop()?.name()?),
            Command::OpType => {
                let (op, args) = self.pop_two()?;
                let args = args.items(|arg| arg.as_ty().copied())?;
                let op = match op {
                    Object::ExternalOp(name) => self.symbols.external_op(name, args.len())?,
                    defined => defined.op()?,
                };
                let ty = Type::app(op, &args)?;
                self.depths.check_type(ty)?;
                Object::Type(ty)
            }

            Command::Var => {
                let (name, ty) = self.pop_two()?;
                Object::Var(Term::var(name.name()?, ty.ty()?))
            }
            Command::Const => {
                let name = self.pop()?.name()?;
                Object::Const(self.symbols.external_constant(name)?)
            }
            Command::VarTerm => Object::Term(self.pop()?.var()?),
            Command::ConstTerm => {
                let (constant, ty) = self.pop_two()?;
                Object::Term(Term::constant(constant.constant()?, ty.ty()?)?)
            }
            Command::AppTerm => {
                let (function, argument) = self.pop_two()?;
                self.term(Term::app(function.as_term()?, argument.as_term()?))?
            }
            Command::AbsTerm => {
                let (variable, body) = self.pop_two()?;
                self.term(Term::lambda(variable.as_var()?, body.as_term()?))?
            }

            Command::Refl => self.on_term(Thm::refl)?,
            Command::Assume => self.on_term(Thm::assume)?,
            Command::BetaConv => self.on_term(Thm::beta)?,
            Command::Trans => self.on_two(Thm::trans)?,
            Command::AppThm => self.on_two(Thm::app)?,
            Command::EqMp => self.on_two(Thm::eq_mp)?,
            Command::DeductAntisym => self.on_two(Thm::deduct_antisym)?,
            Command::ProveHyp => self.on_two(|lemma, user| Ok(lemma.prove_hyp(user)))?,
            Command::Sym => {
                let equation = self.pop()?.thm()?;
                self.thm(equation.sym())?
            }
            Command::AbsThm => {
                let (variable, equation) = self.pop_two()?;
                self.thm(equation.as_thm()?.abs(variable.as_var()?))?
            }
            Command::Subst => {
                let (subst, thm) = self.pop_two()?;
                self.thm(thm.as_thm()?.subst(&substitution(&subst)?))?
            }

            Command::DefineConst => {
                let (name, body) = self.pop_two()?;
                let (constant, definition) = self.symbols.define_constant(name.name()?, body.as_term()?)?;
                self.push(Object::Const(constant));
                self.thm(Ok(definition))?
            }
            Command::DefineConstList => self.define_constants()?,
            Command::DefineTypeOp => self.define_type()?,
            Command::Axiom => self.assume()?,
            Command::Thm => return self.conclude(),
        };
        self.push(result);
        Ok(())
    }

    fn version(&mut self) -> Result<()> {
        let version = self.pop()?.number()?;
        if self.has_begun || !self.stack.is_empty() {
            return Err(Fault::LateVersion);
        }
        self.is_version_6 = version == 6;
        if matches!(version, 5 | 6) { Ok(()) } else { Err(Fault::UnknownVersion(version)) }
    }

    fn define_constants(&mut self) -> Result<Object> {
        let (named, thm) = self.pop_two()?;
        let named = named.items(|pair| pair.as_pair().and_then(|(n, v)| Ok((*n.as_name()?, v.as_var()?.clone()))))?;
        let (constants, thm) = self.symbols.define_constants(&named, thm.as_thm()?)?;
        let list = constants.into_iter().rfold(List::default(), |rest, first| List::cons(Object::Const(first), rest));
        self.push(Object::List(list));
        self.thm(Ok(thm))
    }

    fn define_type(&mut self) -> Result<Object> {
        let ((params, witness), (abs, rep), name) = (self.pop_two()?, self.pop_two()?, self.pop()?);
        let (names, params) = ([name.name()?, abs.name()?, rep.name()?], params.items(|it| it.as_name().copied())?);
        let new = self.symbols.define_type(names, params, witness.as_thm()?)?;
        let (mut abs_rep, mut rep_abs) = (new.abs_rep.clone(), new.rep_abs.clone());
        // Version 5 has `⊢ abs(rep(a)) = a` and `⊢ φ(r) = (rep(abs(r)) = r)`.
        if let Some((old, own)) = new.abs.ty().as_fun().filter(|_| !self.is_version_6) {
            abs_rep = both_at(&abs_rep, &Term::var("a", own))?;
            rep_abs = both_at(&rep_abs, &Term::var("r", old))?.sym()?;
        }
        let abs_rep = self.thm(Ok(abs_rep))?;
        self.stack.extend([Object::Op(new.op), Object::Const(new.abs), Object::Const(new.rep), abs_rep]);
        self.thm(Ok(rep_abs))
    }

    fn sequent(&mut self) -> Result<(Vec<Term>, Term)> {
        let (hyps, concl) = self.pop_two()?;
        Ok((hyps.items(|hyp| hyp.as_term().cloned())?, concl.term()?))
    }

    fn assume(&mut self) -> Result<Object> {
        let (hyps, concl) = self.sequent()?;
        let thm = Thm::oracle(ASSUMED.into(), &hyps, &concl)?;
        if self.assumed.insert(Sequent(thm.clone())) {
            self.article.assumptions.push(thm.clone());
        }
        self.thm(Ok(thm))
    }

    /// The statement may rename bound variables and add hypotheses.
    fn conclude(&mut self) -> Result<()> {
        let ((hyps, concl), proof) = (self.sequent()?, self.pop()?.thm()?);
        if *proof.concl() != concl {
            return Err(Fault::OtherConclusion);
        } else if !proof.hyps().iter().all(|hyp| hyps.contains(hyp)) {
            return Err(Fault::HiddenHypothesis);
        }
        let mut thm = Thm::refl(&concl)?.eq_mp(&proof)?;
        for hyp in &hyps {
            thm = Thm::assume(hyp)?.prove_hyp(&thm);
        }
        if self.proved.insert(Sequent(thm.clone())) {
            self.article.theorems.push(thm);
        }
        Ok(())
    }
}

fn substitution(object: &Object) -> Result<Subst> {
    let (types, terms) = object.as_pair()?;
    Ok(Subst {
        types: types.items(|pair| pair.as_pair().and_then(|(name, ty)| Ok((*name.as_name()?, *ty.as_ty()?))))?,
        terms: terms.items(|pair| pair.as_pair().and_then(|(v, t)| Ok((v.as_var()?.clone(), t.as_term()?.clone()))))?,
    })
}
