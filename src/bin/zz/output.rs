//! Standard output, or a file that appears whole or not at all.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use tempfile::TempPath;

pub struct Output {
    writer: BufWriter<Box<dyn Write + Send>>,
    /// The file being written, which is removed if dropped, and the place that it is to take.
    pending: Option<(File, TempPath, PathBuf)>,
}

impl Output {
    pub fn open(path: Option<&Path>) -> io::Result<Self> {
        let (writer, pending): (Box<dyn Write + Send>, _) = match path
            .filter(|&path| path != Path::new("-"))
        {
            None => (Box::new(io::stdout()), None),
            // A device or a pipe cannot be replaced.
            Some(path) if path.metadata().is_ok_and(|found| !found.is_file()) => {
                (Box::new(File::create(path)?), None)
            }
            Some(path) => {
                let named = |error: io::Error| {
                    io::Error::new(error.kind(), format!("{}: {}", path.display(), error.kind()))
                };
                let target = path.canonicalize().or_else(|_| std::path::absolute(path))?;
                let create = |path: &Path| File::create_new(path);
                let made = tempfile::Builder::new()
                    .prefix(".zz-")
                    .make_in(target.parent().unwrap_or(&target), create);
                let (file, temporary) = made.map_err(named)?.into_parts();
                if let Ok(replaced) = target.metadata() {
                    file.set_permissions(replaced.permissions())?;
                }
                (Box::new(file.try_clone()?), Some((file, temporary, target)))
            }
        };
        Ok(Self { writer: BufWriter::with_capacity(1 << 16, writer), pending })
    }

    pub fn writer(&mut self) -> &mut (impl Write + use<>) {
        &mut self.writer
    }

    pub fn commit(mut self) -> io::Result<()> {
        self.writer.flush()?;
        let Some((file, temporary, target)) = self.pending else { return Ok(()) };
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
