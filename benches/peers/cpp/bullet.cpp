// Bullet's GImpact, on quantized AABB trees. It has no distance, and its traversal does not end at the first hit.
#include <BulletCollision/Gimpact/btGImpactShape.h>
#include <btBulletCollisionCommon.h>

#include "runner.h"

struct Model {
    btTriangleIndexVertexArray array;
    btGImpactMeshShape shape;
    btGImpactMeshShapePart *part;

    explicit Model(Mesh &mesh)
        : array(mesh.triangles.size(), reinterpret_cast<int *>(mesh.triangles.data()), sizeof mesh.triangles[0],
                mesh.vertices.size(), mesh.vertices[0].data(), sizeof mesh.vertices[0]),
          shape(&array) {
        shape.setMargin(0);
        shape.updateBound();
        part = shape.getMeshPart(0);
        part->lockChildShapes();
    }

    btPrimitiveTriangle triangle(int index) const {
        btPrimitiveTriangle found;
        part->getPrimitiveTriangle(index, found);
        return found;
    }
};

bool intersect(btPrimitiveTriangle a, btPrimitiveTriangle b, const btTransform &pose) {
    GIM_TRIANGLE_CONTACT contact;
    b.applyTransform(pose);
    a.buildTriPlane();
    b.buildTriPlane();
    return a.overlap_test_conservative(b) && a.find_triangle_collision_clip_method(b, contact);
}

int collisions(Job &job, bool wants_all) {
    Model a(job.a), b(job.b);
    btPairSet near;
    return job.time([&](const Input &p) -> uint32_t {
        btTransform pose({p[0], p[3], p[6], p[1], p[4], p[7], p[2], p[5], p[8]}, {p[9], p[10], p[11]});
        near.resize(0);
        btGImpactBoxSet::find_collision(a.part->getBoxSet(), btTransform::getIdentity(), b.part->getBoxSet(), pose, near);
        uint32_t digest = 0;
        for (int i = 0; i < near.size(); i++) {
            if (!intersect(a.triangle(near[i].m_index1), b.triangle(near[i].m_index2), pose)) continue;
            if (!wants_all) return 1;
            digest += digest_term(near[i].m_index1, near[i].m_index2);
        }
        return digest;
    });
}

int main(int, char **arguments) {
    Job job(arguments);
    if (job.query == "Collide" || job.query == "Pairs") return collisions(job, job.query == "Pairs");
    if (job.query != "Build") return UNSUPPORTED;
    return job.time([&](const Input &) {
        return Model(job.a).part->getNumChildShapes() + Model(job.b).part->getNumChildShapes();
    });
}
