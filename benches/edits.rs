//! How soon `elfin lsp` answers an edit, beside a full check; how soon it answers each request; and
//! its memory over 1,000 edits.
//!
//! `cargo bench -p elfin-cli --bench edits -- SOURCES.cfg`, or with the path in `ELFIN_EDITED`.
//! The development must be verified. No file is written.
//!
//! Each edit is to the first clause of its file, which leaves the most to check again.

mod server;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

use elfin::{Development, Source};
use serde_json::json;
use server::{Editor, full_check, median_and_slowest};

const RUNS: usize = 9;
const EDITS: usize = 1000;

/// A clause that is edited by putting its type in parentheses, and taking them away again.
struct Clause {
    file: String,
    /// The offsets after its colon and before its dot.
    start: usize,
    end: usize,
    is_wrapped: bool,
}

impl Clause {
    /// The first declaration of an object that starts a line.
    fn first_of(source: &Source) -> Option<Self> {
        let (text, mut offset, mut comments) = (source.text(), 0, 0);
        text.split_inclusive('\n').find_map(|line| {
            let rest = &text[offset..];
            offset += line.len();
            comments += line.matches("%{").count() as isize - line.matches("}%").count() as isize;
            let (name, classifier) = rest.split_once('.')?.0.split_once(':')?;
            let is_name = elfin_syntax::is_identifier(name.trim_end());
            let ends_in_comment = classifier.rsplit('\n').next()?.contains('%');
            let is_plain = !ends_in_comment
                && !classifier.contains(" = ")
                && classifier.split_whitespace().last() != Some("type");
            let start = text.len() - rest.len() + name.len() + 1;
            let (file, end) = (source.path().display().to_string(), start + classifier.len());
            (comments == 0 && is_name && is_plain).then_some(Self {
                file,
                start,
                end,
                is_wrapped: false,
            })
        })
    }

    /// The time from sending an edit to having the file's diagnostics.
    fn edit(&mut self, editor: &mut Editor) -> Duration {
        editor.open(&self.file);
        let bytes = self.start..self.end + 2 * usize::from(self.is_wrapped);
        let old = &editor.text(&self.file)[bytes.clone()];
        let new = if self.is_wrapped { old[1..old.len() - 1].into() } else { format!("({old})") };
        self.is_wrapped = !self.is_wrapped;
        let start = Instant::now();
        let version = editor.change(&self.file, bytes, &new);
        let diagnostics = editor.await_version(&self.file, version);
        let time = start.elapsed();
        assert!(diagnostics.iter().all(|it| it["severity"] != 1), "{}: {diagnostics:?}", self.file);
        time
    }

    /// The same, with a server that has nothing else to do.
    fn edit_at_rest(&mut self, editor: &mut Editor) -> Duration {
        editor.open(&self.file);
        editor.settle();
        self.edit(editor)
    }
}

