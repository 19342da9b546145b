# A project that uses an installed Weft. COMPONENTS names those that the installation should have.
cmake_minimum_required(VERSION 3.19)
project(consumer C CXX Fortran)
set(CMAKE_CXX_STANDARD 17)
separate_arguments(COMPONENTS)

foreach(request "999" "0...<0.1" "COMPONENTS;unknown")
  find_package(Weft ${request} QUIET)
  if(Weft_FOUND)
    message(FATAL_ERROR "find_package(Weft ${request}) should fail")
  endif()
endforeach()

find_package(Weft 0.1 REQUIRED COMPONENTS ${COMPONENTS})
foreach(component decomp fortran)
  if(TARGET Weft::${component} AND NOT component IN_LIST COMPONENTS)
    message(FATAL_ERROR "Weft::${component} is defined, but was not built")
  endif()
endforeach()

foreach(component ${COMPONENTS})
  file(GLOB source ${component}.c ${component}.f90)
  add_executable(use_${component} ${source})
  target_link_libraries(use_${component} PRIVATE Weft::${component})
endforeach()
add_executable(use_cxx weft.cpp)
target_link_libraries(use_cxx PRIVATE Weft::weft)

add_library(weft_module STATIC ${Weft_FORTRAN_SOURCE})
target_link_libraries(weft_module PUBLIC Weft::weft)
add_executable(use_fortran_source fortran.f90)
target_link_libraries(use_fortran_source PRIVATE weft_module)
# Its weft.mod must not stand in for the installed one.
set_target_properties(weft_module use_fortran_source PROPERTIES Fortran_MODULE_DIRECTORY own)
