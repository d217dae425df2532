//! Compiles the .proto files with protox, so that building needs no protoc.

use std::path::PathBuf;

use prost::Message;

/// The messages that are also shown as JSON.
const SHOWN: [&str; 9] = [
    "SubmitResponse",
    "StatusResponse",
    "RunStatus",
    "CaseStatus",
    "Setting",
    "Metric",
    "IslandStatus",
    "WorkerStatus",
    "Totals",
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=aeolia");
    let descriptors =
        protox::compile(["aeolia/v1/coordinator.proto", "aeolia/v1/work.proto"], ["."])?;
    let out = PathBuf::from(std::env::var("OUT_DIR")?);
    std::fs::write(out.join("descriptors.bin"), descriptors.encode_to_vec())?;
    let mut builder = tonic_prost_build::configure()
        .bytes(".aeolia.v1.Task")
        .bytes(".aeolia.v1.Report")
        .bytes(".aeolia.v1.File");
    for message in SHOWN {
        builder = builder
            .message_attribute(format!(".aeolia.v1.{message}"), "#[derive(serde::Serialize)]");
    }
    for field in [".aeolia.v1.RunStatus.state", ".aeolia.v1.CaseStatus.state"] {
        builder =
            builder.field_attribute(field, "#[serde(serialize_with = \"crate::state_by_name\")]");
    }
    builder.compile_fds(descriptors)?;
    Ok(())
}
