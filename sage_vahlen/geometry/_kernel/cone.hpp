// A pointed rational polyhedral cone that is cut by one half-space at a time.
//
// This is the double description method, arranged so that a cut costs time only where it changes
// the cone. The cone keeps its extreme rays as primitive integer vectors. Each ray knows the
// inequalities that are tight (that is, vanish) on it, and the rays with which it spans an edge. A
// cut by `form >= 0` has four steps:
//
// 1. The simplex method walks along edges to a ray on which the form is negative.
// 2. All such rays are connected by edges, so a breadth-first search from there finds them.
// 3. Each edge from such a ray to a ray on which the form is positive gets a new ray, where it
//    crosses the hyperplane.
// 4. Two rays of the new facet span an edge exactly when no third ray lies on all the inequalities
//    that they share. This test is right however degenerate the cone is.
//
// The rank is the dimension of the vector space, and a form is a linear form unless it is called
// quadratic. A `View` refers to a vector of exact integers, such as a row of a `Mat`.
//
// A cut is worked out in full before the cone changes, so an interrupt leaves the cone intact.
#pragma once

#include <iterator>
#include <map>

#include "linear/_kernel/linear.hpp"

namespace kernel {

using Indices = std::vector<int>;
using IndexPairs = std::vector<std::pair<int, int>>;

// The common entries of two increasing lists.
inline Indices intersection(const Indices& a, const Indices& b) {
    Indices common;
    common.reserve(std::min(a.size(), b.size()));
    std::set_intersection(a.begin(), a.end(), b.begin(), b.end(), std::back_inserter(common));
    return common;
}

// What a cone knows of an extreme ray. A ray is named by its slot: its position in `Cone::rays`,
// and the slot of its coordinates in `Cone::points`. When it is cut off, the slot is used again.
struct Ray {
    // The inequalities that vanish on the ray, in increasing order.
    Indices tight;
    // The slots of the rays with which it spans an edge.
    Indices neighbours;
    // A positive number that no other ray of the cone ever has; or 0 if the slot is empty.
    int64_t serial = 0;
    // The number of the last search of step 2 that reached the ray, and the sign that the form of
    // that search has on it.
    int64_t last_search = 0;
    int8_t side = 0;
    // The sign of the cone's quadratic form on the ray, or 0 if the cone has no such form.
    int8_t square = 0;
};

// A reference to a ray that stays safe after the ray is cut off. The default refers to no ray.
struct RayHandle {
    int slot = -1;
    int64_t serial = 0;
};

// What an inequality `form >= 0` would do to the cone. Rays are given by their slots.
struct Cut {
    // The rays on which the form is negative.
    Indices removed;
    // The rays on which the form vanishes and that are neighbours of a removed ray.
    Indices touched;
    // The edges from a removed ray to a ray on which the form is positive.
    IndexPairs crossings;
};

// Step 4: finds the edges among the rays of a new facet, from their tight inequalities alone.
// The rays are numbered from 0 here, and the inequality of the facet itself is not counted.
class FacetGraph {
    // Two rays can span an edge only if they share this many inequalities. An edge lies on at least
    // `rank - 2`, and that of the new facet is not counted.
    int needed;
    int ray_count;
    // Only inequalities that are tight on two of the rays matter, and those are numbered afresh.
    // These are the rays on each such inequality, and the inequalities of each ray.
    std::vector<Indices> rays_on, inequalities_of;
    // `inequalities_of` once more, as a set of bits of `words` machine words for each ray.
    int words = 0;
    std::vector<uint64_t> bit_sets;
    // Whether a ray lies on only `rank - 2` inequalities besides the new one, the least possible.
    // Those are then independent, so that sharing `needed` of them is enough for an edge.
    std::vector<bool> is_simple;

    const uint64_t* bits(int ray) const { return &bit_sets[size_t(ray) * words]; }

