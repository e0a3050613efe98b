//! Terms, types and kinds of LF, in β-normal and η-short form, so that equal terms are identical.

use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Head {
    Const(usize),
    /// A de Bruijn index.
    Bound(usize),
    /// A place in the context.
    Param(usize),
    /// A quantifier of the rule at hand.
    Hole(usize),
}

#[derive(PartialEq, Eq)]
pub enum Node {
    Lam(Term),
    Pi(Term, Term),
    Root(Head, Vec<Term>),
}

#[derive(PartialEq, Eq)]
struct Summary {
    size: usize,
    /// All loose indices are below this.
    loose: usize,
    /// All parameters are below this.
    parameters: usize,
    last_hole: Option<usize>,
    node: Node,
}

#[derive(Clone, PartialEq, Eq)]
pub struct Term(Rc<Summary>);

impl Term {
    fn new(node: Node) -> Self {
        let (mut size, mut loose, mut parameters, mut last_hole) = (1usize, 0, 0, None);
        let mut add = |part: &Self, binders: usize| {
            size = size.saturating_add(part.0.size);
            loose = loose.max(part.0.loose.saturating_sub(binders));
            parameters = parameters.max(part.0.parameters);
            last_hole = last_hole.max(part.0.last_hole);
        };
        match &node {
            Node::Lam(body) => add(body, 1),
            Node::Pi(domain, body) => {
                add(domain, 0);
                add(body, 1);
            }
            Node::Root(head, arguments) => {
                arguments.iter().for_each(|it| add(it, 0));
                match *head {
                    Head::Const(_) => {}
                    Head::Bound(index) => loose = loose.max(index + 1),
                    Head::Param(level) => parameters = parameters.max(level + 1),
                    Head::Hole(number) => last_hole = last_hole.max(Some(number)),
                }
            }
        }
        Self(Rc::new(Summary { size, loose, parameters, last_hole, node }))
    }

    pub fn root(head: Head, arguments: Vec<Self>) -> Self {
        Self::new(Node::Root(head, arguments))
    }

    pub fn leaf(head: Head) -> Self {
        Self::root(head, Vec::new())
    }

    pub fn pi(domain: Self, body: Self) -> Self {
        Self::new(Node::Pi(domain, body))
    }

    /// `[x] body`, or `M` if the body is `M x` and `M` does not mention `x`.
    pub fn lam(body: Self) -> Self {
        if let Node::Root(head, arguments) = body.node()
            && let Some((last, others)) = arguments.split_last()
            && matches!(last.node(), Node::Root(Head::Bound(0), none) if none.is_empty())
        {
            let function = Self::root(*head, others.to_vec());
            if !function.mentions(0) {
                return function.instantiate(last);
            }
        }
        Self::new(Node::Lam(body))
    }

    pub fn node(&self) -> &Node {
        &self.0.node
    }

    pub fn size(&self) -> usize {
        self.0.size
    }

    pub fn last_hole(&self) -> Option<usize> {
        self.0.last_hole
    }

    /// Whether it makes sense in a context of this length.
    pub fn is_within(&self, length: usize) -> bool {
        self.0.parameters <= length
    }

    pub fn mentions(&self, index: usize) -> bool {
        index < self.0.loose
            && match self.node() {
                Node::Lam(body) => body.mentions(index + 1),
                Node::Pi(domain, body) => domain.mentions(index) || body.mentions(index + 1),
                Node::Root(head, arguments) => {
                    *head == Head::Bound(index) || arguments.iter().any(|it| it.mentions(index))
                }
            }
    }

    /// Hereditary substitution of `value` for heads, in the subterms that are `affected`. Both
    /// are told under how many binders they are asked.
    fn replace(
        &self,
        depth: usize,
        affected: &impl Fn(&Summary, usize) -> bool,
        value: &impl Fn(Head, usize) -> Option<Self>,
    ) -> Self {
        if !affected(&self.0, depth) {
            return self.clone();
        }
        let inside = |part: &Self, binders| part.replace(depth + binders, affected, value);
        match self.node() {
            Node::Lam(body) => Self::lam(inside(body, 1)),
            Node::Pi(domain, body) => Self::pi(inside(domain, 0), inside(body, 1)),
            Node::Root(head, arguments) => {
                let arguments = arguments.iter().map(|it| inside(it, 0)).collect();
                match value(*head, depth) {
                    Some(function) => function.apply(arguments),
                    None => Self::root(*head, arguments),
                }
            }
        }
    }

    pub fn apply(&self, mut arguments: Vec<Self>) -> Self {
        match self.node() {
            _ if arguments.is_empty() => self.clone(),
            Node::Lam(body) => body.instantiate(&arguments.remove(0)).apply(arguments),
            Node::Root(head, first) => Self::root(*head, [first.clone(), arguments].concat()),
            Node::Pi(..) => panic!("a function type is applied"),
        }
    }

    pub fn shift(&self, by: usize) -> Self {
        self.replace(0, &|it, depth| by > 0 && it.loose > depth, &|head, depth| match head {
            Head::Bound(index) if index >= depth => Some(Self::leaf(Head::Bound(index + by))),
            _ => None,
        })
    }

    /// The body of a binder, with `value` for its variable.
    pub fn instantiate(&self, value: &Self) -> Self {
        self.replace(0, &|it, depth| it.loose > depth, &|head, depth| match head {
            Head::Bound(index) if index == depth => Some(value.shift(depth)),
            Head::Bound(index) if index > depth => Some(Self::leaf(Head::Bound(index - 1))),
            _ => None,
        })
    }

    /// The function of a parameter that this is. Requires that it has no loose index.
    pub fn abstracted(&self, level: usize) -> Self {
        Self::lam(self.replace(0, &|it, _| it.parameters > level, &|head, depth| {
            (head == Head::Param(level)).then(|| Self::leaf(Head::Bound(depth)))
        }))
    }

    /// Fills the holes that have values.
    pub fn fill(&self, values: &[Option<Self>]) -> Self {
        self.replace(0, &|it, _| it.last_hole.is_some(), &|head, _| match head {
            Head::Hole(number) => values[number].clone(),
            _ => None,
        })
    }
}
