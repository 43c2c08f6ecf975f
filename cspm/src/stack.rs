//! Recursion as deep as a script asks for, on a thread of any size. It must not know what recurses.

use std::any::Any;
use std::cell::{Cell, RefCell};

/// Enough for the walks over patterns and normal values, whose depth is bounded.
const RED_ZONE: usize = 512 << 10;
const SEGMENT: usize = 16 << 20;
const NESTED_DROPS: u32 = 64;

/// Runs one level of a recursion.
#[inline]
pub fn deeper<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(RED_ZONE, SEGMENT, work)
}

/// Drops one link of a chain that may be very long, putting it off if many drops are under way.
#[inline]
pub fn release<T: 'static>(link: T) {
    thread_local! {
        static DEPTH: Cell<u32> = const { Cell::new(0) };
        static ANY_PUT_OFF: Cell<bool> = const { Cell::new(false) };
        static PUT_OFF: RefCell<Vec<Box<dyn Any>>> = const { RefCell::new(Vec::new()) };
    }
    let depth = DEPTH.get();
    if depth >= NESTED_DROPS {
        ANY_PUT_OFF.set(true);
        let _ = PUT_OFF.try_with(|links| links.borrow_mut().push(Box::new(link)));
        return;
    }
    DEPTH.set(depth + 1);
    drop(link);
    if depth == 0 && ANY_PUT_OFF.get() {
        while let Ok(Some(link)) = PUT_OFF.try_with(|links| links.borrow_mut().pop()) {
            drop(link);
        }
        ANY_PUT_OFF.set(false);
    }
    DEPTH.set(depth);
}
