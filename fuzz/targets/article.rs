//! The article reader never panics or hangs, and proves no bare variable from nothing.
#![no_main]

use peri_opentheory::replay;
use peri_syntax::terms::as_var;
use peri_theories::stacks::on_deep_stack;

libfuzzer_sys::fuzz_target!(|text: &[u8]| on_deep_stack(|| {
    let article = replay(text, None).unwrap_or_else(|damage| {
        assert!((1..=text.split(|byte| *byte == b'\n').count()).contains(&damage.line));
        *damage.so_far
    });
    for thm in &article.theorems {
        assert!(thm.tags().is_empty() || !article.assumptions.is_empty());
        assert!(as_var(thm.concl()).is_none() || !thm.hyps().is_empty() || !thm.tags().is_empty());
    }
}));
