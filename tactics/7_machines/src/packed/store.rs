//! A set of packed vectors, in shards that threads can fill at once. It must not know what the vectors stand for.

use super::layout::{Change, Layout, Unpacked, scrambled};
use hashbrown::hash_table::{Entry, HashTable};

/// The same for any number of threads, since the order of the search follows from it.
pub const SHARDS: usize = 64;

/// A stored vector. It stays the same when the layout is widened.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Id(pub u32);

impl Id {
    pub fn new(shard: usize, position: usize) -> Id {
        Id((position * SHARDS + shard) as u32)
    }

    pub fn shard(self) -> usize {
        self.0 as usize % SHARDS
    }

    pub fn position(self) -> usize {
        self.0 as usize / SHARDS
    }
}

pub fn shard_of(key: u64) -> usize {
    (key >> (u64::BITS - SHARDS.ilog2())) as usize
}

fn hash(row: &[u64]) -> u64 {
    row.iter().fold(0, |hash, word| scrambled(hash ^ word))
}

/// Rows are a word or two, which `==` would hand to `memcmp`.
fn is_same(left: &[u64], right: &[u64]) -> bool {
    left.iter().zip(right).all(|(left, right)| left == right)
}

#[derive(Default)]
pub struct Shard {
    rows: Vec<u64>,
    parents: Vec<Id>,
    positions: HashTable<u32>,
}

impl Shard {
    pub fn count(&self) -> usize {
        self.parents.len()
    }

    /// The position of the row, and whether it is new.
    #[inline]
    pub fn insert(&mut self, row: &[u64], parent: Id) -> (usize, bool) {
        let stored = |position: &u32| &self.rows[*position as usize * row.len()..][..row.len()];
        match self.positions.entry(hash(row), |it| is_same(stored(it), row), |it| hash(stored(it))) {
            Entry::Occupied(known) => (*known.get() as usize, false),
            Entry::Vacant(place) => {
                place.insert(self.parents.len() as u32);
                self.rows.extend_from_slice(row);
                self.parents.push(parent);
                (self.parents.len() - 1, true)
            }
        }
    }
}

pub struct Store {
    pub layout: Layout,
    pub shards: Vec<Shard>,
}

impl Default for Store {
    fn default() -> Self {
        Store { layout: Layout::default(), shards: (0..SHARDS).map(|_| Shard::default()).collect() }
    }
}

impl Store {
    pub fn count(&self) -> usize {
        self.shards.iter().map(Shard::count).sum()
    }

    pub fn ids(&self) -> impl Iterator<Item = Id> {
        let shards = self.shards.iter().enumerate();
        shards.flat_map(|(number, shard)| (0..shard.count()).map(move |position| Id::new(number, position)))
    }

    fn row(&self, id: Id) -> &[u64] {
        &self.shards[id.shard()].rows[id.position() * self.layout.words..][..self.layout.words]
    }

    pub fn read(&self, id: Id, into: &mut Unpacked) {
        self.layout.unpack(self.row(id), into);
    }

    pub fn vector(&self, id: Id) -> Vec<u32> {
        let mut unpacked = Unpacked::default();
        self.read(id, &mut unpacked);
        unpacked.vector
    }

    /// The one from which it was first reached.
    pub fn parent(&self, id: Id) -> Id {
        self.shards[id.shard()].parents[id.position()]
    }

    /// Makes room for so many values in each field.
    pub fn fit(&mut self, counts: impl Iterator<Item = usize> + Clone) {
        let Some(wider) = self.layout.widened(counts) else { return };
        let (mut unpacked, mut row) = (Unpacked::default(), Vec::new());
        for shard in &mut self.shards {
            let Shard { rows, parents, mut positions } = std::mem::take(shard);
            positions.clear();
            shard.positions = positions;
            for (old, parent) in rows.chunks_exact(self.layout.words).zip(parents) {
                self.layout.unpack(old, &mut unpacked);
                wider.pack(&unpacked.vector, &mut row);
                shard.insert(&row, parent);
            }
        }
        self.layout = wider;
    }

    /// There must be room for the vector.
    pub fn insert(&mut self, vector: &[u32]) -> Id {
        let mut row = Vec::new();
        let shard = shard_of(self.layout.pack(vector, &mut row));
        Id::new(shard, self.shards[shard].insert(&row, Id::default()).0)
    }

    /// Likewise for a neighbour of a stored one. Tells whether it is new. The `row` is for scratch.
    pub fn insert_changed(&mut self, from: &Unpacked, changes: &[Change], row: &mut Vec<u64>) -> (Id, bool) {
        row.clear();
        self.layout.append_changed(from, changes, row);
        let shard = shard_of(self.layout.changed_key(from, changes));
        let (position, is_new) = self.shards[shard].insert(row, Id::default());
        (Id::new(shard, position), is_new)
    }

    pub fn find(&self, vector: &[u32]) -> Option<Id> {
        if !self.layout.has_room_for(vector) {
            return None;
        }
        let mut row = Vec::new();
        let shard = shard_of(self.layout.pack(vector, &mut row));
        let id = |position: &u32| Id::new(shard, *position as usize);
        self.shards[shard].positions.find(hash(&row), |it| is_same(self.row(id(it)), &row)).map(id)
    }
}
