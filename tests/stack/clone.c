// GCC makes a clone of the callee for its constant argument.
#include "sink.h"

__attribute__((noinline)) static void fill(int index, char value) {
  char buffer[700];
  FILL(buffer, sizeof buffer);
  buffer[index] = value;
  USE(buffer);
}

void run(int n) {
  fill(n, 3);
  fill(n + 1, 3);
}
