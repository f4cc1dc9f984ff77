//! The last defence against a shortage of memory, for when an estimate was too low.
//!
//! Rust aborts when an allocation fails, as one does under `ulimit -v`. With [`Allocator`], a thread of the
//! search stalls instead, and the thread that holds the best certificate goes on with a reserve.

use super::process::Size;
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::io::Write;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicUsize, Ordering};
use std::time::Duration;

/// Enough to print and to write a certificate. It is never touched, so it takes address space alone.
const RESERVE_SIZE: Layout = Layout::new::<[u8; 24 << 20]>();

static RESERVE: AtomicPtr<u8> = AtomicPtr::new(null_mut());
static KEEPS_RESERVE: AtomicBool = AtomicBool::new(false);
static FAILURES: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    static MAY_STALL: Cell<bool> = const { Cell::new(false) };
}

/// The system's allocator, except that running out of memory ends a search with its best bound, or else the
/// program with exit code 2. It is for a program's `#[global_allocator]`.
#[derive(Debug)]
pub struct Allocator(());

impl Allocator {
    /// The allocator.
    pub const GUARDED: Self = Self(());

    /// Sets the reserve aside. Call it before any thread is started.
    pub fn prepare(&self) {
        KEEPS_RESERVE.store(true, Ordering::Relaxed);
        prepare_for_threads();
    }
}

/// Renews a reserve that has been used, and heeds a limit that has been set since the program began.
pub(super) fn prepare_for_threads() {
    if KEEPS_RESERVE.load(Ordering::Relaxed) && RESERVE.load(Ordering::Acquire).is_null() {
        // SAFETY: the size is not zero.
        replace_reserve(unsafe { System.alloc(RESERVE_SIZE) });
    }
    if Size::allowed().address_space.is_finite() {
        // Each thread's own arena would take 64 MB of it.
        // SAFETY: it only sets a parameter.
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        unsafe {
            libc::mallopt(libc::M_ARENA_MAX, 1)
        };
    }
}

/// Frees the reserve, and keeps in its place a block of the same layout, or null.
fn replace_reserve(block: *mut u8) {
    let reserve = RESERVE.swap(block, Ordering::AcqRel);
    if !reserve.is_null() {
        // SAFETY: `prepare_for_threads` allocated it with this layout, and the swap gives it to one thread.
        unsafe { System.dealloc(reserve, RESERVE_SIZE) };
    }
}

/// Says that the program can answer without the calling thread.
pub(crate) fn this_thread_may_stall() {
    set_may_stall(true);
}

/// Says whether the program can answer without the calling thread.
pub(crate) fn set_may_stall(may_stall: bool) {
    MAY_STALL.set(may_stall);
}

/// Whether the program can answer without the calling thread, and so without those that it starts and waits for.
pub(crate) fn may_stall() -> bool {
    MAY_STALL.get()
}

/// How many allocations have failed. Work during which this grows must stop. Later work may try its luck, without
/// the memory that a stalled thread holds.
pub(super) fn failures() -> usize {
    FAILURES.load(Ordering::Relaxed)
}

#[inline]
fn guarded(allocate: impl Fn() -> *mut u8) -> *mut u8 {
    let block = allocate();
    if block.is_null() {
        recover(&allocate)
    } else {
        block
    }
}

/// Nothing here may allocate or unwind.
#[cold]
fn recover(allocate: &dyn Fn() -> *mut u8) -> *mut u8 {
    FAILURES.fetch_add(1, Ordering::Relaxed);
    while MAY_STALL.get() {
        std::thread::sleep(Duration::MAX);
    }
    replace_reserve(null_mut());
    let block = allocate();
    if block.is_null() {
        let message = b"error: memory ran short. Try a smaller problem, or more memory\n";
        std::io::stderr().write_all(message).ok();
        std::process::exit(2);
    }
    block
}

// SAFETY: each call goes to `System` with the caller's arguments. One that failed has changed nothing, so it
// may be made again.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        guarded(|| unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        guarded(|| unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        guarded(|| unsafe { System.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
