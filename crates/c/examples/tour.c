// The calls on meshes and solids, held against worked values. It exits with 1 if one is off.
#include "check.h"
#include <string.h>

static ObbtreeTree *saved_and_opened(const ObbtreeTree *tree) {
    size_t size;
    CHECK(obbtree_tree_to_bytes(tree, NULL, 0, &size) == OBBTREE_STATUS_BUFFER_TOO_SMALL);
    uint8_t *bytes = malloc(size);
    ObbtreeTree *copy;
    CALL(obbtree_tree_to_bytes(tree, bytes, size, &size));
    CHECK(obbtree_tree_from_bytes(bytes, size - 1, &copy) == OBBTREE_STATUS_BAD_BYTES);
    CALL(obbtree_tree_from_bytes(bytes, size, &copy));
    free(bytes);
    return copy;
}

static void surfaces(const ObbtreeTree *a, const ObbtreeTree *b) {
    ObbtreePose sunk = at(0.9), apart = at(3), beyond = at(-1);
    bool collides;
    CALL(obbtree_collide(a, b, &sunk, &collides));
    CHECK(collides);

    ObbtreePair pairs[144];
    size_t needed, count;
    CHECK(obbtree_collide_all(a, b, &sunk, pairs, 1, &needed) == OBBTREE_STATUS_BUFFER_TOO_SMALL);
    CALL(obbtree_collide_all(a, b, &sunk, pairs, 144, &count));
    CHECK(count == needed && pairs[count - 1].a < 12);

    ObbtreeDistance gap;
    CALL(obbtree_distance(a, b, &apart, &gap));
    CHECK(gap.distance == 2 && gap.point_b.x == 2.5);

    ObbtreeManifold manifolds[16];
    CALL(obbtree_contacts(a, b, &sunk, 0, manifolds, 16, &count));
    CHECK(count == 1 && manifolds[0].point_count == 4 && is_near(manifolds[0].points[0].depth, 0.1));

    ObbtreeImpact impact;
    CALL(obbtree_sweep(a, b, &apart, &beyond, 1e-6, &impact));
    CHECK(impact.hit && is_near(impact.time, 0.5) && is_near(impact.normal.x, 1));

    ObbtreeRayHit hit;
    CALL(obbtree_cast_ray((ObbtreeVec3){0, 0.1, 0.2}, (ObbtreeVec3){1, 0, 0}, b, &apart, &hit));
    CHECK(hit.hit && hit.t == 2.5);

    ObbtreeRay rays[100];
    ObbtreeRayHit hits[100];
    for (int i = 0; i < 100; i++) rays[i] = (ObbtreeRay){{0, 0.01 * i, 0}, {1, 0, 0}, i == 7 ? 2 : INFINITY};
    CALL(obbtree_cast_rays(rays, 100, b, &apart, hits));
    for (int i = 0; i < 100; i++) CHECK(hits[i].hit == (i <= 50 && i != 7) && hits[i].t == 2.5 * hits[i].hit);

    CALL(obbtree_nearest_point((ObbtreeVec3){0, 0, 0}, b, &apart, &gap));
    CHECK(gap.distance == 2.5);
}

static void solids(const ObbtreeTree *tree) {
    ObbtreeSolid *solid;
    CALL(obbtree_solid_create(tree, &solid));
    ObbtreePose sunk = at(0.7), shrunk = {{{0.5, 0, 0}, {0, 0.5, 0}, {0, 0, 0.5}}, {0, 0, 0}};
    bool contains, collides;
    CALL(obbtree_solid_contains(solid, (ObbtreeVec3){1, 0, 0}, &sunk, &contains));
    CALL(obbtree_collide_solids(solid, solid, &shrunk, &collides));
    ObbtreePenetration way_out;
    CALL(obbtree_penetration(solid, solid, &sunk, &way_out));
    CHECK(contains && collides && way_out.hit && is_near(way_out.depth, 0.3));
    ObbtreeDistance gap;
    CALL(obbtree_solid_signed_distance(solid, (ObbtreeVec3){1, 0, 0}, &sunk, &gap));
    CHECK(is_near(gap.distance, -0.2));
    CALL(obbtree_solid_destroy(solid));
}

static void bad_input(const ObbtreeTree *tree) {
    const double far[9] = {5e6, 0, 0, 5e6 + 0.01, 0, 0, 5e6, 0.01, 0};
    const uint32_t face[3] = {0, 1, 2};
    ObbtreeTree *made = NULL;
    CHECK(obbtree_tree_create_f64(far, 2, 0, face, 1, 0, &made) == OBBTREE_STATUS_BAD_ARGUMENT);
    CHECK(obbtree_tree_create_f64(far, SIZE_MAX, 0, face, 1, 0, &made) == OBBTREE_STATUS_BAD_ARGUMENT);
    CHECK(obbtree_tree_create_f64(far, 3, 8, face, 1, 0, &made) == OBBTREE_STATUS_BAD_ARGUMENT);
    CHECK(obbtree_tree_create_f64(NULL, 3, 0, face, 1, 0, &made) == OBBTREE_STATUS_NULL_POINTER && !made);
    CALL(obbtree_tree_create_f64(far, 3, 0, face, 1, 0, &made));
    CALL(obbtree_tree_destroy(made));

    ObbtreePose lost = at(NAN);
    bool collides;
    CHECK(obbtree_collide(tree, NULL, &lost, &collides) == OBBTREE_STATUS_NULL_POINTER);
    CHECK(obbtree_collide(tree, tree, &lost, &collides) == OBBTREE_STATUS_BAD_ARGUMENT);
    CHECK(strstr(obbtree_last_error(), "finite") != NULL);
}

int main(void) {
    ObbtreeTree *a = cube(), *b = saved_and_opened(a);
    CHECK(obbtree_version() == OBBTREE_VERSION);
    surfaces(a, b);
    solids(a);
    bad_input(a);
    CALL(obbtree_tree_destroy(a));
    CALL(obbtree_tree_destroy(b));
    puts("every answer is right");
    return 0;
}
