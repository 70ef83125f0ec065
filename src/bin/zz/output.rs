//! Standard output, or a file that appears whole or not at all.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use tempfile::TempPath;

pub struct Output {
    writer: BufWriter<Box<dyn Write + Send>>,
    replacement: Option<Replacement>,
}

/// A file that is written beside its target, and is removed if it is dropped before taking that place.
struct Replacement {
    file: File,
    temporary: TempPath,
    target: PathBuf,
}

impl Replacement {
    fn of(path: &Path) -> io::Result<Self> {
        // A symbolic link stays, and the file that it points to is replaced.
        let target = path.canonicalize().or_else(|_| std::path::absolute(path))?;
        let folder = target.parent().unwrap_or(&target);
        let made =
            tempfile::Builder::new().prefix(".zz-").make_in(folder, |name| File::create_new(name));
        // The user knows the path that they gave, and not the temporary one.
        let named = |error: io::Error| {
            io::Error::new(error.kind(), format!("{}: {}", path.display(), error.kind()))
        };
        let (file, temporary) = made.map_err(named)?.into_parts();
        if let Ok(replaced) = target.metadata() {
            file.set_permissions(replaced.permissions())?;
        }
        Ok(Self { file, temporary, target })
    }
}

impl Output {
    pub fn open(path: Option<&Path>) -> io::Result<Self> {
        let mut replacement = None;
        let writer: Box<dyn Write + Send> = match path.filter(|&path| path != Path::new("-")) {
            None => Box::new(io::stdout()),
            // A device or a pipe cannot be replaced.
            Some(path) if path.metadata().is_ok_and(|found| !found.is_file()) => {
                Box::new(File::create(path)?)
            }
            Some(path) => Box::new(replacement.insert(Replacement::of(path)?).file.try_clone()?),
        };
        Ok(Self { writer: BufWriter::with_capacity(1 << 16, writer), replacement })
    }

    pub fn writer(&mut self) -> &mut (impl Write + use<>) {
        &mut self.writer
    }

    pub fn commit(mut self) -> io::Result<()> {
        self.writer.flush()?;
        let Some(Replacement { file, temporary, target }) = self.replacement else { return Ok(()) };
        file.sync_all()?;
        Ok(temporary.persist(target)?)
    }

    /// Writes all of an output.
    pub fn write(
        path: Option<&Path>,
        write: impl FnOnce(&mut dyn Write) -> crate::Outcome,
    ) -> crate::Outcome {
        let mut output = Self::open(path)?;
        write(output.writer())?;
        Ok(output.commit()?)
    }
}
