//! The text of a problem, as a tree.
//!
//! ```text
//! problem ::= "(" (type "·")* "nil" ")" "|-" ("{" name ":" type "}")* ("(" expr "=" expr ")")+
//! type    ::= (name | "(" type ")") ("->" type)?
//! expr    ::= infix (("·" | "∘") expr)?
//! infix   ::= spine ("σ^" i spine)*
//! spine   ::= operand+
//! operand ::= "λ_" (name | "(" type ")") "." infix | "φ^" i "_" k operand | simple ("[" expr "]")*
//! simple  ::= n | name | "id" | "↑" | "↑^" n | "(" expr ")"
//! ```
//!
//! One grammar has the terms and the substitutions of both calculi, and `check` tells them apart.
//! The descent is by hand so that it burns the store's fuel, which bounds its depth.

use elfin_syntax::Span;
use rustc_hash::FxHashMap;

use super::Unreadable;
use super::error::Fault;
use crate::Store;
use crate::lambda::Type;

/// No context is this long, and sums of such numbers do not overflow.
const LARGEST_NUMBER: u32 = 1_000_000;

/// Each sign or keyword, and the one spelling that the grammar knows it by.
const SPELLINGS: [(&str, &str); 10] = [
    ("->", "→"),
    ("|-", "⊢"),
    (".", "·"),
    ("\\", "λ"),
    ("sigma", "σ"),
    ("phi", "φ"),
    ("o", "∘"),
    ("ϕ", "φ"),
    ("⋅", "·"),
    ("=?", "="),
];

#[derive(Clone, Copy)]
pub(super) struct Expr<'a> {
    pub form: Form<'a>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(super) enum Form<'a> {
    Index(u32),
    Name(&'a str),
    App(&'a Expr<'a>, &'a Expr<'a>),
    Lam(Type<'a>, &'a Expr<'a>),
    Closure(&'a Expr<'a>, &'a Expr<'a>),
    Shift(u32),
    Cons(&'a Expr<'a>, &'a Expr<'a>),
    Compose(&'a Expr<'a>, &'a Expr<'a>),
    /// `Sigma(a, i, b)` is `a σⁱ b`.
    Sigma(&'a Expr<'a>, u32, &'a Expr<'a>),
    /// `Phi(k, i, a)` is `φⁱₖ a`.
    Phi(u32, u32, &'a Expr<'a>),
}

#[derive(Default)]
pub(super) struct Parsed<'a> {
    /// The type of the index 1 first.
    pub context: Vec<Type<'a>>,
    pub unknowns: Vec<(&'a str, Span, Type<'a>)>,
    pub equations: Vec<[&'a Expr<'a>; 2]>,
}

fn is_in_name(character: char) -> bool {
    character == '\'' || character.is_alphanumeric() && !"λσφϕ".contains(character)
}

/// Cuts a word of LF into numbers, names and signs.
fn tokens(source: &str, word: Span) -> impl Iterator<Item = (&str, Span)> {
    let mut rest = &source[word.range()];
    std::iter::from_fn(move || {
        let first = rest.chars().next()?;
        let run = |is_in: fn(char) -> bool| rest.find(|it| !is_in(it)).unwrap_or(rest.len());
        let length = match first {
            '0'..='9' => run(|it| it.is_ascii_digit()),
            _ if is_in_name(first) => run(is_in_name),
            _ if ["->", "|-", "=?"].iter().any(|sign| rest.starts_with(sign)) => 2,
            _ => first.len_utf8(),
        };
        let start = word.end - rest.len() as u32;
        let text;
        (text, rest) = rest.split_at(length);
        Some((text, Span::new(word.file, start, start + length as u32)))
    })
}

pub(super) fn problem<'a>(
    store: &Store<'a>,
    source: &str,
    words: impl Iterator<Item = Span>,
    dot: Span,
) -> Result<Parsed<'a>, Unreadable> {
    let mut tokens: Vec<_> = words.flat_map(|word| tokens(source, word)).collect();
    tokens.push(("", dot));
    Parser { store, tokens, position: 0, atomic: FxHashMap::default() }.problem()
}

struct Parser<'p, 'a> {
    store: &'p Store<'a>,
    /// The last is empty.
    tokens: Vec<(&'p str, Span)>,
    position: usize,
    atomic: FxHashMap<&'p str, Type<'a>>,
}

type Read<T> = Result<T, Unreadable>;

impl<'p, 'a> Parser<'p, 'a> {
    fn peek(&self) -> &'p str {
        let text = self.tokens[self.position].0;
        SPELLINGS.iter().find(|(written, _)| *written == text).map_or(text, |(_, sign)| sign)
    }

    fn here(&self) -> Span {
        self.tokens[self.position].1
    }

    fn eat(&mut self, sign: &str) -> bool {
        let is_next = self.peek() == sign;
        self.position += usize::from(is_next);
        is_next
    }

    fn expect(&mut self, sign: &str, fault: Fault<'_, '_>) -> Read<()> {
        if self.eat(sign) { Ok(()) } else { Err(fault.at(self.here())) }
    }

    /// `form`, which reaches from `start` to the last token that was read.
    fn made(&self, start: Span, form: Form<'a>) -> &'a Expr<'a> {
        self.store.alloc(Expr { form, span: start.to(self.tokens[self.position - 1].1) })
    }

