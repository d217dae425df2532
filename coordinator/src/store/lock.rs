//! Keeping a store to one writer.
//!
//! The file system's lock does that, and a frozen process still holds it. But the files can be
//! deleted, and a network file system takes the lock from a host that it has lost. So each holder
//! also writes a name of its own beside it, and looks for that before it writes to the store.

use std::fs::{self, File, TryLockError};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use crate::Error;

const LOCK: &str = "lock";
const OWNER: &str = "owner";
const READER: &str = "a reader";

pub(super) struct Lock {
    folder: PathBuf,
    owner: String,
    /// The files that must stay the same, each with its inode.
    files: Vec<(PathBuf, u64)>,
    _file: File,
}

/// Who last took the lock in `folder`, if that is known.
pub(crate) fn owner(folder: &Path) -> Option<String> {
    Some(fs::read_to_string(folder.join(OWNER)).ok()?.lines().next()?.to_owned())
}

/// Whether it is a command that will give the lock up in a moment.
pub(crate) fn is_reader(owner: &str) -> bool {
    owner.starts_with(READER)
}

impl Lock {
    pub(super) fn take(folder: &Path, is_reader: bool) -> Result<Self, Error> {
        let disk = |error: io::Error| Error::Disk(folder.into(), error.to_string());
        fs::create_dir_all(folder).map_err(disk)?;
        let path = folder.join(LOCK);
        let file = File::options().create(true).append(true).open(&path).map_err(disk)?;
        file.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => Error::Busy(folder.into()),
            TryLockError::Error(error) => disk(error),
        })?;
        let owner = format!(
            "{}, process {} on {}\n{:032x}\n",
            if is_reader { READER } else { "a coordinator" },
            std::process::id(),
            gethostname::gethostname().to_string_lossy(),
            rand::random::<u128>()
        );
        let record = || {
            let mut file = File::create(folder.join(OWNER))?;
            io::Write::write_all(&mut file, owner.as_bytes())
        };
        record().map_err(disk)?;
        let files = vec![(path, file.metadata().map_err(disk)?.ino())];
        Ok(Self { folder: folder.into(), owner, files, _file: file })
    }

    /// Has [`Lock::check`] fail once another file is at `path`.
    pub(super) fn watch(&mut self, path: &Path) -> io::Result<()> {
        self.files.push((path.into(), fs::metadata(path)?.ino()));
        Ok(())
    }

    /// Fails unless the state is still there, and still this process's.
    pub(super) fn check(&self) -> Result<(), Error> {
        let lost = |cause: String| Error::Lost(self.folder.clone(), cause);
        let unreadable = |error: io::Error| match error.kind() {
            io::ErrorKind::NotFound => lost("it has been deleted or moved".into()),
            _ => lost(format!("it can no longer be read ({error})")),
        };
        let owner = fs::read_to_string(self.folder.join(OWNER)).map_err(unreadable)?;
        if owner != self.owner {
            let other = owner.lines().next().unwrap_or("another process");
            return Err(lost(format!("it has been taken over by {other}")));
        }
        self.files.iter().try_for_each(|(path, inode)| {
            let is_same = fs::metadata(path).map_err(unreadable)?.ino() == *inode;
            is_same.then_some(()).ok_or_else(|| lost("its files have been replaced".into()))
        })
    }
}
