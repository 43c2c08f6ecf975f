//! `peri export`

use crate::terminal::{Stream, complain, harmless};
use crate::verdict::Verdict;
use crate::wording::counted;
use crate::{arguments, output, recording};
use peri_kernel::{Name, Thm};
use peri_opentheory::Export;
use peri_theories::Entry;
use peri_theories::loader::{Loader, Role, TheoryId};
use std::collections::HashSet;
use std::fs;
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
    let is_piped = output::is_standard_output(output);
    // An article that stops between two theorems is still valid, so part of one must not be left.
    match export.map(|(export, count)| output::write(output, |mut out| export.write(&mut out)).map(|()| count)) {
        Ok(Ok(count)) => {
            let stream = if is_piped { Stream::Err } else { Stream::Out };
            stream.line(&harmless(&format!("exported {} to {}", counted(count, "theorem"), output.display())));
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
    recording::prove(loader, |loader| {
        loader.load(|_| {});
        theorems_of(loader, id).into_iter().map(|(_, thm)| thm).collect()
    });
    let (mut stated, mut all_hold) = (HashSet::new(), true);
    loader.recall(|finding| {
        all_hold &= finding.report.status.holds();
        stated.extend(finding.report.name.filter(|_| finding.role == Role::Named));
    });
    if !all_hold {
        complain("nothing is exported unless everything holds");
        return Err(Verdict::Fails);
    }
    let theorems = theorems_of(loader, id).into_iter().filter(|(name, _)| stated.contains(name)).collect();
    // The article can then take the memory of everything else.
    loader.unload();
    Ok(theorems)
}

fn theorems_of(loader: &Loader, id: TheoryId) -> Vec<(Name, Thm)> {
    let theorem = |entry: &Entry| match entry {
        Entry::Theorem(theorem) => Some((theorem.name, theorem.thm.clone())),
        _ => None,
    };
    loader.theory(id).into_iter().flat_map(|theory| &theory.entries).filter_map(theorem).collect()
}
