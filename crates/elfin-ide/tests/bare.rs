//! An editor's questions, on a platform with no threads, files or clock.

use elfin_ide::{Analysis, FileId, HighlightKind, Options, Platform, RenameError, source};

const FILE: FileId = FileId(0);

const PLUS: &str = "nat : type.  z : nat.  s : nat -> nat.
plus : nat -> nat -> nat -> type.  %mode plus +M +N -P.
plus/z : plus z N N.
%worlds () (plus _ _ _).  %total M (plus M _ _).
";

fn analysis_under(options: Options, text: &str) -> Analysis {
    let mut analysis = Analysis::new(options, Platform::bare(1 << 20));
    edit(&mut analysis, text);
    analysis
}

fn edit(analysis: &mut Analysis, text: &str) {
    analysis.set_sources(&[source("a.elf", text)]);
    while !analysis.is_finished() {
        analysis.step_at_leisure();
    }
}

#[test]
fn a_fix_mends_a_missing_case() {
    let text = "bit : type.  o : bit.  i : bit.  any : bit -> type.  %mode any +B.
        - : any o.
        %worlds () (any _).  %total {} (any _).";
    let mut analysis = analysis_under(Options::default(), text);
    let [missing] = &analysis.diagnostics()[..] else { panic!("expected one diagnostic") };
    let fix = elfin_ide::fix(analysis.database(), missing).unwrap();
    let [(before, case)] = &fix.insertions[..] else { panic!("expected one insertion") };

    let mut mended = text.to_owned();
    mended.insert_str(before.range().start, case);
    edit(&mut analysis, &mended);
    assert!(analysis.diagnostics().is_empty(), "{mended}");
}

#[test]
fn types_and_names_come_as_plain_data() {
    let analysis = analysis_under(Options::default(), PLUS);
    let (file, at) = (analysis.file(FILE), |text| PLUS.find(text).unwrap());
    assert_eq!(elfin_ide::hover(file, at("N N")).unwrap().text, "N : nat");
    assert_eq!(elfin_ide::hints(file, 0..PLUS.len())[0].label, "{N:nat}");
    assert_eq!(elfin_ide::definition(file, at("z N N")).unwrap().range().start, at("z :"));
    assert_eq!(elfin_ide::complete(file, at("us z")).items[0].label, "plus");
    let names: Vec<_> = elfin_ide::outline(file).into_iter().map(|it| it.symbol.name).collect();
    assert_eq!(names, ["nat", "plus"]);
    assert_eq!(elfin_ide::rename(file, at("z :"), "zero").unwrap().len(), 2);
    assert!(matches!(elfin_ide::rename(file, at("z :"), "s"), Err(RenameError::Clash(..))));
}

/// For each name in the text, the offset at which it is declared or bound.
fn binders(analysis: &Analysis, text: &str) -> Vec<(usize, Option<u32>)> {
    use HighlightKind::{Bound, Declared, Free};
    let file = analysis.file(FILE);
    let stretches = elfin_ide::highlight(file, 0..text.len()).into_iter();
    let names = stretches.filter(|it| matches!(it.kind, Bound | Declared(_) | Free));
    let binder = |offset| (offset, elfin_ide::definition(file, offset).map(|span| span.start));
    names.map(|it| binder(it.bytes.start)).collect()
}

/// With no fuel, the first pass gets nowhere, and every name is recovered from the tokens.
#[test]
fn names_that_are_recovered_mean_what_reconstruction_takes_them_to() {
    let text = "tm : type.  x : tm.  lam : (tm -> tm) -> tm.  of : tm -> tm -> type.
        @ : tm -> tm -> tm.  %infix left 10 @.
        a : of (lam [x] x @ lam [x:tm] x) x <- ({x} {y:of x x} of (F x) x) <- of x (F x).
        b = [x] [_] [X] (x : tm) @ X @ Y.
        %block ctx : some {x:tm} block {y:of x x} {x:tm} {d:of x x}.
        %mode +{x:tm} -{y:tm} of x y.";
    let mut starved = Options::default();
    starved.limits.steps = 0;
    let (analysis, starved) =
        (analysis_under(Options::default(), text), analysis_under(starved, text));
    assert!(starved.diagnostics().iter().any(|it| it.code == "step-limit"));
    assert!(binders(&analysis, text).len() > 60);
    assert_eq!(binders(&starved, text), binders(&analysis, text));
}

#[test]
fn a_binder_reaches_as_far_in_a_term_that_does_not_parse() {
    for broken in ["f = ([x] x ->) x.", "f = ([x] x) x (", "%block b : block {y:([x] x ->) x}."] {
        let text = format!("tm : type.  x : tm.  {broken}");
        let analysis = analysis_under(Options::default(), &text);
        assert!(!analysis.diagnostics().is_empty());
        let places: Vec<_> = text.match_indices('x').map(|it| it.0).collect();
        let binder = |at| elfin_ide::definition(analysis.file(FILE), at).unwrap().range().start;
        assert_eq!([binder(places[2]), binder(places[3])], [places[1], places[0]], "{broken}");
    }
}
