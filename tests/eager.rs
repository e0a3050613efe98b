//! Eager reconstruction makes the terms that the general way makes, and accepts nothing more.

use std::env;
use std::path::{Path, PathBuf};

use bumpalo::Bump;
use elfin::Development;
use elfin_driver::{Options, Platform, Session, Source, Store, source, untrusting};
use elfin_elab::{Explicit, Intent, Reconstruction};
use elfin_kernel::{Arena, Shape, Term};
use elfin_syntax::{DeclarationId, DeclarationKind};

use crate::in_process::on_large_stack;
use crate::random_terms::{Generator, SIGNATURE};
use crate::support::files_below;

/// How many declarations there were, and how many of them ended in each way.
#[derive(Debug, Default)]
struct Tally {
    all: usize,
    accepted: usize,
    eager: usize,
}

/// What a declaration comes to, and the steps that the general way took for it.
fn reconstruct<'t>(
    job: Reconstruction<'_>,
    kind: &DeclarationKind,
    store: Arena<'t>,
) -> Option<(Option<Explicit<'t>>, u64)> {
    let explicit = match kind {
        DeclarationKind::Constant { classifier, .. } => job.constant(*classifier, store),
        DeclarationKind::Definition(it) => {
            job.definition(it.classifier, it.body, Intent::Either, store)
        }
        DeclarationKind::Theorem(theorem) => job.theorem(theorem, store.into()),
        _ => return None,
    };
    Some((explicit.ok(), job.fuel.used()))
}

/// Equality up to the names of bound variables.
fn is_same(left: Term<'_>, right: Term<'_>) -> bool {
    match (left.shape(), right.shape()) {
        (Shape::Type, Shape::Type) => true,
        (Shape::Lam(_, left), Shape::Lam(_, right)) => is_same(left, right),
        (Shape::Pi(binder, domain, body), Shape::Pi(other, other_domain, other_body)) => {
            binder.is_dependent() == other.is_dependent()
                && is_same(domain, other_domain)
                && is_same(body, other_body)
        }
        (Shape::Root(head, args), Shape::Root(other, others)) => {
            (head, args.len()) == (other, others.len())
                && args.iter().zip(others).all(|(&left, &right)| is_same(left, right))
        }
        _ => false,
    }
}

fn agree(eager: Explicit<'_>, general: Explicit<'_>) -> bool {
    let mut bodies = eager.definition.into_iter().zip(general.definition);
    (eager.implicit, eager.parts) == (general.implicit, general.parts)
        && is_same(eager.classifier, general.classifier)
        && bodies.all(|(eager, general)| {
            eager.layers == general.layers && is_same(eager.body(), general.body())
        })
}

/// Reconstructs each declaration in both ways, and fails if they differ.
fn compare(developments: impl IntoIterator<Item = Vec<Source>> + Send) -> Tally {
    on_large_stack(|| {
        let (mut tally, mut differing) = (Tally::default(), Vec::new());
        for sources in developments {
            let (store, options) =
                (Store::default(), Options { types_only: true, ..Options::default() });
            let mut session = Session::new(&store, options, Platform::bare(16 << 20));
            session.check(&sources);
            let database = session.database();
            for position in DeclarationId::FIRST.until(database.end()) {
                let (bump, declaration) = (Bump::new(), database.declaration(position).1);
                let run = |job: Reconstruction<'_>| {
                    reconstruct(job, untrusting(declaration), Arena(&bump))
                };
                let Some((eager, steps)) = database.job(position, run) else { continue };
                let (general, general_steps) = database
                    .job(position, |job| run(Reconstruction { eager: None, ..job }))
                    .unwrap();
                tally.all += 1;
                tally.accepted += usize::from(general.is_some());
                tally.eager += usize::from(steps != general_steps);
                if !eager.is_none_or(|eager| general.is_some_and(|it| agree(eager, it))) {
                    let span = declaration.span;
                    let path = database.sources()[span.file.0 as usize].path().display();
                    differing.push(format!("{path}: {}", &database.text(span.file)[span.range()]));
                }
            }
        }
        println!("{tally:?}");
        assert!(differing.is_empty(), "{} differ:\n{}", differing.len(), differing.join("\n"));
        tally
    })
}

