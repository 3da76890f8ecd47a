// Moving a point of hyperbolic space towards the base point, by isometries that are already known.
//
// The Lorentz form has signature (1, n), and a point is an integer vector of positive square.
// Isometries are integer matrices that act on columns. The base point is the point whose orbit
// under a discrete group is being searched.
//
// The height of a point is its Lorentz product with the base point; on the hyperboloid it grows
// with the distance. If `x` is nearer to an orbit point `g base` than to the base point, then
// `g^-1 x` is lower than `x`. Reduction repeats that step until no known `g` applies. Heights are
// positive integers, so it ends.
//
// A finite reflection group fixes the base point and normalises the group of isometries. To "fold"
// a point is to move it into the fundamental chamber of that reflection group. Points are folded
// before each step, and so only the orbit points in the chamber need to be stored.
#pragma once

#include "linear/_kernel/table.hpp"

namespace kernel {

// The fundamental chamber of a finite reflection group, where no simple coroot is negative.
// The reflection in wall k is `x -> x - (coroots[k] . x) roots[k]`. Both matrices have a row
// for each wall, and `height()` is their number of rows.
struct Chamber {
    Mat roots, coroots;

    // Multiply a matrix on the left by the reflection in a wall.
    void reflect(int wall, Mat& matrix) const {
        Vec values = matrix.transposed().times(coroots[wall]);
        for (int i = 0; i < matrix.width; i++)
            if (roots[wall][i].sign())
                for (int j = 0; j < matrix.width; j++)
                    matrix.at(i, j) = matrix.at(i, j) - roots[wall][i] * values[j];
    }

    // Replace `x` by its image `w x` in the chamber, and `matrix`, if one is given, by `w matrix`.
    void fold(Vec& x, Mat* matrix = nullptr) const {
        for (int wall = 0, count = roots.height(); wall < count; wall++) {
            Int value = dot(coroots[wall], x);
            if (value.sign() >= 0) continue;
            for (size_t i = 0; i < x.size(); i++) x[i] = x[i] - value * roots[wall][i];
            if (matrix) reflect(wall, *matrix);
            // The image may be behind an earlier wall, so the loop starts again. Each reflection
            // leaves one mirror fewer between `x` and the chamber, so the loop ends.
            wall = -1;
        }
    }
};

// A lattice with a Lorentz form and a base point: the kernel's copy of Python's LorentzLattice.
struct Lattice {
    Mat gram;
    // The inverse of `gram` is `scaled_inverse / denominator`.
    Mat scaled_inverse;
    Int denominator;
    Vec base;
    // A perpendicular basis that starts with the base point, so `frame.forms[0]` is the height.
    KleinFrame frame;

    // The height of the image of the base point under an isometry.
    Int height_of_image(const Mat& isometry) const { return dot(frame.forms[0], isometry.times(base)); }

    // The linear form `x -> <x, point - base>`, for a `point` of the orbit. It is positive on the
    // points nearer to the base point than to `point`.
    Vec bisector(Vec point) const {
        for (size_t i = 0; i < base.size(); i++) point[i] = point[i] - base[i];
        return gram.times(point);
    }

    // The inverse of an isometry `g`, which is `gram^-1 g^T gram`.
    Mat invert(const Mat& isometry) const {
        Mat inverse = scaled_inverse * (isometry.transposed() * gram);
        for (Int& entry : inverse.entries) entry = entry / denominator;
        return inverse;
    }
};

// The known orbit points in the chamber, and the reduction of a point by them.
class Reducer {
    // A reduction looks for Ctrl-C after this many steps.
    static constexpr unsigned STEPS_BETWEEN_CHECKS = 65536;

    // The orbit points that have been considered, whether they were kept or not.
    VectorSet seen;
    // Generators of the stabilizer of the base point.
    std::vector<Mat> stabilizer;

  public:
    Lattice lattice;
    Chamber chamber;
    // For the k-th orbit point that was kept: its bisector with the base point, and an isometry
    // that takes the orbit point to the base point.
    Table bisectors;
    std::vector<Mat> to_base;

    Reducer(const Lattice& lattice, const Chamber& chamber, const std::vector<Mat>& stabilizer)
        : seen(lattice.base.size()), stabilizer(stabilizer), lattice(lattice), chamber(chamber),
          bisectors(lattice.base.size(), lattice.frame) {
        seen.add(lattice.base);
    }

    // Fold the orbit point `g base` of an isometry `g`, and replace `g` by the isometry that gives
    // the folded point. If that point is new and `accept(bisector)` is true, keep it in `bisectors`
    // and `to_base`, and treat `g^-1` and `s g` in the same way, for the generators `s` of the
    // stabilizer. Those give further orbit points of the same height, without any search. A point
    // that `accept` refuses leads to no others, and is never offered again.
    template <class Accept> void learn_if(const Mat& isometry, Accept accept) {
        std::vector<Mat> queue{isometry};
        for (size_t next = 0; next < queue.size(); next++) {
            Mat matrix = std::move(queue[next]);
            Vec point = matrix.times(lattice.base);
            chamber.fold(point, &matrix);
            if (!seen.add_if_new(point)) continue;
            Vec bisector = lattice.bisector(point);
            if (!accept(bisector)) continue;
            to_base.push_back(lattice.invert(matrix));
            bisectors.add(bisector);
            queue.push_back(to_base.back());
            for (const Mat& generator : stabilizer) queue.push_back(generator * matrix);
        }
    }

    void learn(const Mat& isometry) {
        learn_if(isometry, [](View) { return true; });
    }

    // Replace a point `x` of hyperbolic space by an image `g x` in the chamber on which no known
    // bisector is negative, and `matrix`, if one is given, by `g matrix`.
    void reduce(Vec& x, Mat* matrix = nullptr) const {
        Vec image;
        for (unsigned steps = 1;; steps++) {
            chamber.fold(x, matrix);
            // The index of a known orbit point that is nearer to `x` than the base point, or -1.
            int nearer = bisectors.most_negative(x, /* any_will_do */ true);
            if (nearer < 0) return;
            to_base[nearer].apply(x, image);
            x.swap(image);
            if (matrix) *matrix = to_base[nearer] * *matrix;
            if (steps % STEPS_BETWEEN_CHECKS == 0) check_signals();
        }
    }
};

}  // namespace kernel
