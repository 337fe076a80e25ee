// A walk to one end, in a direction that never changes.
void assume(int);

// run: n=-1..9 m=-1..8 dir=0..2
void walk(int n, int m, int dir) {
  assume(0 < m && m < n);
  for (int position = m; position > 0 && position < n;) position += dir == 1 ? 1 : -1;
}
