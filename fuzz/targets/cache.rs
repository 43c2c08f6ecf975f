//! Behind its checksum, the cache reader never panics or hangs, and tags every theorem.
#![no_main]

use peri_theories::stacks::on_deep_stack;
use peri_theories::{Context, Entry, cache};

libfuzzer_sys::fuzz_target!(|file: &[u8]| on_deep_stack(|| {
    let Some(entries) = cache::read_unchecked(file) else { return };
    let mut context = Context::new("Fuzzed".into());
    for entry in entries {
        let thm = match &entry {
            Entry::Theorem(theorem) => Some(&theorem.thm),
            Entry::Rule { thm, .. } | Entry::Definition { equations: thm, .. } => Some(thm),
            _ => None,
        };
        assert!(thm.is_none_or(|thm| thm.tags().contains(&cache::TAG.into())));
        context.add(entry);
    }
}));
