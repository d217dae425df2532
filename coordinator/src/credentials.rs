//! The certificate, its key and the token, which a coordinator keeps across restarts.

use std::fs;
use std::path::{Path, PathBuf};

use aeolia_proto::Access;
use subtle::ConstantTimeEq;
use tonic::{Request, Status};

use crate::Error;

const ACCESS_FILE: &str = "access.toml";
const KEY_FILE: &str = "key.pem";

/// Where a coordinator's certificate and key come from.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Credentials {
    /// Its state folder. They are made at the first start.
    #[default]
    Own,
    /// These PEM files. The token is still its own.
    Given { certificate: PathBuf, key: PathBuf },
    /// The `access.toml` and `key.pem` in this folder, token and all.
    Prepared(PathBuf),
}

/// An access file and the key of its certificate.
pub(crate) struct Secrets {
    pub(crate) access: Access,
    pub(crate) key: String,
}

fn read(path: &Path) -> Result<String, Error> {
    fs::read_to_string(path).map_err(|error| {
        Error::Config(format!("{}: {error}\n  help: give a PEM file", path.display()))
    })
}

impl Secrets {
    /// A new certificate names this machine, and the `advertised` host if there is one.
    pub(crate) fn obtain(
        credentials: &Credentials,
        state: &Path,
        advertised: Option<&str>,
    ) -> Result<Self, Error> {
        let folder = if let Credentials::Prepared(folder) = credentials { folder } else { state };
        let kept = match Access::read(&folder.join(ACCESS_FILE)) {
            Err(error) if error.is_missing() && folder == state => None,
            read => Some(read.map_err(|error| Error::Config(error.to_string()))?),
        };
        let (certificate, key) = match (credentials, &kept) {
            (Credentials::Given { certificate, key }, _) => (read(certificate)?, read(key)?),
            (_, Some(kept)) if folder != state || folder.join(KEY_FILE).exists() => {
                (kept.certificate.clone(), read(&folder.join(KEY_FILE))?)
            }
            _ => self_signed(advertised)?,
        };
        let fresh = || {
            (
                String::new(),
                rand::random::<[u8; 32]>().iter().map(|byte| format!("{byte:02x}")).collect(),
            )
        };
        let (address, token) = kept.map_or_else(fresh, |kept| (kept.address, kept.token));
        Ok(Self { access: Access { address, certificate: without_keys(&certificate), token }, key })
    }

    /// Writes the key and then the access file, and gives the latter's path.
    pub(crate) fn keep(&self, state: &Path) -> Result<PathBuf, Error> {
        let path = state.join(ACCESS_FILE);
        let written = Access::write_secret(&state.join(KEY_FILE), &self.key)
            .and_then(|()| self.access.write(&path));
        written.map_err(|error| Error::Disk(path.clone(), error.to_string()))?;
        Ok(path)
    }
}

/// The certificates in a PEM file that may also hold their key.
fn without_keys(pem: &str) -> String {
    let blocks = pem.split("-----BEGIN ").filter(|block| block.starts_with("CERTIFICATE-----"));
    blocks.map(|block| format!("-----BEGIN {block}")).collect()
}

fn self_signed(advertised: Option<&str>) -> Result<(String, String), Error> {
    let host = gethostname::gethostname().to_string_lossy().into_owned();
    let names = ["aeolia", "localhost", "127.0.0.1", "::1", &host].into_iter().chain(advertised);
    let names: Vec<String> = names
        .filter(|name| name.is_ascii())
        .map(|name| name.trim_matches(['[', ']']).to_owned())
        .collect();
    let made = rcgen::generate_simple_self_signed(names)
        .map_err(|error| Error::Config(format!("cannot make a certificate: {error}")))?;
    Ok((made.cert.pem(), made.signing_key.serialize_pem()))
}

/// Compares in a time that tells nothing of where the two differ.
pub(crate) fn is_token(given: &[u8], token: &str) -> bool {
    given.ct_eq(token.as_bytes()).into()
}

/// Lets through the calls that carry `token`.
pub(crate) fn guard(
    token: &str,
) -> impl Fn(Request<()>) -> Result<Request<()>, Status> + Clone + use<> {
    let expected = format!("Bearer {token}");
    move |request| match request.metadata().get("authorization") {
        Some(given) if is_token(given.as_bytes(), &expected) => Ok(request),
        _ => Err(Status::unauthenticated(
            "the coordinator refused the token\n  help: use the access file in its state folder",
        )),
    }
}
