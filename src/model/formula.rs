//! The one formula language: `+ - * / ^`, brackets, `min`, `max`, `exp` and `ln`, over numbers and names.

use crate::limits::NESTING;
use crate::words::{instead, quoted};

/// `Name` is what each name was found to stand for.
#[derive(Clone, Debug)]
pub(crate) struct Formula<Name>(Vec<Term<Name>>);

/// In postfix order.
#[derive(Clone, Debug)]
enum Term<Name> {
    Number(f64),
    Name(Name),
    Unary(fn(f64) -> f64),
    Binary(Sign),
}

#[derive(Clone, Copy, Debug)]
enum Sign {
    Plus,
    Minus,
    Times,
    Over,
    Power,
    Least,
    Most,
}

/// The most values that wait for their sign at once.
const STACK: usize = 16;
const DEEP_STACK: usize = 4 * NESTING;

pub(crate) fn is_name_part(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

pub(crate) fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_') && text.chars().all(is_name_part)
}

impl<Name> Formula<Name> {
    pub(crate) fn parse(text: &str, name: &mut dyn FnMut(&str) -> Result<Name, String>) -> Result<Self, String> {
        let mut parser = Parser { rest: text, name, depth: 0, terms: Vec::new() };
        parser.sum()?;
        match parser.rest.trim() {
            "" => Ok(Self(parser.terms)),
            rest => Err(format!("cannot read on from {}; use + - * / ^ and brackets", quoted(rest))),
        }
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &Name> {
        self.0.iter().filter_map(|term| if let Term::Name(name) = term { Some(name) } else { None })
    }

    #[inline]
    pub(crate) fn value(&self, of: impl FnMut(&Name) -> f64) -> f64 {
        match self.0.len() <= 2 * STACK {
            true => self.work_out::<STACK>(of, |_| {}),
            false => self.work_out::<DEEP_STACK>(of, |_| {}),
        }
    }

    /// The value, if it and every part of it is finite.
    pub(crate) fn finite_value(&self, of: impl FnMut(&Name) -> f64) -> Result<f64, String> {
        let mut is_finite = true;
        let value = self.work_out::<DEEP_STACK>(of, |part| is_finite &= part.is_finite());
        if is_finite { Ok(value + 0.0) } else { Err("it has no finite value; check for a division by 0".into()) }
    }

    #[inline]
    fn work_out<const N: usize>(&self, mut of: impl FnMut(&Name) -> f64, mut see: impl FnMut(f64)) -> f64 {
        let (mut waiting, mut height, mut top) = ([0.0; N], 0, 0.0);
        for term in &self.0 {
            if matches!(term, Term::Number(_) | Term::Name(_)) {
                waiting[height] = top;
                height += 1;
            }
            top = match term {
                Term::Number(number) => *number,
                Term::Name(name) => of(name),
                Term::Unary(function) => function(top),
                Term::Binary(sign) => {
                    height -= 1;
                    sign.apply(waiting[height], top)
                }
            };
            see(top);
        }
        top
    }
}

impl Sign {
    #[inline]
    fn apply(self, left: f64, right: f64) -> f64 {
        match self {
            Self::Plus => left + right,
            Self::Minus => left - right,
            Self::Times => left * right,
            Self::Over => left / right,
            Self::Power => libm::pow(left, right),
            Self::Least => left.min(right),
            Self::Most => left.max(right),
        }
    }
}

struct Parser<'a, Name> {
    rest: &'a str,
    name: &'a mut dyn FnMut(&str) -> Result<Name, String>,
    depth: usize,
    terms: Vec<Term<Name>>,
}

