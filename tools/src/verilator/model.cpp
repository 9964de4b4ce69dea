// Follows the generated code in one translation unit. The build defines CLOCK, PORTS and
// PORT_TABLE from the design's port list.
#if VM_TRACE
#include <verilated_vcd_c.h>
#endif
#if VM_COVERAGE
#include <verilated_cov.h>
#endif

namespace {
struct TopModel final : Model {
    Vtop top;
    CData no_clock = 0;

    explicit TopModel(VerilatedContext* context) : top{context, "top"} {
        clock = &CLOCK;
#define OUTPUT(name) ports.push_back({&top.name, sizeof top.name, 0});
#define INPUT(name) OUTPUT(name) top.name = {};
        PORTS
    }

    void eval() override { top.eval(); }

#if VM_TRACE
    VerilatedVcdC waveform;

    bool open_waveform(const char* path) override {
        top.trace(&waveform, 99);
        waveform.open(path);
        return waveform.isOpen();
    }

    void dump(uint64_t time_ns) override { waveform.dump(time_ns); }
#endif

#if VM_COVERAGE
    void write_coverage(const char* path) override { top.contextp()->coveragep()->write(path); }
#endif
};
}  // namespace

Model* new_model(VerilatedContext* context) {
    context->traceEverOn(VM_TRACE);
    return new TopModel{context};
}

EXPORT const char* qp_port_table() { return PORT_TABLE; }
