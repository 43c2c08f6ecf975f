//! Terms as formulas of the solver. It must not know Horn clauses.
//!
//! A term that is not linear becomes a variable of the solver, the same for equal terms. So a formula comes out weaker
//! than it is, never stronger.

use crate::names::constant;
use crate::sorts::{length_of, values};
use peri_budgets::limits::tick;
use peri_hol::arith::{Numbers, Piecewise, Relation, Shape, Sort};
use peri_hol::logic::*;
use peri_hol::{Knowledge, Result};
use peri_kernel::{Term, Type};
use peri_synthesis::{Formula, Int, Linear, Var};
use rustc_hash::{FxHashMap, FxHashSet};

/// A longer numeral is read as an unknown number.
const MAX_BITS: u64 = 56;
/// A `∀` among the premises gets instances in so many rounds, and at most so many in all.
const ROUNDS: usize = 3;
const MAX_INSTANCES: usize = 40;

/// A variable of the solver.
pub struct Symbol {
    /// What it stands for, unless it is a helper.
    pub term: Option<Term>,
    /// What holds of it whatever the others are.
    definition: Formula,
    /// If it is a quotient, of what by what.
    division: Option<(Linear, Int)>,
}

/// A formula that says `predicate` has this truth value everywhere. Its symbol is 1 if it holds.
struct Universal {
    symbol: Var,
    predicate: Term,
    truth: bool,
    instances: Vec<Term>,
}

pub struct Reader<'k> {
    pub knowledge: &'k Knowledge,
    pub numbers: Numbers,
    pub symbols: Vec<Symbol>,
    forms: FxHashMap<Term, Linear>,
    universals: Vec<Universal>,
    /// The arguments within terms that are not understood. They are the instances of a `∀`.
    operands: Vec<Term>,
    variables: usize,
}

fn at_most(a: &Linear, b: &Linear) -> Formula {
    Formula::non_negative(b.minus(a))
}

pub fn equal(a: &Linear, b: &Linear) -> Formula {
    Formula::zero(a.minus(b))
}

fn signed(formula: Formula, truth: bool) -> Formula {
    if truth { formula } else { formula.negated() }
}

/// Whether the variable was made by [`Reader::variable`].
pub fn is_bound(variable: &Term) -> bool {
    as_var(variable).is_some_and(|name| name.as_str().starts_with("%bound"))
}

impl<'k> Reader<'k> {
    pub fn new(knowledge: &'k Knowledge) -> Result<Reader<'k>> {
        let (numbers, symbols, forms) = (Numbers::of(knowledge)?, Vec::new(), FxHashMap::default());
        Ok(Reader { knowledge, numbers, symbols, forms, universals: Vec::new(), operands: Vec::new(), variables: 0 })
    }

    /// A new variable.
    pub fn variable(&mut self, ty: Type) -> Term {
        self.variables += 1;
        Term::var(format!("%bound{}", self.variables).as_str(), ty)
    }

    /// The predicate at a new variable, and that variable.
    pub fn open(&mut self, predicate: &Term) -> Result<(Term, Term)> {
        let x = self.variable(split_function(predicate.ty()).0.first().copied().unwrap_or(Type::bool()));
        Ok((body_at(predicate, &x)?, x))
    }

    /// The condition and the branches of an `if`.
    pub fn as_conditional<'t>(&self, term: &'t Term) -> Option<[&'t Term; 3]> {
        self.knowledge.signature.has_head(term, constant::ite).then(|| arguments(term).try_into().ok())?
    }

    fn symbol(&mut self, term: Option<&Term>, define: impl FnOnce(&Linear) -> Formula) -> Linear {
        let x = Linear::var(self.symbols.len());
        self.symbols.push(Symbol { term: term.cloned(), definition: define(&x), division: None });
        x
    }

