//! NumPy's and MATLAB's arrays. Their values are read as they stand, like those of a table.
//!
//! `npy` and `mat` say where in a file each variable lies, `arrange` makes columns of the
//! variables, and `reader` fetches those a batch of rows at a time.

mod arrange;
pub(crate) mod mat;
pub(crate) mod npy;
mod reader;
mod variable;

pub(crate) use self::arrange::Array;
pub(crate) use self::reader::ArrayReader;
pub(crate) use self::variable::Variables;