    fn name(&mut self) -> Option<&'p str> {
        let text = self.peek();
        let is_name = text.starts_with(|it: char| is_in_name(it) && !it.is_ascii_digit());
        (is_name && !["id", "nil"].contains(&text)).then(|| {
            self.position += 1;
            text
        })
    }

    fn number(&mut self, least: u32) -> Read<u32> {
        let (text, span) = self.tokens[self.position];
        if !text.starts_with(|it: char| it.is_ascii_digit()) {
            return Err(Fault::Expected("a number").at(span));
        }
        self.position += 1;
        let number = text.parse().ok().filter(|it| (least..=LARGEST_NUMBER).contains(it));
        number.ok_or_else(|| Fault::OutOfRange(least, LARGEST_NUMBER).at(span))
    }

    fn problem(mut self) -> Read<Parsed<'a>> {
        let mut parsed = Parsed::default();
        if !self.tokens.iter().any(|(text, _)| ["|-", "⊢"].contains(text)) || !self.eat("(") {
            return Err(Fault::ExpectedContext.at(self.tokens[0].1));
        }
        while !self.eat("nil") {
            parsed.context.push(self.ty()?);
            self.expect("·", Fault::Expected("`·`, since a context ends in `nil`"))?;
        }
        self.expect(")", Fault::Expected("`)`"))?;
        self.expect("⊢", Fault::Expected("`|-`"))?;
        while self.eat("{") {
            let span = self.here();
            let name =
                self.name().ok_or_else(|| Fault::Expected("the name of an unknown").at(span))?;
            self.expect(":", Fault::Expected("`:` and a type"))?;
            parsed.unknowns.push((self.store.reserve(name), span, self.ty()?));
            self.expect("}", Fault::Expected("`}`"))?;
        }
        while parsed.equations.is_empty() || !self.peek().is_empty() {
            self.expect("(", Fault::Expected("an equation, `(a = b)`"))?;
            let left = self.expr()?;
            self.expect("=", Fault::Expected("`=`"))?;
            parsed.equations.push([left, self.expr()?]);
            self.expect(")", Fault::Expected("`)`"))?;
        }
        Ok(parsed)
    }

    fn ty(&mut self) -> Read<Type<'a>> {
        let mut domains = Vec::new();
        let mut last = self.simple_type()?;
        while self.eat("→") {
            domains.push(std::mem::replace(&mut last, self.simple_type()?));
        }
        let ty = self.store.arrow(&domains, last);
        let size = ty.size();
        self.store.spend(size);
        self.store.weigh(size);
        Ok(ty)
    }

    fn simple_type(&mut self) -> Read<Type<'a>> {
        self.store.tick()?;
        if self.eat("(") {
            let ty = self.ty()?;
            self.expect(")", Fault::Expected("`)`"))?;
            return Ok(ty);
        }
        // Among types, `o` is a name like any other.
        let name = if self.tokens[self.position].0 == "o" && self.eat("∘") {
            Some("o")
        } else {
            self.name()
        };
        let name = name.ok_or_else(|| Fault::Expected("a type").at(self.here()))?;
        Ok(*self.atomic.entry(name).or_insert_with(|| self.store.atomic(name)))
    }

    fn expr(&mut self) -> Read<&'a Expr<'a>> {
        self.store.tick()?;
        let first = self.infix()?;
        let form = if self.eat("·") {
            Form::Cons(first, self.expr()?)
        } else if self.eat("∘") {
            Form::Compose(first, self.expr()?)
        } else {
            return Ok(first);
        };
        Ok(self.made(first.span, form))
    }

    fn infix(&mut self) -> Read<&'a Expr<'a>> {
        let mut term = self.spine()?;
        while self.eat("σ") {
            self.expect("^", Fault::Expected("`^`, as in `a σ^1 b`"))?;
            let form = Form::Sigma(term, self.number(1)?, self.spine()?);
            term = self.made(term.span, form);
        }
        Ok(term)
    }

    fn spine(&mut self) -> Read<&'a Expr<'a>> {
        let mut term = self.operand()?;
        while !["", ")", "]", "=", "·", "∘", "σ"].contains(&self.peek()) {
            let form = Form::App(term, self.operand()?);
            term = self.made(term.span, form);
        }
        Ok(term)
    }

    fn operand(&mut self) -> Read<&'a Expr<'a>> {
        self.store.tick()?;
        let start = self.here();
        let form = if self.eat("λ") {
            self.expect("_", Fault::UntypedAbstraction)?;
            let domain = self.simple_type()?;
            self.expect("·", Fault::Expected("`.`"))?;
            Form::Lam(domain, self.infix()?)
        } else if self.eat("φ") {
            self.expect("^", Fault::Expected("`^`, as in `φ^2_0 a`"))?;
            let i = self.number(1)?;
            self.expect("_", Fault::Expected("`_`, as in `φ^2_0 a`"))?;
            Form::Phi(self.number(0)?, i, self.operand()?)
        } else if self.eat("(") {
            let inner = self.expr()?;
            self.expect(")", Fault::Expected("`)`"))?;
            inner.form
        } else if self.eat("id") {
            Form::Shift(0)
        } else if self.eat("↑") {
            Form::Shift(if self.eat("^") { self.number(0)? } else { 1 })
        } else if self.eat("^") {
            let has_power = self.peek().starts_with(|it: char| it.is_ascii_digit());
            Form::Shift(if has_power { self.number(0)? } else { 1 })
        } else if let Some(name) = self.name() {
            Form::Name(self.store.text(name))
        } else if self.peek().starts_with(|it: char| it.is_ascii_digit()) {
            Form::Index(self.number(1)?)
        } else {
            return Err(Fault::Expected("a term").at(start));
        };
        let mut term = self.made(start, form);
        while self.eat("[") {
            let subst = self.expr()?;
            self.expect("]", Fault::Expected("`]`"))?;
            term = self.made(start, Form::Closure(term, subst));
        }
        Ok(term)
    }
}
