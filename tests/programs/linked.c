// Lists, rings and tables: walked, built, reversed, merged and sorted.
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>
void tick(long);
int nondet(void);

struct job {
  int rank;
  char* name;
  struct job *next, *prev;
};
struct agenda {
  struct job *first, *last;
  int count;
};

static struct job* chain(int length) {
  struct job* head = NULL;
  for (int i = 0; i < length; i++) {
    struct job* fresh = calloc(1, sizeof *fresh);
    if (!fresh) break;
    fresh->rank = (i * 7) % 5;
    fresh->next = head;
    if (head) head->prev = fresh;
    head = fresh;
  }
  return head;
}

// run: n=0..6
// setup: struct job* head = chain(n);
// expect: worst == n
// expect: best == n
// expect: assumption linked-structure
void data_is_written(struct job* head) {
  for (; head; head = head->next) {
    head->rank++;
    if (head->name) memset(head->name, 0, 1);
    tick(1);
  }
}

// run: n=0..6
// setup: struct job* tail = chain(n); while (tail && tail->next) tail = tail->next;
// expect: worst == n
void backwards(const struct job* tail) {
  for (; tail; tail = tail->prev) tick(1);
}

// run: n=0..6
// expect: worst == max(0, n)
void built_by_a_helper(int n) {
  for (struct job* at = chain(n); at; at = at->next) tick(1);
}

static void enqueue(struct agenda* to, struct job* job) {
  job->next = NULL;
  if (to->last)
    to->last->next = job;
  else
    to->first = job;
  to->last = job;
}

static struct job* dequeue(struct agenda* from) {
  struct job* job = from->first;
  from->first = job->next;
  if (!from->first) from->last = NULL;
  return job;
}

static int is_empty(const struct agenda* agenda) { return agenda->first == NULL; }

// run: n=0..6
// setup: struct agenda whole = {chain(n), 0, 0}, *agenda = &whole;
// expect: worst == n
// expect: best == n
void drained_by_helpers(struct agenda* agenda) {
  while (!is_empty(agenda)) {
    free(dequeue(agenda));
    tick(1);
  }
}

// run: n=0..6
// setup: struct job *head = chain(n), *job = chain(1); struct agenda whole = {head, head, 0}, *agenda = &whole; while (whole.last && whole.last->next) whole.last = whole.last->next;
// expect: worst <= n + 1
void last_lies_within_first(struct agenda* agenda, struct job* job) {
  enqueue(agenda, job);
  for (struct job* at = agenda->first; at; at = at->next) tick(1);
}

static void push(struct job** stack, struct job* job) {
  job->next = *stack;
  *stack = job;
}

// run: n=0..6
// setup: struct job* head = chain(n);
// expect: worst == 2*n
void moved_by_a_helper(struct job* head) {
  struct job* stack = NULL;
  while (head) {
    struct job* rest = head->next;
    push(&stack, head);
    head = rest;
    tick(1);
  }
  for (; stack; stack = stack->next) tick(1);
}

static struct job* merge(struct job* a, struct job* b) {
  struct job start = {0}, *end = &start;
  while (a && b) {
    if (a->rank < b->rank) {
      end->next = a;
      a = a->next;
    } else {
      end->next = b;
      b = b->next;
    }
    end = end->next;
    tick(1);
  }
  end->next = a ? a : b;
  return start.next;
}

// run: n=0..4 m=0..4
// setup: struct job *a = chain(n), *b = chain(m);
// expect: worst <= 2*(n + m)
// expect: assumption separate-pointers
void merged_then_walked(struct job* a, struct job* b) {
  for (struct job* at = merge(a, b); at; at = at->next) tick(1);
}

// run: n=0..6
// setup: struct job* head = chain(n);
// expect: worst <= n*n/2 + n
struct job* insertion_sort(struct job* head) {
  struct job* sorted = NULL;
  while (head) {
    struct job *job = head, **at = &sorted;
    head = head->next;
    for (; *at && (*at)->rank < job->rank; at = &(*at)->next) tick(1);
    job->next = *at;
    *at = job;
  }
  return sorted;
}

