//! How time and memory grow on what programs write: `cargo bench -p elfin --bench generated`.
//!
//! Each input is checked in full on one thread, at a tenth of its size and whole, so a growth of 10
//! is linear. Arguments pick inputs by a part of their names. If `TWELF_SERVER` is the path of a
//! `twelf-server`, the first two are also timed beside that.

mod afresh;
mod growth;

use std::io::Write;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use elfin::Verdict;
use growth::Cost;

const PRELUDE: &str = "nat : type. z : nat. s : nat -> nat. pair : nat -> nat -> nat.
eq : nat -> nat -> type. refl : eq N N. trans : eq L M -> eq M N -> eq L N. holds : eq M N -> type.
sym : eq M N -> eq N M.
have : eq K L -> (eq K L -> eq M N) -> eq M N. name : {t} ({x} eq x t -> eq M N) -> eq M N.
tm : nat -> type. unit : tm z. fn : tm (pair z z). app : tm (pair A B) -> tm A -> tm B.
let : tm A -> (tm A -> tm B) -> tm B.
grow : eq M N -> eq (s M) (s N). double : eq M N -> eq (pair M M) (pair N N).
id : nat -> nat -> type. %mode id +M -N. - : id N N. %worlds () (id _ _). %total {} (id _ _).\n";

/// A name, a size, the verdict, and a text. In that, `$` is the size, and a part between `<<` and
/// `>>` is written once for each smaller number, with `#` for that number and `@` for the next.
type Input = (&'static str, usize, Verdict, &'static str);

const fn verified(name: &'static str, size: usize, text: &'static str) -> Input {
    (name, size, Verdict::Verified, text)
}

/// How many of the first inputs Twelf is timed on. It takes too long on the third.
const BESIDE_TWELF: usize = 2;

