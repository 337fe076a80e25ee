// GCC merges identical functions whose callers pass different targets.
#include "sink.h"

struct port {
  void (*write)(int);
};

static void small(int n) { USE(n); }

static void large(int n) {
  char buffer[400];
  FILL(buffer, sizeof buffer);
  USE(buffer + n);
}

#define SEND(name) \
  __attribute__((noinline, noclone)) static int name(struct port* port, int n) { port->write(n); return n; }
SEND(first)
SEND(second)

void run(int n) {
  struct port quiet = {small}, loud = {large};
  const int sum = first(&quiet, n) + second(&loud, n);
  USE(sum);
}
