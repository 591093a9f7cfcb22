// A mover that the scene keeps passes a thin gate, and a clone replays that. It exits with 1 if something is off.
#include "check.h"

int main(void) {
    const ObbtreePose here = at(0), ahead = at(2);
    ObbtreeScene *scenes[2];
    ObbtreeShape *slab, *sheet;
    ObbtreeMover *mover;
    ObbtreeBody floor, gate, player;
    ObbtreeTouch touch;
    bool found;
    CALL(obbtree_scene_create(0, &scenes[0]));
    CALL(obbtree_shape_create_cuboid((ObbtreeVec3){0, -1, 0}, (ObbtreeVec3){9, 1, 9}, &slab));
    CALL(obbtree_shape_create_cuboid((ObbtreeVec3){0, 1.1, 0}, (ObbtreeVec3){0.01, 1, 1}, &sheet));
    CALL(obbtree_mover_create(0.3, 1.8, obbtree_mover_default_options(), (ObbtreeVec3){0, 0.92, 0}, &mover));
    CALL(obbtree_scene_insert_shape(scenes[0], slab, &here, &floor));
    CALL(obbtree_scene_insert_shape(scenes[0], sheet, &ahead, &gate));
    CALL(obbtree_scene_set_trigger(scenes[0], gate, true));
    CALL(obbtree_scene_set_footing(scenes[0], floor, OBBTREE_FOOTING_ONE_WAY));
    CALL(obbtree_scene_insert_mover(scenes[0], mover, &player));
    CALL(obbtree_scene_take_touch(scenes[0], &touch, &found));
    CHECK(!found);
    CALL(obbtree_scene_clone(scenes[0], &scenes[1]));

    for (int i = 0; i < 2; i++) {
        const ObbtreeVec3 sprint = {4, -0.1, 0};
        ObbtreeMoverReport report;
        ObbtreeBodyInfo info;
        CALL(obbtree_scene_step_movers(scenes[i], &player, &sprint, 1, &report));
        CALL(obbtree_scene_take_touch(scenes[i], &touch, &found));
        CALL(obbtree_scene_body(scenes[i], player, &info));
        CHECK(found && touch.a == gate && touch.b == player && touch.began);
        CHECK(report.floor == floor && report.wall == UINT64_MAX && is_near(info.pose.translation.x, 4));
        CALL(obbtree_scene_destroy(scenes[i]));
    }
    CALL(obbtree_mover_destroy(mover));
    CALL(obbtree_shape_destroy(slab));
    CALL(obbtree_shape_destroy(sheet));
    return 0;
}
