//! Checked theories on disk, so that importing one does not prove it again.
//!
//! Nothing here is trusted. Definitions are made again by the kernel, and theorems come back
//! through the oracle, tagged [`TAG`].

mod codec;
mod folder;
mod graph;
mod reader;
mod writer;

#[cfg(test)]
mod tests;

use crate::Entry;
use blake3::{Hash, Hasher};
use graph::Symbol;
use peri_kernel::Name;
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Once};

/// The oracle tag of every theorem that comes from the cache.
pub const TAG: &str = "cache";

#[derive(Debug)]
pub struct Cache {
    folder: PathBuf,
    swept: Once,
}

/// The name of an entry: a hash of the build, the theory's text and its imports' [`Seal`]s.
pub(crate) struct Key(Hash);

/// What the entries of later theories need to know about a stored one.
pub(crate) struct Seal {
    /// Covers the key and the stored bytes, so it also fixes the order of `symbols`.
    checksum: Hash,
    /// The constants and type operators that the theory defines.
    symbols: Vec<Symbol>,
}

impl Key {
    /// There is none if this build cannot be told from others.
    pub(crate) fn new(name: Name, text: &str, imports: &[&Seal]) -> Option<Key> {
        let mut hasher = Hasher::new();
        for part in [build()?, name.as_str(), text] {
            hasher.update(&part.len().to_le_bytes()).update(part.as_bytes());
        }
        for seal in imports {
            hasher.update(seal.checksum.as_bytes());
        }
        Some(Key(hasher.finalize()))
    }

    fn checksum(&self, bytes: &[u8]) -> Hash {
        blake3::keyed_hash(self.0.as_bytes(), bytes)
    }
}

/// A hash of the Rust sources, or the size and date of the program if it was built from packages.
fn build() -> Option<&'static str> {
    static PROGRAM: LazyLock<Option<String>> = LazyLock::new(|| {
        let program = std::env::current_exe().ok()?.metadata().ok()?;
        Some(format!("{} {:?}", program.len(), program.modified().ok()?))
    });
    option_env!("PERI_SOURCES_HASH").or_else(|| PROGRAM.as_deref())
}

impl Cache {
    pub fn at(folder: PathBuf) -> Cache {
        Cache { folder, swept: Once::new() }
    }

    /// In `PERI_CACHE_DIR`, or else in the user's cache folder if there is one.
    pub fn of_user() -> Option<Cache> {
        use etcetera::BaseStrategy;
        let chosen = std::env::var_os("PERI_CACHE_DIR").filter(|folder| !folder.is_empty()).map(PathBuf::from);
        chosen.or_else(|| Some(etcetera::choose_base_strategy().ok()?.cache_dir().join("peri"))).map(Cache::at)
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// The theory's entries, unless they are absent or damaged.
    pub(crate) fn fetch(&self, key: &Key, ancestors: &[&Seal]) -> Option<(Vec<Entry>, Seal)> {
        let file = folder::read(&self.folder, key)?;
        let (recorded, bytes) = file.split_first_chunk()?;
        let checksum = Some(key.checksum(bytes)).filter(|checksum| checksum == recorded)?;
        let (entries, symbols) = reader::decode(bytes, &symbol_tables(ancestors))?;
        Some((entries, Seal { checksum, symbols }))
    }

    /// A failure to write is not reported: it only costs time in the next run.
    pub(crate) fn store(&self, key: &Key, ancestors: &[&Seal], entries: &[Entry]) -> Option<Seal> {
        let (bytes, symbols) = writer::encode(entries, &symbol_tables(ancestors))?;
        let checksum = key.checksum(&bytes);
        if folder::write(&self.folder, key, &[checksum.as_bytes().as_slice(), &bytes].concat()).is_ok() {
            self.swept.call_once(|| folder::sweep_if_due(&self.folder));
        }
        Some(Seal { checksum, symbols })
    }
}

/// The entries in the file of a theory without imports, whatever its checksum says. The checksum
/// stops accidents only, so this is the reader as fuzzing must see it.
pub fn read_unchecked(file: &[u8]) -> Option<Vec<Entry>> {
    reader::decode(file.get(blake3::OUT_LEN..)?, &symbol_tables(&[])).map(|(entries, _)| entries)
}

fn symbol_tables<'a>(ancestors: &[&'a Seal]) -> Vec<&'a [Symbol]> {
    [graph::primitives()].into_iter().chain(ancestors.iter().map(|seal| seal.symbols.as_slice())).collect()
}
