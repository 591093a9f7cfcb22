// Shapes, a scene and a character controller, held against worked values. It exits with 1 if one is off.
#include "check.h"

static const ObbtreeVec3 ORIGIN = {0, 0, 0}, UP = {0, 1, 0};
static const ObbtreeCastOptions PLAIN = {0, false};

// Each of them reaches to y = 0.5.
static void every_shape(const ObbtreeTree *ceiling) {
    const ObbtreeVec3 top = {0, 0.5, 0}, corners[4] = {{0, 0.4, 0}, {0.1, 0, 0}, {0, 0, 0.1}, {0, 0, 0}};
    ObbtreeShape *shapes[6], *hull;
    CALL(obbtree_shape_create_sphere(ORIGIN, 0.5, &shapes[0]));
    CALL(obbtree_shape_create_capsule(ORIGIN, (ObbtreeVec3){0, 0.3, 0}, 0.2, &shapes[1]));
    CALL(obbtree_shape_create_cuboid(ORIGIN, (ObbtreeVec3){0.1, 0.5, 0.1}, &shapes[2]));
    CALL(obbtree_shape_create_cylinder(ORIGIN, top, 0.1, &shapes[3]));
    CALL(obbtree_shape_create_cone(ORIGIN, top, 0.1, &shapes[4]));
    CALL(obbtree_shape_create_hull(corners, 4, &hull));
    CALL(obbtree_shape_create_rounded(hull, 0.1, &shapes[5]));
    CALL(obbtree_shape_destroy(hull));

    ObbtreePose start = at(5), above = at(5), sunk = at(5);
    above.translation.y = 2;
    sunk.translation.y = 1.1;
    for (int i = 0; i < 6; i++) {
        bool collides;
        ObbtreeDistance gap;
        ObbtreeCastHit hit;
        ObbtreeImpact impact;
        ObbtreeManifold manifolds[16];
        size_t count;
        CALL(obbtree_shape_collide(shapes[i], &start, ceiling, &above, &collides));
        CALL(obbtree_shape_distance(shapes[i], &start, ceiling, &above, &gap));
        CALL(obbtree_shape_cast(shapes[i], &start, (ObbtreeVec3){0, 4, 0}, ceiling, &above, PLAIN, &hit));
        CALL(obbtree_shape_sweep(shapes[i], &start, &above, ceiling, &above, 1e-7, &impact));
        CALL(obbtree_shape_contacts(shapes[i], &sunk, ceiling, &above, 0, manifolds, 16, &count));
        CHECK(!collides && is_near(gap.distance, 1) && is_near(hit.time, 0.25) && is_near(impact.time, 0.5));
        CHECK(count == 1 && is_near(manifolds[0].points[0].depth, 0.1));
        CALL(obbtree_shape_destroy(shapes[i]));
    }
}

// The floor is at y = 0.2, so the crate at x = 3 stands 0.3 out of it.
static void queries(ObbtreeScene *scene, ObbtreeBody floor, ObbtreeBody crate) {
    const ObbtreeRay down = {{3, 5, 0}, {0, -1, 0}, INFINITY};
    const ObbtreeFilter without_crate = {UINT32_MAX, &crate, 1};
    ObbtreeBodyRayHit hit;
    CHECK(obbtree_scene_cast_ray(scene, down, NULL, &hit) == OBBTREE_STATUS_BAD_ARGUMENT);
    CALL(obbtree_scene_update(scene));
    CALL(obbtree_scene_cast_ray(scene, down, NULL, &hit));
    CHECK(hit.body == crate && hit.ray.t == 4.5);
    CALL(obbtree_scene_cast_rays(scene, &down, 1, &without_crate, &hit));
    CHECK(hit.body == floor && is_near(hit.ray.t, 4.8));

    ObbtreeShape *ball;
    ObbtreePose start = at(0), beside = at(2.3);
    ObbtreeBodyCastHit cast;
    ObbtreeBody touched[2];
    size_t count;
    CALL(obbtree_shape_create_sphere((ObbtreeVec3){0, 0.5, 0}, 0.25, &ball));
    CALL(obbtree_scene_cast_shape(scene, ball, &start, (ObbtreeVec3){9, 0, 0}, PLAIN, NULL, &cast));
    CALL(obbtree_scene_overlaps(scene, ball, &beside, NULL, touched, 2, &count));
    CHECK(cast.body == crate && is_near(cast.cast.time, 0.25) && count == 1 && touched[0] == crate);
    CALL(obbtree_shape_destroy(ball));

    ObbtreeBodyDistance nearest;
    ObbtreeBodyPair pair;
    ObbtreeBodyManifold patches[16];
    CALL(obbtree_scene_nearest_to_point(scene, down.origin, INFINITY, NULL, &nearest));
    CALL(obbtree_scene_colliding_pairs(scene, &pair, 1, &count));
    CHECK(nearest.body == crate && nearest.gap.distance == 4.5 && count == 1 && pair.b == crate);
    CALL(obbtree_scene_contacts(scene, patches, 16, &count));
    CHECK(count == 1 && is_near(patches[0].manifold.points[0].depth, 0.7));
    CALL(obbtree_scene_set_ignored(scene, floor, crate, true));
    CALL(obbtree_scene_update(scene));
    CALL(obbtree_scene_colliding_pairs(scene, NULL, 0, &count));
}

