//! A file that is written beside its target, and takes its place only when it is complete.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// Dropping it removes the file, and so does a signal that ends the program.
pub struct Draft {
    file: NamedTempFile,
    pub target: PathBuf,
}

impl Draft {
    /// Also gives a handle to write through.
    pub fn new(path: &Path) -> io::Result<(Draft, File)> {
        // Through a symbolic link, it is the file behind it that is replaced.
        let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let folder = fs::canonicalize(target.parent().unwrap_or(path))?;
        let target = folder.join(target.file_name().ok_or(io::ErrorKind::InvalidFilename)?);
        // This gives the usual permissions, where a temporary file would be private.
        let create = |name: &Path| File::options().write(true).create_new(true).open(name);
        let file = tempfile::Builder::new().prefix(".motifdfa").make_in(folder, create)?;
        #[cfg(unix)]
        signals::remove_on_signal(file.path());
        if let Ok(existing) = fs::metadata(&target) {
            file.as_file().set_permissions(existing.permissions())?;
        }
        let handle = file.as_file().try_clone()?;
        Ok((Draft { file, target }, handle))
    }

    pub fn sync(&self) -> io::Result<()> {
        self.file.as_file().sync_all()
    }

    pub fn publish(self) -> io::Result<()> {
        self.file.persist(self.target).map(drop).map_err(|error| error.error)
    }
}

#[cfg(unix)]
mod signals {
    use std::ffi::{CString, c_int};
    use std::path::Path;
    use std::sync::OnceLock;

    /// No command has more outputs than a pair of reads.
    static PATHS: [OnceLock<CString>; 2] = [const { OnceLock::new() }; 2];

    extern "C" fn remove_and_die(signal: c_int) {
        // SAFETY: the paths end in a NUL, and these three calls are allowed in a signal's handler.
        unsafe {
            for path in PATHS.iter().filter_map(OnceLock::get) {
                libc::unlink(path.as_ptr());
            }
            libc::signal(signal, libc::SIG_DFL);
            libc::raise(signal);
        }
    }

    pub fn remove_on_signal(path: &Path) {
        let Ok(path) = CString::new(path.as_os_str().as_encoded_bytes()) else { return };
        if let Some(free) = PATHS.iter().find(|slot| slot.get().is_none()) {
            free.get_or_init(|| path);
        }
        for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP] {
            // SAFETY: the handler has the type that `signal` expects.
            unsafe {
                // A signal that is ignored, as under nohup, stays so.
                if libc::signal(signal, remove_and_die as *const () as usize) == libc::SIG_IGN {
                    libc::signal(signal, libc::SIG_IGN);
                }
            }
        }
    }
}
