//! From the bytes of a file to its text, with `\n` for each line end.

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use peri_syntax::characters::reorders;

pub const MAX_BYTES: usize = 10_000_000;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Flaw {
    #[error("it is past the limit of {MAX_BYTES} bytes on the size of a file")]
    TooLarge,
    #[error("it is in UTF-32; save it as UTF-8")]
    Utf32,
    #[error("line {} is not UTF-8 at column {} (byte 0x{byte:02X}); if the file is in a legacy code page, save it as UTF-8", .at.0, .at.1)]
    CodePage { at: (usize, usize), byte: u8 },
    #[error("line {} is not valid UTF-16 at column {}; the file may have been cut short", .at.0, .at.1)]
    BrokenUtf16 { at: (usize, usize) },
    #[error("line {} has the bidirectional control character U+{:04X} at column {}, which can make a statement look like another; remove it", .at.0, u32::from(*.control), .at.1)]
    Bidirectional { at: (usize, usize), control: char },
}

impl Flaw {
    /// The line and the column, counted from 1.
    pub fn place(&self) -> Option<(usize, usize)> {
        match self {
            Flaw::TooLarge | Flaw::Utf32 => None,
            Flaw::CodePage { at, .. } | Flaw::BrokenUtf16 { at } | Flaw::Bidirectional { at, .. } => Some(*at),
        }
    }
}

/// Whether a text that starts with these bytes is UTF-16, whose lines do not end at the byte `\n`.
pub fn is_wide(start: &[u8]) -> bool {
    detect(start).0 != UTF_8
}

/// The encoding, and the length of its byte-order mark.
fn detect(bytes: &[u8]) -> (&'static Encoding, usize) {
    Encoding::for_bom(bytes).unwrap_or(match bytes {
        [1..=127, 0, ..] => (UTF_16LE, 0),
        [0, 1..=127, ..] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    })
}

/// `first_line` is the number that messages give to the first line.
pub fn decode(bytes: &[u8], first_line: usize) -> Result<String, Flaw> {
    decode_with(bytes, first_line, Comments::Lines)
}

/// The comments that a kind of file has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Comments {
    Lines,
    /// `{- … -}` too.
    LinesAndBlocks,
}

pub(super) fn decode_with(bytes: &[u8], first_line: usize, comments: Comments) -> Result<String, Flaw> {
    if bytes.len() > MAX_BYTES {
        return Err(Flaw::TooLarge);
    } else if matches!(bytes, [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..]) {
        return Err(Flaw::Utf32);
    }
    let place = |before: &str| {
        let before = with_plain_line_ends(before);
        (first_line + before.matches('\n').count(), before.chars().rev().take_while(|c| *c != '\n').count() + 1)
    };
    let (encoding, mark) = detect(bytes);
    let mut text = String::with_capacity(if encoding == UTF_8 { bytes.len() } else { 2 * bytes.len() + 8 });
    if encoding == UTF_8 {
        read_utf8(&bytes[mark..], comments, &mut text).map_err(|byte| Flaw::CodePage { at: place(&text), byte })?;
    } else {
        let mut decoder = encoding.new_decoder_without_bom_handling();
        if decoder.decode_to_string_without_replacement(&bytes[mark..], &mut text, true).0 != DecoderResult::InputEmpty
        {
            return Err(Flaw::BrokenUtf16 { at: place(&text) });
        }
    }
    match text.char_indices().find(|(_, c)| reorders(*c)) {
        Some((offset, control)) => Err(Flaw::Bidirectional { at: place(&text[..offset]), control }),
        // Some DOS tools end a file with Ctrl-Z.
        None => Ok(with_plain_line_ends(text.trim_end_matches('\u{1a}'))),
    }
}

/// In a comment, where a wrong guess changes no verdict, other bytes are taken as Windows-1252.
/// Anywhere else the first of them is the error.
fn read_utf8(bytes: &[u8], comments: Comments, text: &mut String) -> Result<(), u8> {
    let (mut in_comment, mut open_blocks) = (false, 0usize);
    for chunk in bytes.utf8_chunks() {
        let line = chunk.valid().rsplit(['\r', '\n']).next().unwrap_or_default();
        in_comment &= line.len() == chunk.valid().len();
        in_comment |= line.split('"').step_by(2).any(|unquoted| unquoted.contains("--"));
        if comments == Comments::LinesAndBlocks {
            let [opened, closed] = ["{-", "-}"].map(|mark| chunk.valid().matches(mark).count());
            open_blocks = (open_blocks + opened).saturating_sub(closed);
        }
        text.push_str(chunk.valid());
        match chunk.invalid() {
            [byte, ..] if !in_comment && open_blocks == 0 => return Err(*byte),
            legacy => text.push_str(&WINDOWS_1252.decode_without_bom_handling(legacy).0),
        }
    }
    Ok(())
}

pub fn with_plain_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace(['\r', '\u{2028}', '\u{2029}'], "\n")
}
