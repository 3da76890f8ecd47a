// The integer points of an ellipsoid that lie on a quadric and in some half-spaces. None is missed.
//
// A quadric is the set of solutions of one quadratic equation. `z` is the unknown integer vector,
// `z.A.z` is the value at `z` of the form with the matrix `A`, and `b.z` is a dot product. Int, Vec
// and Mat are exact integers, vectors and matrices (linear.hpp), and `wide` has 128 bits.
// `a.ratio(b)` is `a / b` as a double, and `determinant_over(a, b, c, d, e)` is `(a b - c d) / e`.
//
// This is the enumeration of Fincke and Pohst:
//
// 1. Completing squares writes the ellipsoid as `sum of weight_i u_i^2 <= budget`, where
//    `u_i = z_i + shift_i + sum over j > i of slope_ij z_j`. This is done in exact integers, and
//    each coefficient is rounded to a double only at the end.
// 2. The coordinates `z_i` are chosen from the last to the first. Each choice uses up a part of the
//    budget, and what is left confines the next coordinate to an interval.
// 3. A branch is abandoned as soon as what is left of the ellipsoid misses one of the half-spaces.
// 4. The first coordinate is not searched for, but solved for from the equation of the quadric.
//
// Steps 2 and 3 use doubles, but every quantity is widened, in the safe direction, by SLACK times
// the size of its terms. That is more than the rounding error of a sum of 4096 terms. The quadric
// and the half-spaces are tested exactly at the end. The ellipsoid is not, so a point that lies
// outside it by a rounding error may be reported.
#pragma once

#include "linear.hpp"
#include "threads.hpp"

namespace kernel {

// A positive definite form as `z.gram.z = sum of weight_i (z_i + sum over j > i of slope_ij z_j)^2`.
struct SumOfSquares {
    int rank = 0;
    // On and above the diagonal, the result of Bareiss's fraction-free Gaussian elimination. The
    // diagonal entries are the leading principal minors.
    Mat echelon;
    std::vector<double> weights;
    // `slope_ij` is at the position `i * rank + j`.
    std::vector<double> slopes;

    SumOfSquares() = default;
    explicit SumOfSquares(const Mat& gram) : rank(gram.width), echelon(gram), slopes(rank * rank) {
        for (int i = 0; i < rank; i++) {
            // Only a large matrix takes long enough to be interrupted.
            if (rank > 16) check_signals();
            View row = echelon[i];
            if (row[i].sign() <= 0) throw std::invalid_argument("the form is not positive definite");
            weights.push_back(row[i].ratio(leading_minor(i)));
            for (int j = i + 1; j < rank; j++) {
                slopes[i * rank + j] = row[j].ratio(row[i]);
                for (int k = j; k < rank; k++)
                    echelon.at(j, k) = bareiss_step(i, echelon[j][k], row[j], row[k]);
            }
        }
    }

    // The determinant of the upper left block of `gram` with this many rows.
    Int leading_minor(int size) const { return size ? echelon[size - 1][size - 1] : Int(1); }

    // The new value of `entry` when pivot i is eliminated. `left` is in the row of the entry and
    // the column of the pivot; `above` is in the row of the pivot and the column of the entry.
    Int bareiss_step(int i, const Int& entry, const Int& left, const Int& above) const {
        return Int::determinant_over(echelon[i][i], entry, left, above, leading_minor(i));
    }

    // Write a linear form in `z` as a combination of the linear forms that are squared above. The
    // coefficient of the i-th of them is entry i of the result divided by `leading_minor(i)`.
    Vec eliminate(Vec form) const {
        for (int i = 0; i < rank; i++)
            for (int j = i + 1; j < rank; j++)
                form[j] = bareiss_step(i, form[j], echelon[i][j], form[i]);
        return form;
    }
};

// The solutions of `z.matrix.z + 2 linear.z + constant = 0`, for a symmetric matrix. A Quadric with
// no matrix contains every point.
struct Quadric {
    Mat matrix;
    Vec linear;
    Int constant;

