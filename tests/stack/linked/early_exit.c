// One way out comes before the prologue, but the last activation takes another that needs the frame.
#include "sink.h"

static volatile int sink;

void run(int n) {
  if (n < 0) return;
  char buffer[120];
  FILL(buffer, sizeof buffer);
  if (n > 0)
    run(n - 1);
  else
    sink = buffer[0];
  USE(buffer);
}
