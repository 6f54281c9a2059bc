use crate::error::{Error, Result};
use crate::job::Job;

pub fn run(_: &Job) -> Result<()> {
    Err(Error::Internal("this solver is not written yet".into()))
}
