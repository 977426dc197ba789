//! Each `console` block of the docs prints what it shows.

use libtest_mimic::Trial;

use crate::support::data;
use crate::support::run::{shell, snippets};
use crate::{has_tool, trial};

fn run_transcript(transcript: &str) {
    let folder = tempfile::tempdir().unwrap();
    for step in format!("\n{transcript}").split("\n$ ").skip(1) {
        let (command, expected) = step.split_once('\n').unwrap_or((step, ""));
        let ran = shell(&format!("exec 2>&1; {command}"), folder.path());
        assert_eq!(ran.out.trim_end(), expected.trim_end(), "{command}");
    }
}

pub fn trials() -> Vec<Trial> {
    let transcripts = snippets().into_iter().filter(|snippet| snippet.0 == "console").enumerate();
    let to_trial = |(index, (_, text, page)): (usize, (String, String, String))| {
        let has_tools = ["fstcompile", "dot", "bedtools"]
            .iter()
            .all(|tool| !text.contains(&format!(" {tool} ")) || has_tool(tool));
        let can_run = has_tools && (data::is_present() || !text.contains("$MOTIFDFA_DATA"));
        trial(format!("transcript_{index}_in_{page}"), can_run, move || run_transcript(&text))
    };
    transcripts.map(to_trial).collect()
}
