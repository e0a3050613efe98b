//! Unification trees, as de Moura, Ayala-Rincón and Kamareddine draw them.
//!
//! The children of the problem `P_q` are `P_q1`, `P_q2`, …. A step that makes no choice keeps the
//! position, and adds a line to its node.

use crate::log::{Line, Log};

/// How much of its work a search keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    /// The rules of unification.
    Rules,
    /// Those, and the rewrite rules within each normalisation of λσ or λs_e.
    Rewrites,
}

/// Why the caller has no use for a solution.
pub type Dropped = &'static str;

/// How many steps are drawn. Beyond this nobody reads a tree, and its text grows quadratically.
pub(crate) const MOST_STEPS: usize = 1000;

/// A node of a [`Tree`].
#[derive(Clone, Copy)]
pub(crate) struct Place(usize);

/// How a branch ends.
pub(crate) enum Leaf {
    Success(String),
    /// A solution of the problem as the engine has it, which is none of the caller's.
    Dropped(String, Dropped),
    Failure(String),
    Stuck,
}

struct Drawn {
    position: String,
    /// The step from the parent.
    first: Line,
    simplifications: Vec<Line>,
    children: Vec<Place>,
    /// Whether some of the steps or of the children are left out.
    cut: bool,
    leaf: Option<Leaf>,
    /// The line of the trace that has the leaf.
    closed_at: usize,
}

/// The part of a unification tree that a search has walked.
pub struct Tree {
    detail: Detail,
    nodes: Vec<Drawn>,
    /// Each step with its position, in the order in which they were taken.
    trace: Vec<String>,
}

impl Tree {
    pub(crate) fn new(detail: Detail) -> Self {
        Self { detail, nodes: Vec::new(), trace: Vec::new() }
    }

    /// An empty log, with the room that the tree has left.
    pub(crate) fn log(&self) -> Log {
        Log::new(self.room(), self.detail == Detail::Rewrites)
    }

    fn room(&self) -> usize {
        MOST_STEPS.saturating_sub(self.trace.len())
    }

    /// Draws the next child of `parent`, or the root, with the steps in `log`. `None` unless there
    /// is room for all of them.
    pub(crate) fn add(&mut self, parent: Option<Place>, mut log: Log) -> Option<Place> {
        let position = parent.map_or("P".to_owned(), |Place(parent)| {
            let Drawn { position, children, .. } = &self.nodes[parent];
            format!("{position}{}{}", if parent == 0 { "" } else { "." }, children.len() + 1)
        });
        let place = (self.room() > 0 && !log.lines.is_empty()).then_some(Place(self.nodes.len()));
        if let Some(Place(parent)) = parent {
            self.nodes[parent].children.extend(place);
            self.nodes[parent].cut |= place.is_none();
        }
        let (place, first) = (place?, log.lines.remove(0));
        self.trace.push(format!("{position}: {}", first.text()));
        let (simplifications, children, cut, leaf, closed_at) = Default::default();
        self.nodes.push(Drawn { position, first, simplifications, children, cut, leaf, closed_at });
        self.extend(place, log)
    }

    /// Adds the steps in `log` to the node at `place`. `None` unless there is room for all of them.
    pub(crate) fn extend(&mut self, place: Place, log: Log) -> Option<Place> {
        let (room, node) = (self.room(), &mut self.nodes[place.0]);
        node.cut |= log.is_cut || log.lines.len() > room;
        for line in log.lines.into_iter().take(room) {
            self.trace.push(format!("{}: {}", node.position, line.text()));
            node.simplifications.push(line);
        }
        (!node.cut).then_some(place)
    }

    pub(crate) fn close(&mut self, Place(place): Place, leaf: Leaf) {
        let node = &mut self.nodes[place];
        (node.leaf, node.closed_at) = (Some(leaf), self.trace.len());
        self.trace.push(node.traced_mark());
    }

    /// Takes back the success at `place`.
    pub(crate) fn drop_solution(&mut self, Place(place): Place, why: Dropped) {
        let node = &mut self.nodes[place];
        if let Some(Leaf::Success(values)) = &mut node.leaf {
            node.leaf = Some(Leaf::Dropped(std::mem::take(values), why));
            self.trace[node.closed_at] = node.traced_mark();
        }
    }

    /// Whether a branch goes on beyond what is drawn.
    pub fn is_partial(&self) -> bool {
        self.nodes.is_empty() || self.nodes.iter().any(Drawn::is_open)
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
            out.push_str(&format!("{outer}{edge}{}\n", node.first.rule));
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
            let heading = (number == 0).then(|| node.first.rule.clone());
            let lines = heading.into_iter().chain(node.lines());
            let label: String = lines.map(|line| escape(&line) + "\\l").collect();
            let style = match node.leaf {
                Some(Leaf::Success(_)) => ", color=darkgreen, peripheries=2",
                Some(Leaf::Failure(_)) => ", color=red",
                Some(Leaf::Dropped(..)) => ", color=orange",
                _ if node.children.is_empty() => ", style=dashed",
                _ => "",
            };
            out.push_str(&format!("  n{number} [label=\"{label}\"{style}];\n"));
            for &Place(child) in &node.children {
                let label = escape(&self.nodes[child].first.rule);
                out.push_str(&format!("  n{number} -> n{child} [label=\"{label}\"];\n"));
            }
        }
        out + "}\n"
    }
}

impl Drawn {
    fn lines(&self) -> impl Iterator<Item = String> {
        let first = format!("{}: {}", self.position, self.first.result);
        std::iter::once(first).chain(self.simplifications.iter().map(Line::text)).chain(self.mark())
    }

    fn is_open(&self) -> bool {
        self.leaf.is_none() && (self.cut || self.children.is_empty())
    }

    fn traced_mark(&self) -> String {
        format!("{}: {}", self.position, self.mark().unwrap_or_default())
    }

    fn mark(&self) -> Option<String> {
        Some(match &self.leaf {
            Some(Leaf::Success(solution)) if solution.is_empty() => "✓ success".to_owned(),
            Some(Leaf::Success(solution)) => format!("✓ success: {solution}"),
            Some(Leaf::Dropped(values, why)) if values.is_empty() => format!("✗ dropped, {why}"),
            Some(Leaf::Dropped(values, why)) => format!("✗ dropped, {why}: {values}"),
            Some(Leaf::Failure(reason)) => format!("✗ failure: {reason}"),
            Some(Leaf::Stuck) => "? no rule applies".to_owned(),
            None if self.is_open() => "… and so on".to_owned(),
            None => return None,
        })
    }
}

/// `text`, fit to stand in a label. Graphviz reads `&name;` as an entity even there.
fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
