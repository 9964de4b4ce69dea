//! Proofs, by Yosys's SAT solver, that an edit is no fault and that no bench could catch it.

use std::process::Stdio;
use std::time::{Duration, Instant};

use quadprobe_tools::{self as tools, Error, Result, Tool};

use crate::harness::Sources;
use crate::harness::lexer::tokens;

/// The edited file's name beside the original.
const MUTANT: &str = "mutant.edited";
/// A proof takes a second or so. Past this limit the edit counts as a fault.
const PATIENCE: Duration = Duration::from_secs(300);
/// Clocks from a register's address to its word, over which one-hot lines can be followed.
const HISTORY_CLOCKS: usize = 3;

/// An edit of a file that holds one module.
pub(super) struct Claim<'a> {
    sources: &'a Sources,
    file: &'a str,
    module: &'a str,
    edited: &'a str,
}

impl<'a> Claim<'a> {
    /// That `file` does the same when its text is `edited`; `None` if the proofs cannot tell.
    pub fn new(sources: &'a Sources, file: &'a str, edited: &'a str) -> Option<Self> {
        let modules = sources.modules().into_iter();
        let modules: Vec<_> = modules.filter(|(_, home)| *home == file).collect();
        // A cut at an instance does not see its parameters.
        let has_parameters = tokens(edited).any(|token| ["#", "defparam"].contains(&token.text));
        let (&[(module, _)], false) = (modules.as_slice(), has_parameters) else {
            return None;
        };
        Some(Self {
            sources,
            file,
            module,
            edited,
        })
    }

    /// As for `^` in place of an `|` of disjoint fields. The module is cut at its registers,
    /// memories and instances, and the logic between them is compared for every value.
    pub fn holds_in_any_state(&self) -> Result<bool> {
        let Self { file, module, .. } = self;
        self.prove(module, |others| {
            let libraries = match others {
                "" => String::new(),
                _ => format!("read_verilog -sv -lib {others};"),
            };
            format!(
                "{libraries} read_verilog -sv {file}; rename {module} original; \
                 read_verilog -sv {MUTANT}; rename {module} mutant; \
                 proc -norom; memory_collect; expose -evert-dff t:$dff; opt_clean; \
                 expose -evert t:$mem_v2 t:quadprobe_*; setundef -zero; \
                 miter -equiv -flatten -make_assert original mutant both; hierarchy -top both; \
                 opt_merge; opt_expr; opt_clean; sat -verify -prove-asserts both"
            )
        })
    }

    /// As for `^` in place of an `|` of words that one-hot lines select. Within each module that
    /// holds this one, every net agrees if all agreed in the last few clocks. That leaves out the
    /// first clocks after power-up, so it is for mutants that have passed the benches.
    pub fn holds_in_context(&self) -> Result<bool> {
        let Self { file, module, .. } = self;
        let mut parents = self.sources.parents(module);
        if parents.is_empty() {
            parents.push(module);
        }
        parents.into_iter().try_fold(true, |holds, parent| {
            let script = |others: &str| {
                let read = |file, name| {
                    format!(
                        "read_verilog -sv {others} {file}; hierarchy -top {parent}; proc -norom; \
                         flatten; memory_collect; opt_clean; design -stash {name};"
                    )
                };
                format!(
                    "{} {} design -copy-from original -as original {parent}; \
                     design -copy-from mutant -as mutant {parent}; setundef -zero; \
                     equiv_make original mutant both; hierarchy -top both; opt_merge; opt_expr; \
                     opt_merge; opt_clean; equiv_simple -ignore-unknown-cells -seq {HISTORY_CLOCKS}; \
                     equiv_status -assert",
                    read(*file, "original"),
                    read(MUTANT, "mutant"),
                )
            };
            Ok(holds && self.prove(parent, script)?)
        })
    }

    /// Whether Yosys gets through the script, which is given the other files that `top` needs.
    fn prove(&self, top: &str, script: impl Fn(&str) -> String) -> Result<bool> {
        let used = self
            .sources
            .subset(top)
            .expect("a file defines this module");
        let folder = tools::scratch()?;
        used.write(folder.path())?;
        tools::write(&folder.path().join(MUTANT), self.edited)?;
        let others: Vec<_> = used.compiled().filter(|name| *name != self.file).collect();
        let mut yosys = Tool::YOSYS.command()?;
        yosys
            .args(["-q", "-p", &script(&others.join(" "))])
            .current_dir(&folder);
        yosys
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        let failed = |cause| Error::input(format_args!("yosys: {cause}"));
        let (mut child, start) = (yosys.spawn().map_err(failed)?, Instant::now());
        while start.elapsed() < PATIENCE {
            match child.try_wait().map_err(failed)? {
                Some(status) => return Ok(status.success()),
                None => std::thread::sleep(Duration::from_millis(20)),
            }
        }
        child.kill().and_then(|()| child.wait()).map_err(failed)?;
        Ok(false)
    }
}

#[test]
fn only_an_edit_that_changes_nothing_is_proved_to() {
    let top =
        "module quadprobe_top(input clk, input [3:0] a, output [4:0] y, output [3:0] z, w, v);
        reg high = 0, low = 0; always @(posedge clk) {high, low} <= {a[0], !a[0]};
        quadprobe_middle middle(clk, high, low, a, y, z, w, v); endmodule";
    let middle = "module quadprobe_middle(input clk, high, low, input [3:0] a, output reg [4:0] y, output [3:0] z, w, v);
        reg [3:0] words [0:3];
        always @(posedge clk) begin y <= {a, 1'b0} | 5'd1; words[a[1:0]] <= a + 4'd2; end
        assign z = words[a[3:2]], v = {4{high}} & a | {4{low}} & z;
        quadprobe_leaf leaf(.a(a - 4'd3), .w(w)); endmodule";
    let leaf = "module quadprobe_leaf(input [3:0] a, output [3:0] w); assign w = a; endmodule";
    let files = [("top.v", top), ("middle.v", middle), ("leaf.v", leaf)];
    let sources = Sources(files.map(|(name, text)| (name.into(), text.into())).into());
    for (from, to, expected) in [
        ("| 5'd1", "^ 5'd1", [true, true]),
        ("a | ", "a ^ ", [false, true]),
        ("5'd1", "5'd3", [false, false]),
        ("4'd2", "4'd6", [false, false]),
        ("a[3:2]", "a[2:1]", [false, false]),
        ("4'd3", "4'd1", [false, false]),
    ] {
        let edited = middle.replace(from, to);
        let claim = Claim::new(&sources, "middle.v", &edited).unwrap();
        let verdicts = [claim.holds_in_any_state(), claim.holds_in_context()];
        assert_eq!(verdicts.map(Result::unwrap), expected, "{from} to {to}");
    }
}
