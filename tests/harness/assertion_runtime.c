/* Stands in for runtime.c where assertions are tested. planting.py reads what it prints. */
#include "assertion_runtime.h"

#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

enum { DEEPEST = 20000, MOST_LINES = 4096 };

static sigjmp_buf stop;
static int counts_iterations, depth, failed_line;
static long fuel;
static long long cost;
static unsigned seed;
static const long long* script;
static int script_left;

static struct {
  int is_seen;
  long long least, most;
} probes[MOST_LINES];

static void end_run(int signal) {
  (void)signal;
  siglongjmp(stop, 1);
}

int native_turn(void) {
  cost += counts_iterations;
  if (--fuel < 0) end_run(0);
  return 1;
}

void __cyg_profile_func_enter(void* function, void* site) {
  (void)function, (void)site;
  if (++depth > 1) native_turn();
  if (depth > DEEPEST) end_run(0);
}

void __cyg_profile_func_exit(void* function, void* site) {
  (void)function, (void)site;
  --depth;
}

int native_body(struct native_entry* entry) { return entry != NULL; }
void native_leave(struct native_entry* entry) { (void)entry; }
void native_abort(void) { end_run(0); }
long long tickbound_cost(void) { return cost; }

void native_tick(long long amount) {
  if (!counts_iterations && __builtin_add_overflow(cost, amount, &cost)) end_run(0);
}

void native_assume(_Bool holds) {
  if (!holds) end_run(0);
}

void native_assert_on(int line, _Bool holds) {
  if (holds) return;
  failed_line = line;
  end_run(0);
}

void native_probe(int line, long long value) {
  if (line >= MOST_LINES) abort();
  if (!probes[line].is_seen || value < probes[line].least) probes[line].least = value;
  if (!probes[line].is_seen || value > probes[line].most) probes[line].most = value;
  probes[line].is_seen = 1;
}

static long long choose(int least, int most) {
  if (!script) return least + rand_r(&seed) % (most - least + 1);
  if (script_left-- == 0) end_run(0);
  return *script++;
}

int native_nondet(void) { return (int)choose(0, 1); }
short __VERIFIER_nondet_short(void) { return (short)choose(-3, 9); }

int native_failure(void (*run)(void), enum native_metric metric, const long long* choices, int count) {
  const struct sigaction action = {.sa_handler = end_run, .sa_flags = SA_NODEFER};
  const int traps[] = {SIGILL, SIGTRAP, SIGFPE, SIGSEGV};
  for (size_t i = 0; i < sizeof traps / sizeof *traps; ++i) sigaction(traps[i], &action, NULL);
  counts_iterations = metric == NATIVE_ITERATIONS;
  script = choices;
  script_left = count;
  fuel = choices ? 100000000 : 2000;
  cost = depth = failed_line = 0;
  if (sigsetjmp(stop, 0) == 0) run();
  return script && script_left != 0 ? 0 : failed_line;
}

void native_print(int first, long long second, long long third) {
  printf("%d %lld %lld\n", first, second, third);
}

void native_print_probes(void) {
  for (int line = 0; line < MOST_LINES; ++line)
    if (probes[line].is_seen) native_print(line, probes[line].least, probes[line].most);
}
