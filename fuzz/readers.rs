//! No bytes may make a reader of tables, logs, plans or benchmark files panic or hang.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| shopsim::read_any(bytes));
