cmake_minimum_required(VERSION 3.22)
project(shoal_example LANGUAGES CXX)

find_package(shoal 0.1 REQUIRED)
add_executable(satisfactory satisfactory.cpp)
target_link_libraries(satisfactory PRIVATE shoal::shoal)
