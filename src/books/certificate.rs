//! Certificates: the proofs of a book, tied by hash to its text and to all that it includes.
//!
//! A certificate states nothing. To use one, the book is run again with each proof taken from the certificate, so what
//! is believed is the book's text and the kernel's check. `docs/certificates.md` has the format.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use super::files::{Digest, digest, write_whole};
use crate::events::ledger::Ledger;
use crate::events::options::Library;
use crate::kernel::Proof;
use crate::term::{Term, with_sharing};

const MAGIC: &str = "scion-certificate";
const VERSION: &str = "1";
const LARGEST: u64 = 1 << 30;
const LIBRARIES: [(Library, &str); 3] = [(Library::Axioms, "axioms"), (Library::Base, "base"), (Library::Full, "full")];

/// The content of a `.scert` file.
pub struct Certificate {
    /// How much of the library the proofs may use.
    pub library: Library,
    /// The hash of the book's own text.
    pub text: Digest,
    /// The hash of its text and of all that it includes.
    pub closure: Digest,
    pub ledger: Ledger,
}

/// Where the certificate of a book lies.
pub fn certificate_path(book: &Path) -> PathBuf {
    book.with_extension("scert")
}

impl Certificate {
    pub fn encode(&self) -> Vec<u8> {
        let library = LIBRARIES.iter().find(|entry| entry.0 == self.library).map_or("", |entry| entry.1);
        let header = format!("{MAGIC} {VERSION}\nlibrary {library}\ntext {}\nclosure {}\n", self.text, self.closure);
        let proofs = with_sharing(|| postcard::to_stdvec(&self.ledger.entries)).expect("a proof can be serialised");
        let checksum = format!("checksum {}\n", digest([header.as_bytes(), &proofs]));
        [header.as_bytes(), checksum.as_bytes(), &proofs].concat()
    }

    /// Reads a certificate, or says what is wrong with it.
    pub fn decode(bytes: &[u8]) -> Result<Certificate, String> {
        let mut lines = bytes.splitn(6, |&byte| byte == b'\n');
        let mut field = |name: &str| {
            let line = str::from_utf8(lines.next()?).ok()?;
            line.strip_prefix(name)?.strip_prefix(' ')
        };
        match field(MAGIC) {
            Some(VERSION) => {}
            Some(other) => return Err(format!("is of version {other:.20}, and this scion reads version {VERSION}")),
            None => return Err("is not a scion certificate".into()),
        }
        let damaged = || "is truncated or damaged".to_string();
        let fields = ["library", "text", "closure", "checksum"].map(field);
        let ([Some(library), Some(text), Some(closure), Some(checksum)], Some(proofs)) = (fields, lines.next()) else {
            return Err(damaged());
        };
        let header = &bytes[..bytes.len() - proofs.len() - "checksum \n".len() - checksum.len()];
        if digest([header, proofs]) != checksum {
            return Err(damaged());
        }
        let library = LIBRARIES.iter().find(|entry| entry.1 == library).ok_or_else(damaged)?.0;
        let entries: Vec<(Term, Proof)> = with_sharing(|| postcard::from_bytes(proofs)).map_err(|_| damaged())?;
        let mut ledger = Ledger::default();
        entries.into_iter().for_each(|(formula, proof)| ledger.record(formula, proof));
        Ok(Certificate { library, text: text.into(), closure: closure.into(), ledger })
    }

    /// The certificate of a book; `None` if it has none.
    pub fn read(book: &Path) -> Option<Result<Certificate, String>> {
        let path = certificate_path(book);
        Some(match fs::metadata(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return None,
            Ok(file) if file.len() > LARGEST || !file.is_file() => Err("is not a file of under 1 GiB".into()),
            _ => fs::read(&path)
                .map_err(|error| format!("cannot be read: {error}"))
                .and_then(|bytes| Self::decode(&bytes)),
        })
    }

    /// Writes the certificate of a book, so that a reader sees the old one or the new one, whole.
    pub fn write(&self, book: &Path) -> io::Result<()> {
        write_whole(&certificate_path(book), &self.encode())
    }
}

/// The library that a book's certificate was made with, judged from its header alone.
pub fn library_of(book: &Path) -> Option<Library> {
    let mut lines =
        io::BufRead::lines(io::BufReader::new(io::Read::take(fs::File::open(certificate_path(book)).ok()?, 100)));
    let line = lines.nth(1)?.ok()?;
    LIBRARIES.iter().find(|entry| line.strip_prefix("library ") == Some(entry.1)).map(|entry| entry.0)
}
