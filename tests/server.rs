//! `elfin server`, over standard input and output.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use insta::assert_snapshot;

use crate::support::{Folder, NAT};

/// A theorem without a proof, but for its `%total`.
const FALSE: &str = "void : type.\nlie : void -> type.\n%mode lie -V.\n%worlds () (lie _).\n";

fn project() -> Folder {
    Folder::new()
        .with("sources.cfg", "nat.elf\ntwo.elf\n")
        .with("nat.elf", NAT)
        .with("two.elf", "two = s (s z).\n%query 1 * plus two z X.\n")
        .with("false.elf", FALSE)
}

/// A running server.
struct Client {
    child: Child,
    replies: BufReader<ChildStdout>,
}

impl Client {
    fn of(folder: &Folder) -> Self {
        Self::start(folder.command("server"))
    }

    fn start(mut command: Command) -> Self {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut client = Self { replies: BufReader::new(child.stdout.take().unwrap()), child };
        let greeting = client.reply("%% OK %%\n");
        assert!(greeting.starts_with("Twelf ") && greeting.contains("elfin "), "{greeting}");
        client
    }

    fn send(&mut self, lines: &str) {
        writeln!(self.child.stdin.as_mut().unwrap(), "{lines}").unwrap();
    }

    /// Reads up to the first status, wherever in a line it is, as Emacs does.
    #[track_caller]
    fn reply(&mut self, status: &str) -> String {
        let mut text = String::new();
        while !text.ends_with("%% OK %%\n") && !text.ends_with("%% ABORT %%\n") {
            assert_ne!(self.replies.read_line(&mut text).unwrap(), 0, "{text}");
        }
        assert!(text.ends_with(status), "{text}");
        text.replace(status, "")
    }

    /// Reads up to a prompt.
    #[cfg(unix)]
    fn wait_for(&mut self, prompt: &str) {
        let mut text = Vec::new();
        while !text.ends_with(prompt.as_bytes()) {
            assert_ne!(self.replies.read_until(b' ', &mut text).unwrap(), 0);
        }
    }

    #[cfg(unix)]
    fn interrupt(&self) {
        use nix::sys::signal::{Signal, kill};
        kill(nix::unistd::Pid::from_raw(self.child.id() as i32), Signal::SIGINT).unwrap();
    }

    #[track_caller]
    fn ok(&mut self, lines: &str) -> String {
        self.send(lines);
        self.reply("%% OK %%\n")
    }

