// The dearer of two branches counts, and the optimiser inlines both.
#include "sink.h"

static void small(void) {
  char buffer[40];
  FILL(buffer, sizeof buffer);
  USE(buffer);
}

static void large(void) {
  char buffer[900];
  FILL(buffer, sizeof buffer);
  USE(buffer);
  small();
}

void run(int n) {
  small();
  if (n > 0) large();
}