// It steps onto the crate, rides it, and falls through once that is only a trigger.
static void walk(ObbtreeScene *scene, ObbtreeBody crate) {
    ObbtreeMover *mover;
    ObbtreeMoverState state;
    const ObbtreeVec3 fall = {0, -1, 0};
    CALL(obbtree_mover_create(0.3, 1.8, obbtree_mover_default_options(), (ObbtreeVec3){0, 1.2, 0}, &mover));
    for (int frame = 0; frame < 35; frame++)
        CALL(obbtree_mover_step(mover, scene, (ObbtreeVec3){frame ? 0.09 : 0, -0.1, 0}, NULL, &state));
    CHECK(state.is_grounded && state.ground_body == crate && is_near(state.position.y, 0.5 + 0.02 + 0.9));

    const double before = state.position.x;
    ObbtreePose moved = at(4);
    CALL(obbtree_scene_set_pose(scene, crate, &moved));
    CALL(obbtree_scene_update(scene));
    CALL(obbtree_mover_step(mover, scene, fall, NULL, &state));
    CHECK(is_near(state.position.x, before + 1) && is_near(state.ground_motion.translation.x, 1));

    bool has_room;
    ObbtreeBodyCastHit hits[8];
    size_t count;
    CALL(obbtree_scene_set_trigger(scene, crate, true));
    CALL(obbtree_mover_set_height(mover, scene, 1, NULL, &has_room));
    CALL(obbtree_mover_teleport(mover, (ObbtreeVec3){4, 1.5, 0}));
    CALL(obbtree_mover_step(mover, scene, fall, NULL, &state));
    CALL(obbtree_mover_hits(mover, hits, 8, &count));
    CHECK(has_room && is_near(state.position.y, 0.2 + 0.02 + 0.5) && count == 1 && hits[0].body != crate);
    CALL(obbtree_mover_destroy(mover));
}

static void refit(ObbtreeScene *scene, ObbtreeTree *tree) {
    float taller[8][3];
    for (int corner = 0; corner < 8; corner++)
        for (int axis = 0; axis < 3; axis++) taller[corner][axis] = 4.0f * (float)(corner >> axis & 1) - 2.0f;
    ObbtreePose pose = at(0), aside = at(20);
    ObbtreeBody body;
    ObbtreeBodyRayHit hit;
    const ObbtreeFilter second_group = {2, NULL, 0};
    CALL(obbtree_scene_insert(scene, tree, &pose, &body));
    CALL(obbtree_tree_refit(tree, taller[0], 8, 0));
    CALL(obbtree_scene_set_tree(scene, body, tree));
    CALL(obbtree_scene_teleport(scene, body, &aside));
    CALL(obbtree_scene_set_groups(scene, body, 2, 2));
    CALL(obbtree_scene_update(scene));
    CALL(obbtree_scene_cast_ray(scene, (ObbtreeRay){{20, 5, 0}, {0, -1, 0}, 9}, &second_group, &hit));
    CHECK(hit.body == body && hit.ray.t == 3);
    CALL(obbtree_scene_remove(scene, body));
    CHECK(obbtree_scene_remove(scene, body) == OBBTREE_STATUS_BAD_ARGUMENT);
}

int main(void) {
    ObbtreeTree *tree = cube();
    every_shape(tree);

    ObbtreeScene *scene;
    ObbtreeShape *plane;
    ObbtreeSolid *solid;
    ObbtreeBody floor, crate;
    ObbtreePose still = at(0), aside = at(3);
    CALL(obbtree_scene_create(0, &scene));
    CALL(obbtree_shape_create_plane((ObbtreeVec3){0, 0.2, 0}, UP, &plane));
    CALL(obbtree_solid_create(tree, &solid));
    CALL(obbtree_scene_insert_shape(scene, plane, &still, &floor));
    CALL(obbtree_scene_insert_solid(scene, solid, &aside, &crate));
    CALL(obbtree_shape_destroy(plane));
    CALL(obbtree_solid_destroy(solid));

    queries(scene, floor, crate);
    walk(scene, crate);
    refit(scene, tree);
    CALL(obbtree_scene_destroy(scene));
    CALL(obbtree_tree_destroy(tree));
    puts("every answer is right");
    return 0;
}
