//! The declarations of `include/motifdfa.h`.

use crate::support::run::project_file;

pub struct Function {
    pub name: String,
    pub returns: String,
    /// Types and names.
    pub parameters: Vec<(String, String)>,
    pub comment: String,
}

fn split_declaration(text: &str) -> (String, String) {
    let (kind, name) = text.split_at(text.rfind([' ', '*']).unwrap() + 1);
    (kind.trim().into(), name.into())
}

pub fn functions() -> Vec<Function> {
    let header = project_file("include/motifdfa.h");
    let function = |block: &str| {
        let (comment, rest) = block.split_once("*/").unwrap();
        let (head, parameters) = rest.split_once(");").unwrap().0.split_once('(').unwrap();
        let (returns, name) = split_declaration(head.trim());
        let parameters = parameters
            .split(',')
            .map(str::trim)
            .filter(|&text| text != "void")
            .map(split_declaration);
        Function { name, returns, parameters: parameters.collect(), comment: comment.into() }
    };
    header.split_once("extern \"C\" {").unwrap().1.split("/**").skip(1).map(function).collect()
}

/// Names and values.
pub fn constants() -> Vec<(String, String)> {
    let header = project_file("include/motifdfa.h");
    let definitions =
        header.lines().filter_map(|line| line.strip_prefix("#define ")?.split_once(' '));
    definitions.map(|(name, value)| (name.into(), value.into())).collect()
}
