cmake_minimum_required(VERSION 3.16)
project(motifdfa_examples C CXX)

find_package(motifdfa 1 REQUIRED)
find_package(Threads REQUIRED)

add_executable(threads threads.cpp)
target_compile_features(threads PRIVATE cxx_std_17)
target_link_libraries(threads PRIVATE motifdfa::motifdfa Threads::Threads)

foreach(example find_sites check_table scan_fasta chi_sites)
  add_executable(${example} ${example}.c)
  target_link_libraries(${example} PRIVATE motifdfa::motifdfa)
endforeach()

add_executable(find_sites_static find_sites.c)
target_link_libraries(find_sites_static PRIVATE motifdfa::static)
