//! The access file.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::{fmt, fs};

use toml_edit::{DocumentMut, value};

/// Where a coordinator is, how to know it, and how to be let in.
#[derive(Clone, PartialEq)]
pub struct Access {
    /// `host:port`.
    pub address: String,
    /// The coordinator's certificate, in PEM.
    pub certificate: String,
    /// The secret that every call carries.
    pub token: String,
}

impl fmt::Debug for Access {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Access").field("address", &self.address).finish_non_exhaustive()
    }
}

/// Why an access file cannot be used. It never quotes the file, which holds a secret.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}\n  help: use the `access.toml` that the coordinator writes into its `--state` folder", path.display())]
pub struct AccessError {
    path: PathBuf,
    cause: String,
    missing: bool,
}

impl AccessError {
    /// Whether there is no such file, as before a coordinator's first start.
    pub fn is_missing(&self) -> bool {
        self.missing
    }
}

impl Access {
    /// Reads and checks the file at `path`.
    pub fn read(path: &Path) -> Result<Self, AccessError> {
        let bad = |cause: String| AccessError { path: path.into(), cause, missing: false };
        let text = fs::read_to_string(path).map_err(|error| AccessError {
            missing: error.kind() == io::ErrorKind::NotFound,
            ..bad(error.to_string())
        })?;
        let document: DocumentMut = text.parse().map_err(|error: toml_edit::TomlError| {
            let line = text
                .bytes()
                .take(error.span().map_or(0, |span| span.start))
                .filter(|byte| *byte == b'\n')
                .count()
                + 1;
            bad(format!("line {line} is not valid TOML"))
        })?;
        let field = |key: &str| {
            let text = document.get(key).and_then(|item| item.as_str());
            text.map(str::to_owned).ok_or_else(|| bad(format!("`{key}` is missing")))
        };
        let access = Self {
            address: field("address")?,
            certificate: field("certificate")?,
            token: field("token")?,
        };
        access.endpoint().map_err(bad)?;
        Ok(access)
    }

    /// Writes the file whole, readable by its owner alone.
    pub fn write(&self, path: &Path) -> io::Result<()> {
        let mut document = DocumentMut::new();
        document["address"] = value(&self.address);
        document["token"] = value(&self.token);
        document["certificate"] = value(&self.certificate);
        Self::write_secret(path, &document.to_string())
    }

    /// Writes any other secret in the same way.
    pub fn write_secret(path: &Path, text: &str) -> io::Result<()> {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        let mut draft = tempfile::NamedTempFile::new_in(folder.unwrap_or(Path::new(".")))?;
        draft.write_all(text.as_bytes())?;
        draft.as_file().sync_all()?;
        draft.persist(path).map(drop).map_err(|error| error.error)
    }
}
