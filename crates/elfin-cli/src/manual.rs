//! The book's sections on error codes, which are built into the binary.

/// The pages. Each has a title under `# `, and each code has a section under `## code`.
pub const PAGES: &str = include_str!(concat!(env!("OUT_DIR"), "/errors.md"));

/// The code whose section `line` starts.
pub fn code_of(line: &str) -> Option<&str> {
    line.strip_prefix("## ").map(|code| code.trim_matches(['`', ' ']))
}

/// The section on a code, without its title, and with its fenced blocks indented instead.
pub fn section(code: &str) -> Option<String> {
    let mut lines = PAGES.lines();
    lines.find(|line| code_of(line) == Some(code))?;
    let (mut text, mut fenced) = (String::new(), false);
    for line in lines.take_while(|line| !line.starts_with("# ") && code_of(line).is_none()) {
        if line.starts_with("```") {
            fenced = !fenced;
        } else {
            text.extend([if fenced && !line.is_empty() { "    " } else { "" }, line, "\n"]);
        }
    }
    Some(text.trim_start_matches('\n').trim_end().to_owned())
}
