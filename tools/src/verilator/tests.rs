use super::{Design, Optimisation};

const SAMPLE: &str = "
module sample(input clk, input stop, input [1:0] address, input [11:0] in__a, input [99:0] wide,
              output [11:0] negated, output reg [99:0] held, output reg [31:0] word, output reg [31:0] count);
  reg [31:0] rom [0:3];
  assign negated = -in__a;
  always @(posedge clk) begin
    held <= wide; word <= rom[address]; count <= count + 1;
    if (stop) $finish;
  end
endmodule";

fn sample() -> Design {
    let design = Design::new("sample")
        .file("sample.v", SAMPLE)
        .memory("sample", "rom");
    design
        .optimisation(Optimisation::None)
        .waveform()
        .coverage()
}

#[test]
fn ports_of_any_width_carry_values() {
    let simulator = sample().build().unwrap();
    let [input, negated, wide, held] = simulator
        .ports(["in__a", "negated", "wide", "held"])
        .unwrap();
    let mut instance = simulator.instance();
    instance.set(input, 0xf005);
    assert_eq!(instance.get_signed(negated), -5);
    instance.set_words(wide, &[1, 2, 3, 0xff]);
    assert_eq!(instance.get_words(held), [0; 4]);
    instance.tick();
    assert_eq!(instance.get_words(held), [1, 2, 3, 0xf]);
    assert_eq!(
        simulator.port("x").unwrap_err().to_string(),
        "module sample has no port x"
    );
}

#[test]
fn bulk_runs_stop_where_they_are_told() {
    let simulator = sample().build().unwrap();
    let [address, word, count] = simulator.ports(["address", "word", "count"]).unwrap();
    let mut instance = simulator.instance();
    instance
        .load_memory("rom", &[7, 0, 0, 0, 0, 1, 0, 0])
        .unwrap();
    assert!(instance.load_memory("rom", &[0; 17]).is_err());
    assert_eq!(
        instance.stream(&[address], &[5, 0], &[word, count]),
        [256, 1, 7, 2]
    );
    assert_eq!(instance.feed_until(&[address], &[0, 0, 1, 0], word, 256), 3);
    assert!(instance.run_until(count, 10, 100));
    assert!(!instance.run_until(count, 0, 5));
    assert_eq!(instance.cycle(), 15);
}

#[test]
fn instances_are_independent_and_repeatable_across_threads() {
    let simulator = sample().build().unwrap();
    let count = simulator.port("count").unwrap();
    let threads = [1, 1, 2].map(|seed| {
        let mut instance = simulator.scrambled_instance(seed);
        std::thread::spawn(move || {
            instance.run(1000);
            instance.get(count)
        })
    });
    let [first, again, other] = threads.map(|thread| thread.join().unwrap());
    assert_eq!(first, again);
    assert_ne!(first, other);
}

#[test]
fn a_design_that_finishes_stops_only_its_instance() {
    let simulator = sample().build().unwrap();
    let mut instance = simulator.instance();
    instance.set(simulator.port("stop").unwrap(), 1);
    instance.run(3);
    let error = instance.check().unwrap_err().to_string();
    assert!(error.ends_with("sample.v line 8: $finish"), "{error}");
    simulator.instance().check().unwrap();
}

#[test]
fn waveform_and_coverage_are_written() {
    let folder = tempfile::tempdir().unwrap();
    let [waveform, coverage] = ["a.vcd", "a.dat"].map(|name| folder.path().join(name));
    let mut instance = sample().build().unwrap().instance();
    instance.record(&waveform, 1).unwrap();
    instance.run(3);
    instance.write_coverage(&coverage).unwrap();
    drop(instance);
    assert!(
        std::fs::read_to_string(waveform)
            .unwrap()
            .contains("\n#25\n")
    );
    assert!(
        std::fs::read_to_string(coverage)
            .unwrap()
            .contains("v_toggle/sample")
    );
}

#[test]
fn bad_verilog_is_one_line_with_its_place() {
    let design = Design::new("bad").file("bad.v", "module bad;\nwire = ;\nendmodule\n");
    let error = design.build().err().unwrap().to_string();
    assert!(error.starts_with("bad.v line 2: syntax error"), "{error}");
    assert_eq!(error.lines().count(), 1);
}
