// What a function with no body may change. These cannot be linked, so none is run.
void tick(long);
void unknown(void);
void keep(int*);
void put(char);
void later(void (*)(void));
void visit(void*);
int measure(void) __attribute__((pure));

int shared;
static int hidden, handed_out, changed_by_callback;

// run: none
// expect: worst none
// expect: obstacle unknown
void public_global(void) {
  for (shared = 0; shared < 3; shared++, unknown()) tick(1);
}

// run: none
// expect: worst == 3
// expect: assumption external-function
void static_global(void) {
  for (hidden = 0; hidden < 3; hidden++, unknown()) tick(1);
}

// run: none
// expect: worst == 3
void pure_function(void) {
  for (shared = 0; shared < 3; shared++, measure()) tick(1);
}

void hand_out(void) { keep(&handed_out); }

// run: none
// expect: worst none
void static_global_that_was_handed_out(void) {
  for (handed_out = 0; handed_out < 3; handed_out++, unknown()) tick(1);
}

static void callback(void) { changed_by_callback = 0; }
void subscribe(void) { later(callback); }

// run: none
// expect: worst none
void static_global_of_a_callback(void) {
  for (changed_by_callback = 0; changed_by_callback < 3; changed_by_callback++, unknown()) tick(1);
}

static void relay(int* pointer) { keep(pointer); }

// run: none
// expect: worst none
void local_that_was_handed_out(void) {
  int i;
  relay(&i);
  for (i = 0; i < 3; i++, unknown()) tick(1);
}

// run: none
// expect: worst none
void memory_of_an_input(int* i) {
  for (*i = 0; *i < 3; ++*i, unknown()) tick(1);
}

// run: none
// expect: assumption constant-input
void print(const char* text) {
  for (; *text; text++, tick(1)) put(*text);
}

// run: none
// expect: worst == 2
void print_a_literal(void) { print("ok"); }

char line[80];

// run: none
// expect: worst none
void print_what_may_change(void) { print(line); }

static void costly(void) { tick(1); }
static void forward(void* context) { visit(context); }

// run: none
// expect: worst none
void callback_inside_a_struct(void) {
  struct {
    void (*run)(void);
  } task = {costly};
  visit(&task);
}

// run: none
// expect: worst none
void callback_through_a_wrapper(void) {
  struct {
    void (*run)(void);
  } task = {costly};
  forward(&task);
}

// run: none
// expect: worst none
void callback_of_unknown_cost(void (*action)(void)) { later(action); }

// run: none
// expect: worst == 4
void known_name_through_a_pointer(void) {
  void (*charge)(long) = tick;
  charge(4);
}
