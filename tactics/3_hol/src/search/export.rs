//! A problem as text for another prover. Nothing that it answers is trusted: its proof only shows which facts matter.
//! It must not know how that prover is run.
//!
//! Every type is a sort, `bool` included, and an atom `p` is the equation `p = true`.

use super::clausal::Problem;
use super::facts;
use super::options::Options;
use super::turns::prove;
use crate::logic::{beta_rule, mk_not};
use crate::{Fact, Result};
use peri_kernel::{Term, Thm, Type};
use peri_solvers::first_order::bank::{Bank, FALSE, Id, TRUE};
use peri_solvers::first_order::clauses::{Clause, Literal};
use rustc_hash::{FxHashMap, FxHashSet};

/// Terms are written as trees, so a clause with a larger one is left out.
const LARGEST_ATOM: usize = 2_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// Typed first-order TPTP.
    Tptp,
    SmtLib,
}

/// The clauses of some facts and of the negation of a claim.
pub struct Exported {
    problem: Problem,
    /// The position of the fact for each premise. The first premise is the claim.
    sources: Vec<Option<usize>>,
    is_local: Vec<bool>,
}

impl Exported {
    pub fn new(facts: &[Fact], claim: &Term) -> Result<Exported> {
        let instances = facts::instances(facts, claim)?.into_iter().map(|(source, thm)| (Some(source), thm));
        let (sources, premises): (Vec<_>, Vec<_>) =
            [(None, Thm::assume(&mk_not(claim)?)?)].into_iter().chain(instances).unzip();
        let premises = premises.into_iter().map(beta_rule).collect::<Result<Vec<_>>>()?;
        let mut problem = Problem::new(&premises, None, |law| prove(&[], law, &Options::default()))?;
        problem.compare_functions()?;
        Ok(Exported { problem, sources, is_local: facts.iter().map(|fact| !fact.generic).collect() })
    }

    /// The positions of the facts whose clauses `answer` names, each once.
    pub fn facts_in(&self, answer: &str) -> Vec<usize> {
        let words = answer.split(|it: char| !it.is_alphanumeric() && it != '_');
        let clauses = words.filter_map(|word| word.strip_prefix("clause_")?.parse().ok());
        let mut found: Vec<usize> = clauses.filter_map(|clause| *self.sources.get(self.premise(clause))?).collect();
        found.sort_unstable();
        found.dedup();
        found
    }

    fn premise(&self, clause: usize) -> usize {
        self.problem.premise_ends.partition_point(|end| *end <= clause)
    }

    pub fn text(&self, dialect: Dialect) -> String {
        let Problem { bank, clauses, .. } = &self.problem;
        let mut writer =
            Writer { bank, dialect, sorts: FxHashMap::default(), symbols: FxHashSet::default(), lines: Vec::new() };
        if dialect == Dialect::SmtLib {
            writer.lines.extend(["(set-option :produce-unsat-cores true)", "(set-logic UF)"].map(str::to_owned));
        }
        let apart = writer.equation([TRUE, FALSE], false);
        writer.assert("truth", "axiom", &[], &[apart]);
        for (position, clause) in clauses.iter().enumerate() {
            let source = self.sources.get(self.premise(position));
            let is_goal = source.is_some_and(|source| source.is_none_or(|fact| self.is_local[fact]));
            if clause.literals.iter().all(|literal| bank.size(literal.atom) <= LARGEST_ATOM) {
                writer.clause(clause, position, if is_goal { "negated_conjecture" } else { "axiom" });
            }
        }
        if dialect == Dialect::SmtLib {
            writer.lines.extend(["(check-sat)", "(get-unsat-core)"].map(str::to_owned));
        }
        writer.lines.join("\n") + "\n"
    }
}

struct Writer<'a> {
    bank: &'a Bank,
    dialect: Dialect,
    sorts: FxHashMap<Type, usize>,
    /// Those that have been declared.
    symbols: FxHashSet<usize>,
    lines: Vec<String>,
}

