//! The interactive loop, in a pseudo-terminal and on a pipe.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::common::Folder;

/// The loop's reaction to some input on a pipe.
fn piped(folder: &Folder, input: impl AsRef<[u8]>) -> crate::common::Run {
    folder.write("input", input);
    crate::common::Run::of(folder.command(&[]).stdin(std::fs::File::open(folder.path("input")).unwrap()))
}

#[test]
fn a_pipe_goes_on_past_a_refusal_and_stops_at_quit() {
    let folder = Folder::with(&[("a.lisp", "(defun f (x) (list x))")]);
    let run = piped(&folder, "(ld \"a.lisp\")\n(car 3)\n(trace$ f)\n(f\n 7)\n:q\n(+ 40 2)\n");
    run.expect(1, &["a.lisp:1: ok DEFUN F", "-:2: error", "1> (F 7)", "\n(7)\n"]);
    assert!(!run.out.contains("42") && !run.out.contains('\x1b'));
    piped(&folder, "(+ 1 2)\n(list 1\n").expect(1, &["3\n", "-:2: error"]);
    assert_eq!(folder.scion(&[]).expect(0, &[]).out, "");
    piped(&folder, "(+ 40 2)").expect(0, &["42"]);
}

#[test]
fn commands_help_load_search_and_take_back_an_undoing() {
    let folder = Folder::with(&[("a.lisp", "(defun f (x) (list x))"), ("false.lisp", "(thm (equal x 1))")]);
    piped(&folder, ":help\n:doc tutorial\n:doc warrant\n:doc revappend\n:doc cond\n")
        .expect(0, &[":ubt WHERE", "# Tutorial", "From :doc tutorial", "(DEFUN REVAPPEND", "COND is a built-in macro"]);
    piped(&folder, ":ld \"a.lisp\"\n:u\n:oops\n(f 7)\n:oops\n(f 8)\n").expect(1, &["\n(7)\n", "-:6: error"]);
    piped(&folder, ":ld \"false.lisp\"\n").expect(1, &["false.lisp:1: disproved"]);
    piped(&folder, ":oops\n:hlep\n:doc no-such-topic\n")
        .expect(1, &["nothing has been undone", "did you mean :HELP?", "its pages are"]);
    let run = piped(&folder, ":pl (sum$ f (revappend a b))\n:pl revappend\n");
    assert!(!run.expect(0, &["SUM$-REVAPPEND", "REVAPPEND-OF-REVAPPEND"]).out.contains("COLLECT$-REVAPPEND"));
}

#[test]
fn lines_are_counted_across_a_long_stream() {
    let text = format!("{}(car 3)\n", "\n".repeat(100_000));
    let utf16: Vec<u8> = "\u{feff}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_be_bytes).collect();
    for input in [text.into_bytes(), utf16] {
        piped(&Folder::with(&[]), input).expect(1, &["-:100001: error", "| (car 3)"]);
    }
}

#[test]
fn a_pipe_is_answered_before_it_is_closed() {
    let folder = Folder::with(&[]);
    let mut child = folder.command(&[]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut input, mut output) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for (form, value) in [("(+ 1\n 2)", "3"), ("(len '(a b))", "2")] {
        writeln!(input, "{form}").unwrap();
        assert_eq!(output.next().unwrap().unwrap(), value);
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[cfg(unix)]
mod terminal {
    use rexpect::session::{PtySession, spawn_command};

    use super::Folder;

    const PROMPT: &str = "ACL2 !>";

    struct Terminal(PtySession);

    impl Terminal {
        fn open(folder: &Folder, kind: &str, no_colour: &str) -> Terminal {
            let mut command = folder.command(&[]);
            command.env("TERM", kind).env("NO_COLOR", no_colour).env("HOME", folder.path(""));
            let mut terminal = Terminal(spawn_command(command, Some(120_000)).unwrap());
            terminal.0.exp_string(PROMPT).unwrap();
            terminal
        }

        fn press(&mut self, keys: &str) {
            self.0.send(keys).and_then(|_| self.0.flush()).unwrap();
        }

        /// Types, and gives all that is shown up to the answer. The prompt must come back.
        #[track_caller]
        fn answers(&mut self, keys: &str, answer: &str) -> String {
            self.press(keys);
            let shown = self.0.exp_string(answer).unwrap();
            self.0.exp_string(PROMPT).unwrap();
            shown
        }
    }

    #[test]
    fn forms_are_edited_completed_and_remembered() {
        let folder = Folder::with(&[]);
        let mut terminal = Terminal::open(&folder, "xterm", "");
        let shown = terminal.answers("(defun quadruple (x)\r (* 4 x))\r", "DEFUN QUADRUPLE");
        assert!(shown.contains("\x1b[32m"), "{shown:?}");
        terminal.answers("(quadr\t 111)\r", "444");
        // Up, back over the parenthesis, and one more digit.
        terminal.answers("\x1b[A\x1b[D1\r", "4444");
        terminal.answers(":u\r", "initial world");
        // Forms that arrive together all run.
        terminal.answers("(+ 7000 1)\r(+ 7000 2)\r(+ 7000 3)\r", "7003");
        terminal.answers("(+ 5000 55)\r", "5055");
        terminal.press("\x04");
        terminal.0.exp_eof().unwrap();

        let mut terminal = Terminal::open(&folder, "xterm", "1");
        terminal.answers("\x1b[A\r", "5055");
        assert!(!terminal.answers("(thm t)\r", "THM").contains("\x1b[32m"));
        terminal.press(":q\r");
        terminal.0.exp_eof().unwrap();
    }

    #[test]
    fn control_c_stops_a_form_and_keeps_the_session() {
        for kind in ["xterm", "dumb"] {
            let folder = Folder::with(&[]);
            let mut terminal = Terminal::open(&folder, kind, "");
            terminal.answers("(defun spin (n) (loop$ for i from 1 to n always (natp i)))\r", "DEFUN SPIN");
            for endless in ["(spin (expt 10 18))", "(thm (spin (expt 10 18)))"] {
                // The first form's value shows that the line editor has let go of the terminal.
                terminal.press(&format!("(* 111 7) {endless}\r"));
                terminal.0.exp_string("777").unwrap();
                terminal.answers("\x03", "interrupted");
            }
            terminal.answers("(list (spin 3) (+ 40 2))\r", "(T 42)");
        }
    }
}
