//! From a scenario to a validated study, with a message for all that can be wrong in it.

mod fault;
mod file_options;
mod keys;
mod log;
mod node;
mod outset;
mod request;
mod scenario;
mod schema;
mod scope;
mod yaml;

pub(crate) use log::history;
pub(crate) use outset::outset;
pub(crate) use request::{Changes, Source};
pub(crate) use scenario::{Loaded, load};
pub(crate) use schema::schema;
