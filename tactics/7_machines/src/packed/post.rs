//! One round of work on a store, on several threads. It must not know what the work is.
//!
//! First each state of a batch sends its successors to their shards. Then each shard takes in what it was sent, in the
//! order of the batch. No thread waits for a lock on the store, and nothing depends on how many threads there are.

use super::layout::{Change, Layout, Unpacked};
use super::store::{Id, SHARDS, Store, shard_of};
use peri_budgets::memory::address_cap;
use std::num::NonZeroUsize;
use std::sync::{Mutex, PoisonError};
use std::thread;

/// Fewer states than this are not worth a thread.
const STATES_PER_BAG: usize = 1024;
/// A batch has about this many fields in all, which bounds both its letters and the time between looks at the clock.
const FIELDS_PER_BATCH: usize = 1 << 18;
/// Under a cap on the address space. The allocator reserves much of it for each thread.
const ADDRESSES_PER_THREAD: usize = 1 << 30;

/// What some states have sent to each shard. A letter is its sender, and then a row.
struct Bag<R> {
    letters: [Vec<u64>; SHARDS],
    remarks: Vec<(Id, R)>,
}

pub struct Sender<'a> {
    id: Id,
    state: &'a Unpacked,
    layout: &'a Layout,
    letters: &'a mut [Vec<u64>; SHARDS],
}

impl<'a> Sender<'a> {
    pub fn vector(&self) -> &'a [u32] {
        &self.state.vector
    }

    /// Sends the vector with these changes.
    #[inline]
    pub fn send(&mut self, changes: &[Change]) {
        let letters = &mut self.letters[shard_of(self.layout.changed_key(self.state, changes))];
        letters.push(self.id.0.into());
        self.layout.append_changed(self.state, changes, letters);
    }
}

pub struct Arrival {
    pub sender: Id,
    pub target: Id,
    pub is_new: bool,
}

/// `R` is what may be remarked of a state.
pub struct Post<R> {
    threads: usize,
    /// They are kept from round to round for their room.
    bags: Vec<Bag<R>>,
    used: usize,
}

pub fn batch_size(store: &Store) -> usize {
    FIELDS_PER_BATCH.div_ceil(store.layout.fields().max(1))
}

impl<R: Send + Sync> Post<R> {
    pub fn new(threads: NonZeroUsize) -> Self {
        let room = address_cap().map_or(usize::MAX, |cap| cap / ADDRESSES_PER_THREAD);
        Post { threads: threads.get().min(room), bags: Vec::new(), used: 0 }
    }

    /// Visits each state, with a scratch value `S`, and gives the remarks in order.
    pub fn send<S: Default>(
        &mut self,
        store: &Store,
        batch: &[Id],
        visit: impl Fn(&mut Sender<'_>, &mut S) -> Option<R> + Sync,
    ) -> Vec<(Id, R)> {
        self.used = batch.len().div_ceil(STATES_PER_BAG);
        let empty = || Bag { letters: [const { Vec::new() }; SHARDS], remarks: Vec::new() };
        self.bags.resize_with(self.bags.len().max(self.used), empty);
        let (threads, layout) = (self.threads.min(self.used), &store.layout);
        share(threads, self.bags.iter_mut().zip(batch.chunks(STATES_PER_BAG)), |(bag, ids)| {
            let (mut state, mut scratch) = (Unpacked::default(), S::default());
            bag.letters.iter_mut().for_each(Vec::clear);
            for &id in ids {
                store.read(id, &mut state);
                let remark = visit(&mut Sender { id, state: &state, layout, letters: &mut bag.letters }, &mut scratch);
                bag.remarks.extend(remark.map(|remark| (id, remark)));
            }
        });
        self.bags.iter_mut().flat_map(|bag| bag.remarks.drain(..)).collect()
    }

    /// Stores what was sent last, notes each arrival in the ledger of its shard, and counts them.
    pub fn deliver<L: Send>(
        &self,
        store: &mut Store,
        ledgers: &mut [L],
        note: impl Fn(&mut L, Arrival) + Sync,
    ) -> usize {
        let (bags, length) = (&self.bags[..self.used], 1 + store.layout.words);
        let shards = store.shards.iter_mut().zip(ledgers).enumerate();
        let addressed = shards.filter(|(number, _)| bags.iter().any(|bag| !bag.letters[*number].is_empty()));
        share(self.threads.min(self.used), addressed, |(number, (shard, ledger))| {
            for letter in bags.iter().flat_map(|bag| bag.letters[number].chunks_exact(length)) {
                let sender = Id(letter[0] as u32);
                let (position, is_new) = shard.insert(&letter[1..], sender);
                note(ledger, Arrival { sender, target: Id::new(number, position), is_new });
            }
        });
        bags.iter().flat_map(|bag| &bag.letters).map(Vec::len).sum::<usize>() / length
    }
}

/// This thread is one of the `threads`, and does all if the system refuses the others.
fn share<T>(threads: usize, tasks: impl Iterator<Item = T> + Send, work: impl Fn(T) + Sync) {
    if threads < 2 {
        return tasks.for_each(work);
    }
    let tasks = Mutex::new(tasks);
    let next = || tasks.lock().unwrap_or_else(PoisonError::into_inner).next();
    let work_on = || std::iter::from_fn(next).for_each(&work);
    thread::scope(|scope| {
        (1..threads).for_each(|_| drop(thread::Builder::new().spawn_scoped(scope, work_on)));
        work_on();
    });
}
