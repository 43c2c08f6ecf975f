//! The generating inferences: superposition, equality resolution and equality factoring.
//! It must not know which clause comes next.

use super::order::greater;
use super::{Clause, Equation, Saturation, Site, Stage, weight};
use crate::first_order::bank::{Bank, FALSE, TRUE};
use peri_budgets::errors::Exceeded;
use peri_budgets::limits::tick;

/// The literals that inferences may use: the heaviest negative one, unless that is a mere flag, and
/// otherwise the maximal ones.
fn eligible(bank: &Bank, literals: &[Equation]) -> Vec<usize> {
    let merit = |i: &usize| {
        let Equation { left, right, .. } = literals[*i];
        (literals[*i].solution(bank).is_some(), weight(bank, left) + weight(bank, right))
    };
    let is_flag = |literal: Equation| literal.right == TRUE && bank.args(literal.left).is_empty();
    let negative = (0..literals.len()).filter(|i| !literals[*i].positive && !is_flag(literals[*i]));
    if let Some(selected) = negative.max_by_key(merit) {
        return vec![selected];
    }
    let below = |literal: Equation, side| greater(bank, side, literal.left) && greater(bank, side, literal.right);
    let maximal = |i: &usize| !literals.iter().any(|l| below(literals[*i], l.left) || below(literals[*i], l.right));
    (0..literals.len()).filter(maximal).collect()
}

impl Saturation {
    /// Indexes the given clause, and makes all its inferences with the active clauses.
    pub(super) fn infer(&mut self, bank: &mut Bank, given: usize) -> Result<(), Exceeded> {
        let literals = self.clauses[given].literals.clone();
        self.steps += literals.len() * literals.len();
        let (mut sources, mut targets) = (Vec::new(), Vec::new());
        for literal in eligible(bank, &literals) {
            let Equation { left, right, positive } = literals[literal];
            if !positive && self.unifier.start(bank, (left, 0), (right, 0)) {
                let rest = self.instantiate_rest(bank, given, literal, 0);
                self.conclude(bank, rest, &[given]);
            }
            for (side, other) in literals[literal].both_ways() {
                if side <= FALSE || greater(bank, other, side) {
                    continue;
                }
                let site = Site { clause: given, literal, side, other, term: side };
                if positive {
                    sources.push(site);
                    self.factor(bank, site);
                }
                // Replacing a whole positive atom gives nothing new.
                let whole = usize::from(positive && other == TRUE);
                let inside = bank.subterms([side], |_| true).into_iter().skip(whole);
                let inside = inside.filter(|term| *term > FALSE && bank.as_variable(*term).is_none());
                targets.extend(inside.map(|term| Site { term, ..site }));
            }
        }
        for target in targets {
            let symbol = bank.head(target.term);
            let partners = [Some(symbol), None].into_iter().filter_map(|key| self.sources.get(&key)).flatten();
            for source in partners.copied().collect::<Vec<_>>() {
                self.superpose(bank, source, target)?;
            }
            self.targets.resize_with(self.targets.len().max(symbol + 1), Vec::new);
            self.targets[symbol].push(target);
        }
        for source in sources {
            let symbol = bank.as_variable(source.term).is_none().then(|| bank.head(source.term));
            let partners = match symbol {
                Some(symbol) => self.targets.get(symbol).cloned().unwrap_or_default(),
                None => self.targets.concat(),
            };
            partners.into_iter().try_for_each(|target| self.superpose(bank, source, target))?;
            self.sources.entry(symbol).or_default().push(source);
        }
        Ok(())
    }

    /// Replaces every occurrence of the target by the other side of the source.
    fn superpose(&mut self, bank: &mut Bank, source: Site, target: Site) -> Result<(), Exceeded> {
        tick()?;
        self.steps += 1;
        if [source, target].iter().any(|site| self.clauses[site.clause].stage != Stage::Active)
            || self.empty.is_some()
            || !self.unifier.start(bank, (target.term, 0), (source.term, 1))
            || self.points_upwards(bank, target, 0)
            || self.points_upwards(bank, source, 1)
        {
            return Ok(());
        }
        let new = self.unifier.apply(bank, (source.other, 1));
        let mut literals = self.instantiate_rest(bank, source.clause, source.literal, 1);
        for literal in &self.clauses[target.clause].literals {
            let mut replace = |side| self.unifier.apply_replacing(bank, (side, 0), target.term, new);
            literals.push(Equation::new(replace(literal.left), replace(literal.right), literal.positive));
        }
        self.conclude(bank, literals, &[target.clause, source.clause]);
        Ok(())
    }

    /// Whether the unifier makes the site's side the smaller one of its literal.
    fn points_upwards(&mut self, bank: &mut Bank, site: Site, premise: usize) -> bool {
        site.other > FALSE && {
            let [side, other] = [site.side, site.other].map(|term| self.unifier.apply(bank, (term, premise)));
            self.unifier.overflowed() || greater(bank, other, side)
        }
    }

    /// From `s = t ∨ s = u`, gives `t ≠ u ∨ s = u`.
    fn factor(&mut self, bank: &mut Bank, site: Site) {
        for (position, literal) in self.clauses[site.clause].literals.clone().into_iter().enumerate() {
            for (side, other) in literal.both_ways() {
                if literal.positive && position != site.literal && self.unifier.start(bank, (site.side, 0), (side, 0)) {
                    let mut literals = self.instantiate_rest(bank, site.clause, site.literal, 0);
                    let [t, u] = [site.other, other].map(|term| self.unifier.apply(bank, (term, 0)));
                    literals.push(Equation::new(t, u, false));
                    self.conclude(bank, literals, &[site.clause]);
                }
            }
        }
    }

    fn instantiate_rest(&mut self, bank: &mut Bank, clause: usize, without: usize, premise: usize) -> Vec<Equation> {
        let rest = self.clauses[clause].literals.iter().enumerate().filter(|(position, _)| *position != without);
        let mut apply = |term| self.unifier.apply(bank, (term, premise));
        rest.map(|(_, literal)| Equation::new(apply(literal.left), apply(literal.right), literal.positive)).collect()
    }

    fn conclude(&mut self, bank: &mut Bank, literals: Vec<Equation>, premises: &[usize]) {
        let mut uses = Vec::new();
        for (side, &premise) in premises.iter().enumerate() {
            let values = self.clauses[premise].variables.iter().map(|x| (*x, self.unifier.apply(bank, (*x, side))));
            uses.push((premise, values.collect()));
        }
        if !self.unifier.overflowed() {
            self.offer(bank, Clause { literals, uses, ..Clause::default() });
        }
    }
}
