//! Wrong terms, and the facts of syntax that show them to be wrong.

use std::collections::HashMap;

use elfin_certify::{ABSENT, Pattern};
use elfin_kernel::{ConstId, Free, Head, Hole, Index, Param, Shape, Sort, Term};
use elfin_totality::hooks::Written;
use fastrand::Rng;

use super::specimen::{Site, Specimen};

/// A number that no constant, variable, lemma or branch has.
pub const NOWHERE: u32 = 1 << 30;

/// What a development has to make damages of.
#[derive(Default)]
pub struct Stock {
    /// For a family `a` with no indices, a constructor of type `a`.
    pub leaves: HashMap<ConstId, ConstId>,
    /// For such a family, a constructor of type `a -> … -> a`, and its arity.
    nodes: HashMap<ConstId, (ConstId, usize)>,
    pub blocks: Vec<ConstId>,
}

impl Stock {
    pub fn new(Written { signature, basis, .. }: Written<'_>) -> Self {
        let (mut stock, mut end) = (Self::default(), 0);
        for (id, constant) in signature.iter() {
            let (domains, target) = quantifiers(constant.classifier);
            let is_own = |it: &Term<'_>| simple(*it) == Some(constant.family);
            let is_constructor = constant.sort == Sort::Object && constant.definition.is_none();
            if is_constructor && is_own(&target) && domains.iter().all(is_own) {
                match domains.len() {
                    0 => drop(stock.leaves.insert(constant.family, id)),
                    arity => drop(stock.nodes.insert(constant.family, (id, arity))),
                }
            }
            end = id.0;
        }
        // Blocks are numbered among the constants, and a few may follow the last.
        stock.blocks = (0..end + 16).map(ConstId).filter(|&id| basis.block(id).is_ok()).collect();
        stock
    }
}

/// `a`, if `classifier` is a family with no arguments.
pub fn simple(classifier: Term<'_>) -> Option<ConstId> {
    if let Shape::Root(Head::Const(family), []) = classifier.shape() { Some(family) } else { None }
}

/// The domains and the target of a type.
pub fn quantifiers(mut rest: Term<'_>) -> (Vec<Term<'_>>, Term<'_>) {
    let mut domains = Vec::new();
    while let Shape::Pi(_, domain, body) = rest.shape() {
        domains.push(domain);
        rest = body;
    }
    (domains, rest)
}

