// The C library has frames of its own, and calls back.
#include "sink.h"

#include <stdio.h>
#include <stdlib.h>

static int compare(const void* a, const void* b) {
  char text[24];
  snprintf(text, sizeof text, "%d %s", *(const int*)a, "x");
  USE(text);
  return *(const int*)a - *(const int*)b;
}

static const int sorted[] = {1, 2, 3, 5, 8};

void run(int n) { USE(bsearch(&n, sorted, 5, sizeof n, compare)); }
