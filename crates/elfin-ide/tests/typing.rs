//! Every question has an answer at every keystroke, while a clause is typed or damaged.

use elfin_ide::{Analysis, FileId, Options, Platform, source};

const BEFORE: &str = "tp : type.  o : tp.  => : tp -> tp -> tp.  %infix right 5 =>.
tm : type.  lam : (tm -> tm) -> tm.  of : tm -> tp -> type.
of/lam : of (lam E) (A => B) <- {x} of x A -> of (E x) B.
sub : ({x} of x A -> of (E x) B) -> of V A -> of (E V) B -> type.  %mode sub +D +F -G.
%worlds () (sub _ _ _).  %total {} (sub _ _ _).
same : of E A -> of E A -> type.  %mode same +D -F.
";

const CLAUSE: &str = "- : same (of/lam ([x] [𝑑:of x A] D x 𝑑) : of _ (A => B)) (of/lam F)
  <- later (G : of V A) \"s\" <- sub D G H <- ({x} {d} same (D x d) (F x d)).";

const AFTER: &str = "\n- : same D _.\n%worlds () (same _ _).";

/// Asks all there is to ask, and counts the lemmas that are offered.
fn ask(analysis: &mut Analysis, clause: &str, cursor: usize) -> usize {
    let (text, cursor) = (format!("{BEFORE}{clause}{AFTER}"), BEFORE.len() + cursor);
    analysis.set_sources(&[source("a.elf", &*text)]);
    while !analysis.is_finished() {
        analysis.step_at_leisure();
    }
    let file = analysis.file(FileId(0));
    for item in elfin_ide::outline(file) {
        let whole = item.symbol.span;
        assert!(item.clauses.iter().all(|it| whole.to(it.span) == whole), "{clause}");
    }
    let hints = elfin_ide::hints(file, 0..text.len());
    assert!(hints.iter().all(|it| text.is_char_boundary(it.offset)), "{clause}");
    assert!(elfin_ide::hover(file, BEFORE.find("same").unwrap()).is_some());
    elfin_ide::hover(file, cursor);
    elfin_ide::signature_help(file, cursor);
    elfin_ide::callers(file, cursor);
    let items = elfin_ide::complete(file, cursor).items;
    let goals = items.iter().filter_map(|it| it.filling.as_ref());
    goals.inspect(|it| assert!(it.goal.start <= cursor && cursor <= it.goal.end)).count()
}

#[test]
fn no_keystroke_leaves_a_question_unanswered() {
    let mut analysis = Analysis::new(Options::default(), Platform::bare(1 << 20));
    let mut offered = 0;
    for (at, character) in CLAUSE.char_indices() {
        let (typed, rest) = (&CLAUSE[..at], &CLAUSE[at + character.len_utf8()..]);
        offered += ask(&mut analysis, typed, at);
        offered += ask(&mut analysis, &format!("{typed}{rest}"), at);
    }
    assert!(offered > 0);
}
