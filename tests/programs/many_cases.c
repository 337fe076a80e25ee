// Functions with more cases than the extractor lists one by one.
// metric: iterations

static unsigned short credit;

static void spend(unsigned amount) {
  if (amount < credit) {
    credit -= amount;
    return;
  }
  for (amount -= credit; amount >= 10; amount -= 10) {}
  credit = 10 - amount;
}

// The last loop is steep but short, and must not set the slope.
// run: total=0..130 ::credit=0,1,10,45,300
// expect: worst <= total/7 + 24
void pay_in_rates(unsigned total) {
  for (; total >= 40; total -= 40) spend(40);
  if (total >= 30) spend(10);
  if (total >= 20) spend(10);
  if (total >= 10) spend(10);
  for (total %= 10; total > 0; total--) spend(1);
}
