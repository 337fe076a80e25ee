// The argument registers are spilled, and the frame is realigned.
#include "sink.h"

#include <stdarg.h>

__attribute__((noinline)) static int sum(int count, ...) {
  _Alignas(32) char buffer[64];
  va_list arguments;
  va_start(arguments, count);
  int total = 0;
  while (count-- > 0) total += va_arg(arguments, int);
  va_end(arguments);
  FILL(buffer, sizeof buffer);
  USE(buffer);
  return total;
}

void run(int n) { USE(sum(10, n, n, n, n, n, n, n, n, n, n)); }
