//! Literals: values such as `~1/2` and `"text"`, and axioms such as `5>0` and `3+4`.
//!
//! Each value has exactly one [`Literal`], so the kernel compares literals as numbers. A small
//! whole number is its own code, and counting allocates nothing. Other values go into a table.

use std::fmt;
use std::sync::{PoisonError, RwLock};

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use elfin_kernel::Literal;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::{Extension, Order, WordOperation};

/// What a literal means. No false axiom is ever made.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Value {
    Number(RBig),
    String(String),
    Word(u32),
    /// `q>0 : q > 0` for a positive rational, or `n>=0 : n >= 0` for a natural number.
    Sign(Order, RBig),
    /// `a+b : + a b c`, where `c` is the result.
    Fact(WordOperation, [u32; 3]),
}

impl Value {
    /// What `text` means in `extension`.
    pub(crate) fn parse(text: &str, extension: Extension) -> Option<Self> {
        match extension {
            Extension::Rationals => rational(text).map(Self::Number),
            Extension::Integers => integer(text).map(|whole| Self::Number(whole.into())),
            Extension::OrderedRationals => {
                let number = rational(text.strip_suffix(">0")?)?;
                (number > RBig::ZERO).then_some(Self::Sign(Order::Greater, number))
            }
            Extension::OrderedIntegers => {
                let number = RBig::from(integer(text.strip_suffix(">=0")?)?);
                (number >= RBig::ZERO).then_some(Self::Sign(Order::AtLeast, number))
            }
            Extension::Strings => {
                Some(Self::String(text.strip_prefix('"')?.strip_suffix('"')?.into()))
            }
            Extension::Booleans => None,
            Extension::Words => word(text).map(Self::Word).or_else(|| fact(text)),
        }
    }

    /// Roughly the bytes that it adds to the table, were it new.
    pub(crate) fn weight(&self) -> usize {
        let digits = match self {
            _ if self.code().is_some() => return 0,
            Self::Number(number) | Self::Sign(_, number) => bits(number) / 8,
            Self::String(text) => text.len(),
            Self::Word(_) | Self::Fact(..) => 0,
        };
        size_of::<Self>() + digits
    }

    /// The literal of a small whole number: a tag, and the number's magnitude.
    fn code(&self) -> Option<Literal> {
        let magnitude = |number: &RBig| {
            let whole = i32::try_from(number.numerator()).ok();
            whole.filter(|_| number.is_int()).map(i32::unsigned_abs)
        };
        let (tag, magnitude) = match self {
            Self::Number(number) if *number.numerator() < IBig::ZERO => (1, magnitude(number)?),
            Self::Number(number) => (0, magnitude(number)?),
            Self::Word(word) => (2, *word),
            Self::Sign(Order::Greater, number) => (3, magnitude(number)?),
            Self::Sign(Order::AtLeast, number) => (4, magnitude(number)?),
            Self::String(_) | Self::Fact(..) => return None,
        };
        (magnitude < SMALL).then(|| Literal(tag * SMALL + magnitude))
    }
}

/// The magnitudes that fit in a code.
const SMALL: u32 = 1 << 29;
/// The literal of the first entry of the table.
const TABLE: u32 = 5 * SMALL;

/// The values that are too large to be their own code. Threads share it, so no output may depend
/// on its order.
#[derive(Debug, Default)]
pub(crate) struct Literals(RwLock<IndexSet<Value, FxBuildHasher>>);

impl Literals {
    pub(crate) fn intern(&self, value: Value) -> Literal {
        value.code().unwrap_or_else(|| {
            let mut table = self.0.write().unwrap_or_else(PoisonError::into_inner);
            let place = u32::try_from(table.insert_full(value).0).ok();
            let number = place.and_then(|place| place.checked_add(TABLE));
            Literal(number.expect("memory runs out before the table's numbers do"))
        })
    }

