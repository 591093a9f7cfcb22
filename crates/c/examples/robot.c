// The arm of assets/ swings through a wire. It takes the URDF's path, and exits with 1 if something is off.
#include "check.h"
#include <string.h>

int main(int argc, char **argv) {
    const double start[5] = {0, 0.9, 0.9, 0, 0.05}, goal[5] = {3, 0.9, 0.9, 0, 0.05};
    const ObbtreePose here = at(0);
    ObbtreeRobot *robot;
    ObbtreeShape *wire;
    ObbtreeJoint joints[5];
    size_t count;
    CHECK(argc == 2);
    CALL(obbtree_robot_load(argv[1], NULL, NULL, 0, false, &robot));
    CALL(obbtree_robot_joints(robot, joints, 5, &count));
    CHECK(count == 5 && strcmp(joints[0].name, "yaw") == 0);
    CALL(obbtree_shape_create_capsule((ObbtreeVec3){0, 1.2, 0}, (ObbtreeVec3){0, 1.2, 3}, 0.001, &wire));
    CALL(obbtree_robot_add_shape(robot, "wire", wire, &here));

    bool hit, is_free;
    ObbtreeMotionCheck motion;
    CALL(obbtree_robot_collide(robot, start, 0, &hit));
    CALL(obbtree_robot_check_motion(robot, start, goal, 0, &motion));
    CALL(obbtree_robot_is_motion_free(robot, start, goal, 0, &is_free));
    CHECK(!hit && !is_free && motion.hit && strcmp(motion.b, "wire") == 0);

    // Just before the hit, the wire is nearest, and turning on closes that gap.
    const double near[5] = {3 * motion.time - 0.001, 0.9, 0.9, 0, 0.05};
    ObbtreeClearance least, gaps[4];
    double jacobian[4][5];
    CALL(obbtree_robot_distance(robot, near, INFINITY, &least));
    CALL(obbtree_robot_distances(robot, near, 0.002, gaps, jacobian[0], 4, &count));
    CHECK(count == 1 && gaps[0].distance == least.distance && jacobian[0][0] < -1);

    CALL(obbtree_robot_remove(robot, "wire"));
    CALL(obbtree_robot_is_motion_free(robot, start, goal, 0, &is_free));
    CHECK(is_free);
    CALL(obbtree_shape_destroy(wire));
    CALL(obbtree_robot_destroy(robot));
    return 0;
}
