//! `elfin doc`: the site, the folder that it is written to, and the rules for LaTeX.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;
use std::process::Command;

use insta::assert_snapshot;
use percent_encoding::percent_decode_str;

use crate::support::{Folder, NAT, Run, repository, run_on};

const TYPING: &str = "\
tp : type.  %name tp T.  => : tp -> tp -> tp.  %infix right 5 =>.
tm : type.  %name tm E.  lam : (tm -> tm) -> tm.  app : tm -> tm -> tm.
of : tm -> tp -> type.  %infix none 3 of.
of/lam : lam E of S => T <- ({x:tm} {u:x of S} E x of T).
of/app : app E1 E2 of T <- E1 of S => T <- E2 of S.
of/fun : {T:tp} E of T -> E' of T -> app E E' of T.
";

/// Names and comments that mean something to HTML, to a URL or to TeX.
const HOSTILE: &str = "\
%{ </pre><script>alert(1)</script> }%

%{! <script>alert(2)</script>

<img src=x onerror=alert(3)> [link](javascript:alert) !}%
</script><script> : type.  % <script>
<!--&amp;'#?$^~_\\input|`` : </script><script>.
Γ₁⊢ℕ≠é型⊸⟦𝒟⟧\u{202e} : </script><script> -> type.  %mode Γ₁⊢ℕ≠é型⊸⟦𝒟⟧\u{202e} +X.
a=b,c-- : {<script>:</script><script>} Γ₁⊢ℕ≠é型⊸⟦𝒟⟧\u{202e} <script>.
%worlds () (Γ₁⊢ℕ≠é型⊸⟦𝒟⟧\u{202e} _).  %total {} (Γ₁⊢ℕ≠é型⊸⟦𝒟⟧\u{202e} _).
<script>t : </script><script> -> type.  %mode <script>t +X.
- : <script>t X_1' <- Γ₁⊢ℕ≠é型⊸⟦𝒟⟧\u{202e} <!--&amp;'#?$^~_\\input|``.
%worlds () (<script>t _).  %total {} (<script>t _).
";

/// The files of a site, by name.
struct Site(BTreeMap<String, String>);

impl Site {
    /// Runs `elfin doc`, and demands this exit code and a site without a broken link.
    #[track_caller]
    fn of(folder: &Folder, arguments: &str, code: i32) -> Self {
        folder.run(&format!("doc {arguments}")).exits(code);
        let site = Self::read(&folder.path().join("elfin-doc"));
        assert_eq!(site.broken_links(), [""; 0]);
        site
    }

    #[track_caller]
    fn of_text(text: &str, flags: &str, code: i32) -> Self {
        Self::of(&Folder::new().with("a.elf", text), &format!("{flags} a.elf"), code)
    }

    fn read(folder: &Path) -> Self {
        let file = |it: fs::DirEntry| {
            (it.file_name().into_string().unwrap(), fs::read_to_string(it.path()).unwrap())
        };
        Self(fs::read_dir(folder).unwrap().map(Result::unwrap).map(file).collect())
    }

    /// Each address that leads to no file, or not to exactly one anchor.
    fn broken_links(&self) -> Vec<String> {
        let mut anchors = BTreeMap::<_, usize>::new();
        let mut addresses = BTreeSet::new();
        for (name, text) in &self.0 {
            anchors.insert((name.clone(), String::new()), 1);
            values(text, "id").for_each(|id| *anchors.entry((name.clone(), id)).or_default() += 1);
            let own = |it: String| if it.starts_with('#') { format!("{name}{it}") } else { it };
            addresses.extend(values(text, "href").chain(values(text, "src")).map(own));
        }
        addresses.extend(self.entries().into_iter().map(|[_, address, ..]| address));
        let is_broken = |address: &String| {
            let (file, anchor) = address.split_once('#').unwrap_or((address, ""));
            let anchor = percent_decode_str(anchor).decode_utf8().unwrap();
            anchors.get(&(file.into(), anchor.into())) != Some(&1)
        };
        addresses.into_iter().filter(|it| !it.starts_with("http")).filter(is_broken).collect()
    }

    /// The data of search and hover.
    fn entries(&self) -> Vec<[String; 4]> {
        let list = self.0["names.js"].split_once(" = ").unwrap().1;
        serde_json::from_str(list.trim_end().trim_end_matches(';')).unwrap()
    }

    /// What a reader sees in each element of `a.elf`'s page from `open` to `close`.
    fn shown(&self, open: &str, close: &str) -> Vec<String> {
        let parts = self.0["a.elf.html"].split(open).skip(1);
        parts.map(|it| without_tags(it.split_once(close).unwrap().0)).collect()
    }
}

