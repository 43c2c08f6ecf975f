//! Lemmas that are proved once for the whole process. It must not know what they say.

use crate::error::Result;
use peri_budgets::memo;
use peri_kernel::Thm;
use std::sync::OnceLock;

/// Proves a schematic lemma the first time that it is needed.
pub fn once(cell: &'static OnceLock<Thm>, prove: impl FnOnce() -> Result<Thm>) -> Result<&'static Thm> {
    if let Some(thm) = cell.get() {
        return Ok(thm);
    }
    let thm = memo::shared(prove)?;
    Ok(cell.get_or_init(|| thm))
}

/// `lemma!({ …; Ok(thm) })` is [`once`] with a cell of its own.
#[macro_export]
macro_rules! lemma {
    ($proof:expr) => {{
        static CELL: std::sync::OnceLock<peri_kernel::Thm> = std::sync::OnceLock::new();
        $crate::logic::once(&CELL, || $proof)
    }};
}

pub(crate) use lemma;
