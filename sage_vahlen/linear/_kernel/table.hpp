// A table of linear forms, searched for the forms that are negative or zero on a given vector.
//
// The forms are the rows of the table, and in general a search reads every row. A quicker way
// serves in a Lorentz space, that is, for a quadratic form of signature (1, n). Its vectors of
// positive square stand for points of hyperbolic space, and one of them is the "base point". The
// Klein model draws hyperbolic space as the unit ball, with the base point at 0 and flat planes.
//
// If the rows are the inequalities of a polyhedron around the base point, a k-d tree (a binary tree
// of nested boxes) spares most of them. On a point `y` of the Klein model, such a row is the
// inequality `pole . y <= 1` for some Euclidean vector `pole`. Write `pole = length * direction`
// with a unit vector. The tree sorts the rows by direction. Each node knows a box around its
// directions and the greatest of its lengths, and these bound `pole . y` for all its rows.
//
// The tree works in doubles, and yet no row is missed. Each Klein coordinate is a quotient of two
// exact integers times a constant, so it is right to a few units in the last place, and the bounds
// are widened by far more than that. The rows that the tree does not exclude are tested exactly:
// `rounded_dot` rounds only the finished dot product, so its sign is exact.
#pragma once

#include "linear.hpp"

namespace kernel {

// An orthogonal basis of a Lorentz space, which gives coordinates on the Klein model.
struct KleinFrame {
    // The base point, and then the other basis vectors, which are spacelike: of negative square.
    Mat vectors;
    // Row k is the linear form "Lorentz product with row k of `vectors`".
    Mat forms;
    // For each spacelike basis vector, the length of the base point divided by its own.
    std::vector<double> scales;
};

class Table {
    // Added to every cosine. It is a thousand times the error that rounding can cause there.
    static constexpr double SLACK = 0x1p-36;
    // A leaf with more rows is split. A table with no more rows is read without the tree.
    static constexpr size_t LEAF_SIZE = 12;

    struct Node {
        // The number of the first of two consecutive children, or 0 for a leaf.
        int children = 0;
        // A direction belongs to the second child if its coordinate `axis` exceeds `threshold`.
        int axis = 0;
        double threshold = 0;
        // The greatest length of a pole at or below this node.
        double longest = 0;
        // The rows of a leaf.
        std::vector<int> members;

        int child_for(const double* direction) const { return children + (direction[axis] > threshold); }
    };

    KleinFrame frame;
    // The dimension of hyperbolic space, or 0 if there is no frame and so no tree.
    int dimension;
    // The root is node 0.
    std::vector<Node> nodes;
    // For each node and each axis, the least and the greatest coordinate of its directions.
    std::vector<double> boxes;
    // For each row, the direction of its pole and then the length.
    std::vector<double> poles;
    // The rows that have no usable pole. Every search reads them.
    std::vector<int> outside_tree;

    size_t box_start(int node) const { return size_t(node) * 2 * dimension; }
    size_t pole_start(int row) const { return size_t(row) * (dimension + 1); }

    // Write Klein coordinates to `y`, as a unit direction followed by a length. With `frame.forms`
    // as the basis, `x` is a point; with `frame.vectors`, `x` is a form and `y` is its pole.
    // Return false if `x` has no such coordinates, or if they are too extreme for doubles.
    bool to_klein(const Mat& basis, View x, double* y) const {
        // The Klein coordinates are ratios to this product with the base point.
        double height = dimension ? rounded_dot(basis[0], x) : 0;
        double square = 0;
        for (int k = 0; k < dimension; k++) {
            y[k] = rounded_dot(basis[k + 1], x) / height * frame.scales[k];
            square += y[k] * y[k];
        }
        y[dimension] = std::sqrt(square);
        for (int k = 0; k < dimension; k++) y[k] /= y[dimension];
        return height > 0 && height < 1e100 && square > 1e-100 && square < 1e100;
    }

    // Add a leaf with no rows. Its box is empty, as the coordinates lie between -1 and 1.
    void add_node() {
        nodes.emplace_back();
        for (int k = 0; k < dimension; k++) boxes.insert(boxes.end(), {2, -2});
    }

    // Take a row down from `node` to its leaf, and widen the bounds of every node on the way.
    void insert(int node, int row) {
        const double* pole = &poles[pole_start(row)];
        for (;; node = nodes[node].child_for(pole)) {
            double* box = &boxes[box_start(node)];
            for (int k = 0; k < dimension; k++) {
                box[2 * k] = std::min(box[2 * k], pole[k]);
                box[2 * k + 1] = std::max(box[2 * k + 1], pole[k]);
            }
            nodes[node].longest = std::max(nodes[node].longest, pole[dimension]);
            if (!nodes[node].children) break;
        }
        nodes[node].members.push_back(row);
        if (nodes[node].members.size() > LEAF_SIZE) split(node);
    }

