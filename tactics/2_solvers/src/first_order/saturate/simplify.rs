//! Rewriting, subsumption, and cutting literals that an active clause refutes.
//! It must not know which clause comes next.

use super::order::greater;
use super::unify::{Substitution, matches, value_of};
use super::{Clause, Equation, LARGEST_TERM, Rule, Saturation, Stage, Summary};
use crate::first_order::bank::{Bank, FALSE, Id, TRUE};

/// Subsumption is NP-complete, so one test gives up after this many attempts.
const MOST_ATTEMPTS: usize = 200;
const MOST_REWRITES: usize = 200;

impl Summary {
    fn new(bank: &Bank, clause: usize, literals: &[Equation]) -> Summary {
        fn bits(bank: &Bank, term: Id) -> u64 {
            let own = if bank.as_variable(term).is_some() || term == TRUE { 0 } else { 1 << (bank.head(term) % 64) };
            bank.args(term).iter().fold(own, |found, arg| found | bits(bank, *arg))
        }
        let symbols = literals.iter().fold(0, |found, l| found | bits(bank, l.left) | bits(bank, l.right));
        Summary { clause, length: literals.len(), symbols }
    }

    fn may_embed_in(self, other: Summary) -> bool {
        self.length <= other.length && self.symbols & !other.symbols == 0
    }
}

/// A search for an instance of one clause among the literals of another.
struct Embedding<'a> {
    bank: &'a Bank,
    target: &'a [Equation],
    found: Substitution,
    taken: Vec<usize>,
    /// One literal may match with the opposite sign, and can then be cut from the target.
    cut: Option<usize>,
    attempts: usize,
}

impl<'a> Embedding<'a> {
    fn new(bank: &'a Bank, target: &'a [Equation]) -> Embedding<'a> {
        Embedding { bank, target, found: Vec::new(), taken: Vec::new(), cut: None, attempts: 0 }
    }

    fn embed(&mut self, literals: &[Equation]) -> bool {
        let Some((first, rest)) = literals.split_first() else { return true };
        let (depth, cut) = (self.found.len(), self.cut);
        for (position, literal) in self.target.iter().enumerate() {
            let opposite = literal.positive != first.positive;
            if (opposite && cut.is_some()) || self.taken.contains(&position) {
                continue;
            }
            for (left, right) in literal.both_ways() {
                if matches(self.bank, first.right, right, &mut self.found)
                    && matches(self.bank, first.left, left, &mut self.found)
                {
                    self.attempts += 1;
                    self.cut = if opposite { Some(position) } else { cut };
                    self.taken.push(position);
                    if self.attempts < MOST_ATTEMPTS && self.embed(rest) {
                        return true;
                    }
                    self.taken.pop();
                }
                self.found.truncate(depth);
                self.cut = cut;
            }
        }
        false
    }

    fn steps(&self) -> usize {
        (1 + self.attempts) * self.target.len()
    }
}

impl Saturation {
    /// Rewrites a clause and drops its false literals. Returns false if it is a tautology, or too large.
    pub(super) fn simplify(&mut self, bank: &mut Bank, clause: &mut Clause) -> bool {
        // The variables of an input clause must keep their meaning.
        while let Some((x, value)) =
            clause.literals.iter().find_map(|l| l.solution(bank)).filter(|_| clause.input.is_none())
        {
            let mut solve = |term| bank.substitute(term, &mut |_, y| if y == x { value } else { y });
            clause.literals.iter_mut().for_each(|l| *l = Equation::new(solve(l.left), solve(l.right), l.positive));
            clause.uses.iter_mut().flat_map(|used| &mut used.1).for_each(|pair| pair.1 = solve(pair.1));
            if clause.sides().any(|side| bank.size(side) > LARGEST_TERM) {
                return false;
            }
        }
        let mut kept = Vec::with_capacity(clause.literals.len());
        for literal in &clause.literals {
            let [left, right] = [literal.left, literal.right].map(|side| self.normalise(bank, side, &mut clause.uses));
            let literal = Equation::new(left, right, literal.positive);
            let value = if left == right { Some(true) } else { (literal.left == FALSE).then_some(false) };
            match value.or_else(|| self.is_refuted(bank, literal, &mut clause.uses).then_some(false)) {
                Some(value) if value == literal.positive => return false,
                Some(_) => {}
                None => kept.push(literal),
            }
        }
        kept.sort_unstable_by(|a, b| b.cmp(a));
        kept.dedup();
        clause.literals = kept;
        !clause.literals.windows(2).any(|pair| (pair[0].left, pair[0].right) == (pair[1].left, pair[1].right))
    }

    /// Whether an active unit clause denies the equation of a positive literal.
    fn is_refuted(&mut self, bank: &Bank, literal: Equation, uses: &mut Vec<(usize, Substitution)>) -> bool {
        let mut found = Vec::new();
        for (left, right) in literal.both_ways().into_iter().filter(|_| literal.positive) {
            for rule in self.rules.get(&(bank.head(left), false)).into_iter().flatten() {
                self.steps += 1;
                found.clear();
                if matches(bank, rule.left, left, &mut found) && matches(bank, rule.right, right, &mut found) {
                    uses.push((rule.clause, found));
                    return true;
                }
            }
        }
        false
    }

