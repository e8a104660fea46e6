//! liquid-dsp's block codes.
#![allow(unsafe_code, reason = "a fair comparison calls the C library in this process")]

use std::ffi::{CStr, c_char, c_int, c_uint, c_void};
use std::ptr;

#[link(name = "liquid")]
unsafe extern "C" {
    safe fn liquid_libversion() -> *const c_char;
    fn liquid_getopt_str2fec(name: *const c_char) -> c_int;
    safe fn fec_get_enc_msg_length(scheme: c_int, length: c_uint) -> c_uint;
    fn fec_create(scheme: c_int, options: *mut c_void) -> *mut c_void;
    fn fec_destroy(fec: *mut c_void) -> c_int;
    fn fec_encode(fec: *mut c_void, length: c_uint, data: *const u8, encoded: *mut u8) -> c_int;
    fn fec_decode(fec: *mut c_void, length: c_uint, encoded: *const u8, data: *mut u8) -> c_int;
}

pub fn version() -> String {
    // SAFETY: the library returns a static string.
    unsafe { CStr::from_ptr(liquid_libversion()) }.to_string_lossy().into_owned()
}

pub struct Fec {
    scheme: c_int,
    handle: *mut c_void,
}

impl Fec {
    pub fn new(name: &CStr) -> Self {
        // SAFETY: `name` ends in a zero, and a block code takes no options.
        let (scheme, handle) = unsafe {
            let scheme = liquid_getopt_str2fec(name.as_ptr());
            (scheme, fec_create(scheme, ptr::null_mut()))
        };
        assert!(!handle.is_null(), "liquid-dsp has no {name:?}");
        Self { scheme, handle }
    }

    pub fn encoded_length(&self, length: usize) -> usize {
        fec_get_enc_msg_length(self.scheme, length.try_into().unwrap()) as usize
    }

    pub fn encode(&self, data: &[u8], encoded: &mut [u8]) {
        assert_eq!(encoded.len(), self.encoded_length(data.len()));
        // SAFETY: the handle is live, and the buffers have the lengths that the library asks for.
        unsafe { fec_encode(self.handle, data.len() as _, data.as_ptr(), encoded.as_mut_ptr()) };
    }

    pub fn decode(&self, encoded: &[u8], data: &mut [u8]) {
        assert_eq!(encoded.len(), self.encoded_length(data.len()));
        // SAFETY: as in `encode`.
        unsafe { fec_decode(self.handle, data.len() as _, encoded.as_ptr(), data.as_mut_ptr()) };
    }
}

impl Drop for Fec {
    fn drop(&mut self) {
        // SAFETY: the handle is live, and is not used again.
        unsafe { fec_destroy(self.handle) };
    }
}
