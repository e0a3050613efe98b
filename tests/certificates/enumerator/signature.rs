//! Reads a signature in which every argument is written, and types terms in it.

use std::collections::HashMap;
use std::iter::Peekable;
use std::rc::Rc;
use std::str::SplitWhitespace;

use super::term::{Head, Node, Term};

/// A head of type `{x₁:A₁} … {xₙ:Aₙ} a M⃗`, with a hole for each `xᵢ`.
pub struct Rule {
    pub head: Head,
    pub classifier: Term,
    pub domains: Vec<Term>,
    /// For each `xᵢ`, whether nothing mentions it.
    pub is_premise: Vec<bool>,
    pub family: usize,
    pub arguments: Vec<Term>,
}

impl Rule {
    pub fn new(head: Head, classifier: Term) -> Rc<Self> {
        let (mut domains, mut is_premise, mut rest) = (Vec::new(), Vec::new(), classifier.clone());
        while let Node::Pi(domain, body) = rest.node() {
            is_premise.push(!body.mentions(0));
            domains.push(domain.clone());
            rest = body.instantiate(&Term::leaf(Head::Hole(domains.len() - 1)));
        }
        let Node::Root(Head::Const(family), arguments) = rest.node() else { panic!("not a type") };
        let (family, arguments) = (*family, arguments.clone());
        Rc::new(Self { head, classifier, domains, is_premise, family, arguments })
    }
}

/// The parameters in scope, by level.
#[derive(Clone, Default)]
pub struct Context(pub Vec<Rc<Rule>>);

impl Context {
    /// Declares a parameter, and returns it.
    pub fn push(&mut self, classifier: Term) -> Term {
        let head = Head::Param(self.0.len());
        self.0.push(Rule::new(head, classifier));
        Term::leaf(head)
    }
}

pub struct Constant {
    pub name: String,
    pub rule: Rc<Rule>,
    /// The number of its arguments that the source leaves out.
    pub implicit: usize,
    definition: Option<Term>,
    /// For a family: the constants that end in it and have no definition.
    pub constructors: Vec<Rc<Rule>>,
}

/// The constant 0 is `type`.
pub struct Signature {
    pub constants: Vec<Constant>,
    numbers: HashMap<String, usize>,
}

impl Signature {
    pub fn new() -> Self {
        let mut signature = Self { constants: Vec::new(), numbers: HashMap::new() };
        signature.add("type", 0, Term::leaf(Head::Const(0)), None);
        signature
    }

    pub fn number(&self, name: &str) -> usize {
        *self.numbers.get(name).unwrap_or_else(|| panic!("`{name}` is not declared"))
    }

    pub fn declare(&mut self, name: &str, implicit: usize, of: &str, definition: Option<&str>) {
        let read = |text: &str| {
            let spaced = |text: String, it: char| text.replace(it, &format!(" {it} "));
            let text = "(){}[]:".chars().fold(text.to_owned(), spaced);
            let tokens = text.split_whitespace().peekable();
            Reader { signature: self, tokens, bound: Vec::new() }.term()
        };
        self.add(name, implicit, read(of), definition.map(read));
    }

    fn add(&mut self, name: &str, implicit: usize, classifier: Term, definition: Option<Term>) {
        let rule = Rule::new(Head::Const(self.constants.len()), classifier);
        if rule.family != 0 && definition.is_none() {
            self.constants[rule.family].constructors.push(rule.clone());
        }
        self.numbers.insert(name.to_owned(), self.constants.len());
        let (name, constructors) = (name.to_owned(), Vec::new());
        self.constants.push(Constant { name, rule, implicit, definition, constructors });
    }

    /// `Γ ⊢ M : A`
    pub fn has_type(&self, context: &Context, term: &Term, classifier: &Term) -> bool {
        if let Node::Pi(domain, body) = classifier.node() {
            let mut context = context.clone();
            let parameter = context.push(domain.clone());
            let body = body.instantiate(&parameter);
            return self.has_type(&context, &term.apply(vec![parameter]), &body);
        }
        let (rule, arguments) = match term.node() {
            Node::Root(Head::Const(number), terms) => (&self.constants[*number].rule, terms),
            Node::Root(Head::Param(level), terms) => (&context.0[*level], terms),
            _ => return false,
        };
        let mut rest = rule.classifier.clone();
        for argument in arguments {
            rest = match rest.node() {
                Node::Pi(domain, body) if self.has_type(context, argument, domain) => {
                    body.instantiate(argument)
                }
                _ => return false,
            };
        }
        rest == *classifier
    }

    /// Parameters are `pN`, and bound variables are de Bruijn indices.
    pub fn show(&self, term: &Term) -> String {
        match term.node() {
            Node::Lam(body) => format!("([] {})", self.show(body)),
            Node::Pi(domain, body) => format!("({{{}}} {})", self.show(domain), self.show(body)),
            Node::Root(head, arguments) => {
                let head = match *head {
                    Head::Const(number) => self.constants[number].name.clone(),
                    Head::Bound(index) => index.to_string(),
                    Head::Param(level) => format!("p{level}"),
                    Head::Hole(_) => "_".to_owned(),
                };
                let text = arguments.iter().fold(head, |text, it| text + " " + &self.show(it));
                if arguments.is_empty() { text } else { format!("({text})") }
            }
        }
    }
}

/// Reads a term, and unfolds its definitions.
struct Reader<'r> {
    signature: &'r Signature,
    tokens: Peekable<SplitWhitespace<'r>>,
    bound: Vec<&'r str>,
}

impl<'r> Reader<'r> {
    fn term(&mut self) -> Term {
        let mut parts = Vec::new();
        while let Some(token) = self.tokens.next_if(|it| ![")", "}", "]", "->"].contains(it)) {
            parts.push(match token {
                "(" => self.enclosed(")"),
                "{" | "[" => {
                    let name = self.tokens.next().unwrap();
                    assert_eq!(self.tokens.next(), Some(":"));
                    let domain = self.enclosed(if token == "{" { "}" } else { "]" });
                    let body = self.under(name);
                    if token == "{" { Term::pi(domain, body) } else { Term::lam(body) }
                }
                name => self.name(name),
            });
        }
        let term = parts.remove(0).apply(parts);
        match self.tokens.next_if_eq(&"->") {
            Some(arrow) => Term::pi(term, self.under(arrow)),
            None => term,
        }
    }

    fn enclosed(&mut self, end: &str) -> Term {
        let term = self.term();
        assert_eq!(self.tokens.next(), Some(end));
        term
    }

    fn under(&mut self, name: &'r str) -> Term {
        self.bound.push(name);
        let body = self.term();
        self.bound.pop();
        body
    }

    fn name(&self, name: &str) -> Term {
        if let Some(index) = self.bound.iter().rev().position(|&it| it == name) {
            return Term::leaf(Head::Bound(index));
        }
        let constant = &self.signature.constants[self.signature.number(name)];
        constant.definition.clone().unwrap_or_else(|| Term::leaf(constant.rule.head))
    }
}
