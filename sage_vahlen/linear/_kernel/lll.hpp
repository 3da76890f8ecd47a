// LLL reduction of a positive definite integer Gram matrix.
//
// LLL finds a basis `b_0, b_1, ...` of the lattice whose vectors are short and nearly perpendicular
// for the form. It subtracts multiples of earlier vectors from each `b_k`, and swaps neighbours.
//
// This is the floating-point variant of Schnorr and Euchner. The Gram matrix and the change of basis
// are exact. Only the Gram-Schmidt data are doubles, and they merely choose the next step. So the
// result is always a basis of the same lattice, whatever the rounding errors were. If doubles do
// not suffice, `lll.pyx` calls `lll_reduce` of `forms.py` instead.
//
// An `Int` is an integer of any size, and `approximate()` is the nearest double. A `Mat` is a
// matrix of such integers.
#pragma once

#include "linear.hpp"

namespace kernel {

// One reduction in progress. `gram` is always the form in the basis that the rows of `basis` give.
class LllReduction {
    // Two neighbours are swapped if that shrinks a squared Gram-Schmidt length below this share.
    static constexpr double LOVASZ_CONSTANT = 0.99;
    // A Gram-Schmidt coefficient up to this counts as reduced. It exceeds 1/2 so that rounding
    // errors cannot cause an endless loop.
    static constexpr double REDUCED_COEFFICIENT = 0.51;
    // The reduction gives up at a larger coefficient, which would not be a small integer.
    static constexpr double LARGEST_COEFFICIENT = 0x1p59;
    // A vector whose square has shrunk below this share has lost its digits to cancellation, and
    // its Gram-Schmidt data are computed again.
    static constexpr double CANCELLATION = 0x1p-20;
    // The reduction gives up after this many rounds for each entry of the Gram matrix.
    static constexpr int ROUNDS_PER_ENTRY = 400;

    Mat& gram;
    Mat& basis;
    const int rank;
    // With `b*_j` the Gram-Schmidt vectors, `b_k = b*_k + sum over j < k of mu(k, j) b*_j`.
    std::vector<double> coefficients;
    // The squared length of each `b*_k`.
    std::vector<double> squares;

    double& mu(int k, int j) { return coefficients[k * rank + j]; }

    // Replace `b_k` by `b_k - q b_j`.
    void subtract(int k, int j, Int q) {
        for (int i = 0; i < rank; i++) {
            basis.at(k, i) = basis.at(k, i) - q * basis.at(j, i);
            gram.at(k, i) = gram.at(k, i) - q * gram.at(j, i);
        }
        // The same operation on column k. Off the diagonal, symmetry gives its result.
        gram.at(k, k) = gram.at(k, k) - q * gram.at(k, j);
        for (int i = 0; i < rank; i++) gram.at(i, k) = gram.at(k, i);
    }

    // Exchange `b_k` and `b_(k-1)`.
    void swap_with_previous(int k) {
        for (int i = 0; i < rank; i++) {
            std::swap(basis.at(k, i), basis.at(k - 1, i));
            std::swap(gram.at(k, i), gram.at(k - 1, i));
        }
        for (int i = 0; i < rank; i++) std::swap(gram.at(i, k), gram.at(i, k - 1));
    }

    // Compute the Gram-Schmidt data of `b_k` from the exact form and those of the earlier vectors.
    void orthogonalise(int k) {
        for (int j = 0; j <= k; j++) {
            double product = gram.at(k, j).approximate();
            for (int i = 0; i < j; i++) product -= mu(j, i) * mu(k, i) * squares[i];
            if (j < k)
                mu(k, j) = product / squares[j];
            else
                squares[k] = product;
        }
    }

    // Subtract earlier vectors from `b_k` until its coefficients are reduced. Return false if a
    // coefficient is too large, or is not a number.
    bool size_reduce(int k) {
        for (int j = k - 1; j >= 0; j--) {
            if (!(std::fabs(mu(k, j)) < LARGEST_COEFFICIENT)) return false;
            if (std::fabs(mu(k, j)) <= REDUCED_COEFFICIENT) continue;
            double q = std::rint(mu(k, j));
            subtract(k, j, int64_t(q));
            for (int i = 0; i < j; i++) mu(k, i) -= q * mu(j, i);
            mu(k, j) -= q;
        }
        return true;
    }

  public:
    LllReduction(Mat& gram, Mat& basis)
        : gram(gram), basis(basis), rank(gram.width), coefficients(rank * rank), squares(rank) {
        basis = Mat::identity(rank);
    }

    // Reduce the basis, and return whether doubles sufficed.
    bool run() {
        int rounds_left = ROUNDS_PER_ENTRY * rank * rank;
        // The vectors before `b_k` are LLL-reduced.
        for (int k = 0; k < rank;) {
            if (rounds_left-- == 0) return false;
            orthogonalise(k);
            double square_before = gram.at(k, k).approximate();
            if (!size_reduce(k)) return false;
            if (gram.at(k, k).approximate() < CANCELLATION * square_before) continue;
            if (k > 0 && squares[k] < (LOVASZ_CONSTANT - mu(k, k - 1) * mu(k, k - 1)) * squares[k - 1])
                swap_with_previous(k--);
            else if (squares[k] > 0 && std::isfinite(squares[k]))
                k++;
            else
                return false;
        }
        return true;
    }
};

// Replace `gram` by an LLL-reduced form, and write the new basis to the rows of `basis`. Return
// false if doubles were too coarse for that, or if the form is not positive definite.
inline bool reduce_by_doubles(Mat& gram, Mat& basis) { return LllReduction(gram, basis).run(); }

}  // namespace kernel
