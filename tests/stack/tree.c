// Two recursive calls share one depth.
#include "sink.h"

void run(int n) {
  char buffer[64];
  FILL(buffer, sizeof buffer);
  if (n >= 4) {
    run(n - 4);
    run(n - 4);
  }
  USE(buffer);
}