    bool contains(const Vec& z) const {
        return !matrix.width || (dot(z, matrix.times(z)) + dot(z, linear) * 2 + constant).sign() == 0;
    }
};

// The ellipsoid `scale z.gram.z + 2 linear.z + constant <= 0`, cut by the half-spaces
// `halfspaces[k].z + offsets[k] >= 0`. The scale is positive, and `gram` is given separately.
struct Region {
    Vec linear;
    Int constant;
    Int scale;
    Mat halfspaces;
    Vec offsets;
};

// The search of several regions that have the same Gram matrix and the same quadric.
class Enumeration {
    // The relative amount by which floating-point bounds are widened.
    static constexpr double SLACK = 0x1p-40;
    // A search that reaches a larger coordinate is refused, since doubles could not count to it.
    static constexpr double LARGEST_COORDINATE = 0x1p50;
    // Below this estimated number of steps, threads cost more than they save.
    static constexpr double STEPS_FOR_THREADS = 30000;
    // A region with more steps than that is cut into this many tasks, however many threads run.
    static constexpr int64_t TASKS_PER_REGION = 16;
    // A task looks for Ctrl-C, and for the failure of another task, after this many steps.
    static constexpr int64_t STEPS_BETWEEN_CHECKS = 1 << 18;

    // An integer modulo 2^64.
    using residue = uint64_t;

    // A region in the coordinates `u` of step 1, in which the centre of its ellipsoid is 0.
    struct CentredRegion {
        const Region* exact;
        double budget;
        std::vector<double> shifts;
        // For each half-space, an upper bound for the value of its inequality at the centre.
        std::vector<double> at_centre;
        // For coordinate i and half-space k of n, the position `i * n + k` holds the coefficient
        // of `u_i` in the inequality.
        std::vector<double> coefficients;
        // At the same position, the square of the most that the coordinates before i can add to
        // the inequality with a budget of 1. This is the bound of Cauchy and Schwarz.
        std::vector<double> squared_gains;
    };

    // The values from `low` to `high` that `z_i` may take once the later coordinates are chosen.
    // Then `u_i` differs from `z_i + offset` by at most `error`.
    struct Interval {
        int64_t low, high;
        double offset, error;
    };

    // A part of a region, given by an interval for its last coordinate.
    using Task = std::pair<const CentredRegion*, Interval>;

    // Thrown inside a task to end it, because another task has failed.
    struct Cancelled {};

    const SumOfSquares& squares;
    const Quadric& quadric;
    const int rank;
    // The search evaluates the quadric modulo 2^64, which is quick and loses no solution.
    std::vector<residue> quadric_matrix, quadric_linear;
    // While no chosen coordinate exceeds this in absolute value, nothing overflows: the residues
    // are the true values, and step 4 applies. Otherwise the first coordinate is searched for too.
    int64_t overflow_free_bound = -1;
    std::vector<CentredRegion> regions;
    std::atomic<bool> has_failed{false};

    // The depth-first search of one task. Each thread has its own.
    struct TreeSearch {
        Enumeration& shared;
        const CentredRegion& region;
        const int rank;
        const int halfspace_count;
        // The coordinates that are chosen so far.
        std::vector<int64_t> z;
        // Row i is the linear part of the quadric, once the coordinates after i are substituted.
        std::vector<residue> linear_parts;
        // Row i has an upper bound for each half-space's inequality, with the coordinates after i
        // as chosen and with `u_0 = ... = u_i = 0`.
        std::vector<double> halfspace_values;
        Mat found;
        int64_t steps = 0;

        TreeSearch(Enumeration& shared, const CentredRegion& region)
            : shared(shared), region(region), rank(shared.rank),
              halfspace_count(region.at_centre.size()), z(rank), linear_parts(rank * rank),
              halfspace_values(rank * halfspace_count), found(rank) {
            std::copy(shared.quadric_linear.begin(), shared.quadric_linear.end(),
                      linear_parts.end() - rank);
            std::copy(region.at_centre.begin(), region.at_centre.end(),
                      halfspace_values.end() - halfspace_count);
        }

        // Count a step, and now and then stop if there was a Ctrl-C or another task has failed.
        void count_step() {
            if (++steps % STEPS_BETWEEN_CHECKS) return;
            if (shared.has_failed) throw Cancelled();
            check_signals();
        }

        // Quicker than std::floor, which may be a call to the C library.
        static int64_t floor(double x) { return int64_t(x) - (x < int64_t(x)); }

        // The values of `z_i` for which `weight_i u_i^2 <= budget` may hold.
        Interval interval(int i, double budget) const {
            double offset = region.shifts[i];
            double size = std::fabs(offset);
            for (int j = i + 1; j < rank; j++) {
                double term = shared.squares.slopes[i * rank + j] * z[j];
                offset += term;
                size += std::fabs(term);
            }
            double radius = std::sqrt(budget / shared.squares.weights[i]);
            double error = SLACK * (size + radius);
            if (!(size + radius < LARGEST_COORDINATE))
                throw std::overflow_error("the ellipsoid is too large to search");
            return {-floor(offset + radius + error), floor(-offset + radius + error), offset, error};
        }

