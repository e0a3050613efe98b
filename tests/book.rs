//! Every LF example in the book and the README does what the page says.
//!
//! The words after a block's opening fence say what to expect:
//!
//! | word | meaning |
//! | --- | --- |
//! | `lf` | It is verified, on its own. |
//! | `continued` | It follows the blocks of the page that were verified. |
//! | `unsafe` | It needs `--unsafe`. |
//! | `error` | It gets a diagnostic, which the next block, a `text` one, shows. |
//! | `unfinished` | It lacks clauses, and the next block shows what the prover makes of it. |
//! | `fragment` | It is not checked. |
//!
//! A `text` block after an example may start with a line such as `$ elfin unify example.elf`. Then
//! it shows what that command prints. The summary line may be left out.
//!
//! With `ELFIN_BLESS` set to a part of a page's path, such as `.md` for all, the test rewrites that
//! page's `text` blocks instead of comparing them.

use std::ops::Range;
use std::{env, fs};

use crate::support::{Folder, Run, files_below, repository};

struct Block<'a> {
    words: Vec<&'a str>,
    line: usize,
    body: Range<usize>,
    /// The nearest heading of the second level above it.
    section: &'a str,
}

fn blocks(page: &str) -> Vec<Block<'_>> {
    let (mut blocks, mut open) = (Vec::new(), None::<Block<'_>>);
    let (mut offset, mut section) = (0, "");
    for (line, text) in (1..).zip(page.split_inclusive('\n')) {
        let end = offset + text.len();
        match (text.trim().strip_prefix("```"), open.take()) {
            (Some(""), Some(block)) => {
                blocks.push(Block { body: block.body.start..offset, ..block })
            }
            (Some(words), None) => {
                let words = words.split(',').map(str::trim).collect();
                open = Some(Block { words, line, body: end..end, section });
            }
            (_, None) => section = text.strip_prefix("## ").map_or(section, str::trim),
            (_, inside) => open = inside,
        }
        offset = end;
    }
    assert!(open.is_none(), "a block is not closed");
    blocks
}

/// The examples of one page, checked in order.
struct Page<'a> {
    text: &'a str,
    /// Whether each section is about the error code that is its title.
    explains_codes: bool,
    verified: String,
    /// The `text` blocks that show something else than was printed, with what was.
    outdated: Vec<(&'a Block<'a>, String)>,
}

impl<'a> Page<'a> {
    fn example(&mut self, block: &Block<'_>, next: Option<&'a Block<'a>>) -> Result<(), String> {
        let is = |word| block.words.contains(&word);
        let known = ["lf", "continued", "unsafe", "error", "unfinished", "fragment"];
        if let Some(word) = block.words.iter().find(|word| !known.contains(word)) {
            return Err(format!("`{word}` means nothing after a fence"));
        }
        if is("fragment") {
            return Ok(());
        }
        let own = &self.text[block.body.clone()];
        let before = if is("continued") { self.verified.as_str() } else { "" };
        let folder = Folder::new().with("example.elf", format!("{before}{own}"));
        let check = format!("check {} example.elf", if is("unsafe") { "--unsafe" } else { "" });
        let shown = next.filter(|next| next.words == ["text"]);
        let command = shown.and_then(|shown| {
            self.text[shown.body.clone()].lines().next()?.strip_prefix("$ elfin ")
        });
        if !is("error") && !is("unfinished") {
            self.verified += own;
            let run = folder.run(&check);
            if run.code != 0 {
                return Err(format!("the example is not verified:\n{}{}", run.stdout, run.stderr));
            }
            if command.is_none() {
                return Ok(());
            }
        }
        let shown = shown.ok_or("no `text` block follows")?;
        let run = folder.run(command.unwrap_or(&check));
        if is("error") {
            self.expect_diagnostic(&run, block.section)?;
        }
        self.compare(shown, command, &run);
        Ok(())
    }

    fn expect_diagnostic(&self, run: &Run, section: &str) -> Result<(), String> {
        let printed = format!("{}{}", run.stdout, run.stderr);
        if !matches!(run.code, 1 | 3) && !printed.contains("warning[") {
            Err(format!("the example does not fail, but exits with {}:\n{printed}", run.code))
        } else if self.explains_codes && !printed.contains(&format!("[{section}]")) {
            Err(format!("the example does not give `{section}`:\n{printed}"))
        } else {
            Ok(())
        }
    }

