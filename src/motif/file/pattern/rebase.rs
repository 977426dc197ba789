//! REBASE's own files. After a preamble they have an entry or a line for each enzyme, whose site may
//! have cut marks.
//!
//! ```text
//! <1>EcoRI            ID   EcoRI           EcoRI    G^AATTC
//! <2>BstHPI           RS   GAATTC, 1;      BsaI     GGTCTC (1/5)
//! <3>G^AATTC          //
//!
//! withrefm            bairoch              proto
//! ```
//!
//! `allenz` and `type2` are like `withrefm`, with the site in `<5>`. Those like `proto` differ in what
//! else a line has: `bionet`, `itype2`, `gcg`, `staden` and `strider`.

use crate::alphabet::Alphabet;
use crate::budget::Buf;
use crate::error::{Error, Result};
use crate::motif::advice::without_cuts;
use crate::motif::file::collector::{Collector, Syntax};
use crate::motif::file::format::Format;
use crate::motif::file::lines::{find_mark, has_mark, is_blank, next_filled, split_tag};
use crate::text::Lines;
use crate::wording::quote;

pub(in crate::motif::file) const FORMAT: Format = Format {
    name: "rebase",
    recognises: |lines, _| {
        let has_banner = has_mark(lines.clone(), |line| line.starts_with("REBASE version"))?;
        Ok(has_banner || has_entries(lines)?)
    },
    read: |lines, out| {
        if has_entries(lines.clone())? { read_entries(lines, out) } else { read_lines(lines, out) }
    },
};

fn has_entries(lines: Lines) -> Result<bool> {
    let mut has_name = false;
    has_mark(lines, |line| {
        has_name |= name_in(line).is_some();
        has_name && sites_in(line).is_some_and(|sites| sites.split([',', ';']).any(is_site))
    })
}

fn name_in(line: &str) -> Option<&str> {
    line.strip_prefix("<1>").or_else(|| line.strip_prefix("ID  ")).map(str::trim)
}

/// In the two tagged forms, one of these fields is the site and the other the organism.
fn sites_in(line: &str) -> Option<&str> {
    let with_cuts = line.strip_prefix("RS  ").filter(|sites| sites.ends_with(';'));
    line.strip_prefix("<3>").or(line.strip_prefix("<5>")).or(with_cuts)
}

/// Codes in one case, which the name of an organism or of a prototype never is.
fn is_site(field: &str) -> bool {
    let codes = || without_cuts(field.trim()).filter(|&c| c != ' ');
    let is_code =
        |c: char| u8::try_from(c).is_ok_and(|byte| !Alphabet::dna().code(byte).is_empty());
    // Some forms write the wildcards that lead to the cut in small letters.
    let others = || codes().filter(|&c| c != 'n');
    codes().next().is_some()
        && codes().all(is_code)
        && (others().all(char::is_uppercase) || others().all(char::is_lowercase))
}

struct Enzyme<'a> {
    /// Empty before the first, whose line is then 0.
    name: &'a str,
    line: usize,
    /// Its sites, as alternatives.
    pattern: Buf<'a, u8>,
}

impl<'a> Enzyme<'a> {
    fn new(out: &Collector<'a>) -> Self {
        Enzyme { name: "", line: 0, pattern: Buf::new(out.meter) }
    }

    /// Adds a site, unless it has that on either strand. Wildcards at its ends only lead to the cut.
    fn add_site(&mut self, field: &str) -> Result<()> {
        let dna = Alphabet::dna();
        let meter = self.pattern.meter();
        let codes = without_cuts(field).filter(|&c| c != ' ').map(|c| c.to_ascii_uppercase() as u8);
        let mut site = Buf::collect(meter, codes.skip_while(|&code| code == b'N'))?;
        while site.last() == Some(&b'N') {
            site.pop();
        }
        let other_strand = || site.iter().rev().map(|&code| dna.code(code).complement());
        let is_same = |known: &[u8]| {
            known == &site[..] || known.iter().map(|&code| dna.code(code)).eq(other_strand())
        };
        meter.tick(self.pattern.len())?;
        if site.is_empty() || self.pattern.split(|&byte| byte == b'|').any(is_same) {
            return Ok(());
        } else if !self.pattern.is_empty() {
            self.pattern.push(b'|')?;
        }
        self.pattern.extend_from_slice(&site)
    }

