cmake_minimum_required(VERSION 3.16)
project(obbtree_examples C CXX)
find_package(obbtree 0.1 REQUIRED)

set(CMAKE_C_STANDARD 99)
set(CMAKE_CXX_STANDARD 17)
add_compile_options(-Wall -Wextra -Wpedantic -Werror)

add_executable(tour tour.c)
target_link_libraries(tour obbtree::static)

add_executable(bounce bounce.cpp)
target_link_libraries(bounce obbtree::obbtree)