// run: n=0..9
// setup: struct job* head = chain(n);
// expect: worst <= n*log2(n) + 3*n
struct job* merge_sort(struct job* head) {
  if (!head || !head->next) return head;
  struct job* middle = head;
  for (struct job* fast = head->next; fast && fast->next; fast = fast->next->next) middle = middle->next;
  struct job* second = middle->next;
  middle->next = NULL;
  return merge(merge_sort(head), merge_sort(second));
}

// run: n=0..6
// setup: struct job* head = chain(n), *done = NULL;
// expect: worst == n
struct job* reversed_by_recursion(struct job* head, struct job* done) {
  if (!head) return done;
  struct job* rest = head->next;
  head->next = done;
  tick(1);
  return reversed_by_recursion(rest, head);
}

// run: n=0..6
// expect: worst == max(0, n)
void appended_at_the_end(int n) {
  struct job *head = NULL, **end = &head;
  for (int i = 0; i < n; i++) {
    if (!(*end = calloc(1, sizeof **end))) break;
    end = &(*end)->next;
  }
  for (; head; head = head->next) tick(1);
}

static struct job* pending;

// run: n=0..6
// setup: pending = chain(n);
// expect: worst == n
void from_a_static(void) {
  for (const struct job* at = pending; at; at = at->next) tick(1);
}

struct index {
  struct job* buckets[4];
};

// run: n=0..6 key=0..3
// setup: struct index whole = {{chain(1), chain(n), chain(n / 2)}}, *index = &whole;
// expect: worst == longest_index_buckets
void in_a_bucket(const struct index* index, unsigned key) {
  for (const struct job* at = index->buckets[key % 4]; at; at = at->next) tick(1);
}

struct entry {
  int value;
  SLIST_ENTRY(entry) links;
};
SLIST_HEAD(entries, entry);

// run: n=0..3
// setup: struct entry pool[3]; struct entries whole = {0}, *all = &whole; for (int i = 0; i < n; i++) SLIST_INSERT_HEAD(all, &pool[i], links);
// expect: worst == n
void with_queue_macros(struct entries* all) {
  for (struct entry* at = SLIST_FIRST(all); at; at = SLIST_NEXT(at, links)) tick(1);
}

struct hook {
  struct hook *next, *prev;
};
struct timer {
  long due;
  struct hook hook;
};
struct clock {
  long now;
  struct hook timers;
};
#define TIMER_OF(pointer) ((struct timer*)((char*)(pointer) - offsetof(struct timer, hook)))

// run: n=0..5
// setup: struct timer pool[5]; struct clock whole, *clock = &whole; struct hook* end = &whole.timers; for (int i = 0; i < n; i++) end = end->next = &pool[i].hook; end->next = &whole.timers;
// expect: worst == ring_clock_timers - 1
// expect: best == ring_clock_timers - 1
void intrusive_ring(struct clock* clock) {
  for (struct timer* at = TIMER_OF(clock->timers.next); &at->hook != &clock->timers; at = TIMER_OF(at->hook.next)) {
    at->due--;
    tick(1);
  }
}

// run: n=1..5
// setup: struct job *start = chain(n), *end = start; while (end->next) end = end->next; end->next = start;
// expect: worst == n
void ring_without_a_sentinel(const struct job* start) {
  const struct job* at = start;
  do {
    tick(1);
    at = at->next;
  } while (at != start);
}

struct ticket {
  struct ticket *next, *prev;
  int due;
};

struct ticket* tickets(int length) {
  struct ticket* first = NULL;
  for (int i = 0; i < length; i++) {
    struct ticket* one = calloc(1, sizeof *one);
    if (!one) abort();
    one->due = i % 3;
    one->next = first;
    if (first) first->prev = one;
    first = one;
  }
  return first;
}

// run: n=0..6
// setup: struct ticket *all = tickets(n), **first = &all;
// expect: worst <= 2*n
// expect: assumption back-link
void unlinked_through_prev(struct ticket** first) {
  for (struct ticket *at = *first, *next; at; at = next) {
    next = at->next;
    tick(1);
    if (at->due) continue;
    if (at->prev)
      at->prev->next = at->next;
    else
      *first = at->next;
    if (at->next) at->next->prev = at->prev;
    free(at);
  }
}
