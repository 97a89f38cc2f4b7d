//! Numbers, lists and names as every message writes them.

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

pub(crate) fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word: String = word.chars().take(80).flat_map(char::to_lowercase).collect();
    let reach = (word.chars().count() / 3).max(1);
    let known = known.into_iter().filter(|name| name.len() <= 320).take(20_000);
    let scored = known.map(|name| (strsim::osa_distance(&word, &name.to_lowercase()), name));
    scored.filter(|&(distance, _)| distance <= reach).min_by_key(|&(distance, _)| distance).map(|(_, name)| name)
}

/// The fix for a word that is not among `known`.
pub(crate) fn instead<'a>(word: &str, known: impl IntoIterator<Item = &'a str> + Clone) -> String {
    match nearest(word, known.clone()) {
        Some(name) => format!("did you mean `{name}`?"),
        None => format!("use one of {}", listing(known, 30)),
    }
}

pub(crate) fn listing<S: AsRef<str>>(names: impl IntoIterator<Item = S>, most: usize) -> String {
    let mut names = names.into_iter();
    let shown: Vec<String> = names.by_ref().take(most).map(|name| quoted(name.as_ref())).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// Users' text for a message: on one line, and not too long.
pub(crate) fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(60).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("`{shown}{}`", if text.chars().nth(60).is_some() { "…" } else { "" })
}

/// Users' text as a YAML scalar that reads back the same.
pub(crate) fn yaml_word(text: &str) -> String {
    let is_plain = text.starts_with(char::is_alphanumeric)
        && !text.ends_with(' ')
        && text.chars().all(|c| c.is_alphanumeric() || " _-./()".contains(c))
        && !["null", "true", "false"].contains(&text.to_lowercase().as_str());
    let escaped = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        _ if c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}') => {
            format!("\\u{:04x}", c as u32)
        }
        _ => c.into(),
    };
    if is_plain { text.into() } else { format!("\"{}\"", String::from_iter(text.chars().map(escaped))) }
}

/// As a shell reads it back.
pub(crate) fn shell_word(word: &str) -> String {
    let is_plain = !word.is_empty() && word.chars().all(|c| c.is_ascii_alphanumeric() || "-_=.,/".contains(c));
    if is_plain { word.into() } else { format!("'{}'", word.replace('\'', "'\\''")) }
}
