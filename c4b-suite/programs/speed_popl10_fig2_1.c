// Raises y to m before it raises x to n.

// run: x=-2,0,1,4 y=-2,0,1,4 n=-3,0,2,5 m=-3,0,2,5
void second_first(int x, int y, int n, int m) {
  while (x < n) {
    if (y >= m) x++;
    else y++;
  }
}
