//! From YAML, tables and benchmark files to a validated study, and every message about bad input.

mod arithmetic;
mod clock;
mod dates;
mod fault;
mod files;
mod keys;
mod limits;
mod node;
mod request;
mod roster;
mod scenario;
mod schema;
mod scope;
mod suggest;
mod text;
mod yaml;

pub(crate) use request::{Changes, Source, history};
pub(crate) use scenario::{Loaded, load};
pub(crate) use schema::schema;
pub(crate) use suggest::instead;
