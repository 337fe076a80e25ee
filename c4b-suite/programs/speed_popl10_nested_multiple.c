// An inner counter that is never reset.
int nondet(void);

// run: x=-2,0,1,4 y=-2,0,1,4 n=-3,0,2,5 m=-3,0,2,5
void resume(int x, int n, int y, int m) {
  for (; x < n; x++) {
    while (y < m && nondet()) y++;
  }
}