        // An upper bound for `budget - weight_i u_i^2`, now that `z_i` is chosen from `range`.
        double budget_left(int i, const Interval& range, double budget) const {
            double least_u = std::max(std::fabs(z[i] + range.offset) - range.error, 0.0);
            return budget * (1 + SLACK) - shared.squares.weights[i] * least_u * least_u;
        }

        // Step 3: whether the coordinates before i, with this budget, may still satisfy each
        // half-space. If so, row i - 1 of `halfspace_values` is filled in.
        bool may_meet_halfspaces(int i, const Interval& range, double budget) {
            double u = z[i] + range.offset;
            for (int k = i * halfspace_count; k < (i + 1) * halfspace_count; k++) {
                double coefficient = region.coefficients[k];
                double value = halfspace_values[k] + SLACK * std::fabs(halfspace_values[k]) +
                               coefficient * u + 2 * std::fabs(coefficient) * range.error;
                if (value < 0 && value * value > budget * region.squared_gains[k]) return false;
                halfspace_values[k - halfspace_count] = value;
            }
            return true;
        }

        // Step 2: try each `z_i` in `range`, and under it all the earlier coordinates. `constant`
        // is the constant term of the quadric once the later coordinates are substituted, and
        // `is_exact` says that none of those exceeds `overflow_free_bound`.
        void descend(int i, const Interval& range, double budget, residue constant, bool is_exact) {
            const residue* linear = &linear_parts[i * rank];
            const residue* row = &shared.quadric_matrix[i * rank];
            for (int64_t choice = range.low; choice <= range.high; choice++) {
                count_step();
                z[i] = choice;
                residue t = choice;
                residue next_constant = constant + t * (row[i] * t + 2 * linear[i]);
                bool stays_exact = is_exact && std::abs(choice) <= shared.overflow_free_bound;
                if (i == 0) {
                    if (next_constant == 0) test_and_report();
                    continue;
                }
                if (i == 1 && stays_exact &&
                    solve_first_coordinate(linear[0] + row[0] * t, next_constant, range, budget))
                    continue;
                double left = budget_left(i, range, budget);
                if (left >= 0 && may_meet_halfspaces(i, range, left)) {
                    for (int j = 0; j < i; j++) linear_parts[(i - 1) * rank + j] = linear[j] + row[j] * t;
                    descend(i - 1, interval(i - 1, left), left, next_constant, stays_exact);
                }
            }
        }

        // Step 4: report the integer roots `z_0` of `a z^2 + 2 b z + c` that lie in the ellipsoid,
        // where `a` is the first entry of the quadric's matrix. `range` and `budget` are those of
        // `z_1`. Return false if the polynomial is zero; the caller must then try every `z_0`.
        bool solve_first_coordinate(int64_t b, int64_t c, const Interval& range, double budget) {
            auto try_root = [&](int64_t numerator, int64_t denominator) {
                if (numerator % denominator || budget_left(1, range, budget) < 0) return;
                Interval allowed = interval(0, budget_left(1, range, budget));
                z[0] = numerator / denominator;
                if (allowed.low <= z[0] && z[0] <= allowed.high) test_and_report();
            };
            int64_t a = shared.quadric_matrix[0];
            if (a == 0) {
                if (b != 0) try_root(-c, 2 * b);
                return b != 0 || c != 0;
            }
            // The discriminant is below 2^100, so if it is a square, rounding finds its root.
            wide discriminant = wide(b) * b - wide(a) * c;
            int64_t root = discriminant < 0 ? 0 : std::sqrt(to_double(discriminant)) + 0.5;
            if (wide(root) * root == discriminant) {
                try_root(root - b, a);
                if (root != 0) try_root(-root - b, a);
            }
            return true;
        }

        // Keep the point `z` if it passes the exact tests of the half-spaces and of the quadric.
        void test_and_report() {
            Vec point(z.begin(), z.end());
            const Region& exact = *region.exact;
            for (int k = 0; k < halfspace_count; k++)
                if ((dot(exact.halfspaces[k], point) + exact.offsets[k]).sign() < 0) return;
            if (shared.quadric.contains(point)) found.append(point);
        }
    };

    // Reduce the quadric modulo 2^64, and set `overflow_free_bound`.
    void reduce_quadric() {
        double largest = 1;
        auto reduce = [&](const Vec& entries, std::vector<residue>& residues) {
            for (size_t k = 0; k < entries.size(); k++) {
                largest = std::max(largest, std::fabs(entries[k].approximate()));
                residues[k] = entries[k].low_bits();
            }
        };
        reduce(quadric.matrix.entries, quadric_matrix);
        reduce(quadric.linear, quadric_linear);
        // These bounds keep the constant term of step 4 below 2^61 and its discriminant below 2^100.
        if (largest < 0x1p37 && quadric.constant.is_small())
            overflow_free_bound = (std::sqrt(0x1p60 / largest) - 2) / rank;
    }

