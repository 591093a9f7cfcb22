// Embree 4. Rays and nearest points go one at a time, watertight, on its best tree. Building is timed at its default quality.
#include <embree4/rtcore.h>

#include <Eigen/Dense>
#include <cmath>

#include "runner.h"

using Vector = Eigen::Vector3f;

float squared_distance_to_segment(const Vector &point, const Vector &start, const Vector &end) {
    Vector edge = end - start;
    float along = (point - start).dot(edge) / std::max(edge.squaredNorm(), std::numeric_limits<float>::min());
    return (start + std::clamp(along, 0.f, 1.f) * edge - point).squaredNorm();
}

// Only an edge that the point lies beyond can be the nearest.
float squared_distance_to_triangle(const Vector &point, const Vector (&corners)[3]) {
    Vector normal = (corners[1] - corners[0]).cross(corners[2] - corners[0]);
    float least = INFINITY;
    for (int i = 0; i < 3; i++) {
        const Vector &start = corners[i], &end = corners[(i + 1) % 3];
        if ((end - start).cross(point - start).dot(normal) <= 0) {
            least = std::min(least, squared_distance_to_segment(point, start, end));
        }
    }
    float height = (point - corners[0]).dot(normal);
    return least < INFINITY ? least : height * (height / normal.squaredNorm());
}

// Embree finds the candidates for a nearest point, and leaves the triangle's test to its caller.
bool shrink_radius(RTCPointQueryFunctionArguments *arguments) {
    auto &mesh = *static_cast<const Mesh *>(arguments->userPtr);
    auto corner = [&](int k) { return Vector(mesh.vertices[mesh.triangles[arguments->primID][k]].data()); };
    RTCPointQuery &query = *arguments->query;
    float squared = squared_distance_to_triangle({query.x, query.y, query.z}, {corner(0), corner(1), corner(2)});
    if (!(squared < query.radius * query.radius)) return false;
    query.radius = std::sqrt(squared);
    return true;
}

// The mesh ends with a spare vertex, since Embree reads 16 bytes at the last.
RTCScene build(RTCDevice device, Mesh &mesh, RTCBuildQuality quality) {
    RTCScene scene = rtcNewScene(device);
    RTCGeometry geometry = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_TRIANGLE);
    rtcSetSharedGeometryBuffer(geometry, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, mesh.vertices.data(), 0,
                               sizeof mesh.vertices[0], mesh.vertices.size() - 1);
    rtcSetSharedGeometryBuffer(geometry, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3, mesh.triangles.data(), 0,
                               sizeof mesh.triangles[0], mesh.triangles.size());
    rtcCommitGeometry(geometry);
    rtcAttachGeometry(scene, geometry);
    rtcReleaseGeometry(geometry);
    rtcSetSceneFlags(scene, RTC_SCENE_FLAG_ROBUST);
    rtcSetSceneBuildQuality(scene, quality);
    rtcCommitScene(scene);
    return scene;
}

int main(int, char **arguments) {
    Job job(arguments);
    if (job.query != "Ray" && job.query != "Nearest" && job.query != "Build") return UNSUPPORTED;
    RTCDevice device = rtcNewDevice("threads=1");
    for (Mesh *mesh : {&job.a, &job.b}) mesh->vertices.emplace_back();
    if (job.query == "Build") {
        return job.time([&](const Input &) {
            for (Mesh *mesh : {&job.a, &job.b}) rtcReleaseScene(build(device, *mesh, RTC_BUILD_QUALITY_MEDIUM));
            return job.a.triangles.size() + job.b.triangles.size();
        });
    }
    RTCScene scene = build(device, job.a, RTC_BUILD_QUALITY_HIGH);
    if (job.query == "Ray") {
        return job.time([&](const Input &ray) {
            RTCRayHit cast{{ray[0], ray[1], ray[2], 0, ray[3], ray[4], ray[5], 0, INFINITY, ~0u, 0, 0}, {}};
            cast.hit.geomID = RTC_INVALID_GEOMETRY_ID;
            rtcIntersect1(scene, &cast);
            return cast.hit.geomID == RTC_INVALID_GEOMETRY_ID ? -1.0 : cast.ray.tfar;
        });
    }
    return job.time([&](const Input &point) {
        RTCPointQueryContext context;
        rtcInitPointQueryContext(&context);
        RTCPointQuery ball{point[0], point[1], point[2], 0, INFINITY};
        rtcPointQuery(scene, &ball, &context, shrink_radius, &job.a);
        return ball.radius;
    });
}
