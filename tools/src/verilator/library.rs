//! A built design, loaded into the process.

use std::ffi::{CStr, c_char, c_void};
use std::path::Path;
use std::sync::Arc;

use super::ports::Port;
use crate::error::{Error, Result};

/// Where a port's value lies; `Slot` of `shim.h`.
#[repr(C)]
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub data: *mut c_void,
    pub bytes: u64,
    /// The bits that a bulk run may drive.
    pub mask: u64,
}

impl Slot {
    pub const NONE: Self = Self {
        data: std::ptr::null_mut(),
        bytes: 0,
        mask: 0,
    };
}

/// `Run` of `shim.cpp`.
#[repr(C)]
pub(super) struct Run {
    pub clocks: u64,
    pub inputs: *const Slot,
    pub input_count: u64,
    pub stimulus: *const u64,
    pub outputs: *const Slot,
    pub output_count: u64,
    pub response: *mut u64,
    pub stop: Slot,
    pub stop_value: u64,
}

pub(super) type Handle = *mut c_void;

/// The functions of `shim.cpp`.
#[derive(Clone, Copy)]
pub(super) struct Shim {
    pub new: unsafe extern "C" fn(i32) -> Handle,
    pub delete: unsafe extern "C" fn(Handle),
    pub ports: unsafe extern "C" fn(Handle) -> *const Slot,
    pub fault: unsafe extern "C" fn(Handle) -> *const c_char,
    pub settle: unsafe extern "C" fn(Handle),
    pub tick: unsafe extern "C" fn(Handle, bool),
    pub run: unsafe extern "C" fn(Handle, *const Run) -> u64,
    pub memory: unsafe extern "C" fn(Handle, *const c_char, *mut u64) -> *mut c_void,
    pub record: unsafe extern "C" fn(Handle, *const c_char, u64) -> bool,
    pub write_coverage: unsafe extern "C" fn(Handle, *const c_char),
}

/// A built design. Clones share it.
#[derive(Clone)]
pub struct Simulator {
    pub(super) shim: Shim,
    pub(super) top: Arc<str>,
    pub(super) ports: Arc<[(String, usize)]>,
}

impl Simulator {
    pub(super) fn load(path: &Path, top: &str) -> Result<Self> {
        // SAFETY: this module built the library at `path`.
        unsafe { Self::bind(path, top) }.map_err(|cause| {
            Error::file(
                path,
                format_args!("{cause}; delete its folder to build it again"),
            )
        })
    }

    /// # Safety
    /// The library must have been built from `shim.cpp` and `model.cpp`.
    unsafe fn bind(path: &Path, top: &str) -> std::result::Result<Self, libloading::Error> {
        // SAFETY: the types are those of the C++ functions. The library is never unloaded, since
        // it leaves destructors with each thread that has used it.
        unsafe {
            let library = std::mem::ManuallyDrop::new(libloading::Library::new(path)?);
            let table = library.get::<unsafe extern "C" fn() -> *const c_char>(b"qp_port_table")?;
            let table = CStr::from_ptr(table()).to_string_lossy();
            let port = |entry: &str| {
                let (name, width) = entry.rsplit_once(' ')?;
                Some((name.to_owned(), width.parse().ok()?))
            };
            Ok(Self {
                shim: Shim {
                    new: *library.get(b"qp_new")?,
                    delete: *library.get(b"qp_delete")?,
                    ports: *library.get(b"qp_ports")?,
                    fault: *library.get(b"qp_fault")?,
                    settle: *library.get(b"qp_settle")?,
                    tick: *library.get(b"qp_tick")?,
                    run: *library.get(b"qp_run")?,
                    memory: *library.get(b"qp_memory")?,
                    record: *library.get(b"qp_record")?,
                    write_coverage: *library.get(b"qp_write_coverage")?,
                },
                top: top.into(),
                ports: table.lines().filter_map(port).collect(),
            })
        }
    }

    /// Finds a port of the top module.
    pub fn port(&self, name: &str) -> Result<Port> {
        let index = self.ports.iter().position(|(port, _)| port == name);
        let missing = || Error::input(format_args!("module {} has no port {name}", self.top));
        index
            .map(|index| Port {
                index,
                width: self.ports[index].1,
            })
            .ok_or_else(missing)
    }

    /// The names of the top module's ports.
    pub fn port_names(&self) -> impl Iterator<Item = &str> {
        self.ports.iter().map(|(name, _)| name.as_str())
    }

    /// Finds several ports of the top module.
    pub fn ports<const N: usize>(&self, names: [&str; N]) -> Result<[Port; N]> {
        let ports = names
            .iter()
            .map(|name| self.port(name))
            .collect::<Result<Vec<_>>>()?;
        Ok(std::array::from_fn(|n| ports[n]))
    }
}
