/* What a program with planted assertions calls, besides what runtime.h declares. */
#pragma once

#include "runtime.h"

#define native_assert(holds) native_assert_on(__LINE__, holds)
#define PROBE(value) native_probe(__LINE__, value)

void native_assert_on(int line, _Bool holds);
void native_probe(int line, long long value);
long long tickbound_cost(void);
short __VERIFIER_nondet_short(void);

/* The line of the assertion that a run fails, or 0. The run must make exactly the given choices; without
   any, it chooses at random. */
int native_failure(void (*run)(void), enum native_metric metric, const long long* choices, int count);
void native_print(int first, long long second, long long third);
/* For each probe that was reached: its line, and the least and the greatest value. */
void native_print_probes(void);
