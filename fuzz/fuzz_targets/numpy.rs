//! Damaged `.npy` and `.npz` files give codes or an error.
#![no_main]

use korkin::Role;
use korkin::formats::{self, ReadOptions};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if bytes.starts_with(b"\x93NUMPY") || bytes.starts_with(b"PK") {
        let codes = formats::parse(bytes, &ReadOptions::new().role(Role::ParityCheck).field(3));
        assert!(codes.ok().is_none_or(|codes| !codes.is_empty()));
    }
});
