//! How the library's own theorems were proved. What served a similar theorem is likely to serve again.

use crate::source::items;
use crate::{Context, Theorem, library};
use peri_kernel::Name;

/// A longer proof is not worth suggesting as it stands.
const LONGEST_TACTIC: usize = 160;

pub(super) struct Precedent {
    /// The proof, if it is one tactic.
    pub tactic: Option<String>,
    /// The theorems and definitions that the proof names.
    pub facts: Vec<Name>,
}

impl Precedent {
    pub fn of(context: &Context, theorem: &Theorem) -> Option<Precedent> {
        let text = library::find(&theorem.origin.theory)?.text;
        let item = items(text).into_iter().find(|item| item.line == theorem.origin.line)?;
        let words = Vec::from_iter(text[item.span.start..item.span.end].split_whitespace());
        if !["theorem", "lemma"].contains(&item.keyword.as_str()) || words.get(1) != Some(&theorem.name.as_str()) {
            return None;
        }
        let start = words.iter().position(|word| crate::PROOF_WORDS.contains(word))?;
        let proof = words[start + 1..].join(" ");
        let names = proof.split(|it: char| !it.is_alphanumeric() && it != '_').filter(|word| !word.is_empty());
        let mut facts = Vec::new();
        for name in names {
            // Alone in a list of facts, a constant stands for its definition.
            let is_listed = [",", ")"].iter().any(|next| proof.contains(&format!("{name}{next}")));
            let meanings = [Some(name.into()), is_listed.then(|| Name::new(&format!("{name}_def")))];
            let fact = meanings.into_iter().flatten().find(|it| context.theorem(*it).is_some());
            facts.extend(fact.filter(|it| !facts.contains(it)));
        }
        let is_short = words[start] == "by" && proof.chars().count() <= LONGEST_TACTIC;
        Some(Precedent { tactic: is_short.then_some(proof), facts })
    }
}
