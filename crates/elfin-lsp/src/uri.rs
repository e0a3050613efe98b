//! Between the protocol's URIs and paths.

use std::path::{Path, PathBuf};

use elfin_host::real_path;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// The real path of a URI, by which the server knows the file.
pub fn to_path(uri: &str) -> PathBuf {
    real_path(&spelled_path(uri))
}

/// The path of a `file:` URI, with any links in it. Any other URI, such as that of a buffer that
/// was never saved, gets a path of its own that names no file.
pub fn spelled_path(uri: &str) -> PathBuf {
    let Some(rest) = uri.strip_prefix("file:") else {
        return format!("/{}", percent_encode(uri.as_bytes(), NON_ALPHANUMERIC)).into();
    };
    let local = ["//localhost/", "///"].into_iter().find(|prefix| rest.starts_with(prefix));
    let path = &rest[local.map_or(0, |prefix| prefix.len() - 1)..];
    let path = percent_decode_str(path).decode_utf8_lossy();
    let has_drive = cfg!(windows) && path.as_bytes().get(2) == Some(&b':');
    path[usize::from(has_drive)..].into()
}

/// The `file:` URI of an absolute path.
pub fn from_path(path: &Path) -> String {
    let mut path = path.to_string_lossy().into_owned();
    if cfg!(windows) {
        path = format!("/{}", path.trim_start_matches(r"\\?\").replace('\\', "/"));
    }
    format!("file://{}", percent_encode(path.as_bytes(), ESCAPED))
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_path_comes_back_from_its_uri() {
        let path = Path::new("/no such/λ #1%.elf");
        assert_eq!(from_path(path), "file:///no%20such/%CE%BB%20%231%25.elf");
        assert_eq!(to_path(&from_path(path)), path);
        assert_eq!(to_path("file://localhost/no%20such/a"), to_path("file:/no such/a"));
    }
}
