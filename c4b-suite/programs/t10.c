// Either end may close the gap.
int nondet(void);

// run: x=-3..6 y=-3..6
void close_gap(int x, int y) {
  while (y < x) {
    if (nondet()) y++;
    else x--;
  }
}
