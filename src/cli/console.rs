//! Standard output and standard error. A reader that has gone away, such as `head`, is no fault.

use crate::error::{Error, Result};
use crate::input::Loaded;
use crate::report::plain;
use std::io::{self, Write};

pub(super) fn print(text: &str) -> Result<()> {
    print_with(|out| out.write_all(text.as_bytes()))
}

pub(super) fn print_with(fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = io::stdout().lock();
    match fill(&mut out).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::other(format!("cannot write to standard output: {cause}")))
        }
        _ => Ok(()),
    }
}

pub(super) fn tell(message: &str) {
    message.lines().for_each(|line| _ = writeln!(io::stderr(), "{}", plain(line)));
}

pub(super) fn warn(message: &str) {
    tell(&format!("warning: {message}"));
}

pub(super) fn tell_of(loaded: &Loaded) {
    loaded.readings.iter().for_each(|reading| tell(&format!("Read {reading}")));
    warn_of_all(&loaded.study.outline.warnings);
}

pub(super) fn warn_of_all(warnings: &[String]) {
    warnings.iter().for_each(|warning| warn(warning));
}