impl Writer<'_> {
    fn clause(&mut self, clause: &Clause, position: usize, role: &str) {
        let literals: Vec<String> = clause.literals.iter().map(|literal| self.literal(*literal)).collect();
        self.assert(&format!("clause_{position}"), role, &clause.variables, &literals);
    }

    fn assert(&mut self, name: &str, role: &str, variables: &[Id], literals: &[String]) {
        let mut typed = |variable: &Id| (self.term(*variable), self.sort(self.bank.ty(*variable)));
        let variables: Vec<(String, String)> = variables.iter().map(&mut typed).collect();
        self.lines.push(match self.dialect {
            Dialect::Tptp => {
                let bound = Vec::from_iter(variables.iter().map(|(name, sort)| format!("{name}: {sort}"))).join(", ");
                let prefix = if variables.is_empty() { String::new() } else { format!("![{bound}]: ") };
                let body = if literals.is_empty() { "$false".to_owned() } else { literals.join(" | ") };
                format!("tff({name}, {role}, {prefix}({body})).")
            }
            Dialect::SmtLib => {
                let bound = String::from_iter(variables.iter().map(|(name, sort)| format!("({name} {sort})")));
                let body = format!("(or false false {})", literals.join(" "));
                let formula = if variables.is_empty() { body } else { format!("(forall ({bound}) {body})") };
                format!("(assert (! {formula} :named {name}))")
            }
        });
    }

    fn literal(&mut self, Literal { atom, positive }: Literal) -> String {
        let sides = self.bank.as_equation(atom).map_or([atom, TRUE], Into::into);
        self.equation(sides, positive)
    }

    fn equation(&mut self, sides: [Id; 2], positive: bool) -> String {
        let [left, right] = sides.map(|side| self.term(side));
        match (self.dialect, positive) {
            (Dialect::Tptp, true) => format!("{left} = {right}"),
            (Dialect::Tptp, false) => format!("{left} != {right}"),
            (Dialect::SmtLib, true) => format!("(= {left} {right})"),
            (Dialect::SmtLib, false) => format!("(not (= {left} {right}))"),
        }
    }

    fn term(&mut self, term: Id) -> String {
        if let Some(number) = self.bank.as_variable(term) {
            return format!("X{number}");
        }
        let name = self.symbol(term);
        let arguments: Vec<String> = self.bank.args(term).iter().map(|argument| self.term(*argument)).collect();
        match self.dialect {
            _ if arguments.is_empty() => name,
            Dialect::Tptp => format!("{name}({})", arguments.join(", ")),
            Dialect::SmtLib => format!("({name} {})", arguments.join(" ")),
        }
    }

    /// The name of the term's symbol, which is declared on first use.
    fn symbol(&mut self, term: Id) -> String {
        let name = format!("f{}", self.bank.head(term));
        if self.symbols.insert(self.bank.head(term)) {
            let domain: Vec<String> =
                self.bank.args(term).iter().map(|argument| self.sort(self.bank.ty(*argument))).collect();
            let range = self.sort(self.bank.ty(term));
            self.lines.push(match self.dialect {
                Dialect::Tptp if domain.is_empty() => format!("tff({name}_type, type, {name}: {range})."),
                Dialect::Tptp => format!("tff({name}_type, type, {name}: ({}) > {range}).", domain.join(" * ")),
                Dialect::SmtLib => format!("(declare-fun {name} ({}) {range})", domain.join(" ")),
            });
        }
        name
    }

    fn sort(&mut self, ty: Type) -> String {
        let count = self.sorts.len();
        let name = format!("s{}", self.sorts.entry(ty).or_insert(count));
        if self.sorts.len() > count {
            self.lines.push(match self.dialect {
                Dialect::Tptp => format!("tff({name}_type, type, {name}: $tType)."),
                Dialect::SmtLib => format!("(declare-sort {name} 0)"),
            });
        }
        name
    }
}