    fn normalise(&mut self, bank: &mut Bank, mut term: Id, uses: &mut Vec<(usize, Substitution)>) -> Id {
        while term > FALSE && bank.as_variable(term).is_none() && !self.normal.contains(&term) {
            self.steps += 2;
            term = bank.map_args(term, |bank, arg| self.normalise(bank, arg, uses));
            let rules = self.rules.get(&(bank.head(term), true)).filter(|_| uses.len() < MOST_REWRITES);
            let rewritten = rules.into_iter().flatten().find_map(|rule| {
                self.steps += 1;
                rule.apply(bank, term).map(|(result, found)| (result, (rule.clause, found)))
            });
            match rewritten {
                Some((result, used)) => {
                    term = result;
                    uses.push(used);
                }
                None => drop(self.normal.insert(term)),
            }
        }
        term
    }

    /// Cuts literals with the active clauses. Returns false if one of them subsumes the clause.
    pub(super) fn reduce_by_active(&mut self, bank: &Bank, clause: &mut Clause) -> bool {
        let mut own = Summary::new(bank, 0, &clause.literals);
        self.steps += self.active.len() / 4;
        for other in &self.active {
            if !other.may_embed_in(own) {
                continue;
            }
            let mut embedding = Embedding::new(bank, &clause.literals);
            let embedded = embedding.embed(&self.clauses[other.clause].literals);
            self.steps += embedding.steps();
            if embedded {
                let Some(cut) = embedding.cut else { return false };
                clause.uses.push((other.clause, embedding.found));
                clause.literals.remove(cut);
                own = Summary::new(bank, 0, &clause.literals);
            }
        }
        true
    }

    /// Makes the given clause simplify others. Active clauses that it shortens wait their turn again.
    pub(super) fn activate(&mut self, bank: &mut Bank, given: usize) {
        let literals = self.clauses[given].literals.clone();
        let own = Summary::new(bank, given, &literals);
        let rewrites = match literals[..] {
            [unit] => self.add_rules(bank, given, unit),
            _ => Vec::new(),
        };
        self.steps += self.active.len() / 4;
        let mut active = std::mem::take(&mut self.active);
        active.retain(|other| {
            let clause = &self.clauses[other.clause];
            let mut embedding = Embedding::new(bank, &clause.literals);
            let embedded = own.may_embed_in(*other) && {
                let embedded = embedding.embed(&literals);
                self.steps += embedding.steps();
                embedded
            };
            let subsumed = embedded && embedding.cut.is_none();
            let mut rewritten = |rule: &Rule| {
                let present = other.symbols & (1 << (bank.head(rule.left) % 64)) != 0;
                present && clause.sides().any(|side| rule.applies_within(bank, side, &mut self.steps))
            };
            if !embedded && !rewrites.iter().any(&mut rewritten) {
                return true;
            }
            if !subsumed {
                let uses = vec![(other.clause, clause.variables.iter().map(|x| (*x, *x)).collect())];
                self.enqueue(bank, Clause { literals: clause.literals.clone(), uses, ..Clause::default() });
            }
            self.retire(bank, other.clause);
            false
        });
        active.push(own);
        self.active = active;
    }

    /// Returns the new rules that rewrite.
    fn add_rules(&mut self, bank: &Bank, clause: usize, unit: Equation) -> Vec<Rule> {
        let mut rewrites = Vec::new();
        for (left, right) in unit.both_ways() {
            let rule = Rule { clause, left, right, oriented: right <= FALSE || greater(bank, left, right) };
            let rewrites_down = bank.mask(right) & !bank.mask(left) == 0 && !greater(bank, right, left);
            if left > FALSE && bank.as_variable(left).is_none() && (rewrites_down || !unit.positive) {
                self.rules.entry((bank.head(left), unit.positive)).or_default().push(rule);
                if unit.positive {
                    self.normal.clear();
                    rewrites.push(rule);
                }
            }
        }
        rewrites
    }

    fn retire(&mut self, bank: &Bank, clause: usize) {
        self.clauses[clause].stage = Stage::Retired;
        if let [unit] = self.clauses[clause].literals[..] {
            for side in [unit.left, unit.right] {
                let rules = self.rules.entry((bank.head(side), unit.positive)).or_default();
                rules.retain(|rule| rule.clause != clause);
            }
        }
    }
}

impl Rule {
    fn apply(&self, bank: &mut Bank, term: Id) -> Option<(Id, Substitution)> {
        let mut found = Vec::new();
        if !matches(bank, self.left, term, &mut found) {
            return None;
        }
        let result = bank.substitute(self.right, &mut |_, x| value_of(&found, x).unwrap_or(x));
        (self.oriented || greater(bank, term, result)).then_some((result, found))
    }

    fn applies_within(&self, bank: &mut Bank, term: Id, steps: &mut usize) -> bool {
        *steps += 1;
        bank.size(term) >= bank.size(self.left)
            && (self.apply(bank, term).is_some()
                || (0..bank.args(term).len()).any(|i| self.applies_within(bank, bank.args(term)[i], steps)))
    }
}
