//! Certificates: the proofs of a book, tied by hash to its text and to all that it includes.
//!
//! A certificate states nothing. To use one, the book is run again with each proof taken from the certificate, so what
//! is believed is the book's text and the kernel's check. `docs/certificates.md` has the format.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::{fs, process, thread};

use rustc_hash::FxHashMap;
use sha2::{Digest as _, Sha256};

use super::engine::Engine;
use super::forms::show;
use super::refusal::{Outcome, Refusal};
use super::{Library, Status};
use crate::kernel::{Evidence, Proof, World, check};
use crate::term::{Term, with_sharing};

const MAGIC: &str = "scion-certificate";
const VERSION: &str = "1";
const LARGEST: u64 = 1 << 30;
const LIBRARIES: [(Library, &str); 3] = [(Library::Axioms, "axioms"), (Library::Base, "base"), (Library::Full, "full")];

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

/// Proofs, found by the logical form of what they prove.
#[derive(Default)]
pub struct Ledger {
    pub entries: Vec<(Term, Proof)>,
    positions: FxHashMap<Term, Vec<usize>>,
}

impl Ledger {
    pub fn record(&mut self, formula: Term, proof: Proof) {
        self.positions.entry(formula.logical()).or_default().push(self.entries.len());
        self.entries.push((formula.logical(), proof));
    }
}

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
pub fn path_of(book: &Path) -> PathBuf {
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
        let path = path_of(book);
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
        let writer: String = format!("{:?}", thread::current().id()).chars().filter(char::is_ascii_digit).collect();
        let partial = book.with_extension(format!("scert.{}-{writer}.tmp", process::id()));
        let write = || {
            let mut file = fs::File::create(&partial)?;
            file.write_all(&self.encode())?;
            file.sync_all()?;
            fs::rename(&partial, path_of(book))
        };
        write().inspect_err(|_| drop(fs::remove_file(&partial)))
    }
}

/// The library that a book's certificate was made with, judged from its header alone.
pub fn library_of(book: &Path) -> Option<Library> {
    let mut lines = io::BufRead::lines(io::BufReader::new(io::Read::take(fs::File::open(path_of(book)).ok()?, 100)));
    let line = lines.nth(1)?.ok()?;
    LIBRARIES.iter().find(|entry| line.strip_prefix("library ") == Some(entry.1)).map(|entry| entry.0)
}

impl Engine {
    /// The certificate's proof of a formula.
    pub fn replay_proof(&self, world: &World, formula: Term) -> Outcome<Evidence> {
        let proofs = self.ledger.iter().flat_map(|ledger| {
            ledger.positions.get(&formula.logical()).into_iter().flatten().map(|&at| &ledger.entries[at].1)
        });
        let proofs: Vec<&Proof> = proofs.collect();
        // A formula can be proved twice, about different local functions of one name.
        let fitting = proofs
            .split_last()
            .map(|(last, others)| others.iter().find(|proof| check(world, formula, proof).is_ok()).unwrap_or(last));
        match fitting {
            Some(&proof) => Ok(Evidence::Proof(proof.clone())),
            None => Err(Refusal::new(Status::Failed, format!("it has no proof of {}", show(formula)))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::events::{Options, Report, Session};
    use crate::kernel::Step;

    const TRUE: &str = "(defun f (x) (cons x x)) (defthm claim (equal (car (f x)) x))";

    /// Certifies a true book, and verifies `text` against that certificate after `forge` and with every hash put right.
    fn verify_forged(text: &str, forge: impl Fn(&mut Vec<(Term, Proof)>)) -> Report {
        let (folder, options) =
            (tempfile::tempdir().unwrap(), Options { library: Library::Axioms, ..Options::default() });
        let book = folder.path().join("book.lisp");
        fs::write(&book, TRUE).unwrap();
        assert!(Session::new(options.clone()).certify(&book).is_ok());
        let mut certificate = Certificate::read(&book).unwrap().unwrap();
        forge(&mut certificate.ledger.entries);
        fs::write(&book, text).unwrap();
        certificate.text = digest([text.as_bytes()]);
        certificate.closure = digest([certificate.text.as_bytes()]);
        certificate.write(&book).unwrap();
        Session::new(options).verify(&book)
    }

    fn assert_refused(report: Report, phrase: &str) {
        assert!(report.message.as_ref().is_some_and(|message| message.contains(phrase)), "{report:?}");
    }

    #[test]
    fn a_forged_step_is_refused_though_the_hashes_fit() {
        assert!(verify_forged(TRUE, |_| {}).is_ok());
        let assume = |entries: &mut Vec<(Term, Proof)>| {
            let (formula, proof) = &mut entries[0];
            proof.steps.push(Step::Assume(*formula, true));
        };
        assert_refused(verify_forged(TRUE, assume), "the kernel refused");
        assert_refused(verify_forged(TRUE, |entries| drop(entries[0].1.steps.remove(0))), "the kernel refused");
        assert_refused(verify_forged(TRUE, Vec::clear), "has no proof");
    }

    #[test]
    fn a_proof_about_one_definition_does_not_certify_another() {
        assert_refused(verify_forged(&TRUE.replace("(cons x x)", "(cons 1 x)"), |_| {}), "the kernel refused");
        assert_refused(verify_forged("(defaxiom claim (consp x))", |_| {}), "CLAIM, which is assumed");
    }
}
