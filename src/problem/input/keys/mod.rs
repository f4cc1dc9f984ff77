//! The keys and tables that several kinds of file share.

pub(crate) mod discount;
pub(crate) mod domain;
pub(crate) mod induction;
pub(crate) mod rounds;
pub(crate) mod timeline;
pub(crate) mod tolerance;