impl<Name> Parser<'_, Name> {
    fn take(&mut self, signs: &[char]) -> Option<char> {
        self.rest = self.rest.trim_start();
        let sign = self.rest.chars().next().filter(|c| signs.contains(c))?;
        self.rest = &self.rest[1..];
        Some(sign)
    }

    fn close(&mut self) -> Result<(), String> {
        self.take(&[')']).map(drop).ok_or("a `)` is missing; close the bracket".into())
    }

    fn sum(&mut self) -> Result<(), String> {
        self.product()?;
        while let Some(sign) = self.take(&['+', '-']) {
            self.product()?;
            self.terms.push(Term::Binary(if sign == '+' { Sign::Plus } else { Sign::Minus }));
        }
        Ok(())
    }

    fn product(&mut self) -> Result<(), String> {
        self.signed()?;
        while let Some(sign) = self.take(&['*', '/']) {
            self.signed()?;
            self.terms.push(Term::Binary(if sign == '*' { Sign::Times } else { Sign::Over }));
        }
        Ok(())
    }

    fn signed(&mut self) -> Result<(), String> {
        self.depth += 1;
        if self.depth > NESTING {
            return Err(format!("it is nested deeper than the limit of {NESTING}; simplify it"));
        }
        if let Some(sign) = self.take(&['+', '-']) {
            self.signed()?;
            self.terms.extend((sign == '-').then_some(Term::Unary(|value| -value)));
        } else {
            self.atom()?;
            if self.take(&['^']).is_some() {
                self.signed()?;
                self.terms.push(Term::Binary(Sign::Power));
            }
        }
        self.depth -= 1;
        Ok(())
    }

    fn atom(&mut self) -> Result<(), String> {
        if self.take(&['(']).is_some() {
            return self.sum().and_then(|()| self.close());
        }
        self.take(&['$']);
        let is_number = self.rest.starts_with(|c: char| c.is_ascii_digit() || c == '.');
        let continues = |at: usize, c: char| {
            is_name_part(c) || is_number && (c == '.' || "+-".contains(c) && self.rest[..at].ends_with(['e', 'E']))
        };
        let end = self.rest.char_indices().find(|&(at, c)| !continues(at, c)).map_or(self.rest.len(), |(at, _)| at);
        let (word, rest) = self.rest.split_at(end);
        self.rest = rest;
        let term = match word {
            "" => return Err("a number or a name is missing; complete the sum".into()),
            _ if is_number => Term::Number(
                word.parse().map_err(|_| format!("{} is not a number; write a product as 2 * n", quoted(word)))?,
            ),
            _ if self.take(&['(']).is_some() => return self.call(word),
            _ => Term::Name((self.name)(word)?),
        };
        self.terms.push(term);
        Ok(())
    }

    fn call(&mut self, function: &str) -> Result<(), String> {
        let term = || match function {
            "min" => Ok(Term::Binary(Sign::Least)),
            "max" => Ok(Term::Binary(Sign::Most)),
            "exp" => Ok(Term::Unary(libm::exp)),
            "ln" => Ok(Term::Unary(libm::log)),
            _ => Err(format!(
                "there is no function {}; {}",
                quoted(function),
                instead(function, ["min", "max", "exp", "ln"])
            )),
        };
        let (takes_several, mut count) = (matches!(term()?, Term::Binary(_)), 1);
        self.sum()?;
        while self.take(&[',']).is_some() {
            self.sum()?;
            self.terms.push(term()?);
            count += 1;
        }
        self.close()?;
        match (takes_several, count) {
            (true, 1) => return Err(format!("`{function}` needs two values or more, as in {function}(a, b)")),
            (false, 1) => self.terms.push(term()?),
            (false, _) => return Err(format!("`{function}` takes one value; remove the others")),
            (true, _) => {}
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn value(text: &str) -> Result<f64, String> {
        Formula::parse(text, &mut |name| Ok(name.len() as f64))?.finite_value(|&length| length)
    }

    #[test]
    fn signs_and_functions_bind_as_at_school() {
        let sums =
            [("2 + 3 * four", 14.0), ("-2 ^ 2", -4.0), ("2 ^ 3 ^ 2", 512.0), ("9 - 3 - 1", 5.0), ("min + 1", 4.0)];
        for (text, wanted) in sums.into_iter().chain([("max(1, min(7, 5, 6), 2) / ln(exp(2))", 2.5)]) {
            assert_eq!(value(text), Ok(wanted), "{text}");
        }
        for text in ["1 / (1 / 0)", "min(1)", "ln(1, 2)", "sqrt(4)", "max(1, 2", "2n", "1 +"] {
            assert!(value(text).is_err(), "{text}");
        }
    }

    #[test]
    fn the_deepest_formula_fits_the_stack() {
        let nested = |depth: usize| format!("{}1{}", "1 + 1 * max(1, ".repeat(depth), ")".repeat(depth));
        assert_eq!(value(&nested(NESTING - 1)), Ok(NESTING as f64));
        assert!(value(&nested(NESTING)).is_err());
    }
}
