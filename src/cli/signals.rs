//! Requests to stop: Ctrl-C, SIGTERM and SIGHUP.

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// A flag that is set once the run is told to stop. A second signal ends the process without waiting for a save.
pub(super) fn stop_flag() -> Arc<AtomicBool> {
    let (stopped, ignored) = (Arc::new(AtomicBool::new(false)), ignored());
    let mut signals = vec![SIGINT, SIGTERM];
    // Where it cannot be told whether `nohup` is at work, a hang-up is left as it is.
    #[cfg(unix)]
    signals.extend(ignored.map(|_| signal_hook::consts::SIGHUP));
    signals.retain(|signal| ignored.is_none_or(|mask| mask >> (signal - 1) & 1 == 0));
    for signal in signals {
        // Without the handlers a signal simply ends the run, and the last save holds.
        _ = flag::register_conditional_shutdown(signal, 1, stopped.clone())
            .and_then(|_| flag::register(signal, stopped.clone()));
    }
    stopped
}

/// A bit for each signal that the process was started to ignore. Only Linux tells without unsafe code.
fn ignored() -> Option<u128> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    u128::from_str_radix(status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?.trim(), 16).ok()
}
