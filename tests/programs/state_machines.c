// Loops around a `switch` that make progress only on a way round their states, and the bit readers that feed them.
#include <stdint.h>

struct source {
  uint16_t count, at;
  uint8_t left;
};

enum { EMPTY = 0xffff };

static unsigned take(struct source* s, int width) {
  unsigned field = 0;
  for (int k = 0; k < width; k++) {
    if (s->left == 0) {
      if (s->at >= s->count) return EMPTY;
      s->at++, s->left = 8;
    }
    s->left--;
    field = 2 * field + (nondet() != 0);
  }
  return field;
}

// setup: struct source whole = {n, 0, 0}, *s = &whole;
// run: n=0..3
// expect: worst <= 31
void field_of_five_bits(struct source* s) {
  unsigned field = take(s, 5);
  if (field != EMPTY) tick(field);
}

// setup: struct source whole = {n, 0, 0}, *s = &whole;
// run: n=0..3
void failure_is_no_field(struct source* s) { tick(take(s, 5)); }

// setup: struct source whole = {n, 0, 0}, *s = &whole;
// run: n=0..3 width=-1..12
void field_of_any_width(struct source* s, int width) {
  unsigned field = take(s, width);
  if (field != EMPTY) tick(field);
}

static unsigned after_a_one(int width) {
  unsigned field = 1;
  for (int k = 0; k < width; k++) field = 2 * field + (nondet() != 0);
  return field;
}

static unsigned with_a_carry(int width) {
  unsigned field = 0;
  for (int k = 0; k < width; k++) field = 2 * field + (nondet() ? 2 : 0);
  return field;
}

static unsigned in_pairs(int width) {
  unsigned field = 0;
  for (int k = 0; k < width; k++) field = 4 * field + (nondet() ? 3 : 0);
  return field;
}

// run: which=0..2
void fields_that_are_wider(int which) {
  tick(which == 0 ? after_a_one(3) : which == 1 ? with_a_carry(3) : in_pairs(3));
}

enum { TAG, LITERAL, LENGTH, RUN };

// run: state=-1..4 run=0..2 room=0..4
// expect: worst <= 4*max(0, room) + 6
void unpack(int state, unsigned char run, int room) {
  for (int done = 0;;) {
    tick(1);
    switch (state) {
    case TAG: state = nondet() ? LITERAL : LENGTH; break;
    case LITERAL:
      if (done++ >= room) return;
      state = TAG;
      break;
    case LENGTH: run = nondet() ? 1 : 3, state = RUN; break;
    case RUN:
      while (run > 0 && done < room) run--, done++, tick(1);
      if (run > 0) return;
      state = TAG;
      break;
    default: return;
    }
  }
}

// run: none
// expect: worst none
void unpack_empty_runs(int state, unsigned char run, int room) {
  for (int done = 0;;) {
    tick(1);
    switch (state) {
    case TAG: state = LENGTH; break;
    case LENGTH: run = nondet() ? 0 : 3, state = RUN; break;
    case RUN:
      while (run > 0 && done < room) run--, done++, tick(1);
      if (run > 0) return;
      state = TAG;
      break;
    default: return;
    }
  }
}

// run: none
// expect: worst none
void idles_in_an_unnamed_state(int state, int room) {
  for (int done = 0; done < room; tick(1))
    if (state == TAG)
      state = LITERAL;
    else if (state == LITERAL)
      done++, state = nondet() ? TAG : 9;
}