    pub(crate) fn value(&self, Literal(code): Literal) -> Option<Value> {
        let magnitude = code % SMALL;
        match code / SMALL {
            0 => Some(Value::Number(magnitude.into())),
            1 => (magnitude > 0).then(|| Value::Number(-RBig::from(magnitude))),
            2 => Some(Value::Word(magnitude)),
            3 => (magnitude > 0).then(|| Value::Sign(Order::Greater, magnitude.into())),
            4 => Some(Value::Sign(Order::AtLeast, magnitude.into())),
            _ => {
                let table = self.0.read().unwrap_or_else(PoisonError::into_inner);
                table.get_index((code - TABLE) as usize).cloned()
            }
        }
    }
}

/// The size of a number.
pub(crate) fn bits(number: &RBig) -> usize {
    number.numerator().bit_len() + number.denominator().bit_len()
}

fn digits(text: &str) -> Option<&str> {
    text.bytes().all(|byte| byte.is_ascii_digit()).then_some(text)
}

fn natural(text: &str) -> Option<UBig> {
    digits(text)?.parse().ok()
}

fn integer(text: &str) -> Option<IBig> {
    match text.strip_prefix('~') {
        Some(magnitude) => Some(-IBig::from(natural(magnitude)?)),
        None => Some(natural(text)?.into()),
    }
}

fn rational(text: &str) -> Option<RBig> {
    let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
    let denominator = natural(denominator).filter(|denominator| !denominator.is_zero())?;
    Some(RBig::from_parts(integer(numerator)?, denominator))
}

fn word(text: &str) -> Option<u32> {
    digits(text)?.parse().ok()
}

fn fact(text: &str) -> Option<Value> {
    let operations = [WordOperation::Sum, WordOperation::Product, WordOperation::Quotient];
    operations.into_iter().find_map(|operation| {
        let (left, right) = text.split_once(operation.symbol())?;
        let (left, right) = (word(left)?, word(right)?);
        Some(Value::Fact(operation, [left, right, operation.apply(left, right)?]))
    })
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => out.write_str(&number.to_string().replace('-', "~")),
            Self::String(text) => write!(out, "\"{text}\""),
            Self::Word(word) => write!(out, "{word}"),
            Self::Sign(order, number) => write!(out, "{number}{}0", order.symbol()),
            Self::Fact(operation, [left, right, _]) => {
                write!(out, "{left}{}{right}", operation.symbol())
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Extension::*;

    #[test]
    fn a_value_has_one_literal_and_one_spelling() {
        let table = Literals::default();
        for (extension, written, canonical) in [
            (Rationals, "~6/4", "~3/2"),
            (Rationals, "~0", "0"),
            (Rationals, "1073741822/2", "536870911"),
            (Integers, "~0536870912", "~536870912"),
            (Integers, "~7", "~7"),
            (OrderedRationals, "2/4>0", "1/2>0"),
            (OrderedIntegers, "00>=0", "0>=0"),
            (Strings, "\"a b\"", "\"a b\""),
            (Words, "04294967295", "4294967295"),
            (Words, "07/2", "7/2"),
        ] {
            let literal = |text| table.intern(Value::parse(text, extension).unwrap());
            assert_eq!(literal(written), literal(canonical));
            assert_eq!(table.value(literal(written)).unwrap().to_string(), canonical);
        }
    }

    #[test]
    fn what_is_false_or_malformed_is_no_literal() {
        for (extension, texts) in [
            (Rationals, &["1/0", "~", "1/", "/2", "+1", "-1", "1_0", "1/~2", "1/2/3"][..]),
            (Integers, &["1/2", "~~1"]),
            (OrderedRationals, &["0>0", "~1>0", ">0", "1>=0"]),
            (OrderedIntegers, &["~1>=0", "1>0"]),
            (Words, &["4294967296", "4294967295+1", "65536*65536", "1/0", "+1", "1++1"]),
        ] {
            for text in texts {
                assert_eq!(Value::parse(text, extension), None, "{text}");
            }
        }
    }
}
