// A parallel for-loop, used to list the points of ellipsoids and to check a polyhedron's vertices.
//
// The threads do not hold Python's global interpreter lock (the GIL), and never call PARI, which
// would crash. They live for one loop only, so the process can safely fork afterwards.
#pragma once

#include <atomic>
#include <system_error>
#include <thread>
#include <vector>

#include "integer.hpp"

namespace kernel {

// Call `step(i)` for all `i` below `count`, on up to `threads` threads. The caller holds the GIL.
//
// Each step must write only its own result; then nothing depends on the number of threads. A thread
// takes `chunk` consecutive steps at a time. If a step throws, no further chunk is started, and the
// exception is thrown again to the caller.
template <class Step> void in_parallel(size_t count, size_t chunk, int threads, Step step) {
    if (threads < 2 || count < 2 * chunk) {
        for (size_t i = 0; i < count; i++) step(i);
        return;
    }
    std::atomic<size_t> next_step{0};
    std::vector<std::exception_ptr> errors(threads);
    auto work = [&](int thread_number) {
        try {
            for (size_t start; (start = next_step.fetch_add(chunk)) < count;)
                for (size_t i = start; i < start + chunk && i < count; i++) step(i);
        } catch (...) {
            errors[thread_number] = std::current_exception();
            next_step = count;
        }
    };

    // Release the GIL, which a step needs for large integers. The calling thread works as number 0.
    std::vector<std::thread> others;
    others.reserve(threads);
    PyThreadState* python_state = PyEval_SaveThread();
    try {
        for (int number = 1; number < threads && number * chunk < count; number++)
            others.emplace_back(work, number);
    } catch (const std::system_error&) {
        // The system grants no more threads, and fewer will do.
    }
    work(0);
    for (std::thread& other : others) other.join();
    PyEval_RestoreThread(python_state);

    for (const std::exception_ptr& error : errors)
        if (error) std::rethrow_exception(error);
}

}  // namespace kernel