    bool shares_enough(int i, int j) const {
        int shared = 0;
        for (int w = 0; w < words; w++) shared += __builtin_popcountll(bits(i)[w] & bits(j)[w]);
        return shared >= needed;
    }

    // Whether a third ray lies on all that rays i and j share. It would be a partner of ray i.
    bool has_third_ray(int i, int j, const Indices& partners) const {
        return std::any_of(partners.begin(), partners.end(), [&](int k) {
            for (int w = 0; w < words; w++)
                if (bits(i)[w] & bits(j)[w] & ~bits(k)[w]) return false;
            return k != j;
        });
    }

    // Write to `partners`, in increasing order, the rays that share enough with ray i for an edge.
    void find_partners(int i, Indices& partners) {
        // A partner lacks at most `own.size() - needed` of the inequalities of ray i. So if we take
        // one more than that many, every partner lies on at least one of those taken. We take the
        // inequalities with the fewest rays, to have few candidates.
        Indices& own = inequalities_of[i];
        std::sort(own.begin(), own.end(),
                  [&](int a, int b) { return rays_on[a].size() < rays_on[b].size(); });
        size_t list_length = std::max(int(own.size()) - std::max(needed, 1) + 1, 0);
        size_t candidates = 0;
        for (size_t k = 0; k < list_length; k++) candidates += rays_on[own[k]].size();

        // Test the rays on those inequalities, or all the rays if that is no more work.
        partners.clear();
        auto consider = [&](int j) {
            if (j != i && shares_enough(i, j)) partners.push_back(j);
        };
        if (needed <= 0 || candidates >= size_t(ray_count)) {
            for (int j = 0; j < ray_count; j++) consider(j);
            return;
        }
        for (size_t k = 0; k < list_length; k++)
            for (int j : rays_on[own[k]]) consider(j);
        std::sort(partners.begin(), partners.end());
        partners.erase(std::unique(partners.begin(), partners.end()), partners.end());
    }

  public:
    // `tight[i]` lists the inequalities that vanish on ray i, and `rank` is that of the whole cone.
    FacetGraph(const std::vector<const Indices*>& tight, int rank)
        : needed(rank - 3), ray_count(tight.size()), inequalities_of(ray_count) {
        // Sorting the pairs (inequality, ray) brings the rays of each inequality together.
        IndexPairs incidences;
        for (int i = 0; i < ray_count; i++) {
            is_simple.push_back(int(tight[i]->size()) == rank - 2);
            for (int inequality : *tight[i]) incidences.emplace_back(inequality, i);
        }
        std::sort(incidences.begin(), incidences.end());

        // Each run of two pairs or more is an inequality that matters.
        for (size_t start = 0, end = 0; start < incidences.size(); start = end) {
            while (end < incidences.size() && incidences[end].first == incidences[start].first) end++;
            if (end - start < 2) continue;
            rays_on.emplace_back();
            for (size_t k = start; k < end; k++) {
                rays_on.back().push_back(incidences[k].second);
                inequalities_of[incidences[k].second].push_back(rays_on.size() - 1);
            }
        }

        words = rays_on.size() / 64 + 1;
        bit_sets.resize(size_t(ray_count) * words);
        for (int i = 0; i < ray_count; i++)
            for (int bit : inequalities_of[i])
                bit_sets[size_t(i) * words + bit / 64] |= uint64_t(1) << bit % 64;
    }

    // The pairs `i < j` of rays that span an edge.
    IndexPairs edges() {
        IndexPairs found;
        Indices partners;
        for (int i = 0; i < ray_count; i++) {
            if (i % 256 == 255) check_signals();
            find_partners(i, partners);
            for (int j : partners)
                if (j > i && (is_simple[i] || is_simple[j] || !has_third_ray(i, j, partners)))
                    found.emplace_back(i, j);
        }
        return found;
    }
};

// The cone itself. An inequality is named by its row in `forms`.
class Cone {
    // The simplex method starts from the best of about this many rays, spread over the slots.
    static constexpr size_t STARTING_RAYS = 16;
    // Two rounded slopes that differ by less than this, relatively, are compared exactly. A
    // slope has three roundings (two exact products and their quotient), each of at most 2^-53.
    static constexpr double SLOPE_ERROR = 0x1p-48;

