//! Unification trees, as de Moura, Ayala-Rincón and Kamareddine draw them.
//!
//! The children of the problem `P_q` are `P_q1`, `P_q2`, …. A step that makes no choice keeps the
//! position, and adds a line to its node.

use crate::Store;
use crate::search::Node;

/// How many steps are drawn. Beyond this nobody reads a tree, and its text grows quadratically.
const MOST_STEPS: usize = 1000;

/// A node of a [`Tree`].
#[derive(Clone, Copy)]
pub(crate) struct Place(usize);

/// How a branch ends.
pub(crate) enum Leaf {
    Success(String),
    Failure(&'static str),
    Stuck,
}

/// A rule, and the problem that it left.
struct Line {
    cause: String,
    problem: String,
}

struct Drawn {
    position: String,
    /// The step from the parent.
    first: Line,
    simplifications: Vec<Line>,
    children: Vec<Place>,
    /// Whether some of the children are left out.
    cut: bool,
    leaf: Option<Leaf>,
}

/// The part of a unification tree that a search has walked.
#[derive(Default)]
pub struct Tree {
    nodes: Vec<Drawn>,
    /// Each step with its position, in the order in which they were taken.
    trace: Vec<String>,
}

impl Tree {
    fn line<'a>(&mut self, position: &str, store: &Store<'a>, node: &dyn Node<'a>) -> Option<Line> {
        if self.trace.len() >= MOST_STEPS {
            return None;
        }
        let (cause, conjuncts) =
            store.aside(|| node.cause(store).ok().zip(node.conjuncts(store).ok()))?;
        let problem = if conjuncts.is_empty() { "⊤".to_owned() } else { conjuncts.join(" ∧ ") };
        self.trace.push(format!("{position}: {cause} ⟹ {problem}"));
        Some(Line { cause, problem })
    }

    /// Draws `node` as the next child of `parent`, or as the root, if there is room.
    pub(crate) fn add<'a>(
        &mut self,
        parent: Option<Place>,
        store: &Store<'a>,
        node: &dyn Node<'a>,
    ) -> Option<Place> {
        let position = parent.map_or("P".to_owned(), |Place(parent)| {
            let Drawn { position, children, .. } = &self.nodes[parent];
            format!("{position}{}{}", if parent == 0 { "" } else { "." }, children.len() + 1)
        });
        let first = self.line(&position, store, node);
        let place = first.as_ref().map(|_| Place(self.nodes.len()));
        if let Some(Place(parent)) = parent {
            self.nodes[parent].children.extend(place);
            self.nodes[parent].cut |= place.is_none();
        }
        let (first, simplifications, children) = (first?, Vec::new(), Vec::new());
        self.nodes.push(Drawn {
            position,
            first,
            simplifications,
            children,
            cut: false,
            leaf: None,
        });
        place
    }

    /// Notes that the problem at `place` has become `node`, if there is room.
    pub(crate) fn simplify<'a>(
        &mut self,
        place: Place,
        store: &Store<'a>,
        node: &dyn Node<'a>,
    ) -> Option<Place> {
        let line = self.line(&self.nodes[place.0].position.clone(), store, node)?;
        self.nodes[place.0].simplifications.push(line);
        Some(place)
    }

    pub(crate) fn close(&mut self, Place(place): Place, leaf: Leaf) {
        let node = &mut self.nodes[place];
        node.leaf = Some(leaf);
        self.trace.extend(node.mark().map(|mark| format!("{}: {mark}", node.position)));
    }

    /// The steps, in the order in which the search took them.
    pub fn trace(&self) -> &[String] {
        &self.trace
    }

    /// The tree, as indented text.
    pub fn text(&self) -> String {
        let mut out = String::new();
        let mut waiting: Vec<_> =
            self.nodes.first().map(|root| (root, String::new(), None)).into_iter().collect();
        while let Some((node, outer, last)) = waiting.pop() {
            let (edge, stem) = match last {
                None => ("", ""),
                Some(false) => ("├─ ", "│  "),
                Some(true) => ("└─ ", "   "),
            };
            let margin = format!("{outer}{stem}");
            out.push_str(&format!("{outer}{edge}{}\n", node.first.cause));
            out.extend(node.lines().map(|line| format!("{margin}{line}\n")));
            for (rank, &Place(child)) in node.children.iter().rev().enumerate() {
                waiting.push((&self.nodes[child], margin.clone(), Some(rank == 0)));
            }
        }
        out
    }

    /// The tree, in the language of Graphviz.
    pub fn graphviz(&self) -> String {
        let mut out = "digraph unification {\n  node [shape=box];\n".to_owned();
        for (number, node) in self.nodes.iter().enumerate() {
            let heading = (number == 0).then(|| node.first.cause.clone());
            let lines = heading.into_iter().chain(node.lines());
            let label: String = lines.map(|line| escape(&line) + "\\l").collect();
            let style = match node.leaf {
                Some(Leaf::Success(_)) => ", color=darkgreen, peripheries=2",
                Some(Leaf::Failure(_)) => ", color=red",
                _ if node.children.is_empty() => ", style=dashed",
                _ => "",
            };
            out.push_str(&format!("  n{number} [label=\"{label}\"{style}];\n"));
            for &Place(child) in &node.children {
                let label = escape(&self.nodes[child].first.cause);
                out.push_str(&format!("  n{number} -> n{child} [label=\"{label}\"];\n"));
            }
        }
        out + "}\n"
    }
}

impl Drawn {
    fn lines(&self) -> impl Iterator<Item = String> {
        let first = format!("{}: {}", self.position, self.first.problem);
        let rest =
            self.simplifications.iter().map(|line| format!("{} ⟹ {}", line.cause, line.problem));
        std::iter::once(first).chain(rest).chain(self.mark())
    }

    fn mark(&self) -> Option<String> {
        Some(match &self.leaf {
            Some(Leaf::Success(solution)) if solution.is_empty() => "✓ success".to_owned(),
            Some(Leaf::Success(solution)) => format!("✓ success: {solution}"),
            Some(Leaf::Failure(reason)) => format!("✗ failure: {reason}"),
            Some(Leaf::Stuck) => "? no rule applies".to_owned(),
            None if self.cut || self.children.is_empty() => "… and so on".to_owned(),
            None => return None,
        })
    }
}

/// `text`, fit to stand in a label. Graphviz reads `&name;` as an entity even there.
fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
