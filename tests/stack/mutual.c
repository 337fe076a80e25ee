// Mutual recursion with frames of different sizes.
#include "sink.h"

void run(int n);

static void other(int n) {
  char buffer[96];
  FILL(buffer, sizeof buffer);
  if (n > 0) run(n - 1);
  USE(buffer);
}

void run(int n) {
  char buffer[32];
  FILL(buffer, sizeof buffer);
  if (n > 0) other(n - 1);
  USE(buffer);
}
