//! `elfin repl`, through a pipe and in a terminal.

use crate::search::LIBRARY;
use crate::support::Folder;

fn replies(text: &str, lines: &str) -> String {
    Folder::new().with("example.elf", text).feed("repl example.elf", lines).exits(0).stdout
}

#[test]
fn each_kind_of_question_gets_its_reply() {
    let lines = "in X (a , b , nil)\n;\ny\nplus M N P.\nn\n\nD : plus z z z\nin a nil
        :tabled eq (F a) b\n:type plus/s plus/z\n:type [x] lam [y] x\n:type plus z\n:show later
        :show laterr\n:show s z\n:frob\nplus z a\n:help\n:quit\nplus z z z\n";
    insta::assert_snapshot!(replies(LIBRARY, lines));
}

#[test]
fn what_does_not_depend_on_an_error_can_still_be_used() {
    let text = "p : type. - : p. q : type. - : q <- oops. bad : nope.";
    let printed = replies(text, "p\nq\n:type bad\n");
    assert!(printed.contains("\nyes\n"), "{printed}");
    assert_eq!(printed.matches("[failed-dependency]").count(), 2, "{printed}");
}

#[test]
fn a_lemma_is_found_by_the_type_of_its_output() {
    let lemma = |name, output| {
        format!(
            "{name} : {{N}} {output} -> type.  %mode {name} +N -D.
            %worlds () ({name} _ _).  %total N ({name} N _).\n"
        )
    };
    let (left, right) = (lemma("left", "plus z N N"), lemma("right", "plus N z N"));
    let text = format!(
        "{}{left}{right}unclaimed : plus N z N -> type.  %mode unclaimed -D.
        full : plus z z z -> type.  %mode -{{D:plus z z z}} full D.  %total {{}} (full _).",
        crate::support::NAT
    );
    let found = |classifier: &str| {
        let printed = replies(&text, &format!(":find {classifier}\n"));
        printed
            .lines()
            .skip(1)
            .map(|it| it.trim_start_matches("?- ").to_owned())
            .collect::<Vec<_>>()
    };
    assert_eq!(found("plus K z K"), ["right (+N : nat) (-D : plus N z N)"]);
    assert_eq!(found("{k} plus k z k"), found("plus K z K"));
    assert_eq!(found("plus _ _ _").len(), 3);
    assert_eq!(found("plus K L M"), ["no total family has an output of this type"]);
    assert!(found("plsu z")[0].contains("undeclared-name"));
}

#[test]
fn the_signature_must_be_a_file_that_can_be_read() {
    Folder::new().feed("repl missing.elf", "").exits(2);
    Folder::new().feed("repl -", "").exits(2);
}

#[cfg(unix)]
mod terminal {
    use std::fs;
    use std::process::Stdio;

    use rexpect::session::{PtySession, spawn_command};

    use super::*;

    const UP: &str = "\x1b[A";
    const LEFT: &str = "\x1b[D";

    /// A REPL on a pseudo-terminal, with its history in the folder.
    struct Terminal(PtySession);

    impl Terminal {
        fn start(folder: &Folder, flags: &str) -> Self {
            let mut command = folder.command(&format!("repl {flags} example.elf"));
            command.env("TERM", "xterm").env("XDG_STATE_HOME", folder.path());
            command.stdin(Stdio::inherit()).stdout(Stdio::inherit()).stderr(Stdio::inherit());
            let mut terminal = Self(spawn_command(command, Some(60_000)).unwrap());
            terminal.sees(&["loaded", "?- "]);
            terminal
        }

        #[track_caller]
        fn sees(&mut self, texts: &[&str]) {
            texts.iter().for_each(|text| drop(self.0.exp_string(text).unwrap()));
        }

        /// Presses keys, and waits for each of `texts`. The last must be a prompt.
        #[track_caller]
        fn press(&mut self, keys: &str, texts: &[&str]) {
            self.0.send(keys).and_then(|_| self.0.flush()).unwrap();
            self.sees(texts);
        }

        fn leave(mut self) {
            self.press("\x04", &[]);
            self.0.exp_eof().unwrap();
        }
    }

    #[test]
    fn a_line_can_be_edited_and_comes_back_in_the_next_session() {
        let folder = Folder::new().with("example.elf", LIBRARY);
        let mut terminal = Terminal::start(&folder, "");
        terminal.press(&format!("in X (b , nil){}c , \r", LEFT.repeat(4)), &["X = b", "more? "]);
        terminal.press("y\r", &["X = c", "more? "]);
        terminal.press(";\r", &["no more", "?- "]);
        terminal.leave();
        let mut terminal = Terminal::start(&folder, "");
        terminal.press(&format!("{UP}\r"), &["X = b", "more? "]);
        terminal.press("\r", &["\n", "?- "]);
        terminal.leave();
    }

    #[test]
    fn ctrl_c_stops_a_search_and_not_the_session() {
        let text = format!(
            "{LIBRARY} bit : type. - : bit. - : bit.
            bits : nat -> type. - : bits z. - : bits (s N) <- bit <- bits N.
            slow : type. - : slow. - : slow <- plus N z _ <- bits N <- in a nil."
        );
        let folder = Folder::new().with("example.elf", text);
        let mut terminal = Terminal::start(&folder, "--max-search-steps 1000000000000");
        terminal.press("slow\r", &["yes", "more? "]);
        // The line ends after the editor has given the terminal back.
        terminal.press("y\r", &["\n"]);
        terminal.press("\x03", &["interrupted", "?- "]);
        terminal.press("plus z z N\r", &["N = z", "?- "]);
        terminal.leave();
    }

    #[test]
    fn reloading_reads_the_file_again_if_it_can() {
        let folder = Folder::new().with("example.elf", "p : type.");
        let mut terminal = Terminal::start(&folder, "--no-history");
        terminal.press("p\r", &["no", "?- "]);
        let folder = folder.with("example.elf", "p : type. new : p.");
        terminal.press(":reload\r", &["loaded 2 constants", "?- "]);
        fs::remove_file(folder.path().join("example.elf")).unwrap();
        terminal.press(":reload\r", &["missing-file", "stays as it was", "?- "]);
        terminal.press("D : p\r", &["D = new", "?- "]);
        terminal.leave();
        assert!(!folder.path().join("elfin").exists());
    }
}
