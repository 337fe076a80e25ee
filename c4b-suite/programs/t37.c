// One recursion's result drives another.

static int move(int from, int to) { return from > 0 ? move(from - 1, to + 1) : to; }

static void spend(int amount) {
  if (amount > 0) spend(amount - 1);
}

// run: x=-4..9 y=-4..9
void move_then_spend(int x, int y) { spend(move(x, y)); }
