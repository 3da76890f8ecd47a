// The loops over all the vertices of a Dirichlet cell. completion.py explains the mathematics, and
// folded_cell.py the folded cell: the part of the cell in one chamber of a finite reflection group.
//
// The Lorentz form has signature (1, n); hyperbolic space is the set of rays of positive square.
// The cell is cut out by the bisectors of a base point and points of its orbit. The height of a
// vector is its Lorentz product with the base point, and grows with the distance. (But the method
// `height()` of a matrix is its number of rows.)
//
// The folded cell is stored as a Cone, and a vertex is an extreme ray of that cone. Vertex number
// `slot` has the coordinates `cone.points[slot]`, and `cone.rays[slot].tight` lists the rows of
// `cone.forms`, the inequalities, that vanish on it.
#pragma once

#include <optional>
#include <queue>

#include "geometry/_kernel/cone.hpp"
#include "geometry/_kernel/reduction.hpp"
#include "linear/_kernel/threads.hpp"

namespace kernel {

// Tells which vertices of a folded cell are vertices of the whole cell too.
//
// The inequalities of the cone are, in order: the `rank` sides of a simplex, the walls of the
// chamber, and bisectors. The cone starts as that simplex, which has hyperbolic space and its
// boundary in its interior. So only vertices of negative square can lie on its sides.
//
// A set of walls is a uint64_t with bit k for wall k. There are at most 63 walls, so no shift below
// reaches 64: their roots are independent and perpendicular to the base point, and the rank of a
// cone is at most 64.
class FoldedCone {
    const Cone& cone;
    const Chamber& chamber;
    // The Coxeter diagram: for each wall, the set of walls that are not perpendicular to it.
    std::vector<uint64_t> diagram;

  public:
    // The numbers of the first wall and of the first bisector among the cone's inequalities.
    const int first_wall, first_bisector;

    FoldedCone(const Cone& cone, const Chamber& chamber, int first_bisector)
        : cone(cone), chamber(chamber), diagram(chamber.roots.height()), first_wall(cone.rank),
          first_bisector(first_bisector) {
        for (size_t a = 0; a < diagram.size(); a++)
            for (size_t b = 0; b < diagram.size(); b++)
                if (dot_sign(chamber.coroots[a], chamber.roots[b])) diagram[a] |= uint64_t(1) << b;
    }

    // The set of walls through the vertex in a slot.
    uint64_t walls(int slot) const {
        uint64_t found = 0;
        for (int inequality : cone.rays[slot].tight)
            if (first_wall <= inequality && inequality < first_bisector)
                found |= uint64_t(1) << (inequality - first_wall);
        return found;
    }

    // Whether the vertex `x` in a slot is a vertex of the whole cell. Its square must not be
    // negative, so that it lies on no side of the simplex.
    //
    // The normals of the bisectors and the roots of the walls through `x` together span the space
    // perpendicular to `x`. The whole cell has no walls, but has the images of those bisectors
    // under the reflections in them. So `x` is its vertex if the span U of the images' normals
    // contains the roots. A reflection changes a vector of U by a multiple of its root, so each
    // root that is not perpendicular to U lies in U. The marks below follow this rule. A root that
    // stays unmarked is perpendicular to U, so `x` can move both ways along it within the cell.
    bool is_true_vertex(int slot) const {
        const uint64_t own_walls = walls(slot);
        // Mark the walls that are not perpendicular to some bisector through `x`. The dot product
        // of integers is computed exactly and rounded afterwards, so the test for zero is exact.
        uint64_t marked = 0;
        for (size_t wall = 0; own_walls >> wall; wall++)
            for (int inequality : cone.rays[slot].tight) {
                bool is_unmarked = (own_walls & ~marked) >> wall & 1;
                if (is_unmarked && inequality >= first_bisector &&
                    rounded_dot(cone.forms[inequality], chamber.roots[wall]) != 0)
                    marked |= uint64_t(1) << wall;
            }
        // Mark the walls through `x` that are not perpendicular to a marked one, until none is new.
        for (uint64_t before = 0; before != marked;) {
            before = marked;
            for (size_t wall = 0; wall < diagram.size(); wall++)
                if (marked >> wall & 1) marked |= diagram[wall] & own_walls;
        }
        return marked == own_walls;
    }
};

// Cuts a cone until its facets are paired. It alternates between two jobs: cutting by the lowest
// orbit point in a queue, and checking new vertices, which may put further points in the queue.
//
// The side pairing of a facet is an isometry that takes its orbit point to the base point. The
// facets are paired if each side pairing maps its facet into the cell. The reducer stores the side
// pairings, in `to_base`. It takes in the same bisectors as the cone, in the same order, so
// inequality `first_bisector + k` of the cone is bisector k of the reducer.
class FacetPairing {
    // The most vertices that are checked before the queue is served again.
    static constexpr size_t BATCH_SIZE = 2048;
    // A thread takes this many vertices at a time.
    static constexpr size_t CHUNK_SIZE = 64;

