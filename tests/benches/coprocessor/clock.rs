//! This process's processor time, more finely than /proc gives it.
#![allow(unsafe_code, reason = "it declares a function of the C library")]

/// POSIX fixes this.
const CLOCKS_PER_SECOND: f64 = 1e6;

unsafe extern "C" {
    safe fn clock() -> std::ffi::c_long;
}

pub fn cpu_seconds(work: impl FnOnce()) -> f64 {
    let before = clock();
    work();
    (clock() - before) as f64 / CLOCKS_PER_SECOND
}
