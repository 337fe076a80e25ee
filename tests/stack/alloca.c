// Blocks from alloca pile up.
#include "sink.h"

void run(int n) {
  for (int turn = 0; turn < n; turn++) {
    char* block = __builtin_alloca(512 + (turn & 1));
    FILL(block, 512);
    USE(block);
  }
}
