//! Numbers as every message writes them.

pub(crate) fn decimal(value: f64, decimals: usize) -> String {
    if !value.is_finite() {
        return "–".into();
    } else if value.abs() >= 1e13 {
        return format!("{value:.3e}");
    }
    let digits = format!("{:.decimals$}", value.abs());
    let (whole, fraction) = digits.split_at(digits.find('.').unwrap_or(digits.len()));
    let mut text = String::from(if value < 0.0 && digits.contains(|c| ('1'..='9').contains(&c)) { "-" } else { "" });
    for (place, digit) in whole.chars().enumerate() {
        if whole.len() > 4 && place > 0 && (whole.len() - place) % 3 == 0 {
            text.push(',');
        }
        text.push(digit);
    }
    text + fraction
}

pub(crate) fn counted(count: u64, what: &str) -> String {
    let many = what.strip_suffix('y').map_or(format!("{what}s"), |stem| format!("{stem}ies"));
    format!("{} {}", decimal(count as f64, 0), if count == 1 { what } else { &many })
}

/// `a, b and c`, cut short after `most`.
pub(crate) fn series(names: &[impl AsRef<str>], most: usize) -> String {
    let mut names: Vec<String> = names.iter().map(|name| name.as_ref().into()).collect();
    if names.len() > most + 1 {
        let more = names.len() - most;
        names.splice(most.., [format!("{more} more")]);
    }
    match names.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => names.concat(),
    }
}

pub(crate) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}
