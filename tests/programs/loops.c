// Single and nested loops over integers.
void tick(long);
int nondet(void);
void assume(int);
void abort(void);

// expect: worst == 3*max(0, last - first + 1)
// expect: best == 3*max(0, last - first + 1)
// expect: loop1.upper == max(0, last - first + 1)
void inclusive(int first, int last) {
  for (int page = first; page <= last; page++) tick(3);
}

// run: bytes=-3..22
// expect: worst <= max(0, bytes + 4)/5
// expect: best >= max(0, bytes)/5
void by_fives(int bytes) {
  for (; bytes > 0; bytes -= 5) tick(1);
}

// The loop of the ICRA paper's figure 4b: a flag decides when it is over.
// expect: worst == max(0, n)
// expect: best == max(0, n)
void until_flag_clears(int n) {
  int busy = 1;
  while (busy) {
    if (n > 0) {
      n--;
      tick(1);
    } else {
      busy = 0;
    }
  }
}

// expect: worst == max(1, n)
// expect: loop1.lower == max(1, n)
void at_least_once(int n) {
  do {
    tick(1);
  } while (--n > 0);
}

// expect: worst == 4*max(0, n)
// expect: best == max(0, n)
void dear_or_cheap(int n) {
  for (int i = 0; i < n; i++) tick(nondet() ? 4 : 1);
}

// expect: worst == 2*max(0, n) + 7
// expect: final.upper == 7
void dearest_run_aborts(int n) {
  tick(7);
  if (nondet()) return;
  for (int i = 0; i < n; i++) tick(2);
  abort();
}

// expect: worst == 5
// expect: never returns
void idles_for_ever(void) {
  tick(5);
  for (;;) {
  }
}

// expect: worst == 8
// expect: never returns
void holds_for_ever(void) {
  for (;;) {
    tick(8);
    tick(-8);
  }
}

// expect: final.upper == 0
// expect: worst == 6*max(0, n)
// expect: peak.lower == 6*max(0, n)
void fills_then_empties(int n) {
  for (int i = 0; i < n; i++) tick(6);
  for (int i = 0; i < n; i++) tick(-6);
}

// expect: worst none
// expect: obstacle unknown-limit
void limit_from_outside(void) {
  for (int left = nondet(); left > 0; left--) tick(1);
}

// expect: worst none
void ends_only_by_overflow(int n) {
  while (n > 0) {
    n++;
    tick(1);
  }
}

// run: a=0,3 b=0,2 c=-1,4 d=1 e=0,5 f=2 g=-2,1 h=3
// expect: worst == max(0, a) + max(0, b) + max(0, c) + max(0, d) + max(0, e) + max(0, f) + max(0, g) + max(0, h)
void eight_in_a_row(int a, int b, int c, int d, int e, int f, int g, int h) {
  for (; a > 0; a--) tick(1);
  for (; b > 0; b--) tick(1);
  for (; c > 0; c--) tick(1);
  for (; d > 0; d--) tick(1);
  for (; e > 0; e--) tick(1);
  for (; f > 0; f--) tick(1);
  for (; g > 0; g--) tick(1);
  for (; h > 0; h--) tick(1);
}

// Seen as unsigned, `left` skips 0 and stays positive until it overflows.
// run: floor=0,1,7
// expect: worst >= 1000000 when floor == 0
void misses_an_unsigned_floor(unsigned floor) {
  for (int left = 100; left > floor; left -= 3) tick(1);
}
