//! The limit on memory of a Linux control group, as containers and systemd's units set it.
//!
//! A process is held to the limits of its own group and of every group above that. Version 1 of
//! the interface has a hierarchy of groups for each controller, and version 2 has one for all.

use std::path::{Path, PathBuf};

/// The lowest limit that holds for this process, in bytes.
pub(super) fn memory_limit() -> Option<u64> {
    lowest_limit(|path| Some(String::from_utf8_lossy(&std::fs::read(path).ok()?).into_owned()))
}

fn lowest_limit(read: impl Fn(&Path) -> Option<String>) -> Option<u64> {
    let groups = read("/proc/self/cgroup".as_ref())?;
    let mounts = read("/proc/self/mountinfo".as_ref())?;
    let files = mounts.lines().filter_map(|mount| limit_files(mount, &groups)).flatten();
    // Version 2 writes `max` where there is no limit.
    files.filter_map(|file| read(&file)?.trim().parse().ok()).min()
}

/// The files with the limits of this process's group and of those above it, if `mount` shows the
/// hierarchy that controls memory.
fn limit_files(mount: &str, groups: &str) -> Option<Vec<PathBuf>> {
    let has = |list: &str, wanted| list.split(',').any(|item| item == wanted);
    let (place, system) = mount.split_once(" - ")?;
    let (controller, file) = match system.split(' ').collect::<Vec<_>>()[..] {
        ["cgroup2", ..] => ("", "memory.max"),
        ["cgroup", _, options] if has(options, "memory") => ("memory", "memory.limit_in_bytes"),
        _ => return None,
    };
    let group = groups.lines().find_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        has(controllers, controller).then_some(group)
    })?;
    // A container may mount only the part of the hierarchy below its own group.
    let unescape = |field: &str| field.replace(r"\040", " ").replace(r"\134", r"\");
    let mut fields = place.split(' ').skip(3).map(unescape);
    let (top, folder) = (fields.next()?, PathBuf::from(fields.next()?));
    let below = Path::new(group).strip_prefix(top).unwrap_or(Path::new(""));
    Some(below.ancestors().map(|group| folder.join(group).join(file)).collect())
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    fn limit(groups: &str, mounts: &str, limits: &[(&str, &str)]) -> Option<u64> {
        let own = [("/proc/self/cgroup", groups), ("/proc/self/mountinfo", mounts)];
        let files = || own.iter().chain(limits);
        lowest_limit(|path| Some(files().find(|it| path == Path::new(it.0))?.1.to_owned()))
    }

    const UNIFIED: &str = "30 23 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n";

    #[test]
    fn the_lowest_limit_on_the_way_to_the_root_counts() {
        let limits = [
            ("/sys/fs/cgroup/ci.slice/memory.max", "3000\n"),
            ("/sys/fs/cgroup/ci.slice/small/memory.max", "2000\n"),
            ("/sys/fs/cgroup/ci.slice/large/memory.max", "4000\n"),
            ("/sys/fs/cgroup/ci.slice/free/memory.max", "max\n"),
        ];
        for (group, bytes) in [("small", 2000), ("large", 3000), ("free", 3000)] {
            assert_eq!(limit(&format!("0::/ci.slice/{group}\n"), UNIFIED, &limits), Some(bytes));
        }
        assert_eq!(limit("0::/other\n", UNIFIED, &limits), None);
    }

    #[test]
    fn a_container_sees_its_own_group_as_the_root() {
        assert_eq!(limit("0::/\n", UNIFIED, &[("/sys/fs/cgroup/memory.max", "500\n")]), Some(500));
    }

    #[test]
    fn version_1_may_be_mounted_in_part_and_anywhere() {
        let mounts = "37 36 0:33 / /groups/cpu rw - cgroup cgroup rw,cpu\n\
                      40 36 0:36 /box /groups/my\\040memory rw - cgroup cgroup rw,memory\n";
        let limits = [
            ("/groups/my memory/memory.limit_in_bytes", "9223372036854771712\n"),
            ("/groups/my memory/job/memory.limit_in_bytes", "700\n"),
        ];
        assert_eq!(limit("5:cpu:/\n4:memory:/box/job\n0::/\n", mounts, &limits), Some(700));
    }
}
