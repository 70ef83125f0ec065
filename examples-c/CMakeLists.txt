# Builds against an installed zz: cmake -S examples-c -B build/examples -DCMAKE_PREFIX_PATH=PREFIX
cmake_minimum_required(VERSION 3.19)
project(zz_examples LANGUAGES C CXX)

find_package(zz 0.1 REQUIRED)

add_executable(minimal minimal.c)
target_link_libraries(minimal PRIVATE zz::zz)

add_executable(follow_hole follow_hole.c)
target_link_libraries(follow_hole PRIVATE zz::zz_static)

find_path(GUDHI_INCLUDE_DIR gudhi/Simplex_tree.h)
if(GUDHI_INCLUDE_DIR)
  add_executable(gudhi_embedding gudhi_embedding.cpp)
  target_compile_features(gudhi_embedding PRIVATE cxx_std_17)
  target_include_directories(gudhi_embedding SYSTEM PRIVATE "${GUDHI_INCLUDE_DIR}")
  target_link_libraries(gudhi_embedding PRIVATE zz::zz)
else()
  message(STATUS "GUDHI was not found, so gudhi_embedding is not built")
endif()
