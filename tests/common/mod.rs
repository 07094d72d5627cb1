//! Running the `scion` binary in a folder of its own.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};

use tempfile::TempDir;

/// A temporary folder of books.
pub struct Folder(TempDir);

/// How a command ended.
pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_scion"));
        command.args(arguments).current_dir(self.0.path()).env("ACL2_SYSTEM_BOOKS", self.path("system"));
        command
    }

    pub fn scion(&self, arguments: &[&str]) -> Run {
        Run::of(&mut self.command(arguments))
    }
}

impl Run {
    pub fn of(command: &mut Command) -> Run {
        let Output { status, stdout, stderr } = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run { status: status.code().expect("scion was killed by a signal"), out: text(stdout), err: text(stderr) }
    }

    /// Checks the exit status, and that each phrase was printed.
    #[track_caller]
    pub fn expect(&self, status: i32, phrases: &[&str]) -> &Run {
        let printed = format!("{}{}", self.out, self.err);
        assert_eq!(self.status, status, "{printed}");
        phrases.iter().for_each(|phrase| assert!(printed.contains(phrase), "no `{phrase}` in:\n{printed}"));
        self
    }
}
