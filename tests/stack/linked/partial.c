// The optimiser puts the test of a recursive function before its prologue, or splits off the rest.
#include "sink.h"

static volatile int sink;

static void descend(int n) {
  if (n <= 0) return;
  char buffer[80];
  FILL(buffer, sizeof buffer);
  for (int i = 0; i < 3; i++) sink = sink * 3 + buffer[0];
  descend(n - 1);
  USE(buffer);
}

void run(int n) {
  descend(n);
  descend(n - 1);
  descend(n - 2);
}
