// Vectors and matrices of exact integers, a hash set of vectors, and their conversion from and to
// Python tuples. All the other headers are written in these types.
//
// An Int (integer.hpp) is "small" if it is below 2^60 in absolute value, which `fits` tests for the
// 128-bit type `wide`. Arithmetic on other Ints goes through Python, under its global lock (GIL).
//
// A linear form is stored as the vector of its coefficients, so its value on `x` is `dot(form, x)`.
//
// Only the conversions from Python check lengths. Everything else trusts that they match.
#pragma once

#include <algorithm>
#include <stdexcept>
#include <string>
#include <vector>

#include "integer.hpp"

namespace kernel {

// Up to this length, the dot product of small vectors fits 128 bits: 64 * 2^60 * 2^60 = 2^126.
// Longer ones go through Python's integers in `dot`. Buffers on the stack have this length, so code
// that uses them, such as `crossing`, must not be given longer vectors.
constexpr int MAX_RANK = 64;

// A vector that owns its entries.
using Vec = std::vector<Int>;

// A read-only view of entries that are stored elsewhere: in a Vec, or as a row of a Mat.
struct View {
    const Int* entries = nullptr;
    int size = 0;

    View() = default;
    View(const Int* entries, int size) : entries(entries), size(size) {}
    View(const Vec& x) : entries(x.data()), size(x.size()) {}
    const Int& operator[](int i) const { return entries[i]; }
    const Int* begin() const { return entries; }
    const Int* end() const { return entries + size; }
    Vec copy() const { return Vec(begin(), end()); }
    // The two views must have the same size.
    bool operator==(View other) const { return std::equal(begin(), end(), other.begin()); }
};

inline bool is_small(const Vec& x) {
    return std::all_of(x.begin(), x.end(), [](const Int& entry) { return entry.is_small(); });
}

// Try to write the dot product to `total` in 128 bits. Return false if that could overflow.
inline bool wide_dot(View u, View v, wide& total) {
    total = 0;
    for (int i = 0; i < u.size; i++) {
        if (!(u[i].is_small() && v[i].is_small())) return false;
        total += wide(u[i].small()) * v[i].small();
    }
    return u.size <= MAX_RANK;
}

// The dot product where `wide_dot` fails. The GIL is taken once for all the terms.
__attribute__((noinline)) inline Int large_dot(View u, View v) {
    GilGuard gil;
    Int total;
    for (int i = 0; i < u.size; i++) total = total + u[i] * v[i];
    return total;
}

// The exact dot product.
__attribute__((always_inline)) inline Int dot(View u, View v) {
    wide total;
    return wide_dot(u, v, total) ? Int(total) : large_dot(u, v);
}

// The exact dot product, rounded to a double only at the end. So its sign is exact.
inline double rounded_dot(View u, View v) {
    wide total;
    return wide_dot(u, v, total) ? to_double(total) : large_dot(u, v).approximate();
}

// The sign of the dot product: -1, 0 or 1.
inline int dot_sign(View u, View v) {
    double value = rounded_dot(u, v);
    return (value > 0) - (value < 0);
}

// Divide a vector by the greatest common divisor of its entries.
inline Vec primitive(Vec x) {
    Int divisor;
    for (const Int& entry : x) divisor = entry.gcd(divisor);
    if (Int(1) < divisor)
        for (Int& entry : x) entry = entry / divisor;
    return x;
}

// Where the plane of `u` and `v` meets the hyperplane `form = 0`: the primitive vector that is a
// positive multiple of `form(v) u - form(u) v`.
inline Vec crossing(View form, View u, View v) {
    Vec x(u.size);
    wide on_v, on_u;
    if (wide_dot(form, v, on_v) && wide_dot(form, u, on_u) && (on_v != 0 || on_u != 0)) {
        // Cancelling a common factor often makes the two coefficients small.
        if (!(fits(on_v) && fits(on_u))) {
            wide common = gcd(on_v, on_u);
            on_v /= common;
            on_u /= common;
        }
        if (fits(on_v) && fits(on_u)) {
            // The entries are kept in 128 bits until their common divisor is gone.
            wide entries[MAX_RANK];
            wide divisor = 0;
            for (int i = 0; i < u.size; i++) {
                entries[i] = wide(int64_t(on_v)) * u[i].small() - wide(int64_t(on_u)) * v[i].small();
                divisor = gcd(entries[i], divisor);
            }
            for (int i = 0; i < u.size && divisor != 0; i++) x[i] = entries[i] / divisor;
            return x;
        }
    }
    // Machine integers do not suffice.
    GilGuard gil;
    Int factor_u = dot(form, v);
    Int factor_v = dot(form, u);
    for (int i = 0; i < u.size; i++) x[i] = factor_u * u[i] - factor_v * v[i];
    return primitive(std::move(x));
}

// A vector that identifies the plane of `first` and `second` among all planes through `first`.
// `tiling/_ridges.pyx` names a ridge by it: the forms of the facets on a ridge lie in a plane.
//
// It is the primitive vector of the plane that has a zero where `first` has its leading entry, with
// the sign that makes its own leading entry positive. `first` must not be zero.
inline Vec plane_key(View first, View second) {
    auto is_nonzero = [](const Int& entry) { return entry.sign() != 0; };
    Vec leading_coordinate(first.size);
    leading_coordinate[std::find_if(first.begin(), first.end(), is_nonzero) - first.begin()] = 1;
    Vec key = crossing(leading_coordinate, first, second);
    auto leading = std::find_if(key.begin(), key.end(), is_nonzero);
    if (leading != key.end() && leading->sign() < 0)
        for (Int& entry : key) entry = Int() - entry;
    return key;
}

// A matrix, stored row by row, that acts on column vectors. It also serves as a list of vectors.
struct Mat {
    // The number of columns.
    int width = 0;
    Vec entries;

