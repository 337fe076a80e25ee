// Linear recursion.
#include "sink.h"

void run(int n) {
  char buffer[48];
  FILL(buffer, sizeof buffer);
  if (n > 0) run(n - 1);
  USE(buffer);
}
