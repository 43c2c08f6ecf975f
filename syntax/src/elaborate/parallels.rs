//! What the notation of a parallel asks beyond types: name sets that are apart, and finitely many indices.
//!
//! Only what is plainly wrong is refused. An unknown set is left to the premises of the laws.

use super::{Draft, Elaborator};
use crate::ast::{Expr, ExprKind};
use crate::{ErrorKind, Result};

/// Each indexed parallel, and how many arguments follow its index set.
const INDEXED: [(&str, usize); 3] = [("Interleave", 1), ("Sync", 1), ("Parallel", 2)];

impl Elaborator<'_> {
    /// `call` is the checked form of `head(args)`.
    pub(super) fn inspect_parallel(&mut self, head: &Expr, args: &[&Expr], mut call: &Draft) -> Result<()> {
        let ExprKind::Notation(operator) = head.kind else { return Ok(()) };
        if let ([_, left, _, right, _], true) = (args, self.signature.is_original(operator, "sync_with")) {
            return self.require_separate(left, right);
        }
        let Some((_, later)) = INDEXED.iter().find(|row| self.signature.is_original(operator, row.0)) else {
            return Ok(());
        };
        for (passed, written) in args.iter().rev().enumerate() {
            let Draft::App(function, argument) = call else { break };
            self.index_sets.extend((passed == *later).then(|| ((**argument).clone(), written.span)));
            call = function;
        }
        Ok(())
    }

    /// Once the types are known.
    pub(super) fn require_finite_indices(&self) -> Result<()> {
        for (set, span) in &self.index_sets {
            if self.signature.is_infinite_set(&self.build(set)?) {
                return Err(ErrorKind::InfiniteIndices.at(*span));
            }
        }
        Ok(())
    }
}
