// FCL, or with -DCOAL its fork Coal: trees of OBBs for collisions, and of swept rectangles for distances.
#include "runner.h"

#ifdef COAL
#include <coal/BVH/BVH_model.h>
#include <coal/collision.h>
#include <coal/distance.h>
namespace lib = coal;
using Obb = coal::OBB;
using SweptRectangle = coal::OBBRSS;
using Transform = coal::Transform3s;
using CollisionResult = coal::CollisionResult;
using DistanceResult = coal::DistanceResult;

coal::CollisionRequest collision_request() {
    coal::CollisionRequest request(coal::NO_REQUEST, 1);
    request.enable_contact = false;
    return request;
}

coal::DistanceRequest distance_request() {
    coal::DistanceRequest request;
    request.enable_signed_distance = false;
    return request;
}

Transform transform(const Eigen::Matrix<double, 3, 4> &pose) { return Transform(pose.leftCols<3>(), pose.col(3)); }
#else
#include <fcl/fcl.h>
namespace lib = fcl;
using Obb = fcl::OBBd;
using SweptRectangle = fcl::RSSd;
using Transform = fcl::Transform3d;
using CollisionResult = fcl::CollisionResultd;
using DistanceResult = fcl::DistanceResultd;

fcl::CollisionRequestd collision_request() { return {}; }
fcl::DistanceRequestd distance_request() { return fcl::DistanceRequestd(); }
Transform transform(const Eigen::Matrix<double, 3, 4> &pose) { return Transform(pose); }
#endif

const Transform STILL = Transform::Identity();

Transform placed(const Input &pose) { return transform(Eigen::Matrix<float, 3, 4>(pose.data()).cast<double>()); }

template <class Volume>
std::shared_ptr<lib::BVHModel<Volume>> build(const Mesh &mesh) {
    std::vector<Eigen::Vector3d> points;
    std::vector<lib::Triangle> triangles;
    for (auto &[x, y, z] : mesh.vertices) points.emplace_back(x, y, z);
    for (auto &[i, j, k] : mesh.triangles) triangles.emplace_back(i, j, k);
    auto model = std::make_shared<lib::BVHModel<Volume>>();
    model->beginModel(triangles.size(), points.size());
    model->addSubModel(points, triangles);
    model->endModel();
    return model;
}

int distances(const Job &job) {
    auto a = build<SweptRectangle>(job.a), b = build<SweptRectangle>(job.b);
    auto request = distance_request();
    DistanceResult result;
    return job.time([&](const Input &pose) {
        result.clear();
        lib::distance(a.get(), STILL, b.get(), placed(pose), request, result);
        return result.min_distance;
    });
}

int collisions(const Job &job, bool wants_all) {
    auto a = build<Obb>(job.a), b = build<Obb>(job.b);
    auto request = collision_request();
    request.num_max_contacts = wants_all ? std::numeric_limits<int>::max() : 1;
    CollisionResult result;
    return job.time([&](const Input &pose) -> uint32_t {
        result.clear();
        lib::collide(a.get(), STILL, b.get(), placed(pose), request, result);
        if (!wants_all) return result.isCollision();
        uint32_t digest = 0;
        for (size_t i = 0; i < result.numContacts(); i++) {
            digest += digest_term(result.getContact(i).b1, result.getContact(i).b2);
        }
        return digest;
    });
}

int main(int, char **arguments) {
    Job job(arguments);
    if (job.query == "Collide" || job.query == "Pairs") return collisions(job, job.query == "Pairs");
    if (job.query == "Distance") return distances(job);
    if (job.query != "Build") return UNSUPPORTED;
    return job.time([&](const Input &) { return build<Obb>(job.a)->num_tris + build<Obb>(job.b)->num_tris; });
}
