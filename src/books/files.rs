//! Reading and writing the files of books, and knowing when one has changed.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{fs, process, thread};

use sha2::{Digest as _, Sha256};

use crate::events::refusal::{Outcome, illegal};
use crate::events::source::Source;

/// A file that was written this lately could be written again within one tick of the file system's clock.
const FRESH: Duration = Duration::from_secs(3);

/// A SHA-256 hash, in hexadecimal.
pub type Digest = String;

/// The hash of a sequence of byte strings.
pub fn digest<'a>(parts: impl IntoIterator<Item = &'a [u8]>) -> Digest {
    let mut hasher = Sha256::new();
    for part in parts {
        hasher.update((part.len() as u64).to_le_bytes());
        hasher.update(part);
    }
    hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Reads a file that a form names.
pub fn read_source(path: &Path) -> Outcome<Source> {
    Source::read(path).or_else(|error| illegal(format!("cannot read {}: {error}", path.display())))
}

/// Writes a file so that a reader sees the old one or the new one, whole.
pub fn write_whole(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let writer: String = format!("{:?}", thread::current().id()).chars().filter(char::is_ascii_digit).collect();
    let partial = path.with_added_extension(format!("{}-{writer}.tmp", process::id()));
    let write = || {
        let mut file = fs::File::create(&partial)?;
        file.write_all(bytes)?;
        file.sync_all()?;
        fs::rename(&partial, path)
    };
    write().inspect_err(|_| drop(fs::remove_file(&partial)))
}

/// Enough about a file to tell later whether it has changed.
struct Stamp {
    /// Its time and length, unless it was absent.
    seen: Option<(SystemTime, u64)>,
    /// Its hash, if its time is too recent to go by.
    contents: Option<Digest>,
}

fn time_and_length(path: &Path) -> Option<(SystemTime, u64)> {
    let metadata = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
    Some((metadata.modified().ok()?, metadata.len()))
}

fn contents(path: &Path) -> Digest {
    digest([Source::read(path).as_ref().map_or(&[][..], Source::bytes)])
}

/// The files that have been looked for, whether or not they were there.
#[derive(Default)]
pub struct Consulted(RefCell<BTreeMap<PathBuf, Stamp>>);

impl Consulted {
    /// Notes that what follows depends on this file, and tells whether it is there.
    pub fn exists(&self, path: &Path) -> bool {
        let seen = time_and_length(path);
        self.0.borrow_mut().entry(path.to_owned()).or_insert_with(|| {
            let is_fresh = seen.is_some_and(|(time, _)| time.elapsed().is_ok_and(|age| age < FRESH));
            Stamp { seen, contents: is_fresh.then(|| contents(path)) }
        });
        seen.is_some()
    }

    /// Whether one of the files has changed, appeared or gone.
    pub fn any_changed(&self) -> bool {
        self.0.borrow().iter().any(|(path, stamp)| {
            time_and_length(path) != stamp.seen || stamp.contents.as_ref().is_some_and(|then| *then != contents(path))
        })
    }

    pub fn clear(&self) {
        self.0.borrow_mut().clear();
    }
}
