// A resource is taken, given back and taken again. The entry's parameter hides the global y.
void tick(long);
int x, y;

static void take(void) {
  for (; y > 0; y--, x++) tick(1);
}

static void give_back(void) {
  for (; x > 0; x--, y++) tick(-1);
}

// run: ::x=-4..6 ::y=-4..6 y=0,3
void cycle(int y) {
  take();
  give_back();
  take();
}
