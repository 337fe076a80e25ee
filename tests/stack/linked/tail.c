// A tail call, direct or through a pointer, gives the caller's frame back first.
#include "sink.h"

static volatile int key;

__attribute__((noinline)) static void last(int n) {
  char buffer[300];
  FILL(buffer, sizeof buffer);
  USE(buffer + n);
}

__attribute__((noinline)) static void idle(int n) { key = n; }

static void (*const steps[])(int) = {last, idle};

__attribute__((noinline)) static void middle(int n) {
  volatile char buffer[200];
  buffer[n & 63] = 1;
  steps[key & 1](n);
}

void run(int n) {
  volatile char buffer[100];
  buffer[n & 63] = 1;
  key = 0;
  middle(n);
}
