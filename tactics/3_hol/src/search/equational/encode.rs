//! Horn clauses as equations, and the proofs of those equations. It must not know how completion works.
//!
//! An atom `p` is `p = true`, and a clause with no positive literal concludes `true = false`. A premise moves into the
//! conclusion by a term `I(a, b, c, d)` that is `c` if `a = b`, and otherwise `d`: so `a = b ⇒ c = d` is `I(a, b, c, d) = d`.

use super::units::Units;
use crate::logic::*;
use crate::search::clausal::Problem;
use crate::{Result, lemma};
use peri_kernel::{Subst, Term, Thm, Type};
use peri_solvers::completion::{self, Cell, FIRST_SYMBOL, Head};
use peri_solvers::first_order::bank::{Bank, FALSE, Id, Symbol, SymbolId, TRUE};
use peri_solvers::first_order::clauses::{Clause, Literal};
use rustc_hash::FxHashMap;

/// Terms are written out as trees, so a clause with a larger one is left out.
const LARGEST_ATOM: usize = 200;

#[derive(Default)]
pub(super) struct Encoding {
    pub equations: Vec<[Vec<Cell>; 2]>,
    /// By equation.
    origins: Vec<Origin>,
    /// A term for each symbol from [`FIRST_SYMBOL`] on, which shows its types.
    pub samples: Vec<Id>,
    heads: FxHashMap<SymbolId, Head>,
    /// The types for which `I` has its equation.
    tests: Vec<[Type; 2]>,
    units: Units,
    /// Whether some clause is an equation with variables, under no condition.
    pub has_law: bool,
}

enum Origin {
    Clause(usize),
    /// `I(a, a, c, d) = c`, for these variables.
    Passed([Id; 3]),
}

impl Encoding {
    pub fn new(problem: &mut Problem) -> Result<Encoding> {
        let mut encoding = Encoding { units: Units::new(&problem.clauses)?, ..Encoding::default() };
        let bank = &mut problem.bank;
        for (position, clause) in problem.clauses.iter().enumerate() {
            let (conclusions, premises) = encoding.parts(clause);
            let is_large = clause.literals.iter().any(|literal| bank.size(literal.atom) > LARGEST_ATOM);
            if conclusions.len() > 1 || is_large || encoding.units.satisfies(clause, position) {
                continue;
            }
            let [mut left, right] = conclusions.first().map_or([TRUE, FALSE], |literal| sides(bank, *literal));
            encoding.has_law |= premises.is_empty() && right > FALSE && !clause.variables.is_empty();
            for premise in premises {
                let [a, b] = sides(bank, premise);
                left = test(bank, [a, b, left, right])?;
                encoding.explain_test(bank, [bank.ty(a), bank.ty(right)])?;
            }
            encoding.add(bank, [left, right], Origin::Clause(position));
        }
        Ok(encoding)
    }

    /// The positive literals and the negative ones.
    fn parts(&self, clause: &Clause) -> (Vec<Literal>, Vec<Literal>) {
        self.units.open_literals(clause).into_iter().partition(|literal| literal.positive)
    }

    fn explain_test(&mut self, bank: &mut Bank, types: [Type; 2]) -> Result<()> {
        if !self.tests.contains(&types) {
            self.tests.push(types);
            let [a, c, d] = [(0, types[0]), (1, types[1]), (2, types[1])].map(|(number, ty)| bank.variable(number, ty));
            let passed = test(bank, [a, a, c, d])?;
            self.add(bank, [passed, c], Origin::Passed([a, c, d]));
        }
        Ok(())
    }

    fn add(&mut self, bank: &Bank, sides: [Id; 2], origin: Origin) {
        let written = sides.map(|side| self.write(bank, side));
        self.equations.push(written);
        self.origins.push(origin);
    }

    fn write(&mut self, bank: &Bank, term: Id) -> Vec<Cell> {
        let head = match (term, bank.as_variable(term)) {
            (_, Some(number)) => return vec![completion::variable(number)],
            (TRUE, _) => completion::TRUE,
            (FALSE, _) => completion::FALSE,
            _ => *self.heads.entry(bank.head(term)).or_insert_with(|| {
                self.samples.push(term);
                FIRST_SYMBOL + self.samples.len() as Head - 1
            }),
        };
        let arguments: Vec<_> = bank.args(term).iter().map(|argument| self.write(bank, *argument)).collect();
        completion::applied(head, &arguments)
    }