    // A linear form that is positive on the cone. Where it is 1, the cone's section is a polytope.
    Vec height_form;
    // The matrix of the quadratic form whose sign is `Ray::square`. It may be empty. For hyperbolic
    // space it has signature (1, n): it is positive inside the light cone, and negative outside.
    Mat gram;
    // How many searches of step 2 have been made, and how many rays have ever been stored.
    int64_t search_count = 0;
    int64_t last_serial = 0;
    // For each inequality, the last ray that was created on it.
    std::vector<RayHandle> newest_ray_on;

    int side_of(int slot, View form) const { return dot_sign(points[slot], form); }

    int square_sign(View x) const { return gram.width ? dot_sign(x, gram.times(x)) : 0; }

    // The slope of a ray is the value of `form` at its point where `height_form` is 1. It is
    // rounded here.
    double slope(int slot, View form) const {
        return rounded_dot(points[slot], form) / rounded_dot(points[slot], height_form);
    }

    // Whether the exact slope of ray a is below that of ray b, given their rounded slopes.
    bool has_lower_slope(int a, double slope_a, int b, double slope_b, View form) const {
        double size = std::fabs(slope_a) + std::fabs(slope_b);
        if (std::fabs(slope_a - slope_b) > SLOPE_ERROR * size && std::isnormal(slope_a) &&
            std::isnormal(slope_b))
            return slope_a < slope_b;
        return dot(points[a], form) * dot(points[b], height_form) <
               dot(points[b], form) * dot(points[a], height_form);
    }

    // Step 1: the slot of a ray on which the form is negative, or -1 if there is none. `similar`
    // lists inequalities that have cut the cone in about the same direction.
    int negative_ray(View form, const Indices& similar) const {
        int best = -1;
        double best_slope = 0;
        auto consider = [&](int slot) {
            double value = slope(slot, form);
            if (best < 0 || has_lower_slope(slot, value, best, best_slope, form)) {
                best = slot;
                best_slope = value;
            }
        };
        // Start from the best of the rays on similar inequalities and of a sample of all rays.
        for (int inequality : similar)
            if (is_alive(newest_ray_on[inequality])) consider(newest_ray_on[inequality].slot);
        size_t stride = rays.size() / STARTING_RAYS + 1;
        for (size_t slot = 0; slot < rays.size(); slot += rays[slot].serial ? stride : 1)
            if (rays[slot].serial) consider(slot);

        // Move to the lowest neighbour. On a polytope, a vertex with no lower neighbour is lowest.
        for (int previous = -1; best != previous && side_of(best, form) >= 0;) {
            previous = best;
            for (int slot : rays[previous].neighbours) consider(slot);
        }
        return best >= 0 && side_of(best, form) < 0 ? best : -1;
    }

    // Add a ray with the coordinates `x`, and return its slot.
    int store(View x, Ray ray) {
        size_t slot = points.add(x);
        if (slot == rays.size()) rays.emplace_back();
        ray.serial = ++last_serial;
        outside_count += ray.square < 0;
        rays[slot] = std::move(ray);
        return slot;
    }

    void discard(int slot) {
        outside_count -= rays[slot].square < 0;
        points.erase(slot);
        rays[slot] = Ray();
    }