    // Halve a leaf across the widest side of its box, unless all its directions are nearly equal.
    void split(int node) {
        const double* box = &boxes[box_start(node)];
        auto width = [&](int k) { return box[2 * k + 1] - box[2 * k]; };
        int axis = 0;
        for (int k = 1; k < dimension; k++)
            if (width(k) > width(axis)) axis = k;
        if (width(axis) < SLACK) return;
        nodes[node].axis = axis;
        nodes[node].threshold = box[2 * axis] + width(axis) / 2;
        nodes[node].children = nodes.size();
        add_node();
        add_node();
        for (int row : std::exchange(nodes[node].members, {})) insert(node, row);
    }

    // Call `visit(row)` for the rows at or below a node for which `pole . direction >= least` may
    // hold. When `visit` returns true, `least` rises to `pole . direction` for that row.
    template <class Visit>
    void descend(int number, const double* direction, double& least, Visit& visit) const {
        const Node& node = nodes[number];
        // Unit vectors at the distance d have the cosine 1 - d^2 / 2. So the distance to the box
        // bounds the cosine for all the rows of the node.
        const double* box = &boxes[box_start(number)];
        double squared_distance = 0;
        for (int k = 0; k < dimension; k++) {
            double gap = direction[k] - std::min(std::max(direction[k], box[2 * k]), box[2 * k + 1]);
            squared_distance += gap * gap;
        }
        if ((1 - squared_distance / 2 + SLACK) * node.longest < least) return;

        // The nearer child comes first, as it is the more likely to raise `least`.
        if (node.children) {
            bool is_above = direction[node.axis] > node.threshold;
            descend(node.children + is_above, direction, least, visit);
            descend(node.children + !is_above, direction, least, visit);
        }
        for (int row : node.members) {
            const double* pole = &poles[pole_start(row)];
            double cosine = SLACK;
            for (int k = 0; k < dimension; k++) cosine += pole[k] * direction[k];
            if (cosine * pole[dimension] >= least && visit(row)) least = cosine * pole[dimension];
        }
    }

    // Call `visit(row)` for every row that is negative or zero on `x`, and perhaps for others.
    // The segment from the base point to `x` crosses the hyperplanes of such rows. Once `visit` has
    // returned true for a row, the rows whose hyperplanes are crossed later may be left out.
    template <class Visit> void visit_candidates(View x, Visit visit) const {
        double y[MAX_RANK];
        if (dimension && x == frame.vectors[0]) {
            // Every row in the tree is positive on the base point.
            for (int row : outside_tree) visit(row);
        } else if (size() > int(LEAF_SIZE) && to_klein(frame.forms, x, y)) {
            // A row is not positive on `x` when `pole . direction >= 1 / length`.
            double least = 1 / y[dimension];
            descend(0, y, least, visit);
            for (int row : outside_tree) visit(row);
        } else {
            for (int row = 0, count = size(); row < count; row++) visit(row);
        }
    }

  public:
    Mat rows;

    // Without a frame there is no tree. With one, `rank` must be at most MAX_RANK.
    explicit Table(int rank = 0, KleinFrame frame = {})
        : frame(frame), dimension(frame.scales.size()), rows(rank) {
        add_node();
    }

    int size() const { return rows.height(); }

    // Append a linear form as the last row.
    void add(View form) {
        int row = size();
        rows.append(form);
        if (!dimension) return;
        poles.resize(poles.size() + dimension + 1);
        if (to_klein(frame.vectors, form, &poles[pole_start(row)]))
            insert(0, row);
        else
            outside_tree.push_back(row);
    }

    // A few rows whose poles point in about the same direction as that of `form`; perhaps none.
    // They are a hint for where to start, when a polyhedron is to be cut by `form`.
    std::vector<int> similar_to(View form) const {
        double pole[MAX_RANK];
        if (!to_klein(frame.vectors, form, pole)) return {};
        int node = 0;
        while (nodes[node].children) node = nodes[node].child_for(pole);
        return nodes[node].members;
    }

    // A row that is negative on `x`, or -1 if there is none. It is the row whose value, rounded to
    // a double, is least; but with `any_will_do` the search is quicker and may return another.
    int most_negative(View x, bool any_will_do = false) const {
        std::pair<double, int> best(0, -1);
        visit_candidates(x, [&](int row) {
            double value = rounded_dot(rows[row], x);
            best = std::min(best, {value, row});
            return any_will_do && value < 0;
        });
        return best.second;
    }

    // The rows that vanish on `x`, in increasing order.
    std::vector<int> orthogonal_to(View x) const {
        std::vector<int> found;
        visit_candidates(x, [&](int row) {
            if (rounded_dot(rows[row], x) == 0) found.push_back(row);
            return false;
        });
        std::sort(found.begin(), found.end());
        return found;
    }
};

}  // namespace kernel
