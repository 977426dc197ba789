# For FetchContent and add_subdirectory. It builds the library with cargo, and defines the targets that
# find_package(motifdfa) does: motifdfa::motifdfa, the shared library, and motifdfa::static.
cmake_minimum_required(VERSION 3.16)
project(motifdfa C)

find_package(Threads REQUIRED)
find_program(MOTIFDFA_CARGO cargo HINTS "$ENV{HOME}/.cargo/bin")
if(NOT MOTIFDFA_CARGO)
  message(FATAL_ERROR "motifdfa needs cargo, from Rust 1.89 or later")
endif()
set(MOTIFDFA_TARGET_DIR "${CMAKE_CURRENT_BINARY_DIR}/target" CACHE PATH "Where cargo builds motifdfa")

set(built "${MOTIFDFA_TARGET_DIR}/release")
set(linked "libmotifdfa${CMAKE_SHARED_LIBRARY_SUFFIX}")
if(APPLE)
  set(soname libmotifdfa.1.dylib)
else()
  set(soname libmotifdfa.so.1)
endif()

# It always runs, since only cargo knows what is out of date.
add_custom_target(motifdfa_cargo ALL
  COMMAND "${MOTIFDFA_CARGO}" build --lib --release --locked --no-default-features --features compression
          --target-dir "${MOTIFDFA_TARGET_DIR}"
  COMMAND "${CMAKE_COMMAND}" -E create_symlink "${linked}" "${built}/${soname}"
  BYPRODUCTS "${built}/${linked}" "${built}/libmotifdfa.a"
  WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
  VERBATIM)

add_library(motifdfa::motifdfa SHARED IMPORTED GLOBAL)
set_target_properties(motifdfa::motifdfa PROPERTIES IMPORTED_LOCATION "${built}/${linked}" IMPORTED_SONAME "${soname}")

add_library(motifdfa::static STATIC IMPORTED GLOBAL)
set_target_properties(motifdfa::static PROPERTIES
  IMPORTED_LOCATION "${built}/libmotifdfa.a"
  INTERFACE_LINK_LIBRARIES "${CMAKE_THREAD_LIBS_INIT};${CMAKE_DL_LIBS};m")

foreach(library motifdfa::motifdfa motifdfa::static)
  target_include_directories(${library} INTERFACE "${CMAKE_CURRENT_SOURCE_DIR}/include")
  add_dependencies(${library} motifdfa_cargo)
endforeach()
