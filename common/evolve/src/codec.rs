//! The bytes of everything that is stored or sent: one version byte, then MessagePack.
//!
//! Fields are written by name, so a field added with a serde default still reads old bytes.

use serde::Serialize;
use serde::de::DeserializeOwned;

const VERSION: u8 = 1;

/// Bytes that do not hold the expected value.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Malformed(String);

/// Writes `value` in the current format.
pub fn encode<T: Serialize + ?Sized>(value: &T) -> Vec<u8> {
    let mut bytes = vec![VERSION];
    rmp_serde::encode::write_named(&mut bytes, value).expect("plain data always serializes");
    bytes
}

/// Reads what [`encode`] wrote.
pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, Malformed> {
    match bytes.split_first() {
        Some((&VERSION, body)) => {
            rmp_serde::from_slice(body).map_err(|error| Malformed(error.to_string()))
        }
        Some((version, _)) => {
            Err(Malformed(format!("format version {version}, where this release reads {VERSION}")))
        }
        None => Err(Malformed("no data".into())),
    }
}