fn unescaped(html: &str) -> String {
    let entities = [("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&#39;", "'"), ("&amp;", "&")];
    entities.iter().fold(html.into(), |text, (entity, it)| text.replace(entity, it))
}

fn values(html: &str, attribute: &str) -> impl Iterator<Item = String> {
    let values: Vec<_> = html.split(&format!(" {attribute}=\"")).skip(1).collect();
    values.into_iter().map(|it| unescaped(it.split_once('"').unwrap().0))
}

/// The text of some HTML, with a `|` wherever a line of a rule or a statement ends.
fn without_tags(html: &str) -> String {
    let html = ["</div>", "</p>", "</dt>", "</dd>", "<br>"]
        .iter()
        .fold(html.to_owned(), |it, end| it.replace(end, "|"));
    unescaped(&String::from_iter(
        html.split('<').map(|it| it.split_once('>').map_or(it, |it| it.1)),
    ))
}

#[test]
fn the_sites_of_the_examples_have_no_broken_link() {
    for path in ["arithmetic.elf", "natural-deduction.elf", "lambda", "unification/calculi.elf"] {
        let folder = Folder::new();
        let mut command = folder.command("doc");
        Run::from(command.arg(repository().join("signatures").join(path)).output().unwrap())
            .exits(0);
        let mut site = Site::read(&folder.path().join("elfin-doc"));
        assert_eq!(site.broken_links(), [""; 0]);
        let page = site.0.iter_mut().find(|it| it.0.ends_with(".elf.html")).unwrap().1;
        *page += "<a href=\"#nowhere\">";
        assert_eq!(site.broken_links().len(), 1);
    }
}

#[test]
#[ignore = "needs the path of a development in ELFIN_DOC; `.ci/run` runs it"]
fn the_site_of_a_large_development_has_no_broken_link() {
    let folder = Folder::new();
    let path = std::env::var("ELFIN_DOC").unwrap();
    Run::from(folder.command("doc").arg(path).output().unwrap()).exits(0);
    assert_eq!(Site::read(&folder.path().join("elfin-doc")).broken_links(), [""; 0]);
}

#[test]
fn the_source_is_shown_whole_and_in_order() {
    let site = Site::of_text(NAT, "", 0);
    assert_eq!(site.shown("</pre><pre>", "</pre>").join("\n") + "\n", NAT);
    assert_eq!(site.shown("<pre aria-hidden=\"true\">", "</pre>"), ["1\n2\n3\n4\n5", "6\n7\n8\n9"]);
}

#[test]
fn rules_have_the_fixity_and_the_order_of_the_source() {
    assert_eq!(
        Site::of_text(TYPING, "", 0).shown("<figure>", "</figure>"),
        [
            "[x : tm][x of S]|E x of T||lam E of S => T|of/lam",
            "E1 of S => T|E2 of S||app E1 E2 of T|of/app",
            "E of T|E' of T||app E E' of T|of/fun",
        ]
    );
}

#[test]
fn an_abstraction_is_shortened_only_if_it_is_an_eta_expansion() {
    let text = "t : type.  two : (t -> t -> t) -> type.  one : (t -> t) -> type.\n\
                a : two F <- two ([x] [y] F y x).  b : {Y:t} {G:t -> t} one ([x] G Y).";
    let rules = Site::of_text(text, "", 0).shown("<figure>", "</figure>");
    assert_eq!(rules, ["two (λx. λy. F y x)||two F|a", "|one (λx. G Y)|b"]);
}

