//! The items of a theory. Those of a built-in one are found only when they are needed, since it mostly comes from the cache.

use super::{Outline, Source};
use crate::source::Item;
use std::ops::Deref;
use std::sync::{Arc, OnceLock};

pub(super) enum Body {
    Known(Vec<Item>),
    Unread(Arc<Source>, OnceLock<Vec<Item>>),
}

impl Body {
    /// For the progress bar. In the library, the items are the lines that start with a letter.
    pub fn expected_len(&self) -> usize {
        match self {
            Body::Known(items) => items.len(),
            Body::Unread(source, _) => source.text.lines().filter(|line| starts_body_item(line)).count(),
        }
    }
}

impl Deref for Body {
    type Target = Vec<Item>;

    fn deref(&self) -> &Vec<Item> {
        match self {
            Body::Known(items) => items,
            Body::Unread(source, items) => items.get_or_init(|| Outline::of(source).body),
        }
    }
}

fn starts_body_item(line: &str) -> bool {
    line.starts_with(|it: char| it.is_ascii_lowercase())
        && !["theory ", "import ", "and "].iter().any(|word| line.starts_with(word))
}

/// What comes before the first item of the body. A built-in theory has all its imports there.
pub(super) fn heading(text: &str) -> &str {
    &text[..text.split_inclusive('\n').take_while(|line| !starts_body_item(line)).map(str::len).sum()]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_heading_of_each_built_in_theory_has_its_name_and_imports() {
        for theory in crate::library::THEORIES {
            let source = Source::built_in(theory);
            let (whole, start) = (Outline::of(&source), Outline::of_heading(&source));
            assert_eq!((whole.name, whole.imports), (start.name, start.imports));
            assert_eq!(
                Body::Unread(Arc::new(source), OnceLock::new()).expected_len(),
                whole.body.len(),
                "{}",
                theory.name
            );
        }
    }
}