/// Whether some head in `term` is `wanted`, which is told the number of binders above it too.
pub fn has_head(
    term: Term<'_>,
    depth: u32,
    wanted: &dyn Fn(Head, &[Term<'_>], u32) -> bool,
) -> bool {
    match term.shape() {
        Shape::Type => false,
        Shape::Lam(_, body) => has_head(body, depth + 1, wanted),
        Shape::Pi(_, domain, body) => {
            has_head(domain, depth, wanted) || has_head(body, depth + 1, wanted)
        }
        Shape::Root(head, arguments) => {
            wanted(head, arguments, depth)
                || arguments.iter().any(|&it| has_head(it, depth, wanted))
        }
    }
}

/// A place in a list, unless it is empty.
pub fn place<T>(items: &[T], rng: &mut Rng) -> Option<usize> {
    (!items.is_empty()).then(|| rng.usize(..items.len()))
}

impl<'a> Specimen<'a> {
    fn is_rigid(&self, head: Head) -> bool {
        matches!(head, Head::Const(id) if self.constant(id).definition.is_none())
    }

    /// Whether `term` has no definition, and applies its loose variables to its own bound ones
    /// alone. Another value for a variable that it mentions then makes another term.
    pub fn is_pattern(&self, term: Term<'a>) -> bool {
        !has_head(term, 0, &|head, arguments, depth| match head {
            Head::Bound(Index(index)) if index >= depth => {
                let own = |it: &Term<'_>| match it.shape() {
                    Shape::Root(Head::Bound(Index(index)), []) if index < depth => Some(index),
                    _ => None,
                };
                let is_repeated =
                    |at| arguments[..at].iter().any(|it| own(it) == own(&arguments[at]));
                (0..arguments.len()).any(|at| own(&arguments[at]).is_none() || is_repeated(at))
            }
            Head::Bound(_) => false,
            _ => !self.is_rigid(head),
        })
    }

    /// The inputs in the head of a constant that is a clause of the statement's family.
    pub fn inputs(&self, pattern: Pattern) -> Option<Vec<Term<'a>>> {
        let Pattern::Constant(id) = pattern else { return None };
        let Shape::Root(head, arguments) = quantifiers(self.constant(id).classifier).1.shape()
        else {
            return None;
        };
        let inputs = self.statement().claim.inputs(arguments.iter().copied());
        self.is_rigid(head).then(|| inputs.collect())
    }

    /// The quantifiers of a clause whose values its inputs determine, if those are patterns.
    pub fn determined(&self, clause: ConstId) -> Option<Vec<usize>> {
        let inputs = self.inputs(Pattern::Constant(clause))?;
        let arity = quantifiers(self.constant(clause).classifier).0.len();
        let occurs = |&at: &usize| {
            let index = |depth| Head::Bound(Index((arity - 1 - at) as u32 + depth));
            inputs.iter().any(|&it| has_head(it, 0, &|head, _, depth| head == index(depth)))
        };
        inputs.iter().all(|&it| self.is_pattern(it)).then(|| (0..arity).filter(occurs).collect())
    }

    /// Whether two clauses have different constructors at one place, so that no input matches both.
    pub fn are_apart(&self, one: Pattern, other: Pattern) -> bool {
        self.inputs(one).zip(self.inputs(other)).is_some_and(|it| self.clash(&it.0, &it.1))
    }

    fn clash(&self, left: &[Term<'a>], right: &[Term<'a>]) -> bool {
        left.iter().zip(right).any(|(left, right)| match (left.shape(), right.shape()) {
            (Shape::Lam(_, left), Shape::Lam(_, right)) => self.clash(&[left], &[right]),
            (Shape::Root(head, left), Shape::Root(other, right)) => {
                self.is_rigid(head)
                    && self.is_rigid(other)
                    && (head != other || self.clash(left, right))
            }
            _ => false,
        })
    }

    /// The pattern of some branch that no input of `pattern` matches, and its number.
    pub fn apart_from(&self, pattern: Pattern, rng: &mut Rng) -> Option<(usize, Pattern)> {
        let branches = &self.written.certificate.branches;
        let start = place(branches, rng)?;
        let mut others = branches.iter().map(|it| it.0).enumerate().skip(start);
        others.find(|it| self.are_apart(pattern, it.1))
    }

    /// A term that is not equal to `term`: a variable that only constructors stand above becomes
    /// another of its type, or gets a constructor around it.
    pub fn altered(&self, site: &Site<'a>, term: Term<'a>, rng: &mut Rng) -> Option<Term<'a>> {
        let arena = self.arena;
        match term.shape() {
            _ if !term.has_free() => None,
            Shape::Lam(binder, body) => Some(arena.lam(binder, self.altered(site, body, rng)?)),
            Shape::Pi(binder, domain, body) => {
                Some(arena.pi(binder, domain, self.altered(site, body, rng)?))
            }
            Shape::Root(Head::Free(variable), arguments) => {
                let twin = rng.bool().then(|| self.twin(site, variable)).flatten();
                let twin = twin.map(|it| arena.root(Head::Free(it), arguments));
                twin.or_else(|| self.larger(site, term))
            }
            Shape::Root(head, arguments) if self.is_rigid(head) => {
                Some(arena.root(head, self.one_altered(site, arguments, rng)?))
            }
            _ => None,
        }
    }

    /// `terms`, with one of them [altered](Self::altered).
    pub fn one_altered(
        &self,
        site: &Site<'a>,
        terms: &[Term<'a>],
        rng: &mut Rng,
    ) -> Option<&'a [Term<'a>]> {
        let start = place(terms, rng)?;
        let mut places = (start..terms.len()).chain(0..start);
        places.find_map(|at| Some(self.replaced(terms, at, self.altered(site, terms[at], rng)?)))
    }

    /// Another variable of the same type, where neither has a value.
    fn twin(&self, site: &Site<'a>, Free(number): Free) -> Option<Free> {
        let own = site.variables.get(number as usize).filter(|it| it.value.is_none())?;
        let mut conversion = self.conversion(site);
        let mut others = site.variables.iter().zip(0..).filter(|it| it.1 != number);
        let twin = others
            .find(|(it, _)| it.value.is_none() && conversion.equal(it.classifier, own.classifier));
        twin.map(|it| Free(it.1))
    }

    /// `c M … M`, for a term `M` that is no function.
    pub fn larger(&self, site: &Site<'a>, term: Term<'a>) -> Option<Term<'a>> {
        let (classifier, arguments) = match term.shape() {
            Shape::Root(Head::Const(id), arguments) => (self.constant(id).classifier, arguments),
            Shape::Root(Head::Free(it), arguments) => {
                (site.variables.get(it.0 as usize)?.classifier.term, arguments)
            }
            _ => return None,
        };
        let (domains, target) = quantifiers(classifier);
        let &(node, arity) = self.stock.nodes.get(&simple(target)?)?;
        let copies = self.arena.terms(arity, |_| term);
        (domains.len() == arguments.len()).then(|| self.arena.root(Head::Const(node), copies))
    }

    /// `terms`, with something that has no type at any place in one of them.
    pub fn one_ill_formed(&self, terms: &[Term<'a>], rng: &mut Rng) -> Option<&'a [Term<'a>]> {
        let (arena, at) = (self.arena, place(terms, rng)?);
        let term = match terms[at].shape() {
            Shape::Lam(binder, body) if rng.u8(..4) > 0 => {
                arena.lam(binder, self.one_ill_formed(&[body], rng)?[0])
            }
            Shape::Pi(binder, domain, body) if rng.u8(..4) > 0 => {
                let parts = self.one_ill_formed(&[domain, body], rng)?;
                arena.pi(binder, parts[0], parts[1])
            }
            Shape::Root(head, arguments @ [_, ..]) if rng.u8(..4) > 0 => {
                arena.root(head, self.one_ill_formed(arguments, rng)?)
            }
            _ => match rng.u8(..6) {
                0 => arena.leaf(Head::Hole(Hole(0))),
                1 => arena.leaf(Head::Free(Free(NOWHERE))),
                2 => arena.leaf(Head::Param(Param(NOWHERE))),
                3 => arena.leaf(Head::Const(ConstId(NOWHERE))),
                4 => arena.bound(NOWHERE),
                _ => ABSENT,
            },
        };
        Some(self.replaced(terms, at, term))
    }
}
