//! A parsed text, with fixed operators, and ways to show its parts.

use bumpalo::Bump;
use elfin_syntax::{
    Assoc, Binder, DeclarationKind, Diagnostic, Expr, ExprKind, FileId, Fixity, Interner, Module,
    Span, Symbol, parse_module,
};

pub struct Parsed {
    pub text: String,
    pub interner: Interner,
    pub module: Module,
}

impl Parsed {
    pub fn new(text: &str) -> Self {
        let interner = Interner::new();
        let module = parse_module(FileId(3), text, &interner);
        Self { text: text.to_owned(), interner, module }
    }

    pub fn at(&self, span: Span) -> &str {
        assert_eq!(span.file, FileId(3));
        &self.text[span.range()]
    }

    pub fn fixity(&self, symbol: Symbol) -> Fixity {
        match self.interner.resolve(symbol) {
            "or" => Fixity::Infix(Assoc::Right, 0),
            "==" => Fixity::Infix(Assoc::None, 5),
            "not" => Fixity::Prefix(5),
            "?" => Fixity::Postfix(5),
            "+" => Fixity::Infix(Assoc::Left, 10),
            "++" => Fixity::Infix(Assoc::Right, 10),
            "*" => Fixity::Infix(Assoc::Left, 20),
            "~" => Fixity::Prefix(30),
            "!" => Fixity::Postfix(Fixity::MAX_PRECEDENCE),
            _ => Fixity::Nonfix,
        }
    }

    /// The first term of the first declaration.
    pub fn term<'a>(&self, arena: &'a Bump) -> Result<&'a Expr<'a>, Box<Diagnostic>> {
        match &self.module.declarations[0].kind {
            DeclarationKind::Malformed { error, .. } => Err(error.clone()),
            kind => self.module.parse_term(kind.terms()[0], &|it| self.fixity(it), arena),
        }
    }

    /// Every syntax error, in declarations and in their terms.
    pub fn errors(&self) -> Vec<Diagnostic> {
        let (arena, fixity, mut errors) = (Bump::new(), |it| self.fixity(it), Vec::new());
        for declaration in &self.module.declarations {
            if let DeclarationKind::Malformed { error, .. } = &declaration.kind {
                errors.push(error.clone());
            }
            let (binders, terms) = (declaration.kind.binders(), declaration.kind.terms());
            let binders =
                binders.into_iter().map(|it| self.module.parse_binder(it, &fixity, &arena).err());
            let terms =
                terms.into_iter().map(|it| self.module.parse_term(it, &fixity, &arena).err());
            errors.extend(binders.chain(terms).flatten().next());
        }
        errors.into_iter().map(|error| *error).collect()
    }

    /// The term with every compound in parentheses, and every operator before its operands.
    pub fn show(&self, term: &Expr) -> String {
        let binder = |binder: &Binder| {
            let name = binder.name.map_or("_", |name| self.interner.resolve(name));
            binder.classifier.map_or(name.to_owned(), |it| format!("{name}:{}", self.show(it)))
        };
        match term.kind {
            ExprKind::Type => "type".to_owned(),
            ExprKind::Omitted => "_".to_owned(),
            ExprKind::Name(symbol, _) | ExprKind::Str(symbol) => {
                self.interner.resolve(symbol).to_owned()
            }
            ExprKind::App(head, arguments) => {
                let arguments: Vec<_> = arguments.iter().map(|it| self.show(it)).collect();
                format!("({} {})", self.show(head), arguments.join(" "))
            }
            ExprKind::Arrow { domain, codomain } => {
                format!("({} -> {})", self.show(domain), self.show(codomain))
            }
            ExprKind::Pi(bound, body) => format!("({{{}}} {})", binder(bound), self.show(body)),
            ExprKind::Lam(bound, body) => format!("([{}] {})", binder(bound), self.show(body)),
            ExprKind::Ascribe { term, classifier } => {
                format!("({} : {})", self.show(term), self.show(classifier))
            }
        }
    }
}

/// The tree of a term as [`Parsed::show`] gives it, or the code of its error.
pub fn tree(term: &str) -> String {
    let parsed = Parsed::new(&format!("c = {term} ."));
    parsed.term(&Bump::new()).map_or_else(|error| error.code.to_owned(), |term| parsed.show(term))
}