    /// The definitions of the symbols in `roots`, and of those in them. With all those symbols, in ascending order.
    pub fn definitions(&self, roots: impl IntoIterator<Item = Var>) -> (Formula, Vec<Var>) {
        let (mut seen, mut pending) = (FxHashSet::default(), Vec::from_iter(roots));
        while let Some(x) = pending.pop() {
            if seen.insert(x) {
                pending.extend(symbols_in(&self.symbols[x].definition));
            }
        }
        let mut all = Vec::from_iter(seen);
        all.sort_unstable();
        (Formula::all(all.iter().map(|x| self.symbols[*x].definition.clone())), all)
    }

    /// A term of any type, as an integer.
    pub fn form(&mut self, term: &Term) -> Result<Linear> {
        if let Some(known) = self.forms.get(term) {
            return Ok(known.clone());
        }
        tick()?;
        let values = values(self.knowledge, term.ty());
        let position = values.iter().flatten().zip(0..).find(|(value, _)| *value == term).map(|(_, position)| position);
        let form = if let Some(position) = position {
            Linear::number(position)
        } else if let Some([condition, yes, no]) = self.as_conditional(term) {
            let conditions = [self.formula(condition, true)?, self.formula(condition, false)?];
            let branches = [self.form(yes)?, self.form(no)?];
            self.either(conditions, branches)
        } else if term.ty() == Type::bool() && as_var(term).is_none() {
            let conditions = [self.formula(term, true)?, self.formula(term, false)?];
            self.either(conditions, [1, 0].map(Linear::number))
        } else {
            self.arithmetic(term)?.unwrap_or_else(|| self.unknown(term))
        };
        self.forms.insert(term.clone(), form.clone());
        Ok(form)
    }

    fn either(&mut self, conditions: [Formula; 2], branches: [Linear; 2]) -> Linear {
        let cases = conditions.into_iter().zip(branches);
        self.symbol(None, |x| Formula::any(cases.map(|(condition, value)| Formula::all([condition, equal(x, &value)]))))
    }

    fn larger(&mut self, a: Linear, b: Linear) -> Linear {
        self.either([at_most(&b, &a), at_most(&b, &a).negated()], [a, b])
    }

    fn unknown(&mut self, term: &Term) -> Linear {
        let mut pending = arguments(term);
        while let Some(operand) = pending.pop() {
            if !self.operands.contains(operand) {
                self.operands.push(operand.clone());
                pending.extend(arguments(operand).into_iter().filter(|_| self.numbers.as_number(operand).is_none()));
            }
        }
        let count = values(self.knowledge, term.ty()).and_then(|values| Int::try_from(values.len()).ok());
        let is_counted = count.is_some() || self.numbers.sort(term.ty()) == Some(Sort::Nat);
        self.symbol(Some(term), |x| {
            let below = count.map(|count| at_most(x, &Linear::number(count - 1)));
            Formula::all(is_counted.then(|| Formula::non_negative(x.clone())).into_iter().chain(below))
        })
    }

    fn arithmetic(&mut self, term: &Term) -> Result<Option<Linear>> {
        Ok(Some(match self.numbers.shape(term) {
            Shape::Number(number) => {
                return Ok(Int::try_from(&number).ok().filter(|_| number.bits() <= MAX_BITS).map(Linear::number));
            }
            Shape::Sum(a, b) => self.form(a)?.plus(&self.form(b)?),
            Shape::Difference(a, b) => self.form(a)?.minus(&self.form(b)?),
            Shape::Negation(a) => self.form(a)?.scaled(-1),
            Shape::Affine { n, factor, offset, .. } => self.form(n)?.scaled(factor.into()).shifted(offset.into()),
            Shape::Coercion(n) => self.form(n)?,
            Shape::Product(a, b) => {
                let (a, b) = (self.form(a)?, self.form(b)?);
                return Ok(a.as_number().map(|c| b.scaled(c)).or_else(|| Some(a.scaled(b.as_number()?))));
            }
            Shape::Piecewise(operator, a, b) => {
                let (a, b) = (self.form(a)?, self.form(b)?);
                match (operator, b.as_number().filter(|divisor| *divisor > 0)) {
                    (Piecewise::Monus, _) => self.larger(a.minus(&b), Linear::number(0)),
                    (Piecewise::Clamp, _) => self.larger(a, Linear::number(0)),
                    (Piecewise::Abs, _) => self.larger(a, b.scaled(-1)),
                    (Piecewise::Max, _) => self.larger(a, b),
                    (Piecewise::Min, _) => self.larger(a.scaled(-1), b.scaled(-1)).scaled(-1),
                    (Piecewise::Div, Some(divisor)) => self.quotient(a, divisor),
                    (Piecewise::Mod, Some(divisor)) => a.plus_times(-divisor, &self.quotient(a.clone(), divisor)),
                    (Piecewise::Div | Piecewise::Mod, None) => return Ok(None),
                }
            }
            Shape::Conditional(..) | Shape::Other => return Ok(None),
        }))
    }