    Mat() = default;
    explicit Mat(int width, int rows = 0) : width(width), entries(size_t(width) * rows) {}
    // The number of rows.
    int height() const { return width ? entries.size() / width : 0; }
    // Row i. The view is valid until a row is appended.
    View operator[](int i) const { return View(entries.data() + size_t(i) * width, width); }
    Int& at(int i, int j) { return entries[size_t(i) * width + j]; }
    void append(View row) { entries.insert(entries.end(), row.begin(), row.end()); }

    static Mat identity(int size) {
        Mat one(size, size);
        for (int i = 0; i < size; i++) one.at(i, i) = 1;
        return one;
    }

    // Write this matrix times `x` to `image`, which must not be `x`. A loop can so reuse a buffer.
    void apply(View x, Vec& image) const {
        image.resize(height());
        for (size_t i = 0; i < image.size(); i++) image[i] = dot((*this)[i], x);
    }

    Vec times(View x) const {
        Vec image;
        apply(x, image);
        return image;
    }

    Mat transposed() const {
        Mat result(height(), width);
        for (int i = 0; i < result.width; i++)
            for (int j = 0; j < width; j++) result.at(j, i) = (*this)[i][j];
        return result;
    }

    Mat operator*(const Mat& right) const {
        const int rows = height();
        Mat result(right.width, rows);
        // In the usual case one test of all the entries spares the inner loop its tests.
        if (width <= MAX_RANK && is_small(entries) && is_small(right.entries)) {
            for (int i = 0; i < rows; i++)
                for (int j = 0; j < right.width; j++) {
                    wide total = 0;
                    for (int k = 0; k < width; k++)
                        total += wide((*this)[i][k].small()) * right[k][j].small();
                    result.at(i, j) = total;
                }
            return result;
        }
        Mat columns = right.transposed();
        for (int i = 0; i < rows; i++)
            for (int j = 0; j < right.width; j++) result.at(i, j) = dot((*this)[i], columns[j]);
        return result;
    }
};

// Evaluate quadratic forms at points. Row j of `forms` is a square matrix `A_j`, flattened row by
// row, and row k of `points` is a vector `x_k`. Entry (k, j) of the result is `x_k . A_j x_k`.
inline Mat quadratic_values(const Mat& forms, const Mat& points) {
    Mat values(forms.height());
    Vec monomials;
    for (int k = 0; k < points.height(); k++) {
        monomials.clear();
        for (const Int& x : points[k])
            for (const Int& y : points[k]) monomials.push_back(x * y);
        values.append(forms.times(monomials));
    }
    return values;
}

// A set of vectors of one length, each stored under a number that is called its slot.
//
// Slots are given out in the order 0, 1, 2, ..., except that the slot of an erased vector is used
// again. It is a hash table with chaining, in flat arrays, so a vector needs no allocation.
class VectorSet {
    // What is known of the vector in a slot: its hash, and the next slot in its bucket or -1.
    struct Link {
        uint32_t hash;
        int next;
    };
    Mat rows;
    std::vector<Link> links;
    // The first slot in each bucket, or -1. The number of buckets is a power of 2.
    std::vector<int> buckets = std::vector<int>(8, -1);
    std::vector<int> free_slots;

