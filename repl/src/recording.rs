//! Loading with proofs recorded, for `peri export` and `peri audit`. Recorded proofs are large, so of the
//! library only what is needed is proved.

use crate::diagnostic;
use crate::terminal::Stream;
use peri_kernel::Thm;
use peri_opentheory::Audit;
use peri_theories::Entry;
use peri_theories::loader::{DEFERRED, Loader};

/// Runs `load` until the theorems that it gives, and all of the user's own, are proved in full. Then prints
/// what is wrong. `load` is run more than once, so it must print nothing.
pub fn prove(loader: &mut Loader, load: impl Fn(&mut Loader) -> Vec<Thm>) {
    let wanted = |loader: &mut Loader| [load(loader), users_theorems(loader)].concat();
    loader.keep_proofs_in_order();
    loader.defer_library_proofs();
    let stated = wanted(loader);
    loader.undefer(stated, oracles);
    // A proof might go another way once its lemmas are proved, and meet one that is not.
    if wanted(loader).iter().any(|it| it.tags().contains(&DEFERRED.into())) {
        loader.unload();
        load(loader);
    }
    loader.recall_with_remarks(|finding| diagnostic::print_if_wrong(Stream::Err, finding));
}

fn oracles(thm: &Thm) -> Vec<Thm> {
    Audit::of(thm).map_or_else(Vec::new, |audit| audit.oracles)
}

fn users_theorems(loader: &Loader) -> Vec<Thm> {
    let own = loader.graph().into_iter().filter(|node| !node.is_built_in);
    own.flat_map(|node| node.theory.entries.iter().filter_map(Entry::thm).cloned()).collect()
}