    fn quotient(&mut self, dividend: Linear, divisor: Int) -> Linear {
        let division = Some((dividend.clone(), divisor));
        if let Some(known) = self.symbols.iter().position(|it| it.division == division) {
            return Linear::var(known);
        }
        let x = self.symbol(None, |x| {
            let multiple = x.scaled(divisor);
            Formula::all([at_most(&multiple, &dividend), at_most(&dividend, &multiple.shifted(divisor - 1))])
        });
        self.symbols.last_mut().into_iter().for_each(|symbol| symbol.division.clone_from(&division));
        x
    }

    /// `0 ≤ form`, without a quotient where that can be: a guard with no variable of its own can be a phase.
    fn non_negative(&self, form: &Linear) -> Formula {
        let without = |&(x, sign): &(Var, Int)| {
            let (dividend, divisor) = self.symbols[x].division.as_ref().filter(|_| sign.abs() == 1)?;
            let rest = form.replaced(x, &Linear::number(0)).scaled(*divisor);
            Some(rest.plus_times(sign, dividend).shifted(if sign < 0 { divisor - 1 } else { 0 }))
        };
        Formula::non_negative(form.terms.iter().find_map(without).unwrap_or_else(|| form.clone()))
    }

    /// Likewise `form = 0`, where it says that a remainder is some number.
    fn zero(&self, form: &Linear) -> Formula {
        let without = |&(x, c): &(Var, Int)| {
            let (dividend, divisor) = self.symbols[x].division.as_ref().filter(|(_, divisor)| c.abs() == *divisor)?;
            let remainder = dividend.plus_times(-divisor, &Linear::var(x));
            let value = remainder.plus_times(c.signum(), form).as_number()?;
            let is_possible = Formula::truth((0..*divisor).contains(&value));
            Some(Formula::all([is_possible, Formula::multiple(*divisor, dividend.shifted(-value))]))
        };
        form.terms.iter().find_map(without).unwrap_or_else(|| Formula::zero(form.clone()))
    }

    /// What follows if `term` has that truth value.
    pub fn formula(&mut self, term: &Term, truth: bool) -> Result<Formula> {
        tick()?;
        let join = |is_all: bool, parts: Vec<Formula>| if is_all { Formula::all(parts) } else { Formula::any(parts) };
        Ok(if is_true(term) || is_false(term) {
            Formula::truth(is_true(term) == truth)
        } else if let Some(p) = as_not(term) {
            self.formula(p, !truth)?
        } else if let Some((p, q)) = as_conj(term).or(as_disj(term)) {
            join(as_conj(term).is_some() == truth, vec![self.formula(p, truth)?, self.formula(q, truth)?])
        } else if let Some((p, q)) = as_imp(term) {
            join(!truth, vec![self.formula(p, !truth)?, self.formula(q, truth)?])
        } else if let Some((p, q)) = as_iff(term) {
            self.by_cases(p, [(q, truth), (q, !truth)])?
        } else if let Some([condition, yes, no]) = self.as_conditional(term) {
            self.by_cases(condition, [(yes, truth), (no, truth)])?
        } else if let Some(predicate) = as_forall(term).or(as_exists(term)) {
            match as_forall(term).is_some() == truth {
                true => self.universal(predicate, truth),
                false => self.open(predicate).and_then(|(body, _)| self.formula(&body, truth))?,
            }
        } else if let Some(comparison) = self.numbers.comparison(term) {
            let gap = self.form(comparison.right)?.minus(&self.form(comparison.left)?);
            let atom = match comparison.relation {
                Relation::AtMost => self.non_negative(&gap),
                Relation::Below => self.non_negative(&gap.shifted(-1)),
                Relation::Equal => self.zero(&gap),
            };
            signed(atom, truth)
        } else if let Some((a, b)) = term.as_equation() {
            self.equation(a, b, truth)?
        } else {
            let known = self.symbols.iter().position(|it| it.term.as_ref() == Some(term)).map(Linear::var);
            let x = known.unwrap_or_else(|| self.unknown(term));
            self.forms.insert(term.clone(), x.clone());
            equal(&x, &Linear::number(truth.into()))
        })
    }

