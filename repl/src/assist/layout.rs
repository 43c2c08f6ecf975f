//! How text is to be laid out.

use peri_syntax::{Printer, Signature};

#[derive(Clone, Copy)]
pub struct Layout {
    pub is_ascii: bool,
    pub width: usize,
}

impl Layout {
    pub fn printer(self, signature: &Signature) -> Printer<'_> {
        Printer::new(signature).ascii(self.is_ascii).width(self.width)
    }
}

pub fn indented(text: &str) -> String {
    format!("  {}", text.replace('\n', "\n  "))
}
