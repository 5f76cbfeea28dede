//! What users of the first release rely on. These files never change: see `README.md`.

#[cfg(feature = "cli")]
mod command;
#[cfg(feature = "cli")]
mod shown;
mod types;
