// A leaf keeps its locals in the red zone.
#include "sink.h"

void run(int n) {
  char buffer[200];
  FILL(buffer, sizeof buffer);
  USE(buffer + n);
}