    // Step 1: complete the squares of a region, and add it to `regions` unless it is empty.
    void add_region(const Region& exact) {
        CentredRegion region{&exact};
        // The elimination of `gram` is continued to a last row and column, which hold the linear
        // and the constant term. The corner ends as a positive multiple of the least value.
        Vec linear = squares.eliminate(exact.linear);
        Int corner = exact.constant * exact.scale;
        for (int i = 0; i < rank; i++) {
            region.shifts.push_back(linear[i].ratio(squares.leading_minor(i + 1) * exact.scale));
            corner = squares.bareiss_step(i, corner, linear[i], linear[i]);
        }
        if (corner.sign() > 0) return;
        region.budget = std::fabs(corner.ratio(squares.leading_minor(rank) * exact.scale * exact.scale));
        centre_halfspaces(region);
        regions.push_back(std::move(region));
    }

    // Write the half-spaces of a region in the coordinates `u`. Its shifts must be known.
    void centre_halfspaces(CentredRegion& region) const {
        const Region& exact = *region.exact;
        int count = exact.offsets.size();
        region.coefficients.resize(rank * count);
        region.squared_gains.resize(rank * count);
        for (int k = 0; k < count; k++) {
            Vec form = squares.eliminate(exact.halfspaces[k].copy());
            double value = exact.offsets[k].approximate();
            double size = std::fabs(value);
            double squared_gain = 0;
            for (int i = 0; i < rank; i++) {
                double coefficient = form[i].ratio(squares.leading_minor(i));
                region.coefficients[i * count + k] = coefficient;
                region.squared_gains[i * count + k] = squared_gain * (1 + SLACK);
                squared_gain += coefficient * coefficient / squares.weights[i];
                value -= coefficient * region.shifts[i];
                size += std::fabs(coefficient * region.shifts[i]);
            }
            region.at_centre.push_back(value + SLACK * size);
        }
    }

    // Append the tasks of a region to `tasks`, and return a rough count of their steps.
    double add_tasks(const CentredRegion& region, std::vector<Task>& tasks) {
        double steps = 1;
        // Each factor guesses how many values one coordinate takes. The guess only decides how the
        // work is divided, not which points are found.
        for (int i = 1; i < rank; i++) steps *= 0.5 + 1.5 * std::sqrt(region.budget / squares.weights[i]);
        Interval part = TreeSearch(*this, region).interval(rank - 1, region.budget);
        int64_t last = part.high;
        int64_t width = (last - part.low) / (steps > STEPS_FOR_THREADS ? TASKS_PER_REGION : 1) + 1;
        for (; part.low <= last; part.low += width) {
            part.high = std::min(part.low + width - 1, last);
            tasks.emplace_back(&region, part);
        }
        return steps;
    }

    // The points of one task, as rows.
    Mat run(const Task& task) {
        const auto& [region, range] = task;
        TreeSearch search(*this, *region);
        try {
            search.descend(rank - 1, range, region->budget, quadric.constant.low_bits(), true);
        } catch (const Cancelled&) {
            // The caller will see the exception of the task that failed.
        } catch (...) {
            has_failed = true;
            throw;
        }
        return std::move(search.found);
    }

  public:
    Enumeration(const SumOfSquares& squares, const Quadric& quadric, const std::vector<Region>& given)
        : squares(squares), quadric(quadric), rank(squares.rank), quadric_matrix(rank * rank),
          quadric_linear(rank) {
        reduce_quadric();
        for (const Region& region : given) add_region(region);
    }

    // The points of all the regions, as rows, in an order that does not depend on `threads`.
    Mat points(int threads) {
        std::vector<Task> tasks;
        double steps = 0;
        for (const CentredRegion& region : regions) steps += add_tasks(region, tasks);
        std::vector<Mat> found(tasks.size());
        in_parallel(tasks.size(), 1, steps > STEPS_FOR_THREADS ? threads : 1,
                    [&](size_t k) { found[k] = run(tasks[k]); });
        Mat all(rank);
        for (const Mat& part : found)
            all.entries.insert(all.entries.end(), part.entries.begin(), part.entries.end());
        return all;
    }
};

// The integer points of the regions that lie on the quadric, as rows. A point that lies in several
// regions is listed once for each.
inline Mat points_in(const SumOfSquares& squares, const Quadric& quadric,
                     const std::vector<Region>& regions, int threads) {
    return Enumeration(squares, quadric, regions).points(threads);
}

}  // namespace kernel