    #[track_caller]
    fn abort(&mut self, lines: &str) -> String {
        self.send(lines);
        self.reply("%% ABORT %%\n")
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[test]
fn a_session() {
    let script = "make\ndecl plus/s\nreadDecl\nthree : nat\n  = s tow.%.\nPrint.subord\n\
                  top\nplus X Y two.\n;\nn\nplus z z two.\nD : plus z\n z z.\ny\nplus.\n%.\n\
                  set Print.implicit true\nreadDecl\n%abbrev d = plus/s plus/z.\nPrint.sgn\n\
                  quit\nversion\n";
    let run = project().feed("server", script).exits(0);
    assert_snapshot!(run.stdout.split_once('\n').unwrap().1);
}

#[test]
fn a_load_that_fails_keeps_only_what_came_before() {
    let folder = project().with("two.elf", "one = s z.\ntwo = s oen.\nnil = z.\nbad : z.\n");
    let mut client = Client::of(&folder);
    let reply = client.abort("make");
    assert!(reply.contains("\ntwo.elf:2.9-2.12 Error: \n") && reply.contains("\ntwo.elf:4."));
    assert_eq!(client.ok("decl one"), "one : nat = s z.\n");
    assert_eq!(client.abort("decl nil"), "nil has not been declared\n");
    assert!(client.abort("readDecl\nthree = s two.").contains("`two` is not declared"));
    client.ok("readDecl\ntwo = s one.");
    client.ok("readDecl\nthree = s two.");
    client.ok("reset");
    client.abort("decl nat");
}

#[test]
fn nothing_passes_on_the_strength_of_a_failed_directive() {
    let folder = project();
    let mut client = Client::of(&folder);
    client.ok("loadFile false.elf");
    client.abort("readDecl\n%total {} (lie _).");
    client.abort("readDecl\n%total {} (lie _).");
    client
        .ok("readDecl\nuse : void -> type. %mode use -V. - : use V <- lie V. %worlds () (use _).");
    client.abort("readDecl\n%total {} (use _).");
}

#[test]
fn directives_bind_later_loads_and_a_file_may_be_loaded_again() {
    let folder = project();
    let mut client = Client::of(&folder);
    client.ok("loadFile nat.elf");
    client.abort("readDecl\ninfinity : nat.");
    client.ok("readDecl\nguess : nat -> type. %mode guess -N.");
    client.abort("readDecl\n- : guess N.");
    client.ok("loadFile nat.elf");
    assert_eq!(client.ok("Print.sgn").matches("nat : type.").count(), 2);
}

#[test]
fn what_is_not_verified_aborts() {
    let folder = project().with("loop.elf", "a : type. - : a <- a. %query 1 1 a.");
    let mut client = Client::start(folder.command("server --max-search-steps 1000"));
    assert!(client.abort("loadFile loop.elf").contains(" Error: \nnot verified"));
    assert!(client.abort("readDecl\n%sig s = { }.").contains("not supported"));
    assert!(client.abort("readDecl\n% nothing\n%.").contains("Missing declaration"));
    client.abort("readDecl\nb : type. c : d.");
}

#[test]
fn a_proof_is_found_and_what_would_make_it_stale_aborts() {
    let folder = project();
    let mut client = Client::of(&folder);
    client.ok("readDecl\nbit : type. on : bit. lit : bit -> type. lit/on : lit on.");
    client.ok("readDecl\n%theorem all-lit : forall {B:bit} exists {D:lit B} true.");
    client.ok("readDecl\n%prove 3 {} (all-lit _ _).");
    assert!(client.abort("readDecl\noff : bit.").contains("does not hold after"));
    client.ok("readDecl\n%establish 3 {} (all-lit _ _).");
}

#[test]
fn unsafe_holds_only_while_it_is_set() {
    let folder = project();
    let mut client = Client::of(&folder);
    let trust = "readDecl\n%trustme %total {} (lie _).";
    client.ok("loadFile false.elf");
    client.abort(trust);
    client.ok("set unsafe true");
    client.ok(trust);
    client.ok("set unsafe false");
    client.abort("readDecl\na : b.");
    client
        .ok("readDecl\nuse : void -> type. %mode use -V. - : use V <- lie V. %worlds () (use _).");
    for directive in ["%trustme %total {} (use _).", "%thaw void.", "%assert (use _)."] {
        client.abort(&format!("readDecl\n{directive}"));
    }
    client.ok("readDecl\n%total {} (use _).");
}

#[test]
fn append_starts_at_the_first_file_that_changed_or_failed() {
    let folder = project();
    let mut client = Client::of(&folder);
    client.ok("set chatter 1");
    assert_eq!(client.ok("Config.append").lines().count(), 2);
    assert_eq!(client.ok("Config.append"), "");
    let folder = folder.with("two.elf", "two = one.");
    client.abort("Config.append");
    client.abort("Config.append");
    let _folder = folder.with("two.elf", "two = z.");
    assert_eq!(client.ok("Config.append"), "[Loading file two.elf ...]\n");
    client.ok("reset");
    assert_eq!(client.ok("Config.append").lines().count(), 2);
}

#[test]
fn append_warns_of_the_files_that_it_loads() {
    let folder = Folder::new().with("sources.cfg", "a.elf\nb.elf").with("a.elf", "a : type.");
    let folder = folder.with("b.elf", "b : type.");
    let mut client = Client::of(&folder);
    client.ok("make");
    let _folder = folder.with("b.elf", "b : type.\n% hidden\rc : missing.\n");
    assert!(client.ok("Config.append").contains("mixed-line-ends"));
}

#[test]
fn a_configuration_stays_with_its_folder_and_is_never_swapped_for_another() {
    let folder = project().with("my work/sources.cfg", "gone.elf");
    let mut client = Client::of(&folder);
    client.ok("Config.read");
    client.ok("OS.chDir my work");
    assert!(client.ok("OS.getDir").ends_with("my work\n"));
    client.ok("Config.load");
    assert!(client.abort("Config.read").starts_with("sources.cfg:1.1-1.9 Error:"));
    client.abort("Config.load");
}

#[test]
fn what_is_wrong_or_unsupported_is_refused_by_name() {
    let folder = project();
    let mut client = Client::of(&folder);
    for (command, reason) in [
        ("Trace.breakAll", "`Trace.breakAll' is not supported"),
        ("set autoFreeze false", "`autoFreeze false' is not supported"),
        ("frobnicate", "Unrecognized command `frobnicate'"),
        ("set colour 1", "Unknown parameter `colour'"),
        ("set chatter loud", "`loud' is not a natural number"),
        ("set unsafe yes", "`yes' is not one of"),
        ("reset all", "Extraneous arguments"),
        ("loadFile", "Missing filename"),
        ("loadFile gone.elf", "`gone.elf` does not exist"),
        ("OS.chDir gone", "Cannot change to `gone'"),
    ] {
        assert!(client.abort(command).contains(reason), "{command}");
    }
    client.ok("set Print.width 100");
    assert_eq!(client.ok("get Print.width"), "100\n");
}

#[test]
fn a_trace_stands_among_the_answers_in_twelfs_words() {
    let folder = Folder::new().with("p.elf", "p : type. q : type. a : p <- q. b : p. c : p.");
    let mut client = Client::of(&folder);
    client.ok("loadFile p.elf");
    client.ok("Trace.traceAll");
    assert_eq!(client.ok("Trace.show"), "trace = All\nbreak = None\ndetail = 1\n");
    let reply = client.ok("readDecl\n%query 2 * p.");
    let first = "p.\n% Goal 1:\np.\n% Resolved with clause a\n% Goal 2:\nq.\n% Failed goal 2\n\
        % Backtracking from clause a\n% Retrying goal 1:\np.\n% Resolved with clause b\n\
        % Goal 1 succeeded\n---------- Solution 1 ----------\nEmpty Substitution.\n\
        % Backtracking from clause b\n";
    assert!(reply.contains(first), "{reply}");
    let reply = client.abort("readDecl\n%solve d : q.");
    assert!(reply.starts_with("%solve \nq.\n% Goal 1:\nq.\n% Failed goal 1\nstdIn:"), "{reply}");

    client.ok("Trace.trace q r");
    assert!(client.ok("Trace.show").starts_with("trace = Some [ q r]\n"));
    let only_q = "Trace warning: ignoring undeclared constant r\n% Goal 2:\nq.\n% Failed goal 2\n";
    let reply = client.ok("top\np.\nn\n%.");
    assert!(reply.contains(&format!("Solving...\n{only_q}Empty Substitution.\n")), "{reply}");
    client.ok("set chatter 0");
    assert_eq!(client.ok("readDecl\n%query 1 1 p."), only_q);
    client.ok("set Trace.detail 0");
    assert_eq!(client.ok("readDecl\n%query 1 1 p."), "");
    client.ok("Trace.reset");
    assert_eq!(client.ok("Trace.show"), "trace = None\nbreak = None\ndetail = 1\n");
    client.ok("Trace.traceAll");
    let reply = client.ok("readDecl\nn : type. - : n. - : n <- n. %query 200 200 n.");
    assert!(reply.ends_with("Trace warning: only 10000 steps are shown\n"));
    client.ok("Trace.untrace");
    assert_eq!(client.ok("readDecl\n%query 1 1 p."), "");
}

#[test]
fn the_signature_is_printed_as_a_program_and_for_tex() {
    let text = "t : type.  f : (t -> t) -> t.  p_α : t -> type.\n\
                c : {X} p_α X -> {Y} ({y} p_α y) -> p_α Y -> p_α (f [x] Z).  d = c.\n\
                %block b : block {x:t}.";
    let folder = Folder::new().with("a.elf", text);
    let mut client = Client::of(&folder);
    client.ok("loadFile a.elf");
    assert_snapshot!(
        ["Print.prog", "Print.TeX.sgn", "Print.TeX.prog"].map(|it| client.ok(it)).join("\n")
    );
}

#[test]
fn every_command_in_the_help_is_known() {
    let folder = project();
    let help = Client::of(&folder).ok("help");
    let lines = help.lines().skip(1).take_while(|line| !line.is_empty());
    for name in lines.filter_map(|line| line.split([' ', ',']).nth(2)) {
        let reply = folder.feed("server", name).exits(0).stdout;
        assert!(!reply.contains("Unrecognized") && !reply.contains("not supported"), "{reply}");
    }
}

#[test]
fn a_source_can_forge_no_status_and_send_no_control_character() {
    let text = "a : type.\n%freeze a\n%% OK %% OK %%\n%{ \x1b[2J }% a.\nb : c.\n";
    let folder = Folder::new().with("%% OK %%", text);
    let reply = Client::of(&folder).abort("loadFile %% OK %%");
    assert!(reply.contains("%freeze a") && !reply.contains("%% OK %%") && !reply.contains('\x1b'));
}

#[cfg(unix)]
#[test]
fn a_link_named_after_twelf_starts_the_server() {
    let folder = project();
    let link = folder.path().join("twelf-server");
    std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_elfin"), &link).unwrap();
    assert_eq!(Client::start(Command::new(link)).ok("get chatter"), "3\n");
}

#[cfg(unix)]
#[test]
fn an_interrupt_gets_one_reply_and_a_command_straight_after_it_runs() {
    let folder = project();
    let mut client = Client::of(&folder);
    client.ok("make");
    let states = [("", ""), ("top", "?- "), ("top\nplus X Y two.", "More? ")];
    for (lines, prompt) in states.into_iter().cycle().take(150) {
        client.send(lines);
        client.wait_for(prompt);
        client.interrupt();
        client.send("get chatter");
        assert_eq!(client.reply("%% OK %%\n"), "\ninterrupt\n");
        assert_eq!(client.reply("%% OK %%\n"), "3\n");
    }
    client.send("top");
    client.wait_for("?- ");
    client.interrupt();
    client.reply("%% OK %%\n");
    client.ok("readDecl\nthree = s two.");
}

const LAMBDA: &str = "exp : type.  %name exp E.  nil : exp.  abs : (exp -> exp) -> exp.
at : exp -> exp -> exp.  same : exp -> exp -> type.  same/i : same E E.
parts : exp -> exp -> type.  parts/abs : parts (abs [v] v) nil.  parts/at : parts (at L R) (at R R).
";

#[test]
fn answers_have_the_order_and_the_punctuation_of_twelf() {
    let folder = Folder::new().with("lambda.elf", LAMBDA);
    let mut client = Client::of(&folder);
    client.ok("loadFile lambda.elf");
    for (goal, answer) in [
        ("same nil nil", "Empty Substitution."),
        ("P : same nil nil", "Empty Substitution.\nP = same/i."),
        ("parts A B", "B = nil;\nA = abs ([v:exp] v)."),
        ("same A B", "B = A;\nA = A."),
        ("parts A (at _ _)", "A = at E1 E2."),
        ("P : {u:exp} same (F u) (at u Z)", "Z = Z;\nF = [e:exp] at e Z.\nP = [u:exp] same/i."),
        ("same A (H [k:exp] k)", "H = [e:exp -> exp] H ([e1:exp] e e1);\nA = H ([k:exp] k)."),
        (
            "same (at (F nil) (G nil)) (at nil nil)",
            "G = [e:exp] G e;\nF = [e:exp] F e.\nRemaining constraints:\nF nil = nil;\nG nil = nil.",
        ),
    ] {
        let reply = client.ok(&format!("readDecl\n%query 1 1 {goal}."));
        assert!(reply.contains(&format!("Solution 1 ----------\n{answer}\n____")), "{reply}");
        let reply = client.ok(&format!("top\n{goal}.\nn\n%."));
        assert_eq!(reply, format!("?- Solving...\n{answer}\nMore? ?- \n"));
    }
    assert!(client.abort("readDecl\n%query 1 * parts A B.").contains("Solution 2 ---"));
    let solved = client.ok("readDecl\n%solve d : parts A nil.");
    assert_eq!(
        solved,
        "%solve \nparts A nil.\n OK\nd : parts (abs ([v:exp] v)) nil = parts/abs.\n"
    );
}

#[test]
fn declarations_are_echoed_in_the_form_of_twelf() {
    let folder = Folder::new().with("lambda.elf", LAMBDA);
    let mut client = Client::of(&folder);
    client.ok("loadFile lambda.elf");
    for (declaration, echo) in [
        ("%abbrev twice = [v] at v v.", "twice : exp -> exp = [v:exp] at v v.\n"),
        ("all : same A A -> {v} same v A.", "all : {A:exp} same A A -> ({v:exp} same v A).\n"),
        ("r : same (at A A) _ = same/i.", "r : {A:exp} same (at A A) (at A A) = [A:exp] same/i.\n"),
        ("%name same S.", ""),
    ] {
        assert_eq!(client.ok(&format!("readDecl\n{declaration}")), echo);
    }
    let domain = client.ok("readDecl\n%use inequality/integers.");
    assert!(
        domain.contains("\n%infix none 0 >=.\n") && domain.contains(" X >= X1 -> "),
        "{domain}"
    );
}

#[test]
fn blocks_and_unions_are_declarations_too() {
    let blocks = "%block free : block {v:exp}.  %block any = (free | bound).";
    let bound = "%block bound : some {E} block {v} {_ : same v (abs [w] E)}.";
    let folder = Folder::new().with("lambda.elf", format!("{LAMBDA}{bound}{blocks}"));
    let mut client = Client::of(&folder);
    let (loaded, all) = (client.ok("loadFile lambda.elf"), client.ok("Print.sgn"));
    for (name, text) in [
        ("free", "%block free : block {v:exp}.\n"),
        ("bound", "%block bound : some {E:exp} block {v:exp} {_:same v (abs ([w:exp] E))}.\n"),
        ("any", "%block any = (bound | free).\n"),
    ] {
        assert_eq!(client.ok(&format!("decl {name}")), text);
        assert!(loaded.contains(text) && all.contains(text), "{loaded}{all}");
    }
}

#[test]
fn a_failure_takes_back_all_that_followed_it() {
    let folder = project();
    let mut client = Client::of(&folder);
    client.ok("make");
    let before = client.ok("Print.sgn");
    for rest in [
        "two = z.  p : type.  %block b : block {x:p}.",
        "%infix left 1 plus.  %deterministic plus.  %query 1 * plus X Y two.",
        "%use equality/strings.",
    ] {
        client.abort(&format!("readDecl\nc : nosuch.  {rest}"));
        assert_eq!(client.ok("Print.sgn"), before);
        client.ok("readDecl\n%query 3 * plus X Y two.");
        client.abort("readDecl\nword = \"a\".");
    }
}

#[test]
fn a_reply_is_bounded_however_large_its_terms_are_as_text() {
    let link = |n| format!("d{} = both d{n}.\n", n + 1);
    let start = "t : type. u : t. two : t -> t -> t. p : t -> type. both : p X -> p (two X X).";
    let text = format!("{start} d0 : p u.\n{}", (0..300).map(link).collect::<String>());
    let folder = Folder::new().with("a.elf", text);
    let mut client = Client::start(folder.command("server --max-size 100000"));
    for command in ["loadFile a.elf", "Print.sgn"] {
        let reply = client.ok(command);
        assert!(reply.contains("d1 : p (two u u) = both d0.") && reply.contains("d300 : p (two"));
        assert!(reply.len() < 400_000, "{command}: {}", reply.len());
    }
}

#[test]
fn the_rows_of_subordination_are_cut_short_once_a_reply_is_too_long() {
    let link = |n| format!("t{} : type. - : t{n} -> t{}.\n", n + 1, n + 1);
    let text = format!("t0 : type.\n{}", (0..500).map(link).collect::<String>());
    let folder = Folder::new().with("a.elf", text);
    let mut client = Client::start(folder.command("server --max-size 10000"));
    client.ok("loadFile a.elf");
    let reply = client.ok("Print.subord");
    let rows: Vec<_> = reply.lines().collect();
    assert!(rows[3] == "t3 #> t2 t1 t0" && rows[40].ends_with(" t1 t0"), "{reply}");
    assert!(rows[500].starts_with("t500 #> t499 t498") && rows[500].ends_with(" t484 …"));
}