#[test]
fn a_hover_has_the_reconstructed_types() {
    let site = Site::of_text(&format!("{NAT}d : plus z z _ = plus/z.  f = [x] s x."), "", 0);
    assert!(site.entries().iter().any(|it| it[2] == "plus/z : {N:nat}\n  plus z N N"));
    let types = site.shown("application/json\">", "</script>").remove(0);
    assert!(types.ends_with(r#""nat = z","nat"]"#), "{types}");
}

#[test]
fn a_name_links_to_the_declaration_that_is_in_scope() {
    let folder = Folder::new()
        .with("p/sources.cfg", "one/a.elf\n../a.elf\n")
        .with("p/one/a.elf", "t : type.  t : type.  %abbrev _ : t -> t = [x] x.")
        .with("a.elf", "%use equality/rationals.  c : t.  d : rational.");
    let site = Site::of(&folder, "p", 0);
    assert!(site.0["a.elf.html"].contains("one-a.elf.html#t.2\">t<"));
}

#[test]
fn a_theorem_shows_its_statement_and_what_it_rests_on() {
    let text = format!(
        "{NAT}sum : nat -> nat -> type.  %mode sum +M -N.  %worlds () (sum _ _).\n\
         %trustme %total {{}} (sum _ _).\n\
         can : {{M}} plus M z N -> type.  %mode can +M -D.  - : can _ D <- sum z _ <- can _ D.\n\
         %worlds () (can _ _).  %trustme %total {{}} (can _ _)."
    );
    let site = Site::of_text(&text, "--unsafe", 0);
    let headings = ["Theorem plus certified", "Theorem sum assumed", "Theorem can assumed"];
    assert_eq!(site.shown("<h3>", "</h3>"), headings);
    assert_eq!(
        site.shown("<dl>", "</dl>")[2],
        "In|the empty context|for all|M : nat|there exist|N : nat|X : plus M z N|such that|can M X|"
    );
    assert_eq!(site.shown("<svg", "</svg>"), ["cansum"]);
    assert!(site.shown("class=\"remark\">", "</p>")[0].ends_with("assumed at a.elf:11."));
    assert!(site.0["index.html"].contains("verified under assumptions"));
}

#[test]
fn a_picture_of_many_lemmas_stays_small_and_counts_the_rest() {
    let theorem = |name: &str, premises: &str| {
        format!(
            "{name} : type. %mode {name}. - : {name} {premises}. %worlds () ({name}). %total {{}} ({name}).\n"
        )
    };
    let mut text: String = (0..40).map(|it| theorem(&format!("l{it}"), "")).collect();
    text += &theorem("wide", &String::from_iter((0..40).map(|it| format!(" <- l{it}"))));
    let site = Site::of_text(&(text + &theorem("main", "<- wide")), "", 0);
    let pictures = site.shown("<svg", "</svg>");
    assert_eq!((pictures[0].matches('l').count(), &*pictures[1]), (12, "mainwide+40"));
    let captions = site.shown("class=\"remark\">", "</p>");
    assert_eq!(captions[0].matches(", l").count(), 27, "{captions:?}");
    assert_eq!(captions[1], "It rests on 41 lemmas, and calls 1 directly.");
}

#[test]
fn a_development_with_errors_gets_a_site_that_shows_them() {
    let text = NAT.replace("plus/z : plus z N N.", "bad : [x] (x.\nworse : nta.\n") + "%{ open";
    let site = Site::of_text(&text, "", 1);
    assert!(site.0["index.html"].contains("It has errors."));
    assert!(site.shown("<aside", "</aside>").iter().any(|it| it.contains("`nta` is not declared")));
    assert!(!site.0["a.elf.html"].contains("certified"));
    assert_eq!(site.shown("<figure>", "</figure>").len(), 1);
    for cut in ["", "%{ a %. b }% c", "a : type. %. b : c", "a : type.\r% b\rc : a.\r"] {
        let code = run_on("check", cut).code;
        Site::of_text(cut, "", code);
    }
}

#[test]
fn names_and_comments_stay_text() {
    let folder = Folder::new().with("a&'#.elf", HOSTILE);
    let site = Site::of(&folder, "--title </title><script> a&'#.elf", 0);
    for (name, text) in site.0.iter().filter(|it| it.0.ends_with(".html")) {
        let own = 2 + usize::from(name != "index.html");
        assert_eq!([text.matches("<script").count(), text.matches("</script").count()], [own; 2]);
        assert!(!text.contains("<img") && !text.contains("\"javascript:"), "{text}");
    }
    assert_eq!(site.entries()[0][0], "</script><script>");
}

#[test]
fn only_the_files_of_an_earlier_site_are_replaced_or_removed() {
    let folder =
        Folder::new().with("a.elf", NAT).with("b.elf", NAT).with("elfin-doc/notes.html", "mine");
    let first = Site::of(&folder, "a.elf", 0);
    let folder = folder.with(
        "elfin-doc/copy.html",
        first.0["a.elf.html"].lines().next().unwrap().to_owned() + "\n",
    );
    let names = Vec::from_iter(Site::of(&folder, "b.elf", 0).0.into_keys()).join(" ");
    assert_eq!(names, "b.elf.html copy.html index.html names.js notes.html site.css site.js");

    let folder = folder.with("out/site.css", "mine");
    assert!(folder.run("doc -o out a.elf").exits(2).stderr.contains("elfin did not write"));
    assert_eq!(Vec::from_iter(Site::read(&folder.path().join("out")).0.into_values()), ["mine"]);
    folder.run("doc -o a.elf a.elf").exits(2);
    folder.run("doc -o new missing.elf").exits(2);
    assert!(!folder.path().join("new").exists());
}

/// Hovers over a constant and a variable, searches, and leaves what the page showed in a `dialog`.
const READER: &str = r#"<script>addEventListener("load", () => {
  const hover = (selector) => {
    document.querySelector(selector).dispatchEvent(new MouseEvent("mouseover", { bubbles: true }));
    return document.querySelector(".tip").textContent.trim();
  };
  const find = (value) => {
    Object.assign(document.querySelector("input"), { value }).dispatchEvent(new Event("input"));
    return [...document.querySelectorAll("header b")].map((it) => it.textContent).join(" ");
  };
  const seen = [hover('[id="plus/z"]'), hover("[data-t]"), find("PLUS"), find("nat m"), find("script>t")];
  document.body.appendChild(document.createElement("dialog")).textContent = seen.join("|");
})</script>"#;

