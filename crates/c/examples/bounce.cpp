// A game loop: a rock drops on a floor, bounces, and comes to rest.
#include <obbtree.h>

#include <array>
#include <cmath>
#include <iostream>
#include <memory>
#include <stdexcept>
#include <vector>

namespace {

void check(ObbtreeStatus status) {
    if (status != OBBTREE_STATUS_OK) throw std::runtime_error(obbtree_last_error());
}

template <typename T>
using Handle = std::unique_ptr<T, ObbtreeStatus (*)(T *)>;

Handle<ObbtreeTree> tree(const std::vector<float> &vertices, const std::vector<uint32_t> &indices) {
    ObbtreeTree *made = nullptr;
    check(obbtree_tree_create(vertices.data(), vertices.size() / 3, 0, indices.data(), indices.size() / 3, 0, &made));
    return {made, obbtree_tree_destroy};
}

Handle<ObbtreeMemory> memory() {
    ObbtreeMemory *made = nullptr;
    check(obbtree_memory_create(&made));
    return {made, obbtree_memory_destroy};
}

}  // namespace

int main() {
    const auto floor = tree({-9, -9, 0, 9, -9, 0, 0, 9, 0}, {0, 1, 2});
    const auto rock = tree({0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1}, {0, 2, 1, 0, 1, 3, 1, 2, 3, 0, 3, 2});
    const auto pair = memory();

    constexpr double step = 1.0 / 60, gravity = 9.81, bounciness = 0.4;
    ObbtreePose pose{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, {0, 0, 2}};
    double speed = 0;
    for (int frame = 0; frame < 180; frame++) {
        speed -= gravity * step;
        pose.translation.z += speed * step;

        std::array<ObbtreeManifold, 16> manifolds;
        size_t count = 0;
        check(obbtree_memory_contacts(pair.get(), floor.get(), rock.get(), &pose, 0, manifolds.data(),
                                      manifolds.size(), &count));
        for (size_t index = 0; index < count; index++) {
            pose.translation.z += manifolds[index].normal.z * manifolds[index].points[0].depth;
            speed = bounciness * std::abs(speed);
        }
    }
    std::cout << "the rock rests at a height of " << pose.translation.z << '\n';
    return std::abs(pose.translation.z) < 1e-3 ? 0 : 1;
}
