// What the examples share: checks that exit with 1, and a unit cube.
#pragma once
#include <math.h>
#include <obbtree.h>
#include <stdio.h>
#include <stdlib.h>

#define CHECK(holds) check(holds, #holds)
#define CALL(call) check((call) == OBBTREE_STATUS_OK, #call)

static inline void check(bool holds, const char *what) {
    if (!holds) {
        fprintf(stderr, "failed: %s (last error: %s)\n", what, obbtree_last_error());
        exit(1);
    }
}

static inline bool is_near(double found, double expected) { return fabs(found - expected) < 1e-5; }

static inline ObbtreePose at(double x) {
    ObbtreePose pose = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, {x, 0, 0}};
    return pose;
}

static const uint32_t FACES[36] = {0, 2, 3, 0, 3, 1, 4, 5, 7, 4, 7, 6, 0, 1, 5, 0, 5, 4,
                                   2, 6, 7, 2, 7, 3, 0, 4, 6, 0, 6, 2, 1, 3, 7, 1, 7, 5};

// From a vertex buffer that holds more than positions.
static inline ObbtreeTree *cube(void) {
    struct {
        float texture[2], position[3];
    } vertices[8] = {0};
    for (int corner = 0; corner < 8; corner++)
        for (int axis = 0; axis < 3; axis++) vertices[corner].position[axis] = (float)(corner >> axis & 1) - 0.5f;
    ObbtreeTree *tree;
    CALL(obbtree_tree_create(vertices[0].position, 8, sizeof vertices[0], FACES, 12, 0, &tree));
    return tree;
}