const INPUTS: &[Input] = &[
    verified("cuts", 25_000, "t : eq z z = have refl [d0] <<have (sym d#) [d@]>> d$."),
    verified("typed-lets", 25_000, "t = let unit [x0:tm z] <<let (app fn x#) [x@:tm z]>> x$."),
    verified(
        "cuts-with-middle-terms",
        25_000,
        "t : eq z z = have refl [d0] <<have (trans d# refl) [d@]>> d$.",
    ),
    verified(
        "cuts-with-blanks",
        25_000,
        "t : eq z z = have refl [d0] <<have (d# : eq _ _) [d@ : eq _ _]>> d$.",
    ),
    verified(
        "cuts-about-a-far-variable",
        25_000,
        "t : {x} eq x (s x) -> eq x (s x) = [x] [d0] <<have (trans d# refl) [d@]>> d$.",
    ),
    verified(
        "cuts-about-near-variables",
        25_000,
        "t : eq z z = name z [x0] [_] <<name (s x#) [x@] [d] have (trans d refl) [_]>> refl.",
    ),
    verified(
        "cuts-with-arithmetic",
        25_000,
        "%use equality/integers. is : integer -> type. zero : is 0. up : is N -> is (N + 1).
         with : is N -> (is N -> eq K L) -> eq K L.
         t : eq z z = with zero [d0] <<with (up d#) [d@]>> refl.",
    ),
    verified(
        "cuts-in-a-clause",
        25_000,
        "c : holds (have (refl : eq N N) [d0] <<have (trans d# refl) [d@]>> d$).",
    ),
    verified(
        "quantifiers",
        25_000,
        "c : {d0 : eq N N} <<{d@} {e : holds (trans d# d@)} holds (trans d@ d0) ->>> holds d0.",
    ),
    verified("growing-implicit-arguments", 30_000, "d0 : eq z z = refl. <<d@ = grow d#.>>"),
    verified("doubling-implicit-arguments", 30_000, "d0 : eq z z = refl. <<d@ = double d#.>>"),
    verified("chain-of-families", 100_000, "t0 : type. <<t@ : type. c# : t# -> t@.>>"),
    verified(
        "long-order",
        20_000,
        "p : <<nat ->>> nat -> type. %mode p <<+X#>> +Y.
         - : p <<X#>> z. - : p <<X#>> (s Y) <- p <<X#>> Y. - : p <<X#>> (pair Y Z).
         %worlds () (p <<_>> _). %total {<<X#>> Y} (p <<X#>> Y).",
    ),
    verified(
        "long-block",
        10_000,
        "e : type. lam : (e -> e) -> e. p : e -> type. %mode p +E.
         - : p (lam E) <- (<<{x#:e} {d#:p x#}>> p (E x0)).
         %block b : block <<{x#:e} {d#:p x#}>>. %worlds (b) (p _). %total E (p E).",
    ),
    verified(
        "unions-of-blocks",
        20_000,
        "e : type. p : e -> type. %mode p +E. %block w0 : block {x:e} {d:p x}.
         <<%block b# : block {x:e} {d:p x}. %block w@ = (w# | b#).>>
         %worlds (w$) (p _). %total {} (p _).",
    ),
    verified(
        "premises",
        20_000,
        "p : nat -> nat -> type. %mode p +M -N. - : p N0 N$ << <- id N# N@>>.
         %worlds () (p _ _). %total {} (p _ _).",
    ),
    (
        "chain-of-failed-theorems",
        20_000,
        Verdict::Errors,
        "t0 : nat -> type. %mode t0 +N. %worlds () (t0 _). %total {} (t0 _).
         <<t@ : nat -> type. %mode t@ +N. - : t@ z <- t# z. %worlds () (t@ _). %total {} (t@ _).>>",
    ),
];

fn expand(template: &str, size: usize) -> String {
    let mut text = PRELUDE.to_owned();
    for part in template.replace('$', &size.to_string()).split("<<") {
        let (repeated, rest) = part.rsplit_once(">>").unwrap_or(("", part));
        for n in (0..size).filter(|_| !repeated.is_empty()) {
            text += &repeated.replace('#', &n.to_string()).replace('@', &(n + 1).to_string());
            text.push('\n');
        }
        text += rest;
    }
    text
}

fn elfin(text: String, verdict: Verdict) -> Cost {
    let folder = tempfile::tempdir().expect("a folder");
    let file = folder.path().join("generated.elf");
    std::fs::write(&file, text).expect("a file");
    afresh::check(&file, 1, verdict)
}

/// The time that Twelf takes to load `text`, less that which it takes to load nothing.
fn twelf(server: &str, text: &str) -> Duration {
    let load = |text: &str| {
        let folder = tempfile::tempdir().expect("a folder");
        let (file, start) = (folder.path().join("generated.elf"), Instant::now());
        std::fs::write(&file, text).expect("a file");
        let child = Command::new(server).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut child = child.unwrap_or_else(|cause| panic!("{server}: {cause}"));
        let script = format!("set chatter 0\nloadFile {}\nOS.exit\n", file.display());
        child.stdin.take().expect("a pipe").write_all(script.as_bytes()).expect("room in the pipe");
        let printed = child.wait_with_output().expect("an end").stdout;
        let printed = String::from_utf8_lossy(&printed);
        assert_eq!(printed.matches("%% OK %%").count(), 3, "Twelf failed:\n{printed}");
        start.elapsed()
    };
    load(text).saturating_sub(load(""))
}

fn main() {
    afresh::check_if_asked();
    let wanted: Vec<_> = std::env::args().skip(1).filter(|it| !it.starts_with('-')).collect();
    let is_wanted =
        |it: &&Input| wanted.is_empty() || wanted.iter().any(|part| it.0.contains(part));
    growth::header("input", "size");
    for &(name, size, verdict, template) in INPUTS.iter().filter(is_wanted) {
        let cost = |size| (size, elfin(expand(template, size), verdict));
        growth::rows(name, [size / 10, size].map(cost));
    }
    let Ok(server) = std::env::var("TWELF_SERVER") else { return };
    println!("\n| input | size | elfin, ms | Twelf, ms | ratio |");
    println!("| --- | ---: | ---: | ---: | ---: |");
    for &(name, size, verdict, template) in INPUTS[..BESIDE_TWELF].iter().filter(is_wanted) {
        let text = expand(template, size);
        let times = [twelf(&server, &text), elfin(text, verdict).0];
        let [theirs, ours] = times.map(|it| it.as_secs_f64() * 1e3);
        println!("| {name} | {size} | {ours:.0} | {theirs:.0} | {:.1} |", theirs / ours);
    }
}
