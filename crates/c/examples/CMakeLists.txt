cmake_minimum_required(VERSION 3.21)
project(obbtree_examples C CXX)
find_package(obbtree 0.1 REQUIRED)

set(CMAKE_C_STANDARD 99)
set(CMAKE_CXX_STANDARD 17)
if(MSVC)
  add_compile_options(/W3 /WX)
else()
  add_compile_options(-Wall -Wextra -Wpedantic -Werror)
endif()
enable_testing()

function(add_example name source)
  add_executable(${name} ${source})
  target_link_libraries(${name} ${ARGN})
  add_test(NAME ${name} COMMAND ${name})
endfunction()

add_example(tour tour.c obbtree::static)
add_example(walk walk.c obbtree::static)
add_example(bounce bounce.cpp obbtree::obbtree)

if(WIN32)
  # Windows looks for a DLL beside the program.
  add_custom_command(TARGET bounce POST_BUILD
    COMMAND ${CMAKE_COMMAND} -E copy $<TARGET_RUNTIME_DLLS:bounce> $<TARGET_FILE_DIR:bounce>)
else()
  find_package(Threads REQUIRED)
  add_example(threads threads.c obbtree::static Threads::Threads)
endif()
