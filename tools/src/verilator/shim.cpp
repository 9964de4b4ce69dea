// Verilator's runtime and a C interface to one design, compiled once for all designs.
#define VL_USER_FATAL
#define VL_USER_FINISH
#define VL_USER_STOP
#include <verilated.cpp>
#include <verilated_dpi.cpp>
#include <verilated_threads.cpp>

#include <mutex>
#include <stdexcept>

#include "shim.h"

// Verilator would end the process. Here only the instance stops.
void vl_fatal(const char* file, int line, const char*, const char* cause) {
    throw std::runtime_error{std::string{file} + " line " + std::to_string(line) + ": " + cause};
}
void vl_finish(const char* file, int line, const char* scope) { vl_fatal(file, line, scope, "$finish"); }
void vl_stop(const char* file, int line, const char* scope) { vl_fatal(file, line, scope, "$stop"); }
double sc_time_stamp() { return 0; }

struct Instance {
    VerilatedContext context;
    std::unique_ptr<Model> model;
    std::string fault;
    uint64_t cycle = 0;
    uint64_t record_from = UINT64_MAX;

    // Instances move between threads, and Verilator finds its context through the thread.
    template <typename Work>
    void guard(Work work) {
        if (!fault.empty()) return;
        Verilated::threadContextp(&context);
        try {
            work();
        } catch (const std::exception& error) {
            fault = error.what();
        }
    }

    void settle() {
        *model->clock = 0;
        model->eval();
    }

    void rise() {
        const bool recording = cycle >= record_from;
        if (recording) model->dump(10 * cycle);
        *model->clock = 1;
        model->eval();
        if (recording) model->dump(10 * cycle + 5);
        ++cycle;
    }
};

// A bulk run: each clock takes a row of `stimulus` and gives a row of `response`.
struct Run {
    uint64_t clocks;
    const Slot* inputs;
    uint64_t input_count;
    const uint64_t* stimulus;
    const Slot* outputs;
    uint64_t output_count;
    uint64_t* response;
    Slot stop;
    uint64_t stop_value;
};

static uint64_t load(Slot slot) {
    switch (slot.bytes) {
    case 1: return *static_cast<CData*>(slot.data);
    case 2: return *static_cast<SData*>(slot.data);
    case 4: return *static_cast<IData*>(slot.data);
    default: return *static_cast<QData*>(slot.data);
    }
}

static void store(Slot slot, uint64_t value) {
    value &= slot.mask;
    switch (slot.bytes) {
    case 1: *static_cast<CData*>(slot.data) = value; break;
    case 2: *static_cast<SData*>(slot.data) = value; break;
    case 4: *static_cast<IData*>(slot.data) = value; break;
    default: *static_cast<QData*>(slot.data) = value;
    }
}

// Verilator's random numbers and its list of scopes are shared by all instances.
static std::mutex lifetime;

EXPORT Instance* qp_new(int32_t seed) {
    const std::lock_guard<std::mutex> lock{lifetime};
    Instance* instance = new Instance;
    instance->context.threads(1);
    if (seed != 0) {
        instance->context.randReset(2);
        instance->context.randSeed(seed);
    }
    Verilated::threadContextp(&instance->context);
    instance->model.reset(new_model(&instance->context));
    instance->guard([&] { instance->settle(); });
    return instance;
}

EXPORT void qp_delete(Instance* instance) {
    const std::lock_guard<std::mutex> lock{lifetime};
    Verilated::threadContextp(&instance->context);
    delete instance;
}

EXPORT const Slot* qp_ports(Instance* instance) { return instance->model->ports.data(); }

EXPORT const char* qp_fault(Instance* instance) { return instance->fault.c_str(); }

EXPORT void qp_settle(Instance* instance) {
    instance->guard([&] { instance->settle(); });
}

EXPORT void qp_tick(Instance* instance, bool settled) {
    instance->guard([&] {
        if (!settled) instance->settle();
        instance->rise();
    });
}

EXPORT uint64_t qp_run(Instance* instance, const Run* request) {
    Run run = *request;
    uint64_t done = 0;
    instance->guard([&] {
        while (done < run.clocks) {
            for (uint64_t n = 0; n < run.input_count; ++n) store(run.inputs[n], *run.stimulus++);
            instance->settle();
            instance->rise();
            for (uint64_t n = 0; n < run.output_count; ++n) *run.response++ = load(run.outputs[n]);
            ++done;
            if (run.stop.data && load(run.stop) == run.stop_value) break;
        }
    });
    return done;
}

EXPORT void* qp_memory(Instance* instance, const char* name, uint64_t* bytes) {
    for (const auto& scope : *instance->context.scopeNameMap()) {
        if (const VerilatedVar* variable = scope.second->varFind(name)) {
            *bytes = variable->totalSize();
            return variable->datap();
        }
    }
    return nullptr;
}

EXPORT bool qp_record(Instance* instance, const char* path, uint64_t from) {
    instance->guard([&] {
        if (instance->model->open_waveform(path)) instance->record_from = from;
    });
    return instance->record_from == from;
}

EXPORT void qp_write_coverage(Instance* instance, const char* path) {
    instance->guard([&] { instance->model->write_coverage(path); });
}
