// Two counters that leapfrog towards n.

// run: x=-3..5 z=-3..5 n=-3..5
void leapfrog(int x, int z, int n) {
  while (x < n) {
    if (z <= x) z++;
    else x++;
  }
}
