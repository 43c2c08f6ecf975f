//! Cutting an article into lines, and telling what each says. It must not know what a command does.

use super::{Fault, Result};
use crate::Command;
use peri_kernel::Name;

pub enum Line {
    Blank,
    Number(i64),
    Name(Name),
    Command(Command),
}

/// The first line, however it is laid out, and the text after it.
#[inline(never)]
pub fn any_line(text: &[u8]) -> Result<(Line, &[u8])> {
    let length = text.iter().position(|byte| *byte == b'\n').map_or(text.len(), |end| end + 1);
    let line = text[..length].trim_ascii();
    let line = match line.first() {
        None | Some(b'#') => Ok(Line::Blank),
        Some(b'"') => name(line).map(Line::Name),
        Some(b'-' | b'0'..=b'9') => number(line).map(Line::Number),
        Some(_) => Command::parse(line).map(Line::Command).ok_or_else(|| unknown(line)),
    };
    Ok((line?, &text[length..]))
}

/// The first line and the text after it, if that line is a positive number of up to seven digits with nothing else.
/// It is read as one machine word, since a processor cannot guess where a loop over the digits would end.
#[inline(always)]
pub fn short_number(text: &[u8]) -> Option<(i64, &[u8])> {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    let digits = u64::from_le_bytes(*text.first_chunk()?) ^ (ONES * u64::from(b'0'));
    if !(1..=9).contains(&(digits & 0xff)) {
        return None;
    }
    let above_nine = (digits | digits.wrapping_add(ONES * 6)) & (ONES * 0xf0);
    let width = Some(above_nine.trailing_zeros() / 8).filter(|width| *width < 8)?;
    let rest = text[width as usize..].strip_prefix(b"\n")?;
    // With zeros in front there are eight digits, the first in the lowest byte. Neighbours are joined three times.
    let eight = digits << (64 - 8 * width);
    let pairs = (eight * 10 + (eight >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    Some((((fours & 0xffff) * 10_000 + (fours >> 32)).cast_signed(), rest))
}

fn unknown(line: &[u8]) -> Fault {
    Fault::UnknownCommand(String::from_utf8_lossy(&line[..line.len().min(40)]).into_owned())
}

fn number(line: &[u8]) -> Result<i64> {
    let (sign, digits) = line.strip_prefix(b"-").map_or((1, line), |digits| (-1, digits));
    if line != b"0" && matches!(digits.first(), None | Some(b'0')) {
        return Err(Fault::BadNumber);
    }
    let append = |value: i64, digit: &u8| {
        value.checked_mul(10)?.checked_add(digit.is_ascii_digit().then(|| sign * i64::from(digit - b'0'))?)
    };
    let Some(value) = digits.iter().try_fold(0, append) else { return Err(Fault::BadNumber) };
    Ok(value)
}

/// A name keeps its escapes. Each has one spelling, and a dot inside a part, `\.`, must stay
/// different from a dot between parts.
fn name(line: &[u8]) -> Result<Name> {
    let inside = line[1..].strip_suffix(b"\"").ok_or(Fault::BadName)?;
    let mut bytes = inside.iter();
    while let Some(byte) = bytes.next() {
        if *byte == b'"' || (*byte == b'\\' && !bytes.next().is_some_and(|escaped| b".\"\\nt".contains(escaped))) {
            return Err(Fault::BadName);
        }
    }
    str::from_utf8(inside).map(Name::new).map_err(|_| Fault::BadName)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_short_number_is_read_as_any_other_line_would_be() {
        for value in (0..9).flat_map(|power| [1, 7, 9].map(|digit| digit * 10_i64.pow(power) + 10_i64.pow(power) / 3)) {
            let text = format!("{value}\nremove\n");
            assert_eq!(short_number(text.as_bytes()), (value < 10_000_000).then_some((value, &b"remove\n"[..])));
        }
        for (place, byte) in (0..4).flat_map(|place| (0..=u8::MAX).map(move |byte| (place, byte))) {
            let mut text = *b"123\nremove\n";
            text[place] = byte;
            if let Some(short) = short_number(&text) {
                assert!(matches!(any_line(&text), Ok((Line::Number(number), rest)) if (number, rest) == short));
            }
        }
    }
}
