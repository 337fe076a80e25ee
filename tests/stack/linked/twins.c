// GCC merges identical functions, and leaves no trace of the one that goes deeper.
#include "sink.h"

#define WALK(name) \
  __attribute__((noinline)) static void name(int n) { char buffer[40]; FILL(buffer, 40); if (n > 0) name(n - 1); USE(buffer); }
WALK(shallow)
WALK(deep)

void run(int n) {
  shallow(n & 1);
  deep(n);
  USE(n);
}
