/* Measures runs of an instrumented program. native.py reads what it prints. */
#include "runtime.h"

#include <limits.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum ending { RETURNED = 1, HALTED, CUT, EXCLUDED, UNDEFINED };
enum { MOST_CHOICES = 4096, MOST_INPUTS = 64, MOST_LOOPS = 256, MOST_BLOCKS = 4096, DEEPEST = 2000 };

struct span {
  long long least, most;
};

/* The executions of a loop's body per entry. */
struct loop {
  int number;
  /* In the outermost activation, since a loop's bounds speak of its own function's inputs. */
  struct span bodies;
  /* In any activation, which is what an unknown stands for. */
  long long turns;
};

/* Of one run, or of several with the same inputs. */
struct costs {
  struct span final, peak;
  int loop_count;
  struct loop loops[MOST_LOOPS];
};

struct state {
  const struct native_plan* plan;
  int plan_number, point_number;
  sigjmp_buf stop;
  char* first_globals;

  int choices[MOST_CHOICES], chosen, replayed, bias;
  unsigned seed;

  long long cost;
  long fuel;
  int depth, block_count;
  struct {
    void* address;
    size_t size;
  } blocks[MOST_BLOCKS];
  struct costs run;

  __int128 inputs[MOST_INPUTS];
  int input_count;
  long endings[UNDEFINED + 1];
  struct costs all;
};

/* Each run starts from the first values of all globals, so this state lives apart from them. */
static struct state* state;
extern char __data_start[], _end[];

static const struct span empty = {LLONG_MAX, LLONG_MIN};

static void stop(enum ending ending) { siglongjmp(state->stop, ending); }

static void on_trap(int signal) {
  (void)signal;
  stop(UNDEFINED);
}

static void charge(enum native_metric metric, long long amount) {
  if (metric != state->plan->metric) return;
  if (__builtin_add_overflow(state->cost, amount, &state->cost)) stop(CUT);
  if (state->cost > state->run.peak.most) state->run.peak.most = state->cost;
}

static void step(void) {
  charge(NATIVE_ITERATIONS, 1);
  charge(NATIVE_WORK, 1);
  if (--state->fuel < 0) stop(CUT);
}

static struct loop* loop_in(struct costs* costs, int number) {
  for (int i = 0; i < costs->loop_count; ++i)
    if (costs->loops[i].number == number) return &costs->loops[i];
  if (costs->loop_count == MOST_LOOPS) abort();
  costs->loops[costs->loop_count] = (struct loop){number, empty, 0};
  return &costs->loops[costs->loop_count++];
}

static void widen(struct span* span, long long least, long long most) {
  if (least < span->least) span->least = least;
  if (most > span->most) span->most = most;
}

static void clear(struct costs* costs) {
  costs->final = costs->peak = empty;
  costs->loop_count = 0;
}

void __cyg_profile_func_enter(void* function, void* site) {
  (void)site;
  if (++state->depth == 1) return;
  if (function == state->plan->watched) charge(NATIVE_CALLS, 1);
  step();
  if (state->depth > DEEPEST) stop(CUT);
}

void __cyg_profile_func_exit(void* function, void* site) {
  (void)function, (void)site;
  --state->depth;
}

int native_turn(void) {
  step();
  return 1;
}

int native_body(struct native_entry* entry) {
  struct loop* loop = loop_in(&state->run, entry->loop);
  if (++entry->bodies > loop->turns) loop->turns = entry->bodies;
  if (state->depth == 1) widen(&loop->bodies, LLONG_MAX, entry->bodies);
  return 1;
}

void native_leave(struct native_entry* entry) {
  struct loop* loop = loop_in(&state->run, entry->loop);
  if (state->depth == 1) widen(&loop->bodies, entry->bodies, entry->bodies);
}

void native_tick(long long amount) { charge(NATIVE_TICKS, amount); }

void native_touch(size_t bytes) {
  step();
  charge(NATIVE_WORK, (long long)bytes);
}

void native_assume(_Bool holds) {
  if (!holds) stop(EXCLUDED);
}

void native_assert(_Bool holds) {
  if (!holds) stop(HALTED);
}

void native_abort(void) {
  step();
  stop(HALTED);
}

void native_exit(int status) {
  (void)status;
  native_abort();
}

int native_nondet(void) {
  const int lowest = state->plan->lowest_choice, highest = state->plan->highest_choice;
  if (state->bias >= 0) {
    const int draw = rand_r(&state->seed);
    return draw % 8 < state->bias ? highest : lowest + draw / 8 % (highest - lowest + 1);
  }
  if (state->replayed == MOST_CHOICES) stop(CUT);
  if (state->replayed == state->chosen) state->choices[state->chosen++] = lowest;
  return state->choices[state->replayed++];
}

void* native_realloc(void* block, size_t size) {
  step();
  int i = 0;
  while (i < state->block_count && state->blocks[i].address != block) ++i;
  if (i == state->block_count) {
    if (block) stop(UNDEFINED);
    if (i == MOST_BLOCKS) stop(CUT);
    memset(&state->blocks[state->block_count++], 0, sizeof state->blocks[0]);
  }
  void* moved = size <= INT_MAX ? realloc(block, size + 1) : NULL;
  if (!moved) return NULL;
  const long long growth = (long long)size - (long long)state->blocks[i].size;
  state->blocks[i].address = moved;
  state->blocks[i].size = size;
  charge(NATIVE_HEAP, growth);
  return moved;
}

void* native_malloc(size_t size) { return native_realloc(NULL, size); }