    // Change the cone by the cut that was found last. Crossing k becomes the ray `new_rays[k]`,
    // with row k of `coordinates`. In `edges` the new rays are numbered first, then the touched.
    void apply_cut(const Cut& cut, const Mat& coordinates, std::vector<Ray>& new_rays,
                   const IndexPairs& edges) {
        // A touched ray loses its edges to removed rays. Its edges inside the facet go too, since
        // `edges` has them all.
        auto is_not_positive = [&](int slot) {
            return rays[slot].last_search == search_count && rays[slot].side <= 0;
        };
        for (int slot : cut.touched) {
            Indices& list = rays[slot].neighbours;
            list.erase(std::remove_if(list.begin(), list.end(), is_not_positive), list.end());
        }

        // On each crossing edge, the new ray takes the place of the removed one.
        Indices facet;
        for (size_t k = 0; k < new_rays.size(); k++) {
            auto [removed, kept] = cut.crossings[k];
            new_rays[k].neighbours.reserve(rank - 1);
            new_rays[k].neighbours.push_back(kept);
            int slot = store(coordinates[k], std::move(new_rays[k]));
            facet.push_back(slot);
            created.push_back(handle(slot));
            Indices& list = rays[kept].neighbours;
            *std::find(list.begin(), list.end(), removed) = slot;
        }
        for (int slot : cut.removed) discard(slot);

        // The rays of the facet get the new inequality, and their edges among each other.
        const int new_inequality = forms.height();
        facet.insert(facet.end(), cut.touched.begin(), cut.touched.end());
        for (int slot : facet) rays[slot].tight.push_back(new_inequality);
        for (auto [i, j] : edges) {
            rays[facet[i]].neighbours.push_back(facet[j]);
            rays[facet[j]].neighbours.push_back(facet[i]);
        }

        newest_ray_on.resize(new_inequality + 1);
        for (RayHandle ray : created)
            for (int inequality : rays[ray.slot].tight) newest_ray_on[inequality] = ray;
    }

  public:
    int rank;
    // The number of rays outside the light cone: those on which the quadratic form is negative.
    int outside_count = 0;
    // Every inequality that has cut the cone, as a row. A later cut may have made it redundant.
    Mat forms;
    // By slot, the coordinates of the rays and the rest of their data.
    VectorSet points;
    std::vector<Ray> rays;
    // The rays that the last cut has made.
    std::vector<RayHandle> created;

    // A simplicial cone. Row i of `forms` is positive on row i of `generators`, and vanishes on
    // the other rows.
    Cone(const Mat& forms, const Mat& generators, const Mat& gram, const Vec& height_form)
        : height_form(height_form), gram(gram), rank(forms.width), forms(forms), points(rank) {
        for (int i = 0; i < rank; i++) {
            Ray ray;
            for (int j = 0; j < rank; j++)
                if (j != i) ray.tight.push_back(j);
            ray.neighbours = ray.tight;
            ray.square = square_sign(generators[i]);
            store(primitive(generators[i].copy()), ray);
        }
    }

    RayHandle handle(int slot) const { return {slot, rays[slot].serial}; }

    // Whether the handle refers to a ray that has not been cut off.
    bool is_alive(RayHandle ray) const { return ray.slot >= 0 && rays[ray.slot].serial == ray.serial; }

    // Steps 1 and 2: what `form >= 0` would do to the cone, which is not changed.
    //
    // The other arguments only shorten step 1. `hint` is a ray that is probably cut off, and
    // `similar` lists inequalities that have cut the cone in about the same direction.
    Cut find_cut(View form, RayHandle hint = {}, const Indices& similar = {}) {
        Cut cut;
        bool is_hint_good = is_alive(hint) && side_of(hint.slot, form) < 0;
        int start = is_hint_good ? hint.slot : negative_ray(form, similar);
        if (start < 0) return cut;
        rays[start].last_search = ++search_count;
        rays[start].side = -1;
        // The list of removed rays is also the queue of the search.
        cut.removed.push_back(start);
        for (size_t next = 0; next < cut.removed.size(); next++) {
            for (int slot : rays[cut.removed[next]].neighbours) {
                Ray& other = rays[slot];
                if (other.last_search != search_count) {
                    other.side = side_of(slot, form);
                    other.last_search = search_count;
                    if (other.side < 0) cut.removed.push_back(slot);
                    if (other.side == 0) cut.touched.push_back(slot);
                }
                if (other.side > 0) cut.crossings.emplace_back(cut.removed[next], slot);
            }
        }
        return cut;
    }

