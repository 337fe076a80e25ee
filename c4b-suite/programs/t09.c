// Every fourth turn is dear.
void tick(long);

// run: x=-2..30
void periodic(int x) {
  for (int turn = 0, since = 0; turn < x; turn++) {
    tick(1);
    if (since < 3) {
      since++;
    } else {
      since = 0;
      tick(40);
    }
  }
}
