// The behaviour of speed_popl10_fig2_1, which C4B's suite holds twice.

// run: x=-2,0,1,4 y=-2,0,1,4 n=-3,0,2,5 m=-3,0,2,5
void catch_up(int x, int y, int n, int m) {
  while (x < n) {
    int is_behind = y < m;
    if (is_behind) y++;
    else x++;
  }
}
