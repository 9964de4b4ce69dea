//! The Verilog of the soft core's processor, which is fetched and not kept in the repository.

use std::fs;
use std::path::Path;

use quadprobe_hdl::VerilogFile;

use crate::cache::{Entry, sha256};
use crate::error::{Error, Result};
use crate::process::run;
use crate::python::Packages;

const VEXRISCV_SHA256: &str = "10a97e84013b214c9fb480e594e438f8b1b5b76121a2545cb6489c7e29679f76";

/// The text of `VexRiscv.v`, fetched if need be and checked against its hash.
pub fn vexriscv() -> Result<String> {
    let entry = Entry::named(&format!("vexriscv-{}", &VEXRISCV_SHA256[..12]))?;
    let copy = entry.0.join("VexRiscv.v");
    let is_genuine = |path: &Path| fs::read(path).is_ok_and(|text| sha256(text) == VEXRISCV_SHA256);
    let fill = |_: &Path| {
        let script = "import pythondata_cpu_vexriscv as p; print(p.data_file('VexRiscv.v'))";
        let fetched = run(Packages::SoftCore.command("python")?.args(["-Ic", script]))?;
        let fetched = Path::new(fetched.trim_end());
        if !is_genuine(fetched) {
            let advice =
                format!("its SHA-256 is not {VEXRISCV_SHA256}; delete the cache and retry");
            return Err(Error::file(fetched, advice));
        }
        let copied = fs::copy(fetched, &copy);
        copied.map(drop).map_err(|e| Error::file(&copy, e))
    };
    entry.ensure(|_| is_genuine(&copy), fill)?;
    fs::read_to_string(&copy).map_err(|e| Error::file(&copy, e))
}

/// `verilog` and the processor that it instantiates, as names and texts.
pub fn with_processor(verilog: Vec<VerilogFile>) -> Result<Vec<(String, String)>> {
    let mut files = vec![("VexRiscv.v".to_owned(), vexriscv()?)];
    files.extend(verilog.into_iter().map(|file| (file.name, file.text)));
    Ok(files)
}
