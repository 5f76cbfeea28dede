//! What the tests, benchmarks and fuzz targets of `earley-grammar` share.

pub mod agree;
pub mod bridge;
pub mod corpus;
pub mod property;
pub mod recovery;
pub mod share;

pub use earley_reference as reference;
