// The loops over all the vertices of a Dirichlet cell. completion.py explains the mathematics, and
// folded_cell.py the folded cell: the part of the cell in one chamber of a finite reflection group.
//
// The cell is cut out by the bisectors of a base point and points of its orbit. The height of a
// vector is its Lorentz product with the base point. The side pairing of a facet takes its orbit
// point to the base point, and the facets are paired if each side pairing maps its facet into the
// cell. To fold a point is to move it into the chamber. A Reducer holds the side pairings, in
// `to_base`, and lowers points by them. A Cone keeps each ray in a numbered slot, which is used
// again when the ray is cut off; so a RayHandle has the ray's serial number too, which is never 0.
// `tight` lists the inequalities that vanish on a ray, and `square` is the sign of its Lorentz
// square. `cone.points` has the coordinates of the rays, and `cone.forms` the inequalities.
// The method `height()` of a matrix or a table is its number of rows, and no Lorentz product.
#pragma once

#include <optional>
#include <queue>

#include "geometry/_kernel/cone.hpp"
#include "geometry/_kernel/reduction.hpp"
#include "linear/_kernel/threads.hpp"

namespace kernel {

// Tells which vertices of a folded cell are vertices of the whole cell too.
//
// The inequalities of the cone are, in order: the `rank` sides of the simplex that it started from,
// the walls of the chamber, and bisectors. A set of walls is a uint64_t with bit k for wall k.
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

    // The set of walls through the ray in a slot.
    uint64_t walls(int slot) const {
        uint64_t found = 0;
        for (int inequality : cone.rays[slot].tight)
            if (first_wall <= inequality && inequality < first_bisector)
                found |= uint64_t(1) << (inequality - first_wall);
        return found;
    }

    // Whether the ray in a slot is a vertex of the whole cell.
    //
    // The facets of the whole cell through the ray are the images of its bisectors under the
    // reflections in its walls. They meet in the ray alone, unless some connected component of the
    // Coxeter diagram of those walls is perpendicular to all of its bisectors.
    bool is_true_vertex(int slot) const {
        const uint64_t own_walls = walls(slot);
        // Mark the walls that are not perpendicular to some bisector through the ray.
        uint64_t marked = 0;
        for (size_t wall = 0; own_walls >> wall; wall++)
            for (int inequality : cone.rays[slot].tight) {
                bool is_unmarked = (own_walls & ~marked) >> wall & 1;
                if (is_unmarked && inequality >= first_bisector &&
                    rounded_dot(cone.forms[inequality], chamber.roots[wall]) != 0)
                    marked |= uint64_t(1) << wall;
            }
        // Spread the marks through their components of the diagram.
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
// The cone and the reducer take in the same bisectors in the same order. So inequality
// `first_bisector + k` of the cone is bisector k of the reducer.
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
        // The vertex that it was found to cut off, if it comes from the check of a vertex.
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
    // By slot, the serial number of a ray that is the target of a queued point.
    std::vector<int64_t> targets;

    // Whether a point that cuts this ray off has been queued, so that it needs no second check.
    bool is_target(RayHandle ray) const {
        return size_t(ray.slot) < targets.size() && targets[ray.slot] == ray.serial;
    }

    // Check a vertex `x`. If a side pairing takes it outside the cone, return an isometry whose
    // orbit point cuts `x` off. Nothing is changed, so threads may call this together.
    std::optional<Mat> cutting_isometry(int slot) const {
        const Ray& ray = cone.rays[slot];
        const bool is_outside = ray.square < 0;
        // Skip a vertex that only the walls of the chamber have made. It lies between true ones.
        if (!is_outside && !folded.is_true_vertex(slot)) return {};
        View x = cone.points[slot];
        std::optional<Mat> best;
        Int best_height;
        Vec image;
        for (int inequality : ray.tight) {
            if (inequality < folded.first_bisector) continue;
            // Map `x` by the side pairing of this facet, and fold. Mostly the image is a vertex
            // again; if not, look for a bisector that it violates. Both searches return an index,
            // or -1 if they find nothing.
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
            // A ray outside the light cone could be lowered for ever. So take, among its facets,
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

    // The height of the lowest point in the queue, or 0 if the queue is empty. Points whose target
    // has been cut off in the meantime are dropped first.
    Int lowest_queued_height() {
        while (!queue.empty() && queue.top().target.slot >= 0 && !cone.is_alive(queue.top().target))
            queue.pop();
        return queue.empty() ? Int() : queue.top().height;
    }

    // Cut by the lowest queued point, and by the points that `Reducer::learn_if` derives from it.
    // Return false, and do nothing, if no queued point has a height of at most `max_height`.
    bool cut_by_next(const Int& max_height) {
        if (!lowest_queued_height().sign() || max_height < queue.top().height) return false;
        QueuedPoint next = queue.top();
        queue.pop();
        reducer.learn_if(next.isometry, [&](View bisector) {
            // Earlier bisectors of about the same direction tell the cone where to start looking.
            Indices similar = reducer.bisectors.similar_to(bisector);
            for (int& index : similar) index += folded.first_bisector;
            if (!cone.cut(bisector, next.target, similar)) return false;
            // The bisector has cut something off, and `created` lists the new rays.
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