    // Multiplicative hashing. The factor is 2^64 divided by the golden ratio.
    static uint32_t hash_of(View x) {
        uint64_t hash = 0;
        for (const Int& entry : x)
            hash = ((hash >> 32 | hash << 32) + entry.hash()) * 0x9E3779B97F4A7C15;
        return hash >> 32;
    }

    int& bucket(uint32_t hash) { return buckets[hash & (buckets.size() - 1)]; }

    // Put a slot at the front of the bucket of its hash.
    void link(int slot) { links[slot].next = std::exchange(bucket(links[slot].hash), slot); }

  public:
    explicit VectorSet(int rank = 0) : rows(rank) {}
    int size() const { return links.size() - free_slots.size(); }
    // The vector in a slot. The view is valid until a vector is added.
    View operator[](int slot) const { return rows[slot]; }

    // The slot of `x`, or -1 if it is not in the set.
    int find(View x) const {
        uint32_t hash = hash_of(x);
        int slot = buckets[hash & (buckets.size() - 1)];
        while (slot >= 0 && !(links[slot].hash == hash && rows[slot] == x)) slot = links[slot].next;
        return slot;
    }

    // The slot of `matrix` times `x`, or -1. The buffer for the product is allocated only once.
    int find_image(const Mat& matrix, View x) const {
        thread_local Vec image;
        matrix.apply(x, image);
        int slot = find(image);
        // The buffer may outlive the interpreter, so it must not keep Python integers.
        image.clear();
        return slot;
    }

    // Add a vector that is not in the set, and return its slot.
    int add(View x) {
        int slot = links.size();
        if (free_slots.empty()) {
            // There are always at least as many buckets as slots.
            if (links.size() == buckets.size()) {
                buckets.assign(2 * buckets.size(), -1);
                for (int other = 0; other < slot; other++) link(other);
            }
            rows.append(x);
            links.emplace_back();
        } else {
            slot = free_slots.back();
            free_slots.pop_back();
            std::copy(x.begin(), x.end(), &rows.at(slot, 0));
        }
        links[slot].hash = hash_of(x);
        link(slot);
        return slot;
    }

    // Add a vector unless it is in the set, and return whether it was new.
    bool add_if_new(View x) { return find(x) < 0 && add(x) >= 0; }

    void erase(int slot) {
        int* pointer_to_slot = &bucket(links[slot].hash);
        while (*pointer_to_slot != slot) pointer_to_slot = &links[*pointer_to_slot].next;
        *pointer_to_slot = links[slot].next;
        free_slots.push_back(slot);
    }
};

// The conversions below are called from Cython, with the GIL. Cython turns std::invalid_argument
// into ValueError. Results of the type PyObject* are new references.

inline PyObject* to_python(const Int& x) { return x.to_python(); }

// Append the integers of a Python tuple, which must have `size` of them, to `entries`.
inline void append_tuple(Vec& entries, PyObject* tuple, int size) {
    if (!PyTuple_Check(tuple)) throw std::invalid_argument("a vector must be a tuple");
    if (PyTuple_GET_SIZE(tuple) != size)
        throw std::invalid_argument("expected " + std::to_string(size) + " coordinates, not " +
                                    std::to_string(PyTuple_GET_SIZE(tuple)));
    for (int i = 0; i < size; i++) entries.push_back(Int::from_python(PyTuple_GET_ITEM(tuple, i)));
}

inline Vec to_vec(PyObject* tuple, int size) {
    Vec x;
    x.reserve(size);
    append_tuple(x, tuple, size);
    return x;
}

inline Mat to_mat(PyObject* rows, int width) {
    if (!PyTuple_Check(rows)) throw std::invalid_argument("a matrix must be a tuple");
    Mat matrix(width);
    matrix.entries.reserve(width * PyTuple_GET_SIZE(rows));
    for (Py_ssize_t i = 0; i < PyTuple_GET_SIZE(rows); i++)
        append_tuple(matrix.entries, PyTuple_GET_ITEM(rows, i), width);
    return matrix;
}

inline PyObject* to_tuple(View x) {
    PyObject* tuple = checked(PyTuple_New(x.size));
    for (int i = 0; i < x.size; i++) PyTuple_SET_ITEM(tuple, i, x[i].to_python());
    return tuple;
}

inline PyObject* to_rows(const Mat& matrix) {
    PyObject* rows = checked(PyTuple_New(matrix.height()));
    for (int i = 0; i < matrix.height(); i++) PyTuple_SET_ITEM(rows, i, to_tuple(matrix[i]));
    return rows;
}

}  // namespace kernel
