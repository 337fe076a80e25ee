// No instruction's immediate holds the size of this frame.
#include "sink.h"

void run(int n) {
  char buffer[70004];
  FILL(buffer, sizeof buffer);
  USE(buffer + n);
}
