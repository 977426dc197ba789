//! Where results go. A file is replaced only by a complete new one, and never if it is an input.

mod draft;
mod packing;

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::Args;

use crate::messages::file_name;
use draft::Draft;
use packing::Packer;

const BUFFER_BYTES: usize = 1 << 16;

pub type Out<'a> = BufWriter<&'a mut dyn Write>;

#[derive(Args)]
pub struct Destination {
    /// Write to this file instead of standard output; it is replaced only once the new one is complete
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

impl Destination {
    pub fn path(&self) -> Option<&Path> {
        self.output.as_deref().filter(|&path| path != Path::new("-"))
    }

    /// Compressed if its name ends so.
    pub fn open<'a>(&self, inputs: impl IntoIterator<Item = &'a Path>) -> Result<Output> {
        Output::new(self.path(), inputs, true)
    }

    pub fn open_plain<'a>(&self, inputs: impl IntoIterator<Item = &'a Path>) -> Result<Output> {
        Output::new(self.path(), inputs, false)
    }
}

pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}

/// What tells a regular file from all others, by whichever name it is reached.
fn identity(path: &Path) -> Option<impl PartialEq + use<>> {
    let path = if path == Path::new("-") { Path::new("/dev/stdin") } else { path };
    let metadata = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
    #[cfg(unix)]
    return {
        use std::os::unix::fs::MetadataExt;
        Some((metadata.dev(), metadata.ino()))
    };
    #[cfg(not(unix))]
    return Some((metadata.len(), fs::canonicalize(path).ok()?));
}

pub fn refuse_inputs<'a>(path: &Path, inputs: impl IntoIterator<Item = &'a Path>) -> Result<()> {
    let Some(own) = identity(path) else { return Ok(()) };
    match inputs.into_iter().find(|input| identity(input).is_some_and(|other| other == own)) {
        Some(input) => bail!("the output would overwrite {}, which is read", file_name(input)),
        None => Ok(()),
    }
}

pub struct Output {
    name: String,
    sink: Box<dyn Packer>,
    /// None for standard output, a device or a named pipe.
    draft: Option<Draft>,
    is_terminal: bool,
    /// Until something is written.
    header: Option<String>,
}

impl Output {
    fn new<'a>(
        path: Option<&Path>,
        inputs: impl IntoIterator<Item = &'a Path>,
        packs: bool,
    ) -> Result<Output> {
        let Some(path) = path else {
            return Ok(Output {
                name: "standard output".into(),
                sink: Box::new(io::stdout()),
                draft: None,
                is_terminal: io::stdout().is_terminal(),
                header: None,
            });
        };
        refuse_inputs(path, inputs)?;
        let open = || -> io::Result<Output> {
            let (draft, file) = match fs::metadata(path) {
                Ok(metadata) if !metadata.is_file() => (None, File::create(path)?),
                _ => Draft::new(path).map(|(draft, file)| (Some(draft), file))?,
            };
            let sink = if packs { packing::by_ending(path, file)? } else { Box::new(file) };
            Ok(Output { name: file_name(path), sink, draft, is_terminal: false, header: None })
        };
        open().with_context(|| file_name(path))
    }

    pub fn is_terminal(&self) -> bool {
        self.is_terminal
    }

    /// Whether both would end up as one file.
    pub fn clashes_with(&self, other: &Output) -> bool {
        match (&self.draft, &other.draft) {
            (Some(own), Some(other)) => own.target == other.target,
            _ => self.name == other.name && self.name != "/dev/null",
        }
    }

    /// It goes in front of the first [`write`](Output::write), if there ever is one.
    pub fn set_header(&mut self, header: String) {
        self.header = Some(header);
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        if self.is_terminal {
            crate::progress::clear();
        }
        if let Some(header) = self.header.take() {
            self.write(header.as_bytes())?;
        }
        self.sink.write_all(bytes).with_context(|| self.name.clone())
    }

    /// Lends a buffered writer.
    pub fn print(&mut self, print: impl FnOnce(&mut Out) -> io::Result<()>) -> Result<()> {
        crate::progress::clear();
        let mut out = BufWriter::with_capacity(BUFFER_BYTES, &mut self.sink as &mut dyn Write);
        // Flushing the sink too would cut a compressed stream into small blocks.
        let printed =
            print(&mut out).and_then(|()| out.into_inner().map(drop).map_err(io::Error::from));
        printed.with_context(|| self.name.clone())
    }

    /// Without this, no file is made or replaced.
    pub fn finish(self) -> Result<()> {
        Output::finish_all([self])
    }

    /// No file takes its place before all are complete.
    pub fn finish_all(outputs: impl IntoIterator<Item = Output>) -> Result<()> {
        let mut drafts = Vec::new();
        for Output { name, sink, draft, .. } in outputs {
            let complete = sink.close().and_then(|()| draft.iter().try_for_each(Draft::sync));
            complete.with_context(|| name.clone())?;
            drafts.extend(draft.map(|draft| (name, draft)));
        }
        drafts.into_iter().try_for_each(|(name, draft)| draft.publish().context(name))
    }
}
