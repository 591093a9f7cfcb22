// The shared features of main.rs from C, on the saved tree that the argument names.
#include <math.h>
#include <obbtree.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static void check(ObbtreeStatus status) {
    if (status != OBBTREE_STATUS_OK) {
        fprintf(stderr, "%s\n", obbtree_last_error());
        exit(1);
    }
}

// The best run of about a millisecond, within a tenth of a second.
#define ROW(name, call) \
    do { \
        check(call); \
        double first = now(), least = INFINITY; \
        check(call); \
        const double calls = ceil(1e-3 / (now() - first)); \
        for (double start = now(); start < first + 0.1 || least == INFINITY; start = now()) { \
            for (int i = 0; i < calls; i++) check(call); \
            least = fmin(least, now() - start); \
        } \
        printf("%s\t%s\t%.3f\n", name, triangles, 1e6 * least / calls); \
    } while (0)

static ObbtreePose at(double x) { return (ObbtreePose){{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, {x, 0.1, 0.05}}; }

static ObbtreeTree *opened(const char *path) {
    static uint8_t bytes[1 << 24];
    FILE *file = fopen(path, "rb");
    const size_t size = file ? fread(bytes, 1, sizeof bytes, file) : 0;
    if (file) fclose(file);
    ObbtreeTree *tree;
    check(obbtree_tree_from_bytes(bytes, size, &tree));
    return tree;
}

int main(int count_of_arguments, char **arguments) {
    if (count_of_arguments != 3) return fputs("usage: calls TREE TRIANGLES\n", stderr), 2;
    const ObbtreeTree *tree = opened(arguments[1]);
    const char *triangles = arguments[2];
    const ObbtreePose sunk = at(2.55), apart = at(2.8), around = at(1), near = at(1.55), middle = at(0);
    const ObbtreePose here = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, {0, 0, 0}};
    const ObbtreeVec3 origin = {0, 0, 0}, ahead = {1, 0, 0};
    static ObbtreePair pairs[1 << 14];
    ObbtreeManifold manifolds[16];
    ObbtreeDistance gap;
    ObbtreeImpact impact;
    ObbtreePenetration way_out;
    ObbtreeRayHit hit;
    ObbtreeSolid *solid;
    size_t count;
    bool verdict;
    check(obbtree_solid_create(tree, &solid));
    ROW("collide", obbtree_collide(tree, tree, &sunk, &verdict));
    ROW("collide_all", obbtree_collide_all(tree, tree, &sunk, pairs, 1 << 14, &count));
    ROW("distance", obbtree_distance(tree, tree, &apart, &gap));
    ROW("contacts", obbtree_contacts(tree, tree, &sunk, 0, manifolds, 16, &count));
    ROW("sweep", obbtree_sweep(tree, tree, &apart, &sunk, 1e-6, &impact));
    ROW("penetration", obbtree_penetration(solid, solid, &sunk, &way_out));
    ROW("ray", obbtree_cast_ray(origin, ahead, tree, &apart, &hit));
    ROW("nearest point", obbtree_nearest_point(origin, tree, &apart, &gap));
    ROW("contains", obbtree_solid_contains(solid, origin, &around, &verdict));

    ObbtreeShape *ball;
    ObbtreeCastHit cast;
    const ObbtreeVec3 shift = {2, 0, 0};
    const ObbtreeCastOptions plain = {0, false};
    check(obbtree_shape_create_sphere(origin, 0.3, &ball));
    ROW("shape collide", obbtree_shape_collide(ball, &here, tree, &near, &verdict));
    ROW("shape contacts", obbtree_shape_contacts(ball, &here, tree, &near, 0, manifolds, 16, &count));
    ROW("shape cast", obbtree_shape_cast(ball, &here, shift, tree, &apart, plain, &cast));

    ObbtreeScene *scene;
    ObbtreeBody body;
    ObbtreeBodyRayHit on_body;
    ObbtreeMover *mover;
    ObbtreeMoverState state;
    const ObbtreeRay ray = {origin, ahead, INFINITY};
    const ObbtreeVec3 start = {0, 1.7, 0.05}, fall = {0, -0.1, 0};
    check(obbtree_scene_create(0, &scene));
    check(obbtree_scene_insert(scene, tree, &middle, &body));
    check(obbtree_scene_update(scene));
    check(obbtree_mover_create(0.1, 0.4, obbtree_mover_default_options(), start, &mover));
    ROW("scene ray", obbtree_scene_cast_ray(scene, ray, NULL, &on_body));
    ROW("mover step", obbtree_mover_step(mover, scene, fall, NULL, &state));
    return 0;
}
