//! A library for `LD_PRELOAD`, which makes the system fail as the environment says. The tests compile it.
//!
//! | Variable | Fault |
//! |---|---|
//! | `LARGEST_BLOCK=BYTES` | every larger allocation fails |
//! | `SYNC_ERROR="ERRNO TEXT"` | `fsync` fails in this way on each file whose path holds the text |

use std::ffi::{c_char, c_int, c_long, c_void};
use std::ptr::null_mut;

const ENOMEM: c_int = 12;

unsafe extern "C" {
    fn __libc_malloc(size: usize) -> *mut c_void;
    fn __libc_calloc(count: usize, size: usize) -> *mut c_void;
    fn __libc_realloc(block: *mut c_void, size: usize) -> *mut c_void;
    fn __libc_memalign(alignment: usize, size: usize) -> *mut c_void;
    fn __errno_location() -> *mut c_int;
    fn getenv(name: *const c_char) -> *const c_char;
    fn atol(digits: *const c_char) -> c_long;
}

/// Nothing here may allocate.
fn unless_too_large(size: usize, allocate: impl FnOnce() -> *mut c_void) -> *mut c_void {
    let largest = unsafe { getenv(c"LARGEST_BLOCK".as_ptr()) };
    if !largest.is_null() && size > unsafe { atol(largest) } as usize {
        return null_mut();
    }
    allocate()
}

#[unsafe(no_mangle)]
extern "C" fn malloc(size: usize) -> *mut c_void {
    unless_too_large(size, || unsafe { __libc_malloc(size) })
}

#[unsafe(no_mangle)]
extern "C" fn calloc(count: usize, size: usize) -> *mut c_void {
    unless_too_large(count.saturating_mul(size), || unsafe {
        __libc_calloc(count, size)
    })
}

#[unsafe(no_mangle)]
extern "C" fn realloc(block: *mut c_void, size: usize) -> *mut c_void {
    unless_too_large(size, || unsafe { __libc_realloc(block, size) })
}

#[unsafe(no_mangle)]
extern "C" fn posix_memalign(block: &mut *mut c_void, alignment: usize, size: usize) -> c_int {
    *block = unless_too_large(size, || unsafe { __libc_memalign(alignment, size) });
    if block.is_null() { ENOMEM } else { 0 }
}

#[unsafe(no_mangle)]
extern "C" fn fsync(descriptor: c_int) -> c_int {
    let path = std::fs::read_link(format!("/proc/self/fd/{descriptor}")).unwrap();
    let fault = std::env::var("SYNC_ERROR").unwrap_or_default();
    match fault.split_once(' ') {
        Some((error, text)) if path.to_string_lossy().contains(text) => {
            unsafe { *__errno_location() = error.parse().unwrap() };
            -1
        }
        _ => 0,
    }
}
