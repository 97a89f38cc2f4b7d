//! Headers of times for one unit, such as `Run (min/pc)`, and of rates.

use super::vocabulary::{MONEY, TIME, has};
use crate::import::clock::unit_seconds;

const PER: &str = "per pro par por je на";
const PIECES: &str = "unit units u pc pcs pce piece pieces part parts item items ea each stk st stuck stueck unite unites pieza \
    piezas unidad unidades ud pezzo pezzi pz peca stuk szt шт 件 個";
const PER_PIECE: &str =
    "stuckzeit stueckzeit einzelzeit te unitaire unitario unitaria stuktijd jednostkowy штучное 单件工时 单件时间";

/// How a column's numbers give the time for one unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::import) enum PerUnit {
    /// The time for so many.
    Time(f64),
    /// The units made in one of the column's units of time.
    Rate,
}

/// From a header's words with `per` for each slash. Also gives the unit of time among them.
pub(super) fn per_unit(words: &[String]) -> Option<(PerUnit, Option<f64>)> {
    let unit = |words: &[String]| words.iter().find_map(|word| unit_seconds(word));
    let any = |words: &[String], list: &str| words.iter().any(|word| has(list, word));
    if any(words, MONEY) {
        return None;
    }
    let Some(at) = words.iter().position(|word| has(PER, word)) else {
        let is_timed = any(words, TIME) || any(words, "run") || unit(words).is_some();
        let of_a_piece = words.len() > 1 && has("unit piece", &words[0]) && is_timed || is_timed && any(words, "each");
        return (of_a_piece || any(words, PER_PIECE)).then(|| (PerUnit::Time(1.0), unit(words)));
    };
    let (before, after) = (&words[..at], &words[at + 1..]);
    let next = after.first()?;
    let base = next.parse::<u32>().ok().filter(|&base| base >= 10);
    if let Some(unit) = unit_seconds(next) {
        (any(before, PIECES) || any(before, "rate output qty quantity speed")).then_some((PerUnit::Rate, Some(unit)))
    } else {
        let is_timed = any(before, TIME) || any(before, "run cycle") || unit(words).is_some();
        (is_timed && (base.is_some() || has(PIECES, next)))
            .then(|| (PerUnit::Time(base.map_or(1.0, f64::from)), unit(words)))
    }
}
