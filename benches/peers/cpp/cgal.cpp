// The right answers, from CGAL: exact intersections, and lengths in double precision. Triangles are closed sets, and
// one without area is a segment or a point. B's vertices are moved as obbtree defines it.
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/intersections.h>
#include <CGAL/squared_distance_3.h>

#include <boost/geometry.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/iterator/function_output_iterator.hpp>
#include <variant>

#include "runner.h"

namespace geometry = boost::geometry;
using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;
using Point = Kernel::Point_3;
using Corners = std::array<Point, 3>;
using Simplex = std::variant<Point, Kernel::Segment_3, Kernel::Triangle_3>;
using Box = geometry::model::box<geometry::model::point<double, 3, geometry::cs::cartesian>>;
using Entry = std::pair<Box, uint32_t>;

constexpr Input IDENTITY = {1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0};
constexpr double FAR = std::numeric_limits<double>::infinity();
// The search for a distance starts within this fraction of A's size, and widens.
constexpr double FIRST_REACH = 1e-5;

Simplex simplex(Corners c) {
    if (!CGAL::collinear(c[0], c[1], c[2])) return Kernel::Triangle_3(c[0], c[1], c[2]);
    std::sort(c.begin(), c.end());
    if (c[0] == c[2]) return c[0];
    return Kernel::Segment_3(c[0], c[2]);
}

Box bounds(const Corners &c, double pad) {
    auto box = c[0].bbox() + c[1].bbox() + c[2].bbox();
    return {{box.xmin() - pad, box.ymin() - pad, box.zmin() - pad}, {box.xmax() + pad, box.ymax() + pad, box.zmax() + pad}};
}

std::vector<Corners> placed(const Mesh &mesh, const Input &pose) {
    std::vector<Corners> triangles;
    auto point = [&](uint32_t vertex) {
        auto &v = mesh.vertices[vertex];
        auto row = [&](int i) {
            return double(pose[i]) * v[0] + double(pose[i + 3]) * v[1] + double(pose[i + 6]) * v[2] + pose[i + 9];
        };
        return Point(row(0), row(1), row(2));
    };
    for (auto &[i, j, k] : mesh.triangles) triangles.push_back({point(i), point(j), point(k)});
    return triangles;
}

bool intersect(const Corners &a, const Corners &b) {
    return std::visit([](auto &&x, auto &&y) { return bool(CGAL::do_intersect(x, y)); }, simplex(a), simplex(b));
}

double distance(const Point &point, const Corners &triangle) {
    return std::sqrt(std::visit([&](auto &&face) { return CGAL::squared_distance(point, face); }, simplex(triangle)));
}

// Of two triangles that do not meet.
double distance(const Corners &a, const Corners &b) {
    auto edge = [](const Corners &c, int i) { return Kernel::Segment_3(c[i], c[(i + 1) % 3]); };
    double least = FAR;
    for (int i = 0; i < 3; i++) {
        least = std::min({least, distance(a[i], b), distance(b[i], a)});
        for (int j = 0; j < 3; j++) least = std::min(least, std::sqrt(CGAL::squared_distance(edge(a, i), edge(b, j))));
    }
    return least;
}

double nearest(const std::vector<Corners> &triangles, const Input &point) {
    double least = FAR;
    for (auto &triangle : triangles) least = std::min(least, distance(Point(point[0], point[1], point[2]), triangle));
    return least;
}

// A random ray meets no triangle without area, and lies in no triangle's plane.
double first_hit(const std::vector<Corners> &triangles, const Input &ray) {
    Point origin(ray[0], ray[1], ray[2]);
    Kernel::Vector_3 direction(ray[3], ray[4], ray[5]);
    double least = FAR;
    for (auto &[a, b, c] : triangles) {
        if (CGAL::collinear(a, b, c)) continue;
        if (!CGAL::do_intersect(Kernel::Ray_3(origin, direction), Kernel::Triangle_3(a, b, c))) continue;
        auto normal = CGAL::cross_product(b - a, c - a);
        least = std::min(least, (a - origin) * normal / (direction * normal));
    }
    return least < FAR ? least : -1;
}

// A's triangles, in a tree of axis-aligned boxes.
class Index {
    const std::vector<Corners> &triangles;
    geometry::index::rtree<Entry, geometry::index::rstar<8>> tree;

    // Visits each pair of triangles whose boxes come within `reach`, which may shrink meanwhile.
    template <class F>
    void each_near_pair(const std::vector<Corners> &others, const double &reach, F visit) const {
        for (uint32_t j = 0; j < others.size(); j++) {
            auto found = boost::make_function_output_iterator([&](const Entry &entry) { visit(entry.second, j); });
            tree.query(geometry::index::intersects(bounds(others[j], reach)), found);
        }
    }

public:
    explicit Index(const std::vector<Corners> &all) : triangles(all) {
        std::vector<Entry> entries;
        for (uint32_t i = 0; i < all.size(); i++) entries.emplace_back(bounds(all[i], 0), i);
        tree = decltype(tree)(entries);
    }

    // Whether any triangles meet, and their digest.
    std::pair<bool, uint32_t> pairs(const std::vector<Corners> &others) const {
        std::pair<bool, uint32_t> found(false, 0);
        each_near_pair(others, 0, [&](uint32_t i, uint32_t j) {
            if (intersect(triangles[i], others[j])) found = {true, found.second + digest_term(i, j)};
        });
        return found;
    }

    double distance_to(const std::vector<Corners> &others) const {
        double size = geometry::distance(tree.bounds().min_corner(), tree.bounds().max_corner());
        for (double limit = FIRST_REACH * size;; limit *= 2) {
            double least = limit;
            each_near_pair(others, least, [&](uint32_t i, uint32_t j) {
                if (geometry::distance(bounds(triangles[i], 0), bounds(others[j], 0)) > least) return;
                least = std::min(least, distance(triangles[i], others[j]));
            });
            if (least < limit) return least;
        }
    }
};

int main(int, char **arguments) {
    Job job(arguments);
    if (job.query == "Build") return UNSUPPORTED;
    auto a = placed(job.a, IDENTITY);
    Index index(a);
    return job.time([&](const Input &input) -> double {
        if (job.query == "Ray") return first_hit(a, input);
        if (job.query == "Nearest") return nearest(a, input);
        if (job.query == "Distance") return index.distance_to(placed(job.b, input));
        auto [any, digest] = index.pairs(placed(job.b, input));
        return job.query == "Collide" ? any : digest;
    });
}
