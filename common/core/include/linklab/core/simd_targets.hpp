#pragma once

// Include this before any of Highway. Our kernels keep vectors in arrays, which the scalable vectors of SVE and RISC-V
// cannot be. Every Arm processor with SVE also has NEON.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)

// Where every processor has NEON or SSE2, Highway would leave out the scalar kernels, which the others are tested
// against.
#define HWY_COMPILE_ALL_ATTAINABLE

#include <hwy/targets.h>
