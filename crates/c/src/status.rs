//! Statuses, and the text of the last error.

use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// How a call ended.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum ObbtreeStatus {
    /// It worked.
    Ok = 0,
    /// A pointer is null.
    NullPointer = 1,
    /// A count, stride, mesh, pose or number is refused.
    BadArgument = 2,
    /// The bytes are no saved tree that this release opens.
    BadBytes = 3,
    /// The buffer is filled, and the count tells how much more there is.
    BufferTooSmall = 4,
    /// A fault in the library, which is worth reporting.
    InternalError = 5,
}

pub struct Failure(pub ObbtreeStatus, pub String);

impl From<obbtree::Error> for Failure {
    fn from(error: obbtree::Error) -> Self {
        Self(ObbtreeStatus::BadArgument, error.to_string())
    }
}

pub fn given<T>(pointer: Option<T>, name: &str) -> Result<T, Failure> {
    pointer.ok_or_else(|| Failure(ObbtreeStatus::NullPointer, format!("{name} is null")))
}

thread_local!(static LAST_ERROR: RefCell<CString> = RefCell::default());

/// Runs the body of a call, so that no panic crosses into C.
pub fn guarded(call: impl FnOnce() -> Result<(), Failure>) -> ObbtreeStatus {
    let Failure(status, text) = match catch_unwind(AssertUnwindSafe(call)) {
        Ok(Ok(())) => return ObbtreeStatus::Ok,
        Ok(Err(failure)) => failure,
        Err(_) => Failure(ObbtreeStatus::InternalError, "the library panicked".to_owned()),
    };
    // A thread that is ending has nowhere to keep the text.
    _ = LAST_ERROR.try_with(|last| last.replace(CString::new(text).unwrap_or_default()));
    status
}

/// The text of this thread's last error, or an empty one. It lasts until the thread's next error.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_last_error() -> *const c_char {
    LAST_ERROR.try_with(|last| last.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}
