// Has a function with plain loops compiled for several instruction sets, and chosen at run time.
#pragma once

#if defined(__x86_64__) && !defined(__clang__)
#define DISTTS_FOR_EACH_PROCESSOR [[gnu::target_clones("avx512f", "avx2", "default")]]
#else
#define DISTTS_FOR_EACH_PROCESSOR
#endif
