// Where GCC has to inline an alloca, the blocks pile up in the caller.
#include "sink.h"

__attribute__((always_inline)) static inline void take(int size) {
  char* block = __builtin_alloca(size);
  FILL(block, 64);
  USE(block);
}

void run(int n) {
  for (int turn = 0; turn < n; turn++) take(64 + (turn & 1));
}
