//! `peri translate`: a CSPm script as the theory that `import` makes of it.

use crate::terminal::{Stream, complain};
use crate::verdict::Verdict;
use peri_theories::scripts::{ScriptFiles, is_script};
use std::path::Path;

pub fn run(file: &Path) -> Verdict {
    if !is_script(file) {
        complain(format!("{} is not a CSPm script: its name should end in .csp", file.display()));
        return Verdict::Unusable;
    }
    match ScriptFiles::read(file).map(|files| files.translation()) {
        Ok(Ok(theory)) => {
            Stream::Out.verbatim(theory.trim_end());
            Verdict::Holds
        }
        Ok(Err(errors)) => {
            errors.iter().for_each(complain);
            Verdict::Fails
        }
        Err(unreadable) => {
            complain(unreadable);
            Verdict::Unusable
        }
    }
}