/// Times the requests that help with a proof, in the first clause of each file, and prints the median
/// and the slowest over the files.
fn requests(editor: &mut Editor, clauses: &[Clause]) {
    let mut times = BTreeMap::<&str, Vec<Duration>>::new();
    for Clause { file, start, end, .. } in clauses {
        editor.open(file);
        let (text, document) = (editor.text(file), json!({"uri": editor.uri(file)}));
        let family = start + text[*start..].find(|it: char| it.is_alphanumeric()).unwrap_or(0);
        let at = |editor: &Editor, offset| json!({"textDocument": document, "position": editor.position(file, offset)});
        let mut time = |editor: &mut Editor, name, method: &str, params| {
            let start = Instant::now();
            let answer = editor.request(method, params).unwrap();
            times.entry(name).or_default().push(start.elapsed());
            answer
        };
        editor.settle();
        let (on_family, whole) = (at(editor, family), json!({"textDocument": document}));
        time(editor, "hover on a family", "textDocument/hover", on_family.clone());
        time(editor, "outline", "textDocument/documentSymbol", whole.clone());
        time(editor, "folding", "textDocument/foldingRange", whole);
        time(editor, "workspace symbols", "workspace/symbol", json!({"query": "of"}));
        let items = editor.ask("prepareCallHierarchy", on_family).unwrap();
        if let Some(item) = items.get(0) {
            time(editor, "callers", "callHierarchy/incomingCalls", json!({"item": item}));
            time(editor, "callees", "callHierarchy/outgoingCalls", json!({"item": item}));
        }

        // The clause loses its premises and its dot, so that its outputs are goals.
        let cut = text[*start..*end].find("<-").map_or(*end, |it| start + it);
        let version = editor.change(file, cut..end + 1, "\n <- ");
        editor.await_version(file, version);
        let (premise, argument) = (at(editor, cut + 5), at(editor, cut));
        time(editor, "completion with lemmas", "textDocument/completion", premise);
        time(editor, "signature help", "textDocument/signatureHelp", argument);
        let hints = json!({"textDocument": document, "range": editor.range(file, *start..cut)});
        time(editor, "hints in an unfinished clause", "textDocument/inlayHint", hints);
        editor.change(file, cut..cut + 5, &text[cut..=*end]);
    }
    println!("\n| request | median, ms | slowest, ms |\n| --- | ---: | ---: |");
    for (name, times) in times {
        let [median, slowest] = median_and_slowest(times);
        println!("| {name} | {median:.1} | {slowest:.1} |");
    }
}

/// The megabytes of a process that are in memory, where Linux's `/proc` tells.
fn resident(editor: &Editor) -> Option<f64> {
    let status = fs::read_to_string(format!("/proc/{}/status", editor.server.id())).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
    Some(line.split_whitespace().next()?.parse::<f64>().ok()? / 1024.0)
}

fn main() {
    let Some(path) = server::configuration() else { return };
    let (development, root) = (Development::load(&path).unwrap(), path.parent().unwrap());
    let mut clauses: Vec<_> = development.sources().iter().filter_map(Clause::first_of).collect();
    let start = || server::start(&path);

    let mut editor = start();
    let mut survey: Vec<_> = (clauses.iter_mut().enumerate())
        .map(|(number, it)| {
            (it.edit_at_rest(&mut editor).min(it.edit_at_rest(&mut editor)), number)
        })
        .collect();
    survey.sort();
    let share = |percent| clauses.len() * percent / 100;
    let chosen = [
        ("early", share(10)),
        ("middle", share(50)),
        ("late", share(90)),
        ("slowest of all", survey[survey.len() - 1].1),
    ];
    println!("| file | edit, ms | full check, ms | ratio |\n| --- | ---: | ---: | ---: |");
    for (place, number) in chosen {
        let pair = |_| {
            editor.settle();
            (full_check(&path), clauses[number].edit_at_rest(&mut editor))
        };
        let (full, edit): (Vec<_>, Vec<_>) = (0..RUNS).map(pair).unzip();
        let [full, edit] = [full, edit].map(|times| median_and_slowest(times)[0]);
        let name = Path::new(&clauses[number].file).strip_prefix(root).unwrap().display();
        println!("| {place}: `{name}` | {edit:.1} | {full:.0} | {:.3} |", edit / full);
    }

    requests(&mut start(), &clauses);

    // Ten edits to each file in turn, without a pause. After every hundred, all is checked.
    let mut editor = start();
    clauses.iter_mut().for_each(|clause| clause.is_wrapped = false);
    println!("\n| edits | median edit, ms | most memory, MB |\n| --- | ---: | ---: |");
    for first in (0..EDITS).step_by(EDITS / 5) {
        let (mut times, mut most) = (Vec::new(), 0.0);
        for count in first..first + EDITS / 5 {
            times.push(clauses[chosen[count / 10 % chosen.len()].1].edit(&mut editor));
            if count % 100 == 99 {
                editor.settle();
            }
            most = resident(&editor).unwrap_or(f64::NAN).max(most);
        }
        let [time, _] = median_and_slowest(times);
        println!("| {} to {} | {time:.1} | {most:.0} |", first + 1, first + EDITS / 5);
    }
}
