// Costs that one turn runs up and others pay for.
void tick(long);
int nondet(void);
void assume(int);

// run: events=-1..7 backlog=-1..3
// expect: worst <= 7*max(0, events) + 2*max(0, backlog)
void serves_in_bursts(int events, int backlog) {
  for (int i = 0; i < events; i++) {
    tick(1);
    backlog += 3;
    if (nondet())
      for (; backlog > 0; backlog--) tick(2);
  }
}

// expect: worst == 2*max(0, length)
void reads_words(int length) {
  int at = 0;
  while (at < length) {
    int start = at++;
    tick(1);
    while (at < length && nondet()) {
      at++;
      tick(1);
    }
    for (; start < at; start++) tick(1);
  }
}

// run: rounds=-1..4 batch=-1..3
// expect: worst <= max(0, rounds)*max(0, batch)
void drains_what_it_was_given(int rounds, int batch) {
  int stock = 0;
  for (int i = 0; i < rounds; i++) {
    stock += batch;
    if (nondet())
      for (; stock > 0; stock--) tick(1);
  }
}

static int depth;
static void push(void) {
  depth++;
  tick(1);
}
static void unwind(void) {
  if (depth <= 0) return;
  depth--;
  tick(4);
  unwind();
}

// run: steps=-1..8
// expect: worst <= 5*max(0, steps)
void pays_through_recursion(int steps) {
  depth = 0;
  for (int i = 0; i < steps; i++) {
    push();
    if (nondet()) unwind();
  }
}

// run: size=-1..20
// expect: worst <= 2*max(0, size)
void sums_halves(int size) {
  for (; size > 0; size /= 2)
    for (int i = 0; i < size; i++) tick(1);
}

// run: n=-1..20
// expect: worst <= 3*max(0, n) + 1
void appends_with_doubling(int n) {
  for (int size = 0, capacity = 1; size < n; size++) {
    if (size == capacity) {
      tick(size);
      capacity *= 2;
    }
    tick(1);
  }
}

// expect: worst <= max(0, n - lead) + max(0, n - trail)
void leapfrog(int lead, int trail, int n) {
  for (; lead < n; tick(1)) trail > lead ? lead++ : trail++;
}
