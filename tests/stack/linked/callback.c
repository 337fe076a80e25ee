// The same function calls other targets for other callers, so there is no recursion.
#include "sink.h"

static volatile int count = 2;

__attribute__((noinline)) static void each(void (*visit)(int)) {
  for (int i = 0; i < count; i++) visit(i);
}

static void cell(int i) {
  char buffer[120];
  FILL(buffer, sizeof buffer);
  USE(buffer + i);
}

static void row(int i) {
  each(cell);
  USE(i);
}

void run(int n) {
  each(row);
  USE(n);
}
