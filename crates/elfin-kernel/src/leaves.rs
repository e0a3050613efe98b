//! Heads with no arguments, which are most of all nodes, are made once for the whole process.
//!
//! That takes two tables that never change. It saves their memory, and most comparisons of types
//! end at the test for equal addresses.

use std::sync::OnceLock;

use crate::term::Node;
use crate::{ConstId, Free, Head, Hole, Index, Param, Shape, Term};

const PAGE: usize = 256;

type Page = [Node<'static>; PAGE];

/// The leaves of one kind of head, numbered from `$first`.
macro_rules! page {
    ($head:ident, $number:ident, $first:expr) => {{
        let (mut nodes, mut at) = ([Node::atom(Shape::Type); PAGE], 0);
        while at < PAGE {
            nodes[at] = Node::atom(Shape::Root(Head::$head($number(($first + at) as u32)), &[]));
            at += 1;
        }
        nodes
    }};
}

static VARIABLES: [Page; 4] =
    [page!(Bound, Index, 0), page!(Param, Param, 0), page!(Free, Free, 0), page!(Hole, Hole, 0)];

/// A page is made when one of its constants is first used.
static CONSTANTS: [OnceLock<Box<Page>>; 1024] = [const { OnceLock::new() }; 1024];

/// The shared leaf, unless the head's number is too high to have one.
#[inline(always)]
pub(crate) fn ready_made(head: Head) -> Option<Term<'static>> {
    let (page, number) = match head {
        Head::Bound(Index(number)) => (&VARIABLES[0], number as usize),
        Head::Param(Param(number)) => (&VARIABLES[1], number as usize),
        Head::Free(Free(number)) => (&VARIABLES[2], number as usize),
        Head::Hole(Hole(number)) => (&VARIABLES[3], number as usize),
        Head::Const(id) => {
            let make = || Box::new(page!(Const, ConstId, id.index() / PAGE * PAGE));
            (&**CONSTANTS.get(id.index() / PAGE)?.get_or_init(make), id.index() % PAGE)
        }
        Head::Literal(_) | Head::Projection(_) => return None,
    };
    page.get(number).map(Term)
}
