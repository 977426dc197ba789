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
use crate::error::Result;
use crate::motif::advice::without_cuts;
use crate::motif::file::collector::{Collector, Format, Syntax};
use crate::motif::file::lines::{find_mark, has_mark, next_filled, split_tag};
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
    ["<3>", "<5>", "RS  "].iter().find_map(|tag| line.strip_prefix(tag))
}

/// Codes in one case, which the name of an organism or of a prototype never is.
fn is_site(field: &str) -> bool {
    let codes = || without_cuts(field.trim()).filter(|&c| c != ' ');
    let is_code =
        |c: char| u8::try_from(c).is_ok_and(|byte| !Alphabet::dna().code(byte).is_empty());
    let others = || codes().filter(|&c| c != 'n');
    codes().next().is_some()
        && codes().all(is_code)
        && (others().all(char::is_uppercase) || others().all(char::is_lowercase))
}

/// Adds a site to an enzyme's alternatives, unless it is the other strand of one of them. Wildcards at
/// its ends only lead to the cut.
fn add_site(pattern: &mut Buf<u8>, field: &str) -> Result<()> {
    let dna = Alphabet::dna();
    let codes = without_cuts(field).filter(|&c| c != ' ').map(|c| c.to_ascii_uppercase() as u8);
    let mut site = Buf::collect(pattern.meter(), codes.skip_while(|&code| code == b'N'))?;
    while site.last() == Some(&b'N') {
        site.pop();
    }
    let other_strand = || site.iter().rev().map(|&code| dna.code(code).complement());
    let is_other_strand =
        |known: &[u8]| known.iter().map(|&code| dna.code(code)).eq(other_strand());
    if !pattern.split(|&byte| byte == b'|').any(is_other_strand) {
        if !pattern.is_empty() {
            pattern.push(b'|')?;
        }
        pattern.extend_from_slice(&site)?;
    }
    Ok(())
}

fn add_enzyme(line: usize, name: &str, pattern: &[u8], out: &mut Collector) -> Result<()> {
    if pattern.is_empty() {
        let name = quote(name);
        return out
            .notes
            .add(name, format_args!("enzyme {name} has no known site, and is skipped"));
    }
    out.pattern(line, &[name], pattern, Syntax::Pattern)
}

/// All the other lines are the preamble, further facts and references.
fn read_entries<'a>(mut lines: Lines<'a>, out: &mut Collector<'a>) -> Result<()> {
    let (mut enzyme, mut pattern) = (None, Buf::new(out.meter));
    while let Some((number, line)) = next_filled(&mut lines)? {
        if let Some(name) = name_in(line) {
            if let Some((line, name)) = enzyme.replace((number, name)) {
                add_enzyme(line, name, &pattern, out)?;
            }
            pattern.clear();
        } else if let Some(sites) = sites_in(line).filter(|_| pattern.is_empty()) {
            let mut sites = sites.split([',', ';']).filter(|field| is_site(field));
            sites.try_for_each(|site| add_site(&mut pattern, site))?;
        }
    }
    enzyme.map_or(Ok(()), |(line, name)| add_enzyme(line, name, &pattern, out))
}

/// The name, and the site if it is known, in a line for one enzyme.
fn enzyme_in(line: &str) -> Option<(&str, Option<&str>)> {
    // GCG's form marks isoschizomers with a semicolon, and ends in a comment.
    let line = line.trim_start_matches(';').split('!').next()?;
    let (name, rest) = line.split_once([' ', '\t', '/', ','])?;
    let mut fields = rest.split([' ', '\t']).filter(|field| !field.is_empty()).take(2);
    let site =
        fields.find(|field| *field == "?" || field.split(',').next().is_some_and(is_site))?;
    let is_name = name.starts_with(|c: char| c.is_ascii_uppercase()) && !is_site(name);
    is_name.then_some((name, Some(site).filter(|&site| site != "?")))
}

fn read_lines<'a>(mut lines: Lines<'a>, out: &mut Collector<'a>) -> Result<()> {
    // The preamble ends with the editor's name, or in GCG's form with two dots.
    let dots = find_mark(lines.clone(), |line| line.ends_with(".."))?;
    let editor = find_mark(lines.clone(), |line| line.starts_with("Rich Roberts"))?;
    let banner = find_mark(lines.clone(), |line| line.starts_with("REBASE version"))?;
    let preamble_end = dots.or(editor).or(banner).unwrap_or(0);
    let mut pattern = Buf::new(out.meter);
    while let Some((number, line)) = next_filled(&mut lines)? {
        let is_title = (split_tag(line).0 == "TYPE" && line.ends_with("ENZYMES"))
            || line.bytes().all(|byte| b"-=".contains(&byte));
        if number <= preamble_end || is_title {
            continue;
        }
        let Some((name, sites)) = enzyme_in(line) else {
            out.pass_over(number, line)?;
            continue;
        };
        pattern.clear();
        let mut sites = sites.into_iter().flat_map(|own| own.split(',')).filter(|own| is_site(own));
        sites.try_for_each(|site| add_site(&mut pattern, site))?;
        add_enzyme(number, name, &pattern, out)?;
    }
    Ok(())
}
