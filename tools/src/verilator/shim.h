// What the driver in shim.cpp needs of a Verilated design. model.cpp supplies it.
#pragma once
#include <verilated.h>

#include <vector>

// Where a port's value lies. Rust has the same struct.
struct Slot {
    void* data;
    uint64_t bytes;
    uint64_t mask;
};

struct Model {
    std::vector<Slot> ports;
    CData* clock;
    virtual ~Model() = default;
    virtual void eval() = 0;
    virtual bool open_waveform(const char*) { return false; }
    virtual void dump(uint64_t) {}
    virtual void write_coverage(const char*) {}
};

Model* new_model(VerilatedContext* context);

#define EXPORT extern "C" __attribute__((visibility("default")))
