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

// run: count=-1..70
// expect: worst <= 4*max(0, count) + 16
void doubles_its_room(int count) {
  int room = 0;
  for (int used = 0; used < count; used++)
    if (used == room) {
      room = room ? 2 * room : 16;
      for (int moved = 0; moved < used; moved++) tick(1);
    }
}

// run: count=-1..40
// expect: worst <= 6*max(0, count) + 16
void grows_by_half(int count) {
  int room = 4;
  for (int used = 0; used < count; used++)
    if (used >= room) {
      room += room / 2;
      tick(used);
    }
}

// run: count=-1..9,300
// expect: worst <= max(0, count)*max(0, count)
void grows_by_a_constant(int count) {
  int room = 0;
  for (int used = 0; used < count; used++)
    if (used == room) {
      room += 2;
      tick(used);
    }
}

// run: count=-1..7,30
// expect: worst <= max(0, count)*max(0, count)
void gives_its_room_back(int count) {
  int room = 1;
  for (int used = 0; used < count; used++) {
    if (used >= room) {
      room = 2 * used;
      tick(used);
    }
    if (nondet()) room = used;
  }
}

// run: count=-1..9 room=-2..5
// expect: worst <= 4*max(0, count) + 2*max(0, -room) + 4
void doubles_a_stack_that_also_shrinks(int count, int room) {
  int used = 0;
  for (int i = 0; i < count; i++) {
    if (used > 0 && nondet()) {
      used--;
      continue;
    }
    if (used >= room) {
      room = 2 * used + 1;
      tick(used);
    }
    used++;
  }
}
