// The project that docs/ci.md walks through.

int contains(const int* ids, int length, int id) {
  for (int i = 0; i < length; i++)
    if (ids[i] == id) return 1;
  return 0;
}

// Copies the new ids to the roster, and returns how many it then holds.
int roster_add_all(int* roster, const int* ids, int count) {
  int length = 0;
  for (int i = 0; i < count; i++) {
    // if (contains(roster, length, ids[i])) continue;
    roster[length++] = ids[i];
  }
  return length;
}

// Sorts the roster by insertion.
void sort_ids(int* ids, int count) {
  for (int i = 1; i < count; i++) {
    int id = ids[i], place = i;
    while (place > 0 && ids[place - 1] > id) {
      ids[place] = ids[place - 1];
      place--;
    }
    ids[place] = id;
  }
}

struct team {
  int members;
  struct team* next;
};

int count_members(const struct team* team) {
  int total = 0;
  for (; team; team = team->next) total += team->members;
  return total;
}