#[test]
#[ignore = "needs chromium; `.ci/run` runs it"]
fn hover_and_search_work_in_a_page_that_is_opened_from_a_folder() {
    let folder = Folder::new().with("a.elf", format!("{NAT}{HOSTILE}"));
    let page = Site::of(&folder, "a.elf", 0).0["a.elf.html"].clone() + READER;
    let folder = folder.with("elfin-doc/a.elf.html", page);
    let mut chromium = Command::new("chromium");
    chromium.args(["--headless", "--disable-gpu", "--disable-background-networking", "--dump-dom"]);
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::uid(&folder.path().metadata().unwrap()) == 0 {
        chromium.arg("--no-sandbox");
    }
    chromium.args(["--user-data-dir=profile", "elfin-doc/a.elf.html"]).current_dir(folder.path());
    let shown = Run::from(chromium.output().unwrap()).exits(0).stdout;
    let seen = shown.split_once("<dialog>").and_then(|it| it.1.split_once("</dialog>")).unwrap().0;
    let expected = "plus/z : {N:nat}\n  plus z N N|N : nat|plus plus/z plus/s|plus/s|<script>t";
    assert_eq!(unescaped(seen), expected);
}

#[test]
fn latex_has_the_rules_of_the_chosen_families() {
    let text = format!("{NAT}{TYPING}");
    assert_snapshot!(run_on("doc --format latex --family of", &text).exits(0).stdout);
    let count = |flags| {
        run_on(&format!("doc --format latex {flags}"), &text).stdout.matches("\\inferrule").count()
    };
    assert_eq!([count(""), count("--family plus --family nat")], [5, 4]);
    assert!(
        run_on("doc --format latex --family z", NAT).exits(2).stderr.contains("`z` is not a type")
    );
    assert!(run_on("doc --family plus", NAT).exits(2).stderr.contains("only for `--format latex`"));
    assert!(
        run_on("doc --format latex", format!("{NAT}a : b.")).exits(1).stdout.contains("plus/s")
    );
}

#[test]
#[ignore = "needs pdflatex and mathpartir; `.ci/run` runs it"]
fn latex_compiles_whatever_the_names() {
    let symbols = ('\u{a1}'..='\u{3ff}').chain('\u{1d00}'..='\u{27ff}').chain('𝐀'..='𝟿');
    let symbols: Vec<_> = symbols.filter(|it| !it.is_whitespace()).collect();
    let clauses = symbols.chunks(16).map(|it| format!("c{} : all z.\n", String::from_iter(it)));
    let text = format!("{NAT}{TYPING}{HOSTILE}all : nat -> type.\n{}", String::from_iter(clauses));
    let latex = |flags| run_on(&format!("doc --format latex {flags}"), &text).exits(0).stdout;
    let bare = format!(
        "\\documentclass{{article}}\\usepackage{{mathpartir}}\\begin{{document}}\n{}\\end{{document}}",
        latex("")
    );
    for document in [latex("--standalone"), bare] {
        let folder = Folder::new().with("rules.tex", document);
        let mut pdflatex = Command::new("pdflatex");
        pdflatex.args(["-interaction=nonstopmode", "-halt-on-error", "rules.tex"]);
        let output = pdflatex.current_dir(folder.path()).output().unwrap();
        let log = String::from_utf8_lossy(&output.stdout);
        assert!(output.status.success() && !log.contains("Overfull \\vbox"), "{log}");
    }
}
