# Builds the kernels for the CPU: one shared library for each instruction set.
cmake_minimum_required(VERSION 3.18...4.0)
project(gpu_aco LANGUAGES NONE)

include(CheckLanguage)
check_language(CXX)
if(CMAKE_CXX_COMPILER)
  enable_language(CXX)
endif()
if(NOT CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang" OR MSVC)
  message(WARNING "Found neither GCC nor Clang: gpu-aco is installed without its cpu backend.")
  return()
endif()
find_package(Threads REQUIRED)

function(add_kernels name)
  add_library(${name} MODULE cpu_fallback/native/binding.cpp)
  target_include_directories(${name} PRIVATE gpu_aco/kernels)
  target_compile_features(${name} PRIVATE cxx_std_17)
  # A fused multiply-add rounds differently from NumPy, which would change the layouts.
  target_compile_options(${name} PRIVATE -O3 -ffp-contract=off ${ARGN})
  target_link_libraries(${name} PRIVATE Threads::Threads)
  set_target_properties(${name} PROPERTIES
    PREFIX "kernels-" SUFFIX ".so" CXX_VISIBILITY_PRESET hidden)
  install(TARGETS ${name} DESTINATION cpu_fallback)
endfunction()

add_kernels(baseline)
include(CheckCXXSourceCompiles)
check_cxx_source_compiles("int main() { return __builtin_cpu_supports(\"avx512dq\"); }" IS_X86)
if(IS_X86)
  add_kernels(avx2 -mavx2 -mbmi -mbmi2)
  add_kernels(avx512 -mavx512f -mavx512dq -mavx512vl -mavx512bw -mbmi -mbmi2)
endif()