    fn by_cases(&mut self, condition: &Term, [yes, no]: [(&Term, bool); 2]) -> Result<Formula> {
        Ok(Formula::any([
            Formula::all([self.formula(condition, true)?, self.formula(yes.0, yes.1)?]),
            Formula::all([self.formula(condition, false)?, self.formula(no.0, no.1)?]),
        ]))
    }

    /// Between values that are no numbers.
    fn equation(&mut self, a: &Term, b: &Term, truth: bool) -> Result<Formula> {
        let constructor = |term| as_constant(head(term)).filter(|it| self.knowledge.is_constructor(*it));
        if let Some((left, right)) = constructor(a).zip(constructor(b)) {
            let mut parts = vec![Formula::truth((left == right) == truth)];
            for (a, b) in arguments(a).into_iter().zip(arguments(b)).filter(|_| left == right) {
                parts.push(self.formula(&mk_eq(a, b)?, truth)?);
            }
            return Ok(if truth { Formula::all(parts) } else { Formula::any(parts) });
        }
        let is_empty = |term| self.knowledge.signature.has_head(term, constant::Nil);
        let list = [(a, b), (b, a)].into_iter().find(|(_, other)| is_empty(other));
        Ok(match list.and_then(|(list, _)| length_of(self.knowledge, list)) {
            Some(length) => signed(Formula::zero(self.form(&length)?), truth),
            None => signed(equal(&self.form(a)?, &self.form(b)?), truth),
        })
    }

    fn universal(&mut self, predicate: &Term, truth: bool) -> Formula {
        let known = self.universals.iter().find(|it| it.predicate == *predicate && it.truth == truth);
        let symbol = known.map_or(self.symbols.len(), |it| it.symbol);
        if known.is_none() {
            self.universals.push(Universal { symbol, predicate: predicate.clone(), truth, instances: Vec::new() });
            self.symbol(None, |_| Formula::truth(true));
        }
        equal(&Linear::var(symbol), &Linear::number(1))
    }

    /// Adds instances to the definition of each `∀` that has been read.
    pub fn instantiate(&mut self) -> Result<()> {
        for _ in 0..ROUNDS {
            for index in 0..self.universals.len() {
                let Universal { symbol, ref predicate, truth, ref instances } = self.universals[index];
                let (predicate, room) = (predicate.clone(), MAX_INSTANCES.saturating_sub(instances.len()));
                let Some((ty, _)) = predicate.ty().as_fun() else { continue };
                let operands = self.operands.iter().filter(|it| it.ty() == ty).cloned();
                let mut new = values(self.knowledge, ty).unwrap_or_else(|| operands.collect());
                new.retain(|it| !instances.contains(it));
                if new.is_empty() && instances.is_empty() {
                    new.push(self.variable(ty));
                }
                for value in new.into_iter().take(room) {
                    let instance = self.formula(&body_at(&predicate, &value)?, truth)?;
                    let implied = equal(&Linear::var(symbol), &Linear::number(1)).implies(instance);
                    self.symbols[symbol].definition = Formula::all([self.symbols[symbol].definition.clone(), implied]);
                    self.universals[index].instances.push(value);
                }
            }
        }
        Ok(())
    }
}

pub fn symbols_in(formula: &Formula) -> impl Iterator<Item = Var> {
    formula.atoms().into_iter().filter_map(Formula::form).flat_map(Linear::vars)
}
