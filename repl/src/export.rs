//! `peri export`

use crate::terminal::{Stream, complain, harmless};
use crate::wording::counted;
use crate::{Verdict, arguments, atomic, diagnostic};
use peri_kernel::{Name, Thm};
use peri_opentheory::Export;
use peri_theories::Entry;
use peri_theories::loader::{Loader, Role};
use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

pub fn run(loader: &mut Loader, arguments::Export { file, output }: &arguments::Export) -> Verdict {
    if fs::canonicalize(output).is_ok_and(|output| fs::canonicalize(file).is_ok_and(|file| file == output)) {
        complain("the article would overwrite the theory");
        return Verdict::Unusable;
    }
    let export = stated_theorems(loader, file).and_then(|theorems| {
        let export = Export::of(&theorems).inspect_err(|refusal| complain(refusal)).map_err(|_| Verdict::Fails)?;
        Ok((export, theorems.len()))
    });
    match export.map(|(export, count)| write(&export, output).map(|()| count)) {
        Ok(Ok(count)) => {
            Stream::Out.line(&harmless(&format!("exported {} to {}", counted(count, "theorem"), output.display())));
            Verdict::Holds
        }
        Ok(Err(error)) => {
            complain(format!("cannot write {}: {error}", output.display()));
            Verdict::Unusable
        }
        Err(verdict) => verdict,
    }
}

/// Those that the file states itself, without the lemmas that its declarations bring.
fn stated_theorems(loader: &mut Loader, file: &Path) -> Result<Vec<(Name, Thm)>, Verdict> {
    let id = loader.add_file(file, Role::Named).inspect_err(|error| complain(error)).map_err(|_| Verdict::Unusable)?;
    let (mut stated, mut all_hold) = (HashSet::new(), true);
    loader.load(|finding| {
        diagnostic::print_if_wrong(Stream::Err, finding);
        all_hold &= finding.report.status.holds();
        stated.extend(finding.report.name.filter(|_| finding.role == Role::Named));
    });
    let Some(theory) = loader.theory(id).filter(|_| all_hold) else {
        complain("nothing is exported unless everything holds");
        return Err(Verdict::Fails);
    };
    let theorem = |entry: &Entry| match entry {
        Entry::Theorem(theorem) if stated.contains(&theorem.name) => Some((theorem.name, theorem.thm.clone())),
        _ => None,
    };
    Ok(theory.entries.iter().filter_map(theorem).collect())
}

/// An article that stops between two theorems is still valid, so part of one must not be left.
fn write(export: &Export, path: &Path) -> io::Result<()> {
    if !path.exists() || path.is_file() {
        return atomic::write(path, |out| export.write(out));
    }
    // A pipe or a device cannot be replaced.
    let mut out = BufWriter::new(File::create(path)?);
    export.write(&mut out).and_then(|()| out.flush())
}