    /// The theorem of the equation with this number.
    pub fn prove(&self, problem: &mut Problem, equation: usize) -> Result<Thm> {
        let clause = match self.origins[equation] {
            Origin::Clause(clause) => clause,
            Origin::Passed([a, c, d]) => {
                let [a, c, d] = [a, c, d].map(|variable| problem.bank.term(variable));
                let a = a?;
                return mp(&conjunct1(&test_law([&a, &a, &c?, &d?])?)?, &Thm::refl(&a)?);
            }
        };
        let (conclusions, premises) = self.parts(&problem.clauses[clause]);
        let absurd = self.units.prove(problem, clause, &mut FxHashMap::default())?;
        let mut thm = match conclusions.first() {
            Some(literal) if problem.bank.as_equation(literal.atom).is_some() => {
                by_contradiction(&problem.bank.term(literal.atom)?, &absurd)?
            }
            Some(literal) => eqt_intro(&by_contradiction(&problem.bank.term(literal.atom)?, &absurd)?)?,
            None => ex_falso(&absurd, &mk_eq(&mk_true(), &mk_false())?)?,
        };
        for premise in premises {
            let [a, b] = sides(&problem.bank, premise).map(|side| problem.bank.term(side));
            let condition = mk_eq(&a?, &b?)?;
            if problem.bank.as_equation(premise.atom).is_none() {
                thm = eqt_elim(&Thm::assume(&condition)?)?.prove_hyp(&thm);
            }
            thm = absorb(&condition, &thm)?;
        }
        Ok(thm)
    }
}

fn sides(bank: &Bank, literal: Literal) -> [Id; 2] {
    bank.as_equation(literal.atom).map_or([literal.atom, TRUE], Into::into)
}

/// `I(a, b, c, d)`
fn test(bank: &mut Bank, arguments: [Id; 4]) -> Result<Id> {
    let holes = parameters(bank.ty(arguments[0]), bank.ty(arguments[2]));
    let template = lambdas(&holes, &mk_select(&outcome(&holes)?)?)?;
    Ok(bank.make(Symbol::Template(template, holes.len()), &arguments, bank.ty(arguments[2])))
}

fn parameters(compared: Type, result: Type) -> [Term; 4] {
    [("a", compared), ("b", compared), ("c", result), ("d", result)].map(|(name, ty)| Term::var(name, ty))
}

/// `λ r • (a = b ⇒ r = c) ∧ (a ≠ b ⇒ r = d)`
fn outcome([a, b, c, d]: &[Term; 4]) -> Result<Term> {
    let (r, same) = (Term::var("r", c.ty()), mk_eq(a, b)?);
    Ok(Term::lambda(&r, &mk_conj(&mk_imp(&same, &mk_eq(&r, c)?)?, &mk_imp(&mk_not(&same)?, &mk_eq(&r, d)?)?)?)?)
}

/// `⊢ (a = b ⇒ I(a, b, c, d) = c) ∧ (a ≠ b ⇒ I(a, b, c, d) = d)`
fn test_law(values: [&Term; 4]) -> Result<Thm> {
    let general = lemma!({
        let holes = parameters(Type::var("a"), Type::var("b"));
        let ([a, b, c, d], r) = (&holes, Term::var("r", Type::var("b")));
        let (same, claim) = (mk_eq(a, b)?, mk_exists(&r, &outcome(&holes)?.open(&r)?)?);
        let differ = mk_not(&same)?;
        let absurd = contradiction(&Thm::assume(&differ)?, &Thm::assume(&same)?)?;
        let if_same = conj(&disch(&same, &Thm::refl(c)?)?, &disch(&differ, &ex_falso(&absurd, &mk_eq(c, d)?)?)?)?;
        let if_not = conj(&disch(&same, &ex_falso(&absurd, &mk_eq(d, c)?)?)?, &disch(&differ, &Thm::refl(d)?)?)?;
        select_rule(&bool_cases(&same, &exists_intro(&claim, c, &if_same)?, &exists_intro(&claim, d, &if_not)?)?)
    })?;
    let (compared, result) = (values[0].ty(), values[2].ty());
    let terms = parameters(compared, result).into_iter().zip(values.map(Term::clone)).collect();
    Ok(general.subst(&Subst { types: vec![("a".into(), compared), ("b".into(), result)], terms })?)
}

/// From `Γ, a = b ⊢ c = d`, gives `Γ ⊢ I(a, b, c, d) = d`.
fn absorb(condition: &Term, thm: &Thm) -> Result<Thm> {
    let (same, (c, d)) = (Thm::assume(condition)?, thm.sides()?);
    let (a, b) = same.sides()?;
    let law = test_law([a, b, c, d])?;
    bool_cases(condition, &undisch(&conjunct1(&law)?)?.trans(thm)?, &undisch(&conjunct2(&law)?)?)
}
