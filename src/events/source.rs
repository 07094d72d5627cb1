//! Named source text, and reading its forms one at a time.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::report::Span;
use crate::builtins::LIBRARY_PACKAGE;
use crate::value::{self, Form, MAX_FILE_SIZE, Places, ReadContext, ReadError, Reader};

/// ACL2 source, with the name by which reports refer to it.
pub struct Source {
    name: String,
    path: Option<PathBuf>,
    first_line: usize,
    text: Result<value::Source, ReadError>,
}

impl Source {
    /// Source that is in no file. Books that it includes are looked for in the current directory.
    pub fn new(name: &str, bytes: impl AsRef<[u8]>) -> Source {
        Source { name: name.into(), path: None, first_line: 1, text: value::Source::decode(bytes.as_ref()) }
    }

    /// The same text as the part of a stream that comes after so many lines.
    pub(crate) fn after_lines(self, lines: usize) -> Source {
        Source { first_line: lines + 1, ..self }
    }

    /// The same text as what a file will hold when it is saved.
    pub(crate) fn saved_as(self, path: Option<PathBuf>) -> Source {
        Source { path, ..self }
    }

    /// The contents of a file.
    pub fn read(path: impl AsRef<Path>) -> io::Result<Source> {
        let path = path.as_ref();
        let source = Source::from_reader(&path.to_string_lossy(), File::open(path)?)?;
        Ok(Source { path: path.canonicalize().ok(), ..source })
    }

    /// All that `reader` gives, or just enough to know that it is past the limit on size.
    pub fn from_reader(name: &str, reader: impl Read) -> io::Result<Source> {
        let mut bytes = Vec::new();
        reader.take(MAX_FILE_SIZE as u64 + 1).read_to_end(&mut bytes)?;
        Ok(Source::new(name, bytes))
    }

    /// The name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The absolute path of the file, if there is one.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// A line of the text, counting from 1.
    pub fn line(&self, line: usize) -> String {
        self.text.as_ref().map(|text| text.line_text(line.saturating_sub(self.first_line - 1))).unwrap_or_default()
    }

    /// The package that it starts by choosing.
    pub(crate) fn package(&self) -> Option<String> {
        let context = ReadContext { packages: &Default::default(), package: "ACL2", constant: &|_| None };
        let first = self.forms().next(&context).ok()??.value;
        first.nth(1).as_string().filter(|_| first.car().is(sym!("IN-PACKAGE")))
    }

    /// Whether that is the package of the lemma library.
    pub(crate) fn is_library_book(&self) -> bool {
        self.package().is_some_and(|package| package == LIBRARY_PACKAGE)
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        self.text.as_ref().map_or(&[], value::Source::bytes)
    }

    pub(crate) fn forms(&self) -> Forms<'_> {
        Forms {
            reader: self.text.as_ref().ok().map(|text| Reader::new(text, self.first_line)),
            undecodable: self.text.as_ref().err().cloned(),
        }
    }
}

/// A position among the forms of a source.
pub(crate) struct Forms<'a> {
    reader: Option<Reader<'a>>,
    undecodable: Option<ReadError>,
}

impl Forms<'_> {
    /// The parts of a form that has been read.
    pub fn places<'f>(&self, form: &'f Form, context: &ReadContext) -> Option<Places<'f>> {
        Some(self.reader.as_ref()?.places(form, context))
    }

    /// The lines and columns of these bytes.
    pub fn span(&mut self, extent: &Range<usize>) -> Option<Span> {
        let reader = self.reader.as_mut()?;
        let ((line, column), (end_line, end_column)) = (reader.locate(extent.start), reader.locate(extent.end));
        Some(Span { line, column, end_line, end_column })
    }

    pub fn next(&mut self, context: &ReadContext) -> Result<Option<Form>, ReadError> {
        self.undecodable.take().map_or(Ok(()), Err)?;
        self.reader.as_mut().map_or(Ok(None), |reader| reader.next_form(context))
    }
}
