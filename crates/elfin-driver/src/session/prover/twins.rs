//! Restates a directive of the prover as `%worlds` and `%total`, for the twins of its families.
//!
//! Kinds, blocks and orders are copied from the source, so they mean what they mean there.

use elfin_elab::Scope;
use elfin_kernel::ConstId;
use elfin_syntax::{
    CallPattern, ContextSchema, DeclarationId, DeclarationKind, FlatBinder, Mode, Span, Theorem,
    TokenKind,
};

use crate::database::{Database, untrusting};
use crate::prover_claims::{Block, MARK, Outcome, ProverClaim, Twin};

/// The directive at `position`, whose `families` have these `modes`. It is open so far. There is no
/// result if a `forallG` would mean something else there than in its theorem.
pub(super) fn restate(
    database: &Database<'_>,
    earlier: &[ProverClaim],
    position: DeclarationId,
    (families, modes): (&[ConstId], &[Vec<Mode>]),
) -> Option<ProverClaim> {
    let (order, patterns) = match untrusting(database.declaration(position).1) {
        DeclarationKind::Prove(it) | DeclarationKind::Establish(it) => {
            (Some(it.termination.order.span), &it.termination.patterns)
        }
        DeclarationKind::Assert(patterns) => (None, patterns),
        _ => return None,
    };
    let mut writer = Writer { database, position, earlier, blocks: Vec::new() };
    let (mut twins, mut blank, mut named) = (Vec::new(), String::new(), String::new());
    for ((&family, modes), pattern) in families.iter().zip(modes).zip(patterns) {
        let twin = writer.twin(family, modes)?;
        blank += &format!(" ({}{})", twin.name, " _".repeat(pattern.arguments.len()));
        named += &format!(" ({}{})", twin.name, writer.arguments(pattern));
        twins.push(twin);
    }
    let names: Vec<_> = writer.blocks.iter().map(|it| it.name.as_str()).collect();
    Some(ProverClaim {
        position,
        families: families.to_vec(),
        twins,
        worlds: format!("%worlds ({}){blank}.", names.join(" | ")),
        total: match order {
            Some(order) => format!("%total {}{named}.", writer.text(order)),
            None => format!("%total {{}}{blank}."),
        },
        blocks: writer.blocks,
        outcome: Outcome::Open,
    })
}

struct Writer<'d, 's> {
    database: &'d Database<'s>,
    /// That of the directive.
    position: DeclarationId,
    earlier: &'d [ProverClaim],
    /// Theorems that are proved together share their contexts.
    blocks: Vec<Block>,
}

impl Writer<'_, '_> {
    fn text(&self, span: Span) -> &str {
        &self.database.text(span.file)[span.range()]
    }

    /// The same tokens on one line, with no comment, so that equal texts have equal tokens.
    fn words(&self, span: Span) -> String {
        let (mut words, mut end) = (String::new(), span.start);
        for token in self.database.module(span.file).tokens_in(span) {
            let token = token.span(span.file);
            words += if token.start > end { " " } else { "" };
            words += self.text(token);
            end = token.end;
        }
        words
    }

    fn arguments(&self, pattern: &CallPattern) -> String {
        let words = pattern.arguments.iter().map(|it| it.map_or("_", |it| self.text(it.span)));
        words.flat_map(|it| [" ", it]).collect()
    }

    fn twin(&mut self, family: ConstId, modes: &[Mode]) -> Option<Twin> {
        let Database { names, signature, .. } = self.database;
        let (place, implicit) = (names[family].position, signature[family].implicit as usize);
        let name =
            format!("{}{MARK}{}{MARK}", self.text(names[family].span), self.position.index());
        let declaration = self.database.declaration(place).1;
        let rest = self.text(Span { start: names[family].span.end, ..declaration.span });
        let (mut declarations, mut has_modes) = (format!("{name}{rest}\n"), false);
        if let DeclarationKind::Theorem(theorem) = untrusting(declaration) {
            declarations.insert_str(0, "%theorem ");
            theorem.contexts.iter().try_for_each(|it| self.add_block(place, &name, it))?;
            has_modes = modes == stated_modes(theorem);
        }
        if !has_modes {
            let sign = |mode| if mode == Mode::Input { '+' } else { '-' };
            let words =
                modes[implicit..].iter().zip(1..).map(|it| format!(" {}X{}", sign(*it.0), it.1));
            declarations += &format!("%mode {name}{}.\n", String::from_iter(words));
        }
        Some(Twin { name, place, declarations, modes: modes.to_vec() })
    }

    /// Adds a context of the theorem at `place`, unless it is there already.
    fn add_block(&mut self, place: DeclarationId, twin: &str, it: &ContextSchema) -> Option<()> {
        let (some, pi) = (self.binders(&it.some), self.binders(&it.pi));
        let some = if some.is_empty() { some } else { format!("some{some} ") };
        let block = Block {
            name: format!("{twin}-context{}", self.blocks.len() + 1),
            binders: format!("{some}block{pi}"),
            shown: format!("({some}pi{pi})"),
            constants: self.constants(place, &[&it.some[..], &it.pi].concat())?,
            parameters: it.pi.len(),
            assumptions: Vec::new(),
        };
        if !self.blocks.iter().any(|it| it.is_same_context(&block)) {
            // A lemma can be called only where its own cases for the variables are at hand.
            let blocks = self.earlier.iter().flat_map(|it| &it.blocks);
            let last = blocks.rev().find(|it| it.is_same_context(&block));
            let assumptions = last.map(|it| it.assumptions.clone()).unwrap_or_default();
            self.blocks.push(Block { assumptions, ..block });
        }
        Some(())
    }

    fn binders(&self, binders: &[FlatBinder]) -> String {
        let binder = |it: &FlatBinder| match it.classifier {
            Some(classifier) => {
                format!(" {{{}:{}}}", self.text(it.span), self.words(classifier.span))
            }
            None => format!(" {{{}}}", self.text(it.span)),
        };
        binders.iter().map(binder).collect()
    }

    /// The constants that `binders` name at `place`, if they read the same at the directive.
    fn constants(&self, place: DeclarationId, binders: &[FlatBinder]) -> Option<Vec<ConstId>> {
        let module = self.database.declaration(place).0;
        let tokens =
            binders.iter().filter_map(|it| it.classifier).flat_map(|it| module.tokens_in(it.span));
        let symbols = tokens.filter_map(|token| match token.kind {
            TokenKind::Name(symbol, _) => Some(symbol),
            _ => None,
        });
        let [then, now] = [place, self.position].map(|it| self.database.scope(it));
        let reads_the_same = |it| {
            let literal = |scope: Scope<'_>| scope.literal(scope.interner.resolve(it));
            // What was neither a constant nor a literal is a bound variable, here as there.
            let is_bound = then.lookup(it).is_none() && literal(then).is_none();
            then.fixity(it) == now.fixity(it)
                && (is_bound
                    || then.lookup(it) == now.lookup(it)
                        && (then.lookup(it).is_some() || literal(then) == literal(now)))
        };
        let symbols: Vec<_> = symbols.collect();
        let constants = symbols.iter().filter_map(|&it| then.lookup(it));
        symbols.iter().copied().all(reads_the_same).then(|| constants.collect())
    }
}

fn stated_modes(theorem: &Theorem) -> Vec<Mode> {
    let inputs = theorem.implicit.iter().chain(&theorem.forall).map(|_| Mode::Input);
    inputs.chain(theorem.exists.iter().map(|_| Mode::Output)).collect()
}
