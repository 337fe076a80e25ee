// Wrapping, narrowing, division, shifts, masks and the other integer types.
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
void tick(long);
int nondet(void);

// run: n=0..9
// expect: worst == n
// expect: best == n
void size_loop(size_t n) {
  for (size_t i = 0; i < n; i++) tick(1);
}

// run: n=0..9
// expect: worst == n
void size_loop_down(size_t n) {
  for (size_t i = n; i-- > 0;) tick(1);
}

// run: n=0,9,65535
// expect: worst none
void short_counter_meets_its_top(uint16_t n) {
  for (uint16_t i = 0; i <= n; i++) tick(1);
}

// run: n=0..5
// expect: worst none
void odd_count_steps_over_zero(unsigned n) {
  while (n != 0) {
    n -= 2;
    tick(1);
  }
}

// run: n=-300,-1,0,5,255,256,700
// expect: worst <= 255
void narrowed_limit(int n) {
  for (unsigned char left = n; left > 0; left--) tick(1);
}

// expect: worst == 0
void mixed_signs(void) {
  int below = -1;
  unsigned one = 1;
  if (below < one) tick(1);
}

// expect: worst == 128
// expect: best == 128
void signed_char_wraps(void) {
  signed char c = 127;
  c++;
  tick(-c);
}

// run: n=-9..9
// expect: worst <= max(0, n)/4
void quotient(int n) {
  for (int i = 0; i < n / 4; i++) tick(1);
}

// run: n=-9..9
// expect: worst <= 4
void remainder_of_either_sign(int n) {
  for (int i = n % 5; i < 0; i++) tick(1);
}

// run: n=0..9 m=1..4
// expect: worst <= n
void quotient_by_variable(unsigned n, unsigned m) {
  for (unsigned i = n / m; i > 0; i--) tick(1);
}

// run: a=0..9 b=0..9
// expect: worst <= 2*log2(b + 1) + 1
void euclid(unsigned a, unsigned b) {
  while (b != 0) {
    unsigned rest = a % b;
    a = b;
    b = rest;
    tick(1);
  }
}

// run: n=0..20
// expect: worst <= n/8 + 7
void blocks_and_tail(size_t n) {
  for (size_t i = n >> 3; i > 0; i--) tick(1);
  for (size_t i = n & 7; i > 0; i--) tick(1);
}

// run: n=0..20
// expect: worst <= (n + 3)/4
void rounded_down(unsigned n) {
  for (unsigned i = 0; i < (n & ~3u); i += 4) tick(1);
}

// run: x=0,1,6,255,4294967295
// expect: worst <= 32
void clears_lowest_bit(uint32_t x) {
  for (; x != 0; x &= x - 1) tick(1);
}

// run: x=0,1,6,255,4294967295
// expect: worst <= 32
void shifts_out_at_the_top(uint32_t x) {
  for (; x != 0; x <<= 1) tick(1);
}

// expect: worst == 8
void walking_bit(void) {
  for (uint8_t bit = 1; bit != 0; bit <<= 1) tick(1);
}

// run: x=-3..3
// expect: worst none
void sign_never_shifts_out(int x) {
  for (; x != 0; x >>= 1) tick(1);
}

// run: n=0,1,2,256
// expect: worst <= 1
void truth_is_not_narrowed(int n) {
  bool flag = n;
  flag++;
  tick(flag);
}

enum level { LOW, HIGH };

// run: n=0..3
// expect: worst <= 7
void enum_holds_other_values(int n) {
  switch ((enum level)n) {
  case LOW: return;
  case HIGH: return;
  }
  tick(7);
}

struct packed {
  unsigned count : 3, other : 5;
};

// expect: worst none
void bit_field_wraps(void) {
  struct packed p = {0, 0};
  for (p.count = 0; p.count < 8; p.count++) tick(1);
}

// expect: worst == 6
void bit_fields_are_apart(void) {
  struct packed p = {0, 0};
  for (p.count = 0; p.count < 6; p.count++) {
    p.other = nondet();
    tick(1);
  }
}

// expect: worst == 100
void tenths_in_single_precision(void) {
  for (float x = 0; x < 10; x += 0.1f) tick(1);
}

// expect: worst == 101
// expect: best == 101
void tenths_in_double_precision(void) {
  double x = 0;
  while (x < 10) {
    tick(1);
    x = x + 0.1;
  }
}

// run: n=-2..9
// expect: worst == max(0, n)
// expect: best == max(0, n)
void double_counter_up_to_an_input(int n) {
  for (double x = 0; x < n; x++) tick(1);
}

// run: n=-9..2
// expect: worst <= 4*max(0, 1 - n) + 1
void quarters_down_to_an_input(short n) {
  for (float x = 1; (float)n <= x; x -= 0.25f) tick(1);
}

// run: n=0..40
// expect: worst <= 11*n + 2
void tenths_up_to_an_input(unsigned n) {
  for (double x = 0; x <= n; x += 0.1) tick(1);
}

// run: n=-2..9
// expect: worst none
// expect: worst <= max(0, n) when n <= 100000
void float_counter_sticks_below_a_large_input(int n) {
  for (float x = 0; x < n; x += 1) tick(1);
}

// run: none
// expect: worst none
void double_counter_sticks_below_a_large_input(long n) {
  for (double x = 0; x < n; x += 1) tick(1);
}

// run: n=-2..3
// expect: worst none
void double_counter_is_set_back(int n) {
  for (double x = 0; x < n; x += 1) {
    tick(1);
    if (nondet()) x = -1;
  }
}

// expect: worst none
void float_counter_is_set_back(void) {
  for (float x = 0; x < 3; x += 1) {
    tick(1);
    if (nondet()) x = -1;
  }
}

float angle;
static void rewind_angle(void) { angle = 0; }

// expect: worst none
void float_counter_is_set_back_elsewhere(void) {
  for (angle = 0; angle < 3; angle += 1) {
    tick(1);
    rewind_angle();
  }
}

// expect: worst == 20
void float_step_in_a_variable(void) {
  float step = 0.5f, limit = 10;
  for (float x = 0; x < limit; x += step) tick(1);
}
