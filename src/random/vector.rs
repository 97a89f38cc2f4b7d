//! Runs lane loops with the widest vector instructions that this processor has.
//!
//! Lane code uses only exactly rounded operations and never a fused multiply-add, so every instruction set gives
//! the same digits. `SHOPSIM_VECTORS=off` runs the portable build of the same code.

use multiversion::{multiversion, target::match_target};
use std::sync::LazyLock;

static SWITCHED_OFF: LazyLock<bool> =
    LazyLock::new(|| std::env::var_os("SHOPSIM_VECTORS").is_some_and(|value| value == "off"));

/// `work`, and the hot functions under it, must be `#[inline(always)]` to be compiled for each instruction set.
#[inline]
pub(crate) fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    if *SWITCHED_OFF { work() } else { widest(work).0 }
}

pub(crate) fn instruction_set() -> &'static str {
    if *SWITCHED_OFF { "portable" } else { widest(|| ()).1 }
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512dq+avx512vl+bmi1+bmi2+lzcnt", "x86_64+avx2+bmi1+bmi2+lzcnt"))]
fn widest<R, F: FnOnce() -> R>(work: F) -> (R, &'static str) {
    let name = match_target! {
        "x86_64+avx512f" => "AVX-512",
        "x86_64+avx2" => "AVX2",
        _ => "portable",
    };
    (work(), name)
}
