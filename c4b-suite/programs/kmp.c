// String search: `t` is the text, `p` the pattern and `b` the table of fallbacks.
void assume(int);

// run: n=-1..4 m=-1..4
// setup: int t[5], p[5], b[5];
// setup: for (int k = 0; k < n; k++) t[k] = nondet(), p[k] = nondet(), b[k] = 1 + k * nondet();
int search(const int* t, int n, const int* p, int m, const int* b) {
  int matched = 0;
  for (int position = 0; position < n; position++) {
    while (matched >= 0 && p[matched] != t[position]) {
      int fall = b[matched];
      assume(1 <= fall && fall <= matched + 1);
      matched -= fall;
    }
    if (++matched == m) return position;
  }
  return -1;
}
