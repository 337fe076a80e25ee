/* What an instrumented program calls. It includes no header, so that the program may use any name. */
#pragma once

enum native_metric { NATIVE_TICKS, NATIVE_ITERATIONS, NATIVE_HEAP, NATIVE_CALLS, NATIVE_WORK };

struct native_plan {
  void (*run)(const long long* point);
  enum native_metric metric;
  /* The function that NATIVE_CALLS counts. */
  void* watched;
  int lowest_choice, highest_choice;
  /* Runs that go through the sequences of choices in order, then runs that choose at random. */
  long ordered_runs, random_runs;
  /* Turns and calls after which a run is cut. */
  long fuel;
};

/* One entry to a loop. */
struct native_entry {
  int loop, is_open;
  long bodies;
};

#define NATIVE_LOOP(number)                                                                                  \
  for (struct native_entry native_entry __attribute__((cleanup(native_leave))) = {number, 1, 0};             \
       native_entry.is_open; native_entry.is_open = 0)

/* Runs the plan from one point, and prints what the runs cost. */
void native_explore(const struct native_plan* plan, const long long* point, int plan_number,
                    int point_number);
/* Ends a run's set-up: costs count from here. */
void native_begin(int count, const __int128* inputs);

/* `links` are offsets, and end with -1. */
long native_linked_size(const void* node, const long* links, int is_height);
long native_ring(const void* start, long link);
long native_longest(const void* const* table, long count, long link);

int native_turn(void);
int native_body(struct native_entry* entry);
void native_leave(struct native_entry* entry);

void native_tick(long long amount);
/* A call of the C library, which reads or writes so many bytes. */
void native_touch(__SIZE_TYPE__ bytes);
int native_nondet(void);
void native_assume(_Bool holds);
void native_assert(_Bool holds);
void native_abort(void);
void native_exit(int status);
void* native_malloc(__SIZE_TYPE__ size);
void* native_calloc(__SIZE_TYPE__ count, __SIZE_TYPE__ size);
void* native_aligned_alloc(__SIZE_TYPE__ alignment, __SIZE_TYPE__ size);
void* native_realloc(void* block, __SIZE_TYPE__ size);
char* native_strdup(const char* text);
void native_free(void* block);
