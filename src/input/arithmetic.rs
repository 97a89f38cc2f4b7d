//! The sums inside `$(…)`: `+ - * / ^` and brackets, with the usual precedence.

use crate::limits::NESTING;
use crate::words::quoted;

pub(super) fn is_name_part(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

pub(super) fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_') && text.chars().all(is_name_part)
}

pub(super) fn evaluate(text: &str, value_of: &mut dyn FnMut(&str) -> Result<f64, String>) -> Result<f64, String> {
    let mut parser = Parser { rest: text, value_of, depth: 0 };
    let value = parser.sum()?;
    match parser.rest.trim() {
        "" => Ok(value + 0.0),
        rest => Err(format!("cannot read on from {}; use + - * / ^ and brackets", quoted(rest))),
    }
}

struct Parser<'a> {
    rest: &'a str,
    value_of: &'a mut dyn FnMut(&str) -> Result<f64, String>,
    depth: usize,
}

fn finite(value: f64) -> Result<f64, String> {
    if value.is_finite() { Ok(value) } else { Err("it has no finite value; check for a division by 0".into()) }
}

impl Parser<'_> {
    fn take(&mut self, signs: &[char]) -> Option<char> {
        self.rest = self.rest.trim_start();
        let sign = self.rest.chars().next().filter(|c| signs.contains(c))?;
        self.rest = &self.rest[1..];
        Some(sign)
    }

    fn sum(&mut self) -> Result<f64, String> {
        let mut value = self.product()?;
        while let Some(sign) = self.take(&['+', '-']) {
            value = finite(if sign == '+' { value + self.product()? } else { value - self.product()? })?;
        }
        Ok(value)
    }

    fn product(&mut self) -> Result<f64, String> {
        let mut value = self.signed()?;
        while let Some(sign) = self.take(&['*', '/']) {
            value = finite(if sign == '*' { value * self.signed()? } else { value / self.signed()? })?;
        }
        Ok(value)
    }

    fn signed(&mut self) -> Result<f64, String> {
        self.depth += 1;
        if self.depth > NESTING {
            return Err(format!("it is nested deeper than the limit of {NESTING}; simplify it"));
        }
        let value = match self.take(&['+', '-']) {
            Some('-') => -self.signed()?,
            Some(_) => self.signed()?,
            None => match (self.atom()?, self.take(&['^'])) {
                (base, Some(_)) => libm::pow(base, self.signed()?),
                (value, None) => value,
            },
        };
        self.depth -= 1;
        finite(value)
    }

    fn atom(&mut self) -> Result<f64, String> {
        if self.take(&['(']).is_some() {
            let value = self.sum()?;
            return self.take(&[')']).map(|_| value).ok_or("a `)` is missing; close the bracket".into());
        }
        self.take(&['$']);
        let is_number = self.rest.starts_with(|c: char| c.is_ascii_digit() || c == '.');
        let continues = |at: usize, c: char| {
            is_name_part(c) || is_number && (c == '.' || "+-".contains(c) && self.rest[..at].ends_with(['e', 'E']))
        };
        let end = self.rest.char_indices().find(|&(at, c)| !continues(at, c)).map_or(self.rest.len(), |(at, _)| at);
        let (word, rest) = self.rest.split_at(end);
        self.rest = rest;
        match word {
            "" => Err("a number or a name is missing; complete the sum".into()),
            _ if is_number => {
                word.parse().map_err(|_| format!("{} is not a number; write a product as 2 * n", quoted(word)))
            }
            _ => (self.value_of)(word),
        }
    }
}
