//! The extensions that `%use` can name, and the constants that each declares.

/// What a `%use` names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Extension {
    Rationals,
    OrderedRationals,
    Integers,
    OrderedIntegers,
    Strings,
    Booleans,
    Words,
}

/// A type of values. The numbers are the rationals or the integers: no signature has both.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Carrier {
    Number,
    String,
    Boolean,
    Word,
}

/// A constant that computes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Operator {
    Negate,
    Add,
    Subtract,
    Multiply,
    Concatenate,
    True,
    False,
    Not,
    Xor,
    And,
    Or,
    Implies,
    Iff,
}

/// A comparison of numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Order {
    Greater,
    AtLeast,
}

/// An operation on words. It has no result where that would not be a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum WordOperation {
    Sum,
    Product,
    Quotient,
}

/// A constant that a `%use` declares.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Builtin {
    /// `rational : type`
    Type(Carrier),
    /// `+ : rational -> rational -> rational`
    Operator(Operator),
    /// `> : rational -> rational -> type`
    Compare(Order),
    /// `+> : {Z} X > Y -> X + Z > Y + Z`
    Shift(Order),
    /// `>>= : X > Y -> X >= Y`
    Weaken,
    /// `0>=0 : 0 >= 0`
    Reflexive,
    /// `+ : word32 -> word32 -> word32 -> type`
    Relation(WordOperation),
    /// `prove+ : {X} {Y} {Z} + X Y Z -> type`
    Prove(WordOperation),
    /// `proof+ : {X} {Y} {Z} {P} prove+ X Y Z P`
    Proof(WordOperation),
}

impl Extension {
    /// Every extension.
    pub const ALL: [Self; 7] = [
        Self::Rationals,
        Self::OrderedRationals,
        Self::Integers,
        Self::OrderedIntegers,
        Self::Strings,
        Self::Booleans,
        Self::Words,
    ];

    /// The name that follows `%use`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Rationals => "equality/rationals",
            Self::OrderedRationals => "inequality/rationals",
            Self::Integers => "equality/integers",
            Self::OrderedIntegers => "inequality/integers",
            Self::Strings => "equality/strings",
            Self::Booleans => "equality/booleans",
            Self::Words => "word32",
        }
    }

    /// The inverse of [`Self::name`].
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|extension| extension.name() == name)
    }

    /// The extension that this one brings with it.
    pub(crate) fn base(self) -> Option<Self> {
        match self {
            Self::OrderedRationals => Some(Self::Rationals),
            Self::OrderedIntegers => Some(Self::Integers),
            _ => None,
        }
    }

    /// Its own constants, in the order in which they are declared.
    pub(crate) fn builtins(self) -> Vec<Builtin> {
        use {self::Operator::*, Builtin::*, Order::*, WordOperation::*};
        let algebra = |carrier, operators: &[self::Operator]| {
            [Type(carrier)].into_iter().chain(operators.iter().copied().map(Operator)).collect()
        };
        match self {
            Self::Rationals | Self::Integers => {
                algebra(Carrier::Number, &[Negate, Add, Subtract, Multiply])
            }
            Self::Strings => algebra(Carrier::String, &[Concatenate]),
            Self::Booleans => {
                algebra(Carrier::Boolean, &[True, False, Not, Xor, And, Or, Implies, Iff])
            }
            Self::OrderedRationals => {
                let orders = [Greater, AtLeast];
                [orders.map(Compare), orders.map(Shift), [Weaken, Reflexive]].concat()
            }
            Self::OrderedIntegers => vec![Compare(AtLeast), Shift(AtLeast)],
            Self::Words => {
                let operations = [Sum, Product, Quotient];
                let lemmas = operations.map(|operation| [Prove(operation), Proof(operation)]);
                [&[Type(Carrier::Word)], &operations.map(Relation)[..], &lemmas.concat()].concat()
            }
        }
    }
}

impl Operator {
    /// Its name, the type of its operands and of its result, and how many operands it takes.
    pub(crate) fn entry(self) -> (&'static str, Carrier, usize) {
        match self {
            Self::Negate => ("~", Carrier::Number, 1),
            Self::Add => ("+", Carrier::Number, 2),
            Self::Subtract => ("-", Carrier::Number, 2),
            Self::Multiply => ("*", Carrier::Number, 2),
            Self::Concatenate => ("++", Carrier::String, 2),
            Self::True => ("true", Carrier::Boolean, 0),
            Self::False => ("false", Carrier::Boolean, 0),
            Self::Not => ("!", Carrier::Boolean, 1),
            Self::Xor => ("||", Carrier::Boolean, 2),
            Self::And => ("&", Carrier::Boolean, 2),
            Self::Or => ("|", Carrier::Boolean, 2),
            Self::Implies => ("=>", Carrier::Boolean, 2),
            Self::Iff => ("<=>", Carrier::Boolean, 2),
        }
    }

    pub(crate) fn carrier(self) -> Carrier {
        self.entry().1
    }

    pub(crate) fn arity(self) -> usize {
        self.entry().2
    }
}

impl Order {
    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Self::Greater => ">",
            Self::AtLeast => ">=",
        }
    }
}

impl WordOperation {
    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Self::Sum => "+",
            Self::Product => "*",
            Self::Quotient => "/",
        }
    }

    pub(crate) fn apply(self, left: u32, right: u32) -> Option<u32> {
        match self {
            Self::Sum => left.checked_add(right),
            Self::Product => left.checked_mul(right),
            Self::Quotient => left.checked_div(right),
        }
    }
}

impl Builtin {
    /// How many of its leading quantifiers are left out where it is used.
    pub(crate) fn implicit(self) -> u32 {
        if matches!(self, Self::Shift(_) | Self::Weaken) { 2 } else { 0 }
    }
}