    fn compare(&mut self, shown: &'a Block<'a>, command: Option<&str>, run: &Run) {
        let prompt = command.map(|command| format!("$ elfin {command}\n")).unwrap_or_default();
        let printed = format!("{prompt}{}{}", run.stderr, run.stdout);
        let expected = self.text[shown.body.clone()].trim_end();
        let keeps_summary = without_summary(expected) != expected;
        let printed = if keeps_summary { printed.trim_end() } else { without_summary(&printed) };
        if !printed.lines().eq(expected.lines()) {
            self.outdated.push((shown, format!("{printed}\n")));
        }
    }
}

fn without_summary(text: &str) -> &str {
    let text = text.trim_end();
    let (before, last) = text.rsplit_once('\n').unwrap_or(("", text));
    let is_summary = ["ok: ", "failed: ", "incomplete: "].iter().any(|word| last.starts_with(word));
    if is_summary { before.trim_end() } else { text }
}

#[test]
fn every_example_does_what_its_page_says() {
    let mut pages = files_below("book/src", "md");
    let readme = repository().join("README.md");
    pages.extend(fs::read_to_string(&readme).map(|text| (readme, text)));
    let (mut faults, mut examples) = (Vec::new(), 0);
    for (path, text) in &pages {
        let name = path.strip_prefix(repository()).unwrap().display().to_string();
        let explains_codes = path.parent().unwrap().ends_with("errors");
        let blocks = blocks(text);
        let mut page = Page { text, explains_codes, verified: String::new(), outdated: Vec::new() };
        for (index, block) in blocks.iter().enumerate().filter(|(_, block)| block.words[0] == "lf")
        {
            examples += 1;
            if let Err(fault) = page.example(block, blocks.get(index + 1)) {
                faults.push(format!("{name}:{}: {fault}", block.line));
            }
        }
        if env::var("ELFIN_BLESS").is_ok_and(|part| name.contains(&part)) {
            let mut text = text.clone();
            for (shown, printed) in page.outdated.drain(..).rev() {
                text.replace_range(shown.body.clone(), &printed);
            }
            fs::write(path, text).unwrap();
        }
        for (shown, printed) in page.outdated {
            faults.push(format!("{name}:{}: elfin prints this instead:\n{printed}", shown.line));
        }
    }
    assert!(examples > 0);
    assert!(
        faults.is_empty(),
        "{}\nELFIN_BLESS=PAGE rewrites what a page shows",
        faults.join("\n")
    );
}

/// The anchors that mdBook gives the headings of a page.
fn anchors(page: &str) -> impl Iterator<Item = String> {
    let titles = page.lines().filter_map(|line| line.strip_prefix('#'));
    titles.map(|title| {
        let title = title.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        title.replace(|it: char| !it.is_alphanumeric() && it != '-' && it != '_', "")
    })
}

#[test]
fn every_page_is_in_the_contents_and_every_link_leads_to_a_page_or_a_heading() {
    let root = repository().join("book/src");
    let contents = fs::read_to_string(root.join("SUMMARY.md")).unwrap();
    let mut faults = Vec::new();
    for (path, text) in files_below("book/src", "md") {
        let name = path.strip_prefix(&root).unwrap().to_string_lossy().replace('\\', "/");
        if name != "SUMMARY.md" && !contents.contains(&format!("({name})")) {
            faults.push(format!("{name} is not in SUMMARY.md"));
        }
        for link in text.split("](").skip(1).filter_map(|rest| rest.split(')').next()) {
            let (target, anchor) = link.split_once('#').unwrap_or((link, ""));
            let page = match target {
                "" => Ok(text.clone()),
                _ if !target.ends_with(".md") || target.contains("://") => continue,
                _ => fs::read_to_string(path.with_file_name(target)),
            };
            if !page.is_ok_and(|page| anchor.is_empty() || anchors(&page).any(|it| it == anchor)) {
                faults.push(format!("{name} links to {link}"));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