    // An orbit point in the queue.
    struct QueuedPoint {
        Int height;
        // How many points were queued before it.
        int64_t arrival;
        // An isometry that takes the base point to it.
        Mat isometry;
        // The vertex that it was found to cut off. A point that does not come from the check of a
        // vertex has no target, and then `target.slot` is -1.
        RayHandle target;

        // The queue serves its greatest entry, which must be the lowest point, and then the oldest.
        bool operator<(const QueuedPoint& other) const {
            return height == other.height ? arrival > other.arrival : other.height < height;
        }
    };

    Cone& cone;
    Reducer& reducer;
    FoldedCone folded;
    std::priority_queue<QueuedPoint> queue;
    int64_t arrivals = 0;
    std::vector<RayHandle> unchecked;
    // By slot, the serial number of a vertex that is the target of a queued point. The slot of a
    // vertex that is cut off is used again, but its serial number never is. An empty slot has 0.
    std::vector<int64_t> targets;

    // Whether a point that cuts this vertex off has been queued, so it needs no second check.
    bool is_target(RayHandle ray) const {
        return size_t(ray.slot) < targets.size() && targets[ray.slot] == ray.serial;
    }

    // Check the vertex `x` in a slot. If the side pairing of a facet through `x` takes it beyond a
    // bisector, return an isometry whose orbit point (its image of the base point) cuts `x` off.
    // Nothing is changed, so threads may call this together.
    std::optional<Mat> cutting_isometry(int slot) const {
        const Ray& ray = cone.rays[slot];
        // Whether `x` is outside the light cone: `square` is the sign of its Lorentz square.
        const bool is_outside = ray.square < 0;
        // Skip a vertex that only the walls of the chamber have made. It lies between true ones.
        // A vertex outside the light cone is never skipped: it may lie on a side of the simplex,
        // and then `is_true_vertex` does not apply.
        if (!is_outside && !folded.is_true_vertex(slot)) return {};
        View x = cone.points[slot];
        std::optional<Mat> best;
        Int best_height;
        Vec image;
        for (int inequality : ray.tight) {
            if (inequality < folded.first_bisector) continue;
            // Map `x` by the side pairing of this facet, and fold: reflect it into the chamber.
            // Mostly the image is a vertex again; if not, look for a bisector that it violates.
            // Both searches return an index, or -1 if they find nothing.
            const Mat& side_pairing = reducer.to_base[inequality - folded.first_bisector];
            side_pairing.apply(x, image);
            reducer.chamber.fold(image);
            if (cone.points.find(image) >= 0) continue;
            int violated = reducer.bisectors.most_negative(image, /* any_will_do */ true);
            if (violated < 0) continue;

            // Repeat those steps with their matrix. They keep the height, as `x` is on the facet.
            // The side pairing of the violated bisector then lowers it. So `lowering x` is lower
            // than `x`, and the orbit point of the inverse matrix cuts `x` off.
            Mat lowering = side_pairing;
            lowering.apply(x, image);
            reducer.chamber.fold(image, &lowering);
            lowering = reducer.to_base[violated] * lowering;
            if (!is_outside) {
                // Lowering `x` as far as possible gives the deepest cut.
                lowering.apply(x, image);
                reducer.reduce(image, &lowering);
                return reducer.lattice.invert(lowering);
            }
            // A vertex outside the light cone could be lowered for ever. So take, among its facets,
            // the lowest orbit point. An isometry and its inverse give points of equal height.
            Int height = reducer.lattice.height_of_image(lowering);
            if (!best || height < best_height) {
                best = std::move(lowering);
                best_height = height;
            }
        }
        if (best) best = reducer.lattice.invert(*best);
        return best;
    }