    // Step 3: for each crossing of the cut by this form, a row with the coordinates of its new ray.
    Mat crossing_points(const Cut& cut, View form) const {
        Mat found(rank);
        for (auto [removed, kept] : cut.crossings)
            found.append(crossing(form, points[removed], points[kept]));
        return found;
    }

    // Intersect with `form >= 0`, and return whether anything is cut off. Only then is the form
    // appended to `forms`. A cone that is left with no interior loses all its rays. The optional
    // arguments are those of `find_cut`.
    bool cut(View form, RayHandle hint = {}, const Indices& similar = {}) {
        Cut cut = find_cut(form, hint, similar);
        if (cut.removed.empty()) return false;
        created.clear();
        if (int(cut.removed.size() + cut.touched.size()) == points.size()) {
            // The form is positive on no ray.
            for (size_t slot = 0; slot < rays.size(); slot++)
                if (rays[slot].serial) discard(slot);
        } else {
            // A new ray lies on the inequalities that vanish on both ends of its edge.
            Mat coordinates = crossing_points(cut, form);
            std::vector<Ray> new_rays(cut.crossings.size());
            std::vector<const Indices*> tight;
            for (size_t k = 0; k < new_rays.size(); k++) {
                auto [removed, kept] = cut.crossings[k];
                new_rays[k].tight = intersection(rays[removed].tight, rays[kept].tight);
                new_rays[k].square = square_sign(coordinates[k]);
                tight.push_back(&new_rays[k].tight);
            }
            for (int slot : cut.touched) tight.push_back(&rays[slot].tight);
            apply_cut(cut, coordinates, new_rays, FacetGraph(tight, rank).edges());
        }
        forms.append(form);
        return true;
    }

    // The inequalities that are facets, in increasing order. An inequality is a facet when no
    // other vanishes on all its rays, because a smaller face lies on at least two facets.
    Indices facets() const {
        // For each inequality, those that vanish on all of its rays that have been seen so far.
        std::vector<Indices> common(forms.height());
        for (const Ray& ray : rays)
            for (int inequality : ray.tight) {
                Indices& shared = common[inequality];
                if (shared.size() != 1)
                    shared = shared.empty() ? ray.tight : intersection(shared, ray.tight);
            }
        Indices found;
        for (int inequality = 0; inequality < forms.height(); inequality++)
            if (common[inequality].size() == 1) found.push_back(inequality);
        return found;
    }

    // The pairs `first < second` of facets that meet in codimension two. They are the pairs that
    // have common rays, and for which no third facet contains all of those.
    IndexPairs ridges() const {
        std::vector<bool> is_facet(forms.height());
        for (int facet : facets()) is_facet[facet] = true;
        std::vector<Indices> rays_on(forms.height());
        std::vector<Indices> facets_of(rays.size());
        for (size_t slot = 0; slot < rays.size(); slot++)
            for (int inequality : rays[slot].tight)
                if (is_facet[inequality]) {
                    rays_on[inequality].push_back(slot);
                    facets_of[slot].push_back(inequality);
                }

        IndexPairs found;
        for (int first = 0; first < forms.height(); first++) {
            check_signals();
            // For each later facet, the facets that contain all its rays in `first` so far.
            std::map<int, Indices> common;
            for (int slot : rays_on[first])
                for (int second : facets_of[slot]) {
                    if (second <= first) continue;
                    Indices& shared = common[second];
                    // At a ray with as few facets as possible, any two of them meet in a ridge.
                    if (int(facets_of[slot].size()) == rank - 1) shared = {first, second};
                    if (shared.size() != 2)
                        shared = shared.empty() ? facets_of[slot] : intersection(shared, facets_of[slot]);
                }
            for (const auto& [second, shared] : common)
                if (shared.size() == 2) found.emplace_back(first, second);
        }
        return found;
    }
};

}  // namespace kernel
