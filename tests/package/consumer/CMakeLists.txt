# A project that uses an installed Weft. COMPONENTS names those that the installation should have.
cmake_minimum_required(VERSION 3.19)
project(consumer C CXX)
set(CMAKE_CXX_STANDARD 17)
separate_arguments(COMPONENTS)

foreach(request "999" "0...<0.1" "COMPONENTS;unknown")
  find_package(Weft ${request} QUIET)
  if(Weft_FOUND)
    message(FATAL_ERROR "find_package(Weft ${request}) should fail")
  endif()
endforeach()

find_package(Weft 0.1 REQUIRED COMPONENTS ${COMPONENTS})
if(TARGET Weft::decomp AND NOT decomp IN_LIST COMPONENTS)
  message(FATAL_ERROR "Weft::decomp is defined, but was not built")
endif()

foreach(component ${COMPONENTS})
  add_executable(use_${component} ${component}.c)
  target_link_libraries(use_${component} PRIVATE Weft::${component})
endforeach()
add_executable(use_cxx weft.cpp)
target_link_libraries(use_cxx PRIVATE Weft::weft)