void* native_aligned_alloc(size_t alignment, size_t size) {
  (void)alignment;
  return native_malloc(size);
}

void* native_calloc(size_t count, size_t size) {
  size_t bytes = 0;
  void* block = native_malloc(__builtin_mul_overflow(count, size, &bytes) ? (size_t)-1 : bytes);
  return block ? memset(block, 0, bytes) : NULL;
}

char* native_strdup(const char* text) {
  charge(NATIVE_WORK, (long long)strlen(text) + 1);
  return strcpy(native_malloc(strlen(text) + 1), text);
}

void native_free(void* block) {
  if (block)
    native_realloc(block, 0);
  else
    step();
}

static const void* follow(const void* node, long link) { return *(void* const*)((const char*)node + link); }

long native_linked_size(const void* node, const long* links, int is_height) {
  long below = 0;
  for (const long* link = links; node && *link >= 0; ++link) {
    const long part = native_linked_size(follow(node, *link), links, is_height);
    below = !is_height ? below + part : part > below ? part : below;
  }
  return node ? below + 1 : 0;
}

long native_ring(const void* start, long link) {
  long steps = start != NULL;
  for (const void* node = start; node && (node = follow(node, link)) != start; ++steps)
    if (!node) stop(EXCLUDED);
  return steps;
}

long native_longest(const void* const* table, long count, long link) {
  long most = 0;
  while (count-- > 0) {
    const long size = native_linked_size(table[count], (long[]){link, -1}, 0);
    if (size > most) most = size;
  }
  return most;
}

/* One line: plan, point, completeness and endings; the inputs; final and peak; the loops. */
static void print_row(int is_complete) {
  const struct costs* all = &state->all;
  const long* endings = state->endings;
  if (endings[RETURNED] + endings[HALTED] + endings[CUT] > 0) {
    printf("%d %d %d %ld %ld;", state->plan_number, state->point_number, is_complete, endings[RETURNED],
           endings[CUT]);
    for (int i = 0; i < state->input_count; ++i)
      printf(state->inputs[i] < 0 ? " %lld" : " %llu", (long long)state->inputs[i]);
    printf(";%lld %lld %lld %lld;", all->final.least, all->final.most, all->peak.least, all->peak.most);
    for (const struct loop* loop = all->loops; loop < all->loops + all->loop_count; ++loop)
      printf(" %d %lld %lld %lld", loop->number, loop->bodies.least, loop->bodies.most, loop->turns);
    puts("");
  }
  memset(state->endings, 0, sizeof state->endings);
  clear(&state->all);
}

void native_begin(int count, const __int128* inputs) {
  if (count > MOST_INPUTS) abort();
  if (memcmp(state->inputs, inputs, count * sizeof *inputs) != 0) print_row(0);
  memcpy(state->inputs, inputs, count * sizeof *inputs);
  state->input_count = count;
  clear(&state->run);
  state->cost = state->run.peak.most = 0;
}

static void record(enum ending ending) {
  ++state->endings[ending];
  if (ending == EXCLUDED || ending == UNDEFINED) return;
  const struct costs* run = &state->run;
  const int returned = ending == RETURNED;
  if (returned) widen(&state->all.final, state->cost, state->cost);
  widen(&state->all.peak, returned ? run->peak.most : LLONG_MAX, run->peak.most);
  for (const struct loop* seen = run->loops; seen < run->loops + run->loop_count; ++seen) {
    struct loop* loop = loop_in(&state->all, seen->number);
    widen(&loop->bodies, returned ? seen->bodies.least : LLONG_MAX, seen->bodies.most);
    if (seen->turns > loop->turns) loop->turns = seen->turns;
  }
}

static void run_once(const long long* point, int bias) {
  memcpy(__data_start, state->first_globals, _end - __data_start);
  state->bias = bias;
  state->replayed = state->depth = 0;
  state->fuel = state->plan->fuel;
  const int ending = sigsetjmp(state->stop, 0);
  if (ending == 0) state->plan->run(point);
  record(ending == 0 ? RETURNED : ending);
  while (state->block_count > 0) free(state->blocks[--state->block_count].address);
}

/* Counts the sequence of choices up like an odometer; false when it has gone round. */
static int advance_choices(void) {
  for (; state->chosen > 0; --state->chosen)
    if (state->choices[state->chosen - 1]++ < state->plan->highest_choice) return 1;
  return 0;
}

__attribute__((constructor)) static void set_up(void) {
  state = calloc(1, sizeof *state);
  state->first_globals = malloc(_end - __data_start);
  memcpy(state->first_globals, __data_start, _end - __data_start);
  const struct sigaction action = {.sa_handler = on_trap, .sa_flags = SA_NODEFER};
  const int traps[] = {SIGILL, SIGTRAP, SIGFPE, SIGSEGV};
  for (size_t i = 0; i < sizeof traps / sizeof *traps; ++i) sigaction(traps[i], &action, NULL);
}

void native_explore(const struct native_plan* plan, const long long* point, int plan_number,
                    int point_number) {
  state->plan = plan;
  state->plan_number = plan_number;
  state->seed = state->point_number = point_number;
  state->chosen = 0;
  clear(&state->all);
  int has_more = 1;
  for (long run = 0; has_more && run < plan->ordered_runs; ++run) {
    run_once(point, -1);
    has_more = advance_choices();
  }
  for (long run = 0; has_more && run < plan->random_runs; ++run) run_once(point, (int)(8 - run % 9));
  print_row(!has_more);
}
