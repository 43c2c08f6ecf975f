//! A set of pairs as a balanced tree, and the proof that each of them is in it. It must not know what the pairs are.

use super::runs::Replay;
use crate::error::Result;
use crate::names::{constant, theorem};
use peri_hol::logic::apply_constant;
use peri_kernel::{Term, Thm};
use peri_machines::halves;

/// What to do with `⊢ PairsWithin(all, one_pair(x, P))`.
pub(super) type Note = fn(&mut Replay<'_>, &Thm) -> Result<()>;

impl Replay<'_> {
    /// The term of the set. Each pair is noted.
    pub(super) fn set_of(&mut self, pairs: &[[Term; 2]], note: Note) -> Result<Term> {
        let set = self.tree(pairs)?;
        let whole = self.by(theorem::PairsWithin_all, &[&set], &[])?;
        self.note_each(pairs, &whole, note).map(|()| set)
    }

    fn tree(&mut self, pairs: &[[Term; 2]]) -> Result<Term> {
        let (name, parts) = match (halves(pairs), pairs.first()) {
            (Some((left, right)), _) => (constant::more_pairs, [self.tree(left)?, self.tree(right)?]),
            (_, Some(pair)) => (constant::one_pair, pair.clone()),
            (_, None) => return self.term(constant::no_pairs, &[]),
        };
        Ok(apply_constant(self.terms.solver.knowledge.constant(name)?, parts.each_ref())?)
    }

    fn note_each(&mut self, pairs: &[[Term; 2]], within: &Thm, note: Note) -> Result<()> {
        let Some((left, right)) = halves(pairs) else { return pairs.iter().try_for_each(|_| note(self, within)) };
        for (law, half) in [(theorem::PairsWithin_left, left), (theorem::PairsWithin_right, right)] {
            let within = self.by(law, &[], &[within])?;
            self.note_each(half, &within, note)?;
        }
        Ok(())
    }
}
