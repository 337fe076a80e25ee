// Arguments that do not fit the registers.
#include "sink.h"

struct wide {
  long words[40];
};

__attribute__((noinline)) long add(struct wide w, long a, long b, long c, long d, long e, long f, long g, long h) {
  USE(&w);
  return w.words[0] + a + b + c + d + e + f + g + h;
}

void run(int n) {
  struct wide w;
  w.words[0] = n;
  USE(&w);
  USE(add(w, n, n, n, n, n, n, n, n));
}
