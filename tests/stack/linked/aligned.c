// GCC makes room for the alignment of a dynamic block by adding to its size.
#include "sink.h"

__attribute__((noinline)) static void block(int n) {
  char* bytes = __builtin_alloca_with_align(n, 512 * 8);
  FILL(bytes, n);
  USE(bytes);
}

void run(int n) {
  __attribute__((aligned(256))) char bytes[n];
  FILL(bytes, n);
  block(n);
  USE(bytes);
}
