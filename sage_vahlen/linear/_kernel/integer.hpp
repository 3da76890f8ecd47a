// Exact integers of any size that cost one machine word while they are small.
//
// An integer is "small" if its absolute value is below 2^60, so that a sum of 64 products of small
// integers fits in 128 bits. Any other integer is stored as a Python integer, and each operation on
// it takes Python's global interpreter lock (the GIL). So every algorithm of the kernel is written
// once, never overflows, and can run on any thread.
#pragma once

#include <Python.h>

#include <cmath>
#include <cstdint>
#include <exception>
#include <utility>

namespace kernel {

// Holds sums of products of small integers.
using wide = __int128;

// Thrown when Python has set an exception, perhaps for Ctrl-C. Cython then raises that exception.
struct PythonError : std::exception {};

// Holds the GIL for as long as the object lives. A thread may hold several at once.
class GilGuard {
    PyGILState_STATE state = PyGILState_Ensure();

  public:
    ~GilGuard() { PyGILState_Release(state); }
};

// Throw if the user has pressed Ctrl-C. Long loops call this from time to time.
inline void check_signals() {
    GilGuard gil;
    if (PyErr_CheckSignals()) throw PythonError();
}

// Return the result of a call to Python's C API, or throw if the call has failed.
inline PyObject* checked(PyObject* result) {
    if (!result) throw PythonError();
    return result;
}

// Whether the value is small.
inline bool fits(wide value) { return -(wide(1) << 60) < value && value < (wide(1) << 60); }

// The nearest double. The conversion from 64 bits is much quicker than that from 128.
inline double to_double(wide value) { return fits(value) ? double(int64_t(value)) : double(value); }

// The non-negative greatest common divisor.
inline wide gcd(wide first, wide second) {
    wide a = first < 0 ? -first : first;
    wide b = second < 0 ? -second : second;
    // Euclid's algorithm runs until both numbers fit a machine word.
    while (b != 0 && !(fits(a) && fits(b))) a = std::exchange(b, a % b);
    if (b == 0) return a;
    // One more division makes them of similar size.
    uint64_t y = b;
    uint64_t x = uint64_t(a) % y;
    if (x == 0) return y;
    // Stein's binary algorithm finishes without division. __builtin_ctzll counts the factors 2.
    int common_twos = __builtin_ctzll(x | y);
    for (x >>= __builtin_ctzll(x); y != 0; y -= x) {
        y >>= __builtin_ctzll(y);
        if (x > y) std::swap(x, y);
    }
    return x << common_twos;
}

// An exact integer. A small value is always stored inline, so it has only one representation.
//
// The paths through Python are marked noinline, which keeps the loops over small integers short.
class Int {
    static constexpr int64_t LARGE = int64_t(1) << 62;
    // A small value itself; or else LARGE plus the address of a Python integer, to which this
    // object owns one reference.
    int64_t word = 0;

    PyObject* object() const { return reinterpret_cast<PyObject*>(word - LARGE); }

    __attribute__((noinline)) void add_reference() const {
        GilGuard gil;
        Py_IncRef(object());
    }

    __attribute__((noinline)) void drop_reference() const {
        GilGuard gil;
        Py_DecRef(object());
    }

    // Convert a Python integer, taking over the caller's reference. The caller holds the GIL.
    static Int adopt(PyObject* number) {
        int overflow;
        long long value = PyLong_AsLongLongAndOverflow(checked(number), &overflow);
        Int result;
        if (overflow || !fits(value)) {
            result.word = LARGE + reinterpret_cast<int64_t>(number);
        } else {
            result.word = value;
            Py_DECREF(number);
        }
        return result;
    }

    static PyObject* python_gcd(PyObject* a, PyObject* b) {
        static PyObject* math = PyImport_ImportModule("math");
        return PyObject_CallMethod(math, "gcd", "OO", a, b);
    }

    // Apply a binary operation of Python to this integer and `other`. The caller holds the GIL.
    PyObject* call(binaryfunc operation, const Int& other) const {
        PyObject* a = to_python();
        PyObject* b = other.to_python();
        PyObject* result = operation(a, b);
        Py_DECREF(a);
        Py_DECREF(b);
        return result;
    }

    // Like `call`, for an operation whose result is an integer. It takes the GIL itself.
    __attribute__((noinline)) Int by_python(binaryfunc operation, const Int& other) const {
        GilGuard gil;
        return adopt(call(operation, other));
    }

