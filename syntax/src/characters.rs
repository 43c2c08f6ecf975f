//! Characters that look alike are read alike. The user's text is left as it is, so that messages
//! point into it: only the lexer sees the plain form.

use std::borrow::Cow;
use unicode_normalization::char::is_combining_mark;
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

/// Zero-width spaces and joiners, soft hyphens and variation selectors.
pub fn is_invisible(c: char) -> bool {
    matches!(c, '\u{ad}' | '\u{200b}'..='\u{200d}' | '\u{2060}'..='\u{2064}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}')
}

/// The bidirectional controls that make a line appear in another order than it is read in.
pub fn reorders(c: char) -> bool {
    matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// What typesetting puts in place of Peri's characters.
fn original(c: char) -> char {
    match c {
        '\u{2212}' | '\u{2010}'..='\u{2013}' => '-',
        '\u{2032}' | '\u{2018}' | '\u{2019}' | '\u{2b9}' | '\u{2bc}' => '\'',
        '\u{201c}' | '\u{201d}' => '"',
        '\u{2219}' | '\u{2981}' => '•',
        '\u{2329}' | '\u{3008}' => '⟨',
        '\u{232a}' | '\u{3009}' => '⟩',
        '\u{b5}' => 'μ',
        '⩽' => '≤',
        '⩾' => '≥',
        '◻' => '□',
        '⊲' => '◁',
        '⊳' => '▷',
        _ if c.is_whitespace() && !c.is_ascii() => ' ',
        _ => c,
    }
}

/// Double primes, ligatures, full-width letters, and the bold and italic letters of typeset formulas, which
/// stand for their plain forms. Script and double-struck letters mean something else, and stay.
fn is_presentation_form(c: char) -> bool {
    matches!(c, '\u{2033}' | '\u{2034}' | '\u{fb00}'..='\u{fb06}' | '\u{ff01}'..='\u{ff5e}' | '\u{210e}')
        || matches!(c, '\u{1d400}'..='\u{1d49b}' | '\u{1d5a0}'..='\u{1d7d7}')
}

/// A text in composed form (NFC), without invisible characters and look-alikes.
pub struct Plain<'a> {
    pub text: Cow<'a, str>,
    /// After each change, an offset in `text` and the one that it stands for.
    anchors: Vec<(usize, usize)>,
}

impl<'a> Plain<'a> {
    pub fn of(written: &'a str) -> Plain<'a> {
        let stays = |c| !is_invisible(c) && !is_presentation_form(c) && original(c) == c;
        // Most of any text is ASCII, which can be passed over unless a combining mark follows it.
        let others = || written.chars().filter(|c| !c.is_ascii());
        let is_composed = || is_nfc_quick(others()) == IsNormalized::Yes || unicode_normalization::is_nfc(written);
        if written.is_ascii() || (others().all(stays) && is_composed()) {
            return Plain { text: written.into(), anchors: Vec::new() };
        }
        let (mut text, mut anchors, mut start) = (String::new(), Vec::new(), 0);
        // Hangul vowels and finals compose with what comes before them, as marks do.
        let begins = |c| !is_combining_mark(c) && !matches!(c, '\u{1160}'..='\u{11ff}');
        for end in written.match_indices(begins).map(|(at, _)| at).chain([written.len()]) {
            let (cluster, before) = (&written[start..end], text.len());
            let visible = cluster.chars().filter(|c| !is_invisible(*c));
            match cluster.starts_with(is_presentation_form) {
                true => text.extend(visible.nfkc().map(original)),
                false => text.extend(visible.nfc().map(original)),
            }
            if text[before..] != *cluster {
                anchors.push((text.len(), end));
            }
            start = end;
        }
        Plain { text: text.into(), anchors }
    }

    /// Where the character at `offset` was written. It may fall inside a ligature.
    pub(crate) fn written_offset(&self, offset: usize) -> usize {
        let passed = self.anchors.partition_point(|(plain, _)| *plain <= offset);
        let (plain, written) = self.anchors[..passed].last().copied().unwrap_or_default();
        (written + offset - plain).min(self.anchors.get(passed).map_or(usize::MAX, |next| next.1))
    }
}
