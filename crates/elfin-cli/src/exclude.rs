//! The patterns of `--exclude`.

use std::path::Path;
use std::str::FromStr;

use glob::{MatchOptions, Pattern, PatternError};

const OPTIONS: MatchOptions = MatchOptions {
    case_sensitive: true,
    require_literal_separator: true,
    require_literal_leading_dot: false,
};

/// A pattern for the files and folders that the search of a folder leaves out.
#[derive(Clone, Debug)]
pub struct Exclusion {
    pattern: Pattern,
    /// Whether it has no `/`, and so stands for a name at any depth.
    is_name: bool,
}

impl FromStr for Exclusion {
    type Err = PatternError;

    fn from_str(text: &str) -> Result<Self, PatternError> {
        let text = text.trim_end_matches('/');
        let pattern = Pattern::new(text.trim_start_matches("./"))?;
        Ok(Self { pattern, is_name: !text.contains('/') })
    }
}

/// Whether a pattern matches `path`, which was found in `folder`. A pattern for a whole path may
/// start at that folder, at the working directory or at the root.
pub fn is_excluded(exclusions: &[Exclusion], folder: &Path, path: &Path) -> bool {
    let [folder, path] = [folder, path].map(|it| it.strip_prefix(".").unwrap_or(it));
    exclusions.iter().any(|Exclusion { pattern, is_name }| {
        let matches = |path: &Path| pattern.matches_with(&path.to_string_lossy(), OPTIONS);
        if *is_name {
            return path.file_name().is_some_and(|name| matches(name.as_ref()));
        }
        matches(path)
            || path.strip_prefix(folder).is_ok_and(matches)
            || pattern.as_str().starts_with('/')
                && std::path::absolute(path).is_ok_and(|path| matches(&path))
    })
}
