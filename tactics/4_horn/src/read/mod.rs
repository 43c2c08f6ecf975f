//! Terms as formulas of the solver. It must not know Horn clauses.
//!
//! A term that is not linear becomes a variable of the solver, the same for equal terms. So a formula comes out weaker
//! than it is, never stronger.

mod formulas;
mod reals;

use crate::grid::Grid;
use crate::names::constant;
use crate::sorts::{is_scalar, values};
use peri_budgets::limits::tick;
use peri_hol::arith::{Numbers, Piecewise, Shape, Sort};
use peri_hol::logic::*;
use peri_hol::{Knowledge, Result};
use peri_kernel::{Term, Type};
use peri_synthesis::{Formula, Int, Linear, Var};
use rustc_hash::{FxHashMap, FxHashSet};

/// A longer numeral is read as an unknown number.
const MAX_BITS: u64 = 56;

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
    pub grid: Option<Grid>,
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

/// Whether the variable was made by [`Reader::variable`].
pub fn is_bound(variable: &Term) -> bool {
    as_var(variable).is_some_and(|name| name.as_str().starts_with("%bound"))
}

impl<'k> Reader<'k> {
    /// `formulas` are those whose numerals matter.
    pub fn new<'t>(knowledge: &'k Knowledge, formulas: impl IntoIterator<Item = &'t Term>) -> Result<Reader<'k>> {
        let (numbers, symbols, forms) = (Numbers::of(knowledge)?, Vec::new(), FxHashMap::default());
        let grid = Grid::of(&numbers, formulas);
        Ok(Reader {
            knowledge,
            numbers,
            grid,
            symbols,
            forms,
            universals: Vec::new(),
            operands: Vec::new(),
            variables: 0,
        })
    }

    pub fn is_real(&self, ty: Type) -> bool {
        self.grid.as_ref().is_some_and(|grid| grid.reals.is_real(ty))
    }

    pub fn is_number(&self, ty: Type) -> bool {
        self.numbers.sort(ty).is_some() || self.is_real(ty)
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

    /// Whether the symbol is more than a name for something that arithmetic cannot express.
    pub fn is_understood(&self, symbol: Var) -> bool {
        let is_plain = |term: &Term| {
            let subject = term.as_app().filter(|_| self.knowledge.signature.has_head(term, constant::length));
            as_var(subject.map_or(term, |(_, list)| list)).is_some() && is_scalar(self.knowledge, term.ty())
        };
        self.symbols[symbol].term.as_ref().is_none_or(is_plain) && self.universals.iter().all(|it| it.symbol != symbol)
    }

    /// A term of any type, as an integer. A real is a number of units of the grid.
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
        } else if let Some(form) = self.real_form(term)? {
            form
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
}

pub fn symbols_in(formula: &Formula) -> impl Iterator<Item = Var> {
    formula.atoms().into_iter().filter_map(Formula::form).flat_map(Linear::vars)
}