fn load(path: PathBuf) -> Option<Vec<Source>> {
    Some(Development::load(path).ok()?.sources().to_vec())
}

fn compare_text(text: &str) -> Tally {
    compare([vec![source(Path::new("test.elf"), text)]])
}

#[test]
fn the_examples_go_the_short_way() {
    let configurations = files_below("signatures", "cfg").into_iter();
    let tally = compare(configurations.map(|it| load(it.0).unwrap()));
    assert!(tally.all > 50 && tally.eager * 100 > tally.all * 90, "{tally:?}");
}

#[test]
fn random_declarations_come_to_the_same() {
    const DEFINITIONS: &str = "twice = [x] g x x. %abbrev first = [x:i] [y:i] x. \
        %abbrev same = [x:i] eq x x. %abbrev again = [d:eq X Y] trans d refl. \
        swap : eq (lam [x] lam [y] F x y) (lam [y] lam [x] F x y) -> eq U U.\n";
    #[rustfmt::skip]
    const TERMS: &[&str] = &[
        "X", "Y", "(F -x)", "(F $T)", "(G -x -x)", "(lam F)", "(lam (G -x))", "(twice $T)",
        "(first $T $T)",
    ];
    #[rustfmt::skip]
    const PROOFS: &[&str] = &[
        "D", "(E -x)", "(H -x -d)", "(xi E)", "(again $P)", "($P : same $T)", "(swap $P)",
    ];
    let mut generator = Generator::new(TERMS, PROOFS);
    let mut text = SIGNATURE.to_owned() + DEFINITIONS;
    let count = env::var("ELFIN_RANDOM").map_or(4000, |it| it.parse().unwrap());
    for number in 0..count {
        text += &match number % 4 {
            0 => format!("%abbrev c = [x0:i] {}.\n", generator.phrase('P', 1 + number % 3)),
            _ => format!("c : {}.\n", generator.phrase('A', number % 5)),
        };
    }
    let tally = compare_text(&text);
    assert!(tally.eager > count / 5 && tally.all - tally.accepted > count / 5, "{tally:?}");
}

#[test]
fn a_cycle_is_found_in_a_part_that_is_not_kept() {
    let signature =
        SIGNATURE.to_owned() + "step : eq X (f X) -> i. %abbrev first = [x:i] [y:i] x.\n";
    let before = compare_text(&signature).accepted;
    let tally = compare_text(&(signature + "c : eq (first a (step refl)) a."));
    assert_eq!((tally.all, tally.accepted), (before + 1, before));
}

#[test]
fn a_hole_of_a_defined_family_gets_the_same_type() {
    let signature = "i : type. z : i. v : i -> type. j : type = i. vz : type = v z. \
        f : vz -> type. g : (i -> vz) -> type. eq : vz -> vz -> type. refl : eq X X. \
        h : {x:vz} (i -> eq x x) -> type.\n";
    let before = compare_text(signature).accepted;
    let declarations = "a : f _ -> type. b : {y:i} f _ -> type. c : {y:i} v (_ : j) -> type. \
        d : g _ -> type. e : h _ ([y] refl) -> type. k : {w:i} h _ ([y] refl) -> type.";
    assert_eq!(compare_text(&(signature.to_owned() + declarations)).accepted, before + 6);
}

/// `ELFIN_SUITE` is the folder of the conformance suite.
#[test]
#[ignore = "needs developments that are not in the repository"]
fn a_corpus_comes_to_the_same() {
    let suite = PathBuf::from(env::var_os("ELFIN_SUITE").expect("a folder in ELFIN_SUITE"));
    let entries = std::fs::read_to_string(suite.join("entries.jsonl")).unwrap();
    let path = |line| {
        let entry: serde_json::Value = serde_json::from_str(line).unwrap();
        suite.join(entry["path"].as_str().unwrap())
    };
    let tally = compare(entries.lines().map(path).filter_map(load));
    assert!(tally.all > 50_000 && tally.eager * 100 > tally.accepted * 90, "{tally:?}");
}