  public:
    // Neither the cone nor the reducer may have a bisector yet.
    FacetPairing(Cone& cone, Reducer& reducer)
        : cone(cone), reducer(reducer), folded(cone, reducer.chamber, cone.forms.height()) {}

    // Put the orbit point of an isometry in the queue.
    void enqueue(Mat isometry, RayHandle target = {}) {
        Int height = reducer.lattice.height_of_image(isometry);
        queue.push({height, arrivals++, std::move(isometry), target});
    }

    // The height of the lowest point in the queue, or 0 if the queue is empty. A point is dropped
    // first if it has a target, and that vertex has been cut off in the meantime.
    Int lowest_queued_height() {
        while (!queue.empty() && queue.top().target.slot >= 0 && !cone.is_alive(queue.top().target))
            queue.pop();
        return queue.empty() ? Int() : queue.top().height;
    }

    // Cut by the lowest queued point `g base`. If that removes anything, go on in the same way with
    // `g^-1 base` and with `s g base`, for the generators `s` of the stabilizer of the base point.
    // Return false, and do nothing, if no queued point has a height of at most `max_height`.
    bool cut_by_next(const Int& max_height) {
        if (!lowest_queued_height().sign() || max_height < queue.top().height) return false;
        QueuedPoint next = queue.top();
        queue.pop();
        // `learn_if` goes through those points, folded, and calls the lambda on each new bisector.
        // Only if that returns true does it store the bisector and go on from its point.
        reducer.learn_if(next.isometry, [&](View bisector) {
            // Earlier bisectors of about the same direction tell the cone where to start looking.
            Indices similar = reducer.bisectors.similar_to(bisector);
            for (int& index : similar) index += folded.first_bisector;
            if (!cone.cut(bisector, next.target, similar)) return false;
            // The bisector has cut something off, and `created` lists the new vertices.
            unchecked.insert(unchecked.end(), cone.created.begin(), cone.created.end());
            return true;
        });
        return true;
    }

    // Check a batch of the newest unchecked vertices, and queue a point for each one that fails.
    // Return false if no vertex was left to check.
    bool check_vertices(int threads) {
        if (unchecked.empty()) return false;
        std::vector<RayHandle> batch;
        for (; batch.size() < BATCH_SIZE && !unchecked.empty(); unchecked.pop_back())
            if (cone.is_alive(unchecked.back()) && !is_target(unchecked.back()))
                batch.push_back(unchecked.back());

        std::vector<std::optional<Mat>> found(batch.size());
        in_parallel(batch.size(), CHUNK_SIZE, threads,
                    [&](size_t k) { found[k] = cutting_isometry(batch[k].slot); });

        // The results are queued in the order of the batch, whichever thread has found them.
        targets.resize(cone.rays.size());
        for (size_t k = 0; k < batch.size(); k++)
            if (found[k]) {
                targets[batch[k].slot] = batch[k].serial;
                enqueue(std::move(*found[k]), batch[k]);
            }
        return true;
    }

    // Make `check_vertices` go through all the vertices again.
    void mark_all_unchecked() {
        unchecked.clear();
        for (size_t slot = 0; slot < cone.rays.size(); slot++)
            if (cone.rays[slot].serial) unchecked.push_back(cone.handle(slot));
    }
};

}  // namespace kernel
