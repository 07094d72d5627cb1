//! The language server, driven over its pipes.

use std::io::BufReader;
use std::process::{Child, ChildStdout, Stdio};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::common::Folder;

struct Editor {
    folder: Folder,
    server: Child,
    output: BufReader<ChildStdout>,
    uri: String,
    text: String,
    version: i32,
}

impl Editor {
    fn open(files: &[(&str, &str)], text: &str) -> Editor {
        let folder = Folder::with(files);
        let mut server = folder.command(&["lsp"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (output, uri) =
            (BufReader::new(server.stdout.take().unwrap()), format!("file://{}", folder.path("a%20b.lisp").display()));
        let mut editor = Editor { folder, server, output, uri, text: text.into(), version: 1 };
        assert_eq!(editor.ask("initialize", json!({ "capabilities": {} }))["capabilities"]["hoverProvider"], true);
        editor
            .tell("textDocument/didOpen", json!({ "textDocument": { "uri": editor.uri, "version": 1, "text": text } }));
        editor
    }

    fn send(&mut self, message: Message) {
        message.write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    fn tell(&mut self, method: &str, parameters: Value) {
        self.send(Notification::new(method.into(), parameters).into());
    }

    fn next(&mut self) -> Message {
        Message::read(&mut self.output).unwrap().expect("the server has ended")
    }

    fn ask(&mut self, method: &str, parameters: Value) -> Value {
        self.send(Request::new(7.into(), method.into(), parameters).into());
        loop {
            if let Message::Response(response) = self.next() {
                return response.response_result.unwrap_or_else(|error| error.code.into());
            }
        }
    }

    /// Asks about the place where some text last starts.
    fn ask_at(&mut self, method: &str, needle: &str) -> Value {
        let before = &self.text[..self.text.rfind(needle).unwrap()];
        let character = before.rsplit('\n').next().unwrap().encode_utf16().count();
        let position = json!({ "line": before.matches('\n').count(), "character": character });
        let range = json!({ "start": position, "end": position });
        self.ask(
            &format!("textDocument/{method}"),
            json!({ "textDocument": { "uri": self.uri }, "position": position, "range": range }),
        )
    }

    fn edit(&mut self, text: &str) {
        (self.text, self.version) = (text.into(), self.version + 1);
        let document = json!({ "uri": self.uri, "version": self.version });
        self.tell("textDocument/didChange", json!({ "textDocument": document, "contentChanges": [{ "text": text }] }));
    }

    /// The diagnostics of the present text, once they have one whose message has these words.
    fn diagnostics(&mut self, words: &str) -> Vec<Value> {
        loop {
            if let Message::Notification(note) = self.next()
                && note.params["version"] == self.version
                && note.params["diagnostics"].to_string().contains(words)
            {
                return note.params["diagnostics"].as_array().unwrap().clone();
            }
        }
    }

    fn offset(&self, position: &Value) -> usize {
        let start: usize =
            self.text.split_inclusive('\n').take(position["line"].as_u64().unwrap() as usize).map(str::len).sum();
        let units =
            Vec::from_iter(self.text[start..].encode_utf16().take(position["character"].as_u64().unwrap() as usize));
        start + String::from_utf16(&units).unwrap().len()
    }

    fn text_in(&self, range: &Value) -> &str {
        &self.text[self.offset(&range["start"])..self.offset(&range["end"])]
    }

    /// Takes the action with these words in its title, of those for the form with the needle.
    fn act(&mut self, needle: &str, title: &str) {
        let actions = self.ask_at("codeAction", needle);
        let action =
            actions.as_array().unwrap().iter().find(|action| action["title"].as_str().unwrap().contains(title));
        let mut text = self.text.clone();
        for edit in
            action.unwrap_or_else(|| panic!("{actions}"))["edit"]["changes"][&self.uri].as_array().unwrap().iter().rev()
        {
            text.replace_range(
                self.offset(&edit["range"]["start"])..self.offset(&edit["range"]["end"]),
                edit["newText"].as_str().unwrap(),
            );
        }
        self.edit(&text);
    }

    /// The errors of the present text, which must end in `END`, once all of it has been checked.
    fn errors(&mut self) -> usize {
        self.diagnostics("THE-END").iter().filter(|diagnostic| diagnostic["severity"] == 1).count() - 1
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        drop(self.server.stdin.take());
        self.server.wait().unwrap();
    }
}

/// A last form whose error shows that the check has come so far.
const END: &str = "\n(the-end)";

#[test]
fn a_fault_is_marked_where_it_stands_in_any_text_and_goes_when_it_is_mended() {
    let text = format!("; caf\u{e9}\r\n(defun f (x) #| \u{1f600} \u{e9} |# (lenn x))\r\n(thm (equal (f x) 1)){END}");
    let mut editor = Editor::open(&[], &text);
    let found = editor.diagnostics("THE-END");
    assert_eq!(editor.text_in(&found[0]["range"]), "lenn");
    assert!(found[0]["message"].as_str().unwrap().contains("did you mean LEN?"));
    editor.edit(&text.replace("lenn", "len"));
    let found = editor.diagnostics("THE-END");
    assert_eq!((found.len(), editor.text_in(&found[0]["range"]), &found[0]["code"]), (2, "(thm", &json!("disproved")));
    editor.edit("(defun f (x) (len x))");
    assert!(editor.diagnostics("[]").is_empty());
    assert_eq!(editor.ask("no/such", Value::Null), -32601);
    assert_eq!(editor.ask("shutdown", Value::Null), Value::Null);
    editor.tell("exit", Value::Null);
    assert!(editor.server.wait().unwrap().success());
}

#[test]
fn an_edit_stops_the_form_that_is_running() {
    let mut editor = Editor::open(&[], "(car 1)\n(loop$ for i from 1 to (expt 10 18) always (natp i))");
    editor.diagnostics("guard");
    std::thread::sleep(std::time::Duration::from_millis(100));
    editor.edit(&format!("(car 1){END}"));
    assert_eq!(editor.errors(), 1);
}

#[test]
fn names_are_described_found_listed_and_completed() {
    let text = format!(
        "(include-book \"lib\")\n(defun total (xs) (loop$ for x in xs sum (car x)))\n(thm (equal (total (kept nil)) 0)) ; \u{e9}\n(tot){END}"
    );
    let mut editor = Editor::open(&[("lib.lisp", "(in-package \"ACL2\")\n(defun kept (x) x)")], &text);
    editor.errors();
    let mut hover = |needle| editor.ask_at("hover", needle)["contents"]["value"].as_str().unwrap().to_owned();
    assert!(
        hover("total").contains("(defun total (xs)")
            && hover("loop$").contains("(sum$ '(lambda (loop$-ivar) (car loop$-ivar)) xs)")
    );
    let place = editor.ask_at("definition", "total");
    assert_eq!((editor.text_in(&place["range"]), &place["range"]["start"]["line"]), ("total", &json!(1)));
    let place = editor.ask_at("definition", "kept");
    assert!(
        place["uri"].as_str().unwrap().ends_with("/lib.lisp")
            && place["range"]["start"] == json!({ "line": 1, "character": 7 })
    );
    assert_eq!(editor.ask_at("documentSymbol", "tot")[0]["name"], "total");
    assert_eq!(editor.ask_at("completion", ")\n(the")["items"][0]["label"], "total");

    editor.folder.write("lib.lisp", "(in-package \"ACL2\")");
    editor.tell("textDocument/didSave", json!({ "textDocument": { "uri": "file:///lib.lisp" } }));
    editor.diagnostics("KEPT");
}

#[test]
fn actions_give_a_function_its_warrant_and_a_theorem_its_hypothesis() {
    let text = "(defun sq (n) (* n n))\n(defun f (xs) (loop$ for x in xs sum (sq x)))\n(thm (implies (natp n) (equal (f (list n)) (* n n))))";
    let mut editor = Editor::open(&[], &format!("{text}{END}"));
    assert!(editor.errors() > 0);
    editor.act("loop$", "Define sq with defun$");
    assert_eq!(editor.errors(), 1);
    editor.act("thm", "Add the hypothesis (warrant sq)");
    assert_eq!(editor.errors(), 0);
    assert!(editor.text.contains("(defun$ sq") && editor.text.contains("(implies (and (warrant sq) (natp n))"));
}

#[test]
fn actions_paste_the_lemma_and_the_invariant_that_were_found() {
    let text = "(defun back (x) (if (endp x) nil (append (back (cdr x)) (list (car x)))))
                (defthm twice (implies (true-listp x) (equal (back (back x)) x)))
                (defun up (n) (loop$ with i = 0 with s = 0 do :measure (nfix (- n i))
                                (if (and (natp i) (natp n) (< i n)) (progn (setq s (+ s 2)) (setq i (+ i 1))) (return s))))
                (defthm doubles (implies (natp n) (equal (up n) (* 2 n))))";
    let mut editor = Editor::open(&[], &format!("{text}{END}"));
    editor.errors();
    editor.act("twice", "Paste the lemma");
    assert_eq!(editor.errors(), 0);
    editor.act("doubles", "Paste the invariant");
    assert_eq!(editor.errors(), 0);
    assert!(editor.text.contains("(defthm twice-lemma-1") && editor.text.contains(" do :guard ("), "{}", editor.text);
}

#[cfg(target_os = "linux")]
#[test]
fn a_checker_that_dies_is_replaced_at_the_next_edit() {
    let mut editor = Editor::open(&[], END);
    editor.errors();
    let worker = std::fs::read_to_string(format!("/proc/{0}/task/{0}/children", editor.server.id())).unwrap();
    assert!(std::process::Command::new("sh").args(["-c", &format!("kill -9 {worker}")]).status().unwrap().success());
    while !matches!(editor.next(), Message::Notification(note) if note.method == "window/showMessage") {}
    editor.edit(&format!("(car 1){END}"));
    assert_eq!(editor.errors(), 1);
}