    // The `word` of a value that is not small. Python assembles it from digits in base 2^40.
    __attribute__((noinline)) static int64_t large_word(wide value) {
        constexpr int64_t DIGIT_MASK = (int64_t(1) << 40) - 1;
        Int result(value >> 80);
        for (int shift : {40, 0}) {
            Int digit((value >> shift) & DIGIT_MASK);
            result = result.by_python(PyNumber_Lshift, 40).by_python(PyNumber_Add, digit);
        }
        return std::exchange(result.word, 0);
    }

    bool both_small(const Int& other) const { return is_small() && other.is_small(); }

  public:
    Int() = default;
    Int(wide value) : word(fits(value) ? int64_t(value) : large_word(value)) {}
    Int(const Int& other) : word(other.word) {
        if (!is_small()) add_reference();
    }
    Int(Int&& other) noexcept : word(std::exchange(other.word, 0)) {}
    Int& operator=(Int other) noexcept {
        std::swap(word, other.word);
        return *this;
    }
    ~Int() {
        if (!is_small()) drop_reference();
    }

    // Convert a Python or Sage integer. The caller holds the GIL.
    static Int from_python(PyObject* number) { return adopt(PyNumber_Index(number)); }

    // A new reference to a Python integer with this value. The caller holds the GIL.
    PyObject* to_python() const {
        if (is_small()) return checked(PyLong_FromLongLong(word));
        Py_INCREF(object());
        return object();
    }

    bool is_small() const { return word < LARGE; }
    // The value, which must be small.
    int64_t small() const { return word; }

    int sign() const {
        if (is_small()) return (word > 0) - (word < 0);
        return approximate() > 0 ? 1 : -1;
    }

    // The nearest double, or an infinity of the right sign if the value is out of range.
    double approximate() const {
        if (is_small()) return double(word);
        GilGuard gil;
        double value = PyLong_AsDouble(object());
        // A large integer is not -1, so that result can only report an overflow.
        if (value != -1.0) return value;
        PyErr_Clear();
        int overflow_sign;
        PyLong_AsLongLongAndOverflow(object(), &overflow_sign);
        return overflow_sign * INFINITY;
    }

    // This integer divided by `divisor`, as a double that is right to a few units in the last place.
    double ratio(const Int& divisor) const {
        if (both_small(divisor)) return double(word) / double(divisor.word);
        GilGuard gil;
        PyObject* quotient = checked(call(PyNumber_TrueDivide, divisor));
        double value = PyFloat_AS_DOUBLE(quotient);
        Py_DECREF(quotient);
        return value;
    }

    // The residue modulo 2^64, which the search of ellipsoid.hpp computes with.
    uint64_t low_bits() const {
        if (is_small()) return word;
        GilGuard gil;
        return PyLong_AsUnsignedLongLongMask(object());
    }

    uint64_t hash() const {
        if (is_small()) return word;
        GilGuard gil;
        return PyObject_Hash(object());
    }

    // `(a d - b c) / divisor`, where the division must leave no remainder. For small arguments the
    // products stay in 128 bits, even where they would not be small themselves. This is one step
    // of the fraction-free elimination in ellipsoid.hpp.
    static Int determinant_over(const Int& a, const Int& d, const Int& b, const Int& c,
                                const Int& divisor) {
        if (a.both_small(d) && b.both_small(c) && divisor.is_small())
            return (wide(a.word) * d.word - wide(b.word) * c.word) / divisor.word;
        return (a * d - b * c) / divisor;
    }

    Int operator+(const Int& b) const {
        return both_small(b) ? Int(word + b.word) : by_python(PyNumber_Add, b);
    }
    Int operator-(const Int& b) const {
        return both_small(b) ? Int(word - b.word) : by_python(PyNumber_Subtract, b);
    }
    Int operator*(const Int& b) const {
        return both_small(b) ? Int(wide(word) * b.word) : by_python(PyNumber_Multiply, b);
    }
    // The division must leave no remainder, since C++ and Python round differently.
    Int operator/(const Int& b) const {
        return both_small(b) ? Int(word / b.word) : by_python(PyNumber_FloorDivide, b);
    }
    Int gcd(const Int& b) const {
        return both_small(b) ? Int(kernel::gcd(word, b.word)) : by_python(python_gcd, b);
    }
    bool operator==(const Int& b) const {
        return word == b.word || (!is_small() && !b.is_small() && (*this - b).sign() == 0);
    }
    bool operator<(const Int& b) const {
        return both_small(b) ? word < b.word : (*this - b).sign() < 0;
    }
};

}  // namespace kernel
