//! The last defence against a shortage of memory, for when an estimate was too low.
//!
//! Rust aborts when an allocation fails, as one does under `ulimit -v`. With [`Allocator`], a thread of the
//! search stalls instead, and the thread that holds the best certificate goes on with a reserve.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::io::Write;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering};
use std::time::Duration;

/// Enough to print and to write a certificate. It is never touched, so it takes address space alone.
const RESERVE_SIZE: Layout = Layout::new::<[u8; 24 << 20]>();

static RESERVE: AtomicPtr<u8> = AtomicPtr::new(null_mut());
static HAS_FAILED: AtomicBool = AtomicBool::new(false);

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
        // SAFETY: the size is not zero.
        RESERVE.store(unsafe { System.alloc(RESERVE_SIZE) }, Ordering::Release);
        // Each thread's own arena would take 64 MB of a limited address space.
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        if super::memory::resource_limits()[1].is_finite() {
            // SAFETY: it only sets a parameter.
            unsafe { libc::mallopt(libc::M_ARENA_MAX, 1) };
        }
    }
}

/// Says that the program can answer without the calling thread.
pub(crate) fn this_thread_may_stall() {
    MAY_STALL.set(true);
}

/// Whether an allocation has failed. What the stalled thread holds is never freed, so this is for good.
pub(super) fn has_failed() -> bool {
    HAS_FAILED.load(Ordering::Relaxed)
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
    HAS_FAILED.store(true, Ordering::Relaxed);
    while MAY_STALL.get() {
        std::thread::sleep(Duration::from_secs(3600));
    }
    let reserve = RESERVE.swap(null_mut(), Ordering::AcqRel);
    if !reserve.is_null() {
        // SAFETY: `prepare` allocated it with this layout, and the swap gives it to one thread.
        unsafe { System.dealloc(reserve, RESERVE_SIZE) };
    }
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
