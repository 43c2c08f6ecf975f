//! Telling from their text that two variables overlap. Where that is not certain, the answer is no.

use crate::Signature;
use crate::terms::{as_constant, as_var};
use peri_kernel::Term;

/// How many parts of a name set or a tuple are looked at.
const MAX_PARTS: usize = 2_000;

/// The lenses that lead to a variable, outermost first.
type Path = Vec<Term>;

impl Signature {
    /// A variable that is in both name sets, whole or in part.
    pub(crate) fn shared_variable(&self, left: &Term, right: &Term) -> Option<String> {
        let left = self.variables_in(left);
        self.variables_in(right).iter().find_map(|later| self.common_part(&left, later))
    }

    /// A variable that the tuple has twice, whole or in part.
    pub(crate) fn repeated_variable(&self, tuple: &Term) -> Option<String> {
        let all = self.variables_in(tuple);
        all.iter().enumerate().find_map(|(position, later)| self.common_part(&all[..position], later))
    }

    fn common_part(&self, earlier: &[Path], later: &Path) -> Option<String> {
        let other = earlier.iter().find(|other| other.iter().zip(later).all(|(a, b)| a == b))?;
        let is_written = |lens: &&Term| as_constant(lens).is_none_or(|lens| !self.is_rest(lens));
        let name = |lens: &Term| as_var(lens).or(as_constant(lens).map(|it| it.name())).map_or("…", |it| it.as_str());
        let smaller = if other.len() > later.len() { other } else { later };
        Some(Vec::from_iter(smaller.iter().filter(is_written).map(name)).join("."))
    }

    fn variables_in(&self, term: &Term) -> Vec<Path> {
        let (mut found, mut waiting) = (Vec::new(), vec![term.clone()]);
        for _ in 0..MAX_PARTS {
            let Some(term) = waiting.pop() else { break };
            match self.library_call(&term) {
                ("with_name" | "names_union" | "lens_pair", parts) => waiting.extend(parts.into_iter().rev().cloned()),
                _ if self.type_arguments(term.ty(), "lens").is_some() => found.push(self.path_of(&term)),
                _ => waiting.extend(self.value_of(&term)),
            }
        }
        found
    }

    fn path_of(&self, lens: &Term) -> Path {
        let (mut path, mut waiting) = (Vec::new(), vec![lens]);
        while let Some(lens) = waiting.pop() {
            match self.library_call(lens) {
                ("lens_comp", parts) => waiting.extend(parts.into_iter().rev()),
                _ => path.push(lens.clone()),
            }
        }
        path
    }
}
