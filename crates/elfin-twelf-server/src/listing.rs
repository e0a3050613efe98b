//! The four forms in which the signature is printed: as declared or as a program, and as plain text
//! or for the macros of Twelf's `twelf.sty` and `code.sty`.

use elfin_doc::tex_text;
use elfin_kernel::ConstId;
use elfin_print::{Form, Scope, Subterm, Surface, Token};

/// How declarations are written out.
#[derive(Clone, Copy, Debug)]
pub struct Listing {
    /// Whether a clause has its conclusion first, and then its goals in the order of search.
    pub is_program: bool,
    /// Whether it is for LaTeX.
    pub is_tex: bool,
}

/// The parts of the declaration of a constant.
pub struct Restated {
    pub id: ConstId,
    /// Whether it is an object without a definition.
    pub is_clause: bool,
    /// The implicit quantifiers that are to be shown.
    pub quantifiers: Vec<(String, Surface)>,
    pub classifier: Surface,
    pub definition: Option<Surface>,
}

impl Listing {
    /// As in a source file.
    pub const PLAIN: Self = Self { is_program: false, is_tex: false };

    /// The lines of a whole listing, given those of its declarations.
    pub fn enclose(self, lines: impl Iterator<Item = String>) -> impl Iterator<Item = String> {
        let delimiter = |word| self.is_tex.then(|| format!("\\{word}{{bigcode}}"));
        delimiter("begin").into_iter().chain(lines).chain(delimiter("end"))
    }

    /// A line that is to look the same in every form.
    pub fn verbatim(self, line: String) -> String {
        if self.is_tex { tex_text(&line) } else { line }
    }

    /// The line for a constant.
    pub fn constant(self, scope: Scope<'_>, it: &Restated) -> String {
        let name = Token { form: Some(Form::Constant(it.id)), text: scope.name(it.id) };
        let mut tokens = vec![name, Token::punctuation(" : ")];
        let binders = |brackets| {
            it.quantifiers.iter().flat_map(move |it| binder(brackets, &it.0, it.1.root()))
        };
        tokens.extend(binders(["{", "} "]));
        match self.is_program && it.is_clause {
            true => clause(it.classifier.root(), &mut tokens),
            false => tokens.extend(it.classifier.root().tokens()),
        }
        if let Some(definition) = &it.definition {
            tokens.push(Token::punctuation(" = "));
            tokens.extend(binders(["[", "] "]).chain(definition.root().tokens()));
        }
        tokens.push(Token::punctuation("."));
        match self.is_tex {
            true => tokens.into_iter().map(|token| tex(scope, token)).collect(),
            false => tokens.into_iter().map(|token| token.text).collect(),
        }
    }
}

/// `{x:A} ` or `[x:A] `
fn binder<'s>([open, close]: [&'s str; 2], name: &'s str, domain: Subterm<'s>) -> Vec<Token<'s>> {
    let start = vec![Token::punctuation(open), Token::binding(name), Token::punctuation(":")];
    [start, domain.tokens(), vec![Token::punctuation(close)]].concat()
}

/// Writes `A -> {x:B} C -> D` as `({x:B} D <- C) <- A`.
fn clause<'s>(mut rest: Subterm<'s>, tokens: &mut Vec<Token<'s>>) {
    // What follows the conclusion, from the end.
    let mut after: Vec<Vec<Token<'s>>> = Vec::new();
    let mut follows_arrow = false;
    loop {
        (rest, follows_arrow) = match (rest.form(), &Vec::from_iter(rest.parts())[..]) {
            (Form::Arrow, &[goal, codomain]) => {
                let is_atom = !matches!(goal.form(), Form::Arrow | Form::Pi);
                let ends = if is_atom { [" <- ", ""] } else { [" <- (", ")"] };
                let [open, close] = ends.map(|it| vec![Token::punctuation(it)]);
                after.push([open, goal.tokens(), close].concat());
                (codomain, true)
            }
            (Form::Pi, &[name, domain, body]) => {
                let open = if follows_arrow { "({" } else { "{" };
                tokens.extend(binder([open, "} "], name.text(), domain));
                after.extend(follows_arrow.then(|| vec![Token::punctuation(")")]));
                (body, false)
            }
            _ => break,
        };
    }
    tokens.extend(rest.tokens().into_iter().chain(after.into_iter().rev().flatten()));
}

fn tex(scope: Scope<'_>, Token { form, text }: Token<'_>) -> String {
    let command = match form {
        None => {
            let binders = text.replace('{', "$\\Pi$").replace('[', "$\\lambda$");
            let arrows = binders.replace("->", "$\\rightarrow$").replace("<-", "$\\leftarrow$");
            return arrows.replace(['}', ']'], ".");
        }
        Some(Form::Literal) => return format!("\\Const{{{}}}", tex_text(text)),
        Some(Form::Type) => return "{\\Type}".into(),
        Some(Form::Constant(id)) if scope.signature[id].definition.is_some() => "Def",
        Some(Form::Binding | Form::Bound) => "BVar",
        Some(_) => "Const",
    };
    format!("\\{command}{{{}}}", with_subscripts(text))
}

/// A name in which each digit is a subscript, as Twelf has it.
fn with_subscripts(name: &str) -> String {
    let is_digit = |it: char| it.is_ascii_digit();
    let part = |part: &str| match part.strip_suffix(is_digit) {
        Some(letters) => format!("{}$_{}$", tex_text(letters), &part[letters.len()..]),
        None => tex_text(part),
    };
    name.split_inclusive(is_digit).map(part).collect()
}
