//! From the text of an expression to a polynomial.

mod arithmetic;
mod functions;
mod operations;
mod parser;
mod quantities;
mod reading;
pub(crate) mod scope;
mod token;
