//! The sequential model, and what can be seen of one without solving it.

pub(crate) mod conditions;
pub(crate) mod extent;
pub(crate) mod finite;
pub(crate) mod reduction;
pub(crate) mod sequential;
