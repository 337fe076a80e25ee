// A call through a table.
#include "sink.h"

static void small(void) {
  char buffer[24];
  FILL(buffer, sizeof buffer);
  USE(buffer);
}

static void large(void) {
  char buffer[600];
  FILL(buffer, sizeof buffer);
  USE(buffer);
}

static void (*const handlers[])(void) = {small, large};

void run(int n) {
  for (int i = 0; i < n; i++) handlers[i & 1]();
}
