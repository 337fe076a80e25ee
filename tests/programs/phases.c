// Loops whose turns differ in kind, and bounds that hold on some inputs only.
void tick(long);
int nondet(void);
void assume(int);

// expect: worst == max(0, n) + 9*max(0, min(n, warm))
// expect: best == max(0, n) + 9*max(0, min(n, warm))
void warms_up(int n, int warm) {
  for (int i = 0; i < n; i++) tick(i < warm ? 10 : 1);
}

// run: at=0..6 mode=0..3
// expect: worst <= 6 when at >= 0
void mode_picks_the_way(int at, int mode) {
  while (at > 0 && at < 7) {
    at += mode == 2 ? 1 : -1;
    tick(1);
  }
}

// expect: worst none
// expect: worst == goal - from when from <= goal
void must_hit_exactly(int from, int goal) {
  while (from != goal) {
    from++;
    tick(1);
  }
}

// run: debt=-1..9 rate=-5..3
// expect: worst <= 2*max(0, debt) + 2*max(0, -rate) + 3
void pays_late(int debt, int rate) {
  for (; debt > 0; rate++) {
    debt -= rate;
    tick(1);
  }
}

// run: n=-1..20
// expect: worst <= 3*max(0, n)
// expect: best >= 3*max(0, n) - 8
void every_fifth(int n) {
  for (int i = 0, phase = 0; i < n; i++) {
    tick(1);
    if (phase == 4) tick(10);
    phase = phase == 4 ? 0 : phase + 1;
  }
}

// run: rows=-1..3 left=-1..3 width=-1..3
// expect: worst <= max(0, rows)*(max(0, width) + 1) + max(0, left)
void flattened_rows(int rows, int left, int width) {
  while (rows > 0) {
    if (left <= 0) {
      rows--;
      left = width;
    } else {
      left--;
    }
    tick(1);
  }
}

// run: x=-3..9
// expect: worst <= 8
void swings_out(int x) {
  for (; x > 0; x = 13 - 3 * x) tick(1);
}

// run: n=-1..21
// expect: worst <= 3*max(0, n) + 8
void by_remainder(int n) {
  for (int i = 0; i < n; i++) tick(i % 5 == 0 ? 11 : 1);
}

// expect: worst == 7*max(0, n)
// expect: best == 7*max(0, n)
void cycles_through_states(int n) {
  for (int state = 0; n > 0; state = state == 2 ? 0 : state + 1) {
    if (state == 2) n--;
    tick(state == 2 ? 5 : 1);
  }
}

// expect: worst == max(0, max(n, m))
void either_limit(int n, int m) {
  for (int i = 0; i < n || i < m; i++) tick(1);
}

// run: n=-1..4 setup=-1..4
// expect: worst <= max(0, setup)
void initialises_once(int n, int setup) {
  int ready = 0;
  for (int i = 0; i < n; i++)
    if (!ready && nondet()) {
      for (int j = 0; j < setup; j++) tick(1);
      ready = 1;
    }
}

// run: n=-1,0,7,255,256
// expect: worst none
// expect: worst <= n when 0 <= n && n <= 255
void byte_counter(int n) {
  for (unsigned char i = 0; i < n; i++) tick(1);
}