    /// Hands this enzyme over, and becomes the next. An empty name ends the last.
    fn begin_next(&mut self, line: usize, name: &'a str, out: &mut Collector) -> Result<()> {
        let shown = quote(self.name);
        if !self.pattern.is_empty() {
            out.pattern(self.line, &[self.name], &self.pattern, Syntax::Pattern)?;
        } else if !self.name.is_empty() {
            out.notes
                .add(shown, format_args!("enzyme {shown} has no known site, and is skipped"))?;
        }
        self.pattern.clear();
        self.name = name;
        self.line = line;
        Ok(())
    }
}

/// All the other lines are the preamble, further facts and references.
fn read_entries<'a>(mut lines: Lines<'a>, out: &mut Collector<'a>) -> Result<()> {
    let mut enzyme = Enzyme::new(out);
    while let Some((number, line)) = next_filled(&mut lines)? {
        if let Some(name) = name_in(line) {
            enzyme.begin_next(number, name, out)?;
        } else if let Some(sites) = sites_in(line).filter(|_| enzyme.pattern.is_empty()) {
            let mut sites = sites.split([',', ';']).filter(|field| is_site(field)).peekable();
            if enzyme.line == 0 && sites.peek().is_some() {
                let cause =
                    "a site comes before the first enzyme's name; is the file's start lost?";
                return Err(Error::format(cause).on_line(number));
            }
            sites.try_for_each(|site| enzyme.add_site(site))?;
        }
    }
    enzyme.begin_next(0, "", out)
}

/// The name and the sites in a line for one enzyme. An unknown site is `?`.
fn enzyme_in(line: &str) -> Option<(&str, impl Iterator<Item = &str>)> {
    // GCG's form marks isoschizomers with a semicolon, and ends in a comment. Strider's marks the
    // enzymes that cut outside their sites.
    let line = line.trim_start_matches([';', '#']).split('!').next()?;
    let (name, rest) = line.split_once([' ', '\t', '/', ','])?;
    // A slash separates sites in Staden's form, and marks the cut in Strider's.
    let separator = if line[name.len()..].starts_with('/') { '/' } else { ',' };
    let mut fields = rest.split([' ', '\t']).filter(|field| !field.is_empty()).take(2);
    let sites =
        fields.find(|field| *field == "?" || field.split(separator).next().is_some_and(is_site))?;
    let is_name = name.starts_with(|c: char| c.is_ascii_uppercase()) && !is_site(name);
    is_name.then(|| (name, sites.split(separator).filter(|site| is_site(site))))
}

fn read_lines<'a>(mut lines: Lines<'a>, out: &mut Collector<'a>) -> Result<()> {
    // The preamble ends with the editor's name, or in GCG's form with two dots.
    let dots = find_mark(lines.clone(), |line| line.ends_with(".."))?;
    let editor = find_mark(lines.clone(), |line| line.starts_with("Rich Roberts"))?;
    let banner = find_mark(lines.clone(), |line| line.starts_with("REBASE version"))?;
    let preamble_end = dots.or(editor).or(banner).unwrap_or(0);
    let mut enzyme = Enzyme::new(out);
    while let Some((number, line)) = lines.next()? {
        let line = line.trim();
        let is_title = (split_tag(line).0 == "TYPE" && line.ends_with("ENZYMES"))
            || line.bytes().all(|byte| b"-=".contains(&byte));
        match enzyme_in(line) {
            _ if number <= preamble_end || is_title => {}
            Some((name, mut sites)) => {
                // Bionet's form has a line for each strand.
                if name != enzyme.name {
                    enzyme.begin_next(number, name, out)?;
                }
                sites.try_for_each(|site| enzyme.add_site(site))?;
            }
            None if is_blank(line) => {}
            None => out.pass_over(number, line)?,
        }
    }
    enzyme.begin_next(0, "", out)
}
