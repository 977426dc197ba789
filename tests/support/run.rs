//! Running programs.

use std::fs;
use std::io::{Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

#[derive(Debug)]
pub struct Ran {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Ran {
    /// The output of a run that must have succeeded.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.status, Some(0), "{}{}", self.out, self.err);
        self.out
    }

    /// Expects this exit status, and each of `parts` in the message.
    #[track_caller]
    pub fn fails(self, status: i32, parts: &[&str]) {
        assert_eq!(self.status, Some(status), "{self:?}");
        parts
            .iter()
            .for_each(|part| assert!(self.err.contains(part), "'{part}' is not in: {}", self.err));
    }

    /// The value on the first `key<TAB>value` line with this key.
    #[track_caller]
    pub fn value(&self, key: &str) -> &str {
        let value = self.out.lines().find_map(|line| line.strip_prefix(key)?.strip_prefix('\t'));
        value.unwrap_or_else(|| panic!("no '{key}' in {self:?}"))
    }
}

pub fn run(command: &mut Command, input: impl AsRef<[u8]>) -> Ran {
    let mut stdin = tempfile::tempfile().unwrap();
    stdin.write_all(input.as_ref()).and_then(|()| stdin.rewind()).unwrap();
    let output =
        command.stdin(stdin).output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let text = |bytes: Vec<u8>| String::from_utf8_lossy(&bytes).into();
    Ran { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
}

/// The folder of this test's own executable, where cargo also puts the libraries.
pub fn libraries() -> PathBuf {
    std::env::current_exe().unwrap().parent().unwrap().into()
}

pub fn program() -> PathBuf {
    libraries().with_file_name("motifdfa")
}

/// Runs the program with `arguments`, split at spaces.
pub fn motifdfa(arguments: &str, input: impl AsRef<[u8]>) -> Ran {
    run(Command::new(program()).args(arguments.split(' ').filter(|word| !word.is_empty())), input)
}

/// Runs a bash script in `folder`, with the program on the path.
pub fn shell(script: &str, folder: &Path) -> Ran {
    let path =
        format!("{}:{}", program().parent().unwrap().display(), std::env::var("PATH").unwrap());
    run(
        Command::new("bash")
            .args(["-o", "pipefail", "-ec", script])
            .env("PATH", path)
            .current_dir(folder),
        "",
    )
}

/// The same in a new folder that has these files, each a name and a text.
pub fn in_folder(files: &[(&str, &str)], script: &str) -> Ran {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    shell(script, folder.path())
}

pub fn project_file(name: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(name))
        .unwrap_or_else(|error| panic!("{name}: {error}"))
}

/// The language, the text and the page of each fenced block in the README and the docs.
pub fn snippets() -> Vec<(String, String, String)> {
    let docs = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/docs")).unwrap();
    let pages = docs
        .map(|entry| format!("docs/{}", entry.unwrap().file_name().display()))
        .filter(|page| page.ends_with(".md"));
    let mut snippets = Vec::new();
    for page in pages.chain(["README.md".into()]) {
        for (language, text) in code_blocks(&project_file(&page)) {
            snippets.push((language.into(), text, page.clone()));
        }
    }
    snippets
}

/// Each one's language and text.
pub fn code_blocks(markdown: &str) -> impl Iterator<Item = (&str, String)> {
    markdown.split("\n```").skip(1).step_by(2).map(|block| {
        let (language, text) = block.split_once('\n').unwrap();
        (language, format!("{text}\n"))
    })
}

/// With bzip2, xz and zstd.
pub fn compressions(text: &str) -> [Vec<u8>; 3] {
    let packers: [Box<dyn Read>; 3] = [
        Box::new(bzip2::read::BzEncoder::new(text.as_bytes(), bzip2::Compression::fast())),
        Box::new(liblzma::read::XzEncoder::new(text.as_bytes(), 1)),
        Box::new(zstd::stream::read::Encoder::new(text.as_bytes(), 1).unwrap()),
    ];
    packers.map(|mut packer| {
        let mut packed = Vec::new();
        packer.read_to_end(&mut packed).unwrap();
        packed
    })
}

pub fn gzip(data: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(data.as_ref()).unwrap();
    encoder.finish().unwrap()
}

/// A text as different systems save it, each with a name.
pub fn as_saved(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let marked = format!("\u{feff}{text}");
    let (first, second) = text.as_bytes().split_at(text.len() / 2);
    vec![
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("trailing spaces", text.replace('\n', " \n").into()),
        ("no final newline", text.trim_end().into()),
        ("blank lines around", format!("\n\n{text}\n\n").into()),
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 without a mark", utf16(text, u16::to_le_bytes)),
        ("gzip in several members", [gzip(first), gzip(second), gzip("")].concat()),
        ("gzipped UTF-16", gzip(utf16(&marked, u16::to_le_bytes))),
        ("gzip with a byte-order mark", gzip(&marked)),
        ("a byte-order mark", marked.into()),
    ]
}
