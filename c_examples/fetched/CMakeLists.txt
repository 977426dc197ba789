# Takes motifdfa without installing it: cmake -S . -B build -DMOTIFDFA_URL=<the repository's URL>
cmake_minimum_required(VERSION 3.16)
project(fetched C)

set(MOTIFDFA_TAG main CACHE STRING "The tag, branch or commit of motifdfa")
include(FetchContent)
FetchContent_Declare(motifdfa GIT_REPOSITORY "${MOTIFDFA_URL}" GIT_TAG "${MOTIFDFA_TAG}")
FetchContent_MakeAvailable(motifdfa)

add_executable(find_sites ../find_sites.c)
target_link_libraries(find_sites PRIVATE motifdfa::motifdfa)

add_executable(find_sites_static ../find_sites.c)
target_link_libraries(find_sites_static PRIVATE motifdfa::static)
