/* Counts cost on a stack of its own, which a longjmp leaves intact. */

/* One activation. A word for each loop follows, with its executions in the latest entry or -1, and then one
   for each label, with the value of `turns` when control last passed it, and one for each unknown, with
   the value that it had in the caller. */
struct tickbound_frame {
  struct tickbound_frame* caller;
  const struct tickbound_shape* shape;
  tickbound_word* record;
  tickbound_word cost, callers_peak, doubts, awaited, voids, turns, activations, blind_spots;
  /* Whether control may have left it without returning. */
  int is_abandoned;
  int is_in_context;
};

struct tickbound_thread {
  char* stack;
  struct tickbound_frame* top;
  /* `peak` is the high-water mark since the top frame began. */
  tickbound_word cost, peak;
  /* While these differ from a frame's copy, its run may have cost more than was counted: it has met something
     of uncertain cost, or has called a function of the report that was built without probes. */
  tickbound_word doubts, awaited;
  /* Assumptions that were false; the bounds say nothing of such runs. */
  tickbound_word voids;
  tickbound_word turns, activations;
  /* While this differs from a frame's copy, its unknowns may be more than was seen. */
  tickbound_word blind_spots;
  /* The most of each unknown since the latest frame began that names it. */
  tickbound_word unknowns[tickbound_unknown_count + 1];
};

TICKBOUND_SHARED __thread struct tickbound_thread tickbound_thread;

static tickbound_word* tickbound_slots(struct tickbound_frame* frame) { return (tickbound_word*)(frame + 1); }

static tickbound_word* tickbound_callers_unknowns(struct tickbound_frame* frame) {
  return tickbound_slots(frame) + frame->shape->loops + frame->shape->labels;
}

static void tickbound_observe(const struct tickbound_shape* shape, int index, tickbound_word value) {
  if (shape->stamp == tickbound_stamp && index >= 0 && value > tickbound_thread.unknowns[index])
    tickbound_thread.unknowns[index] = value;
}

static tickbound_word* tickbound_loop_extremes(const struct tickbound_frame* frame, int loop) {
  return frame->record + tickbound_record_inputs + frame->shape->inputs + (2 * loop);
}

static int tickbound_is_recorded(const struct tickbound_frame* frame) {
  return frame->record && frame->voids == tickbound_thread.voids;
}

TICKBOUND_SHARED tickbound_word tickbound_tick(tickbound_word amount) {
  struct tickbound_thread* thread = &tickbound_thread;
  thread->cost += amount;
  if (thread->cost > thread->peak) thread->peak = thread->cost;
  return amount;
}

TICKBOUND_SHARED void tickbound_call(int cost, int is_awaited) {
  tickbound_tick(cost);
  tickbound_thread.awaited += is_awaited;
}

TICKBOUND_SHARED void tickbound_doubt(void) { tickbound_thread.doubts++; }

/* Records how far the unfinished calls have come. */
TICKBOUND_SHARED void tickbound_take_stock(int abandons) {
  tickbound_word peak = tickbound_thread.peak, slack = 0;
  struct tickbound_frame* frame;
  int loop;
  for (frame = tickbound_thread.top; frame && !frame->is_abandoned; frame = frame->caller) {
    slack += frame->shape->slack;
    if (tickbound_is_recorded(frame)) {
      tickbound_raise(&frame->record[tickbound_record_highest_peak],
                      peak - frame->cost > slack ? peak - frame->cost - slack : 0);
      for (loop = 0; loop < frame->shape->loops; loop++)
        if (tickbound_slots(frame)[loop] >= 0)
          tickbound_raise(tickbound_loop_extremes(frame, loop), tickbound_slots(frame)[loop]);
    }
    if (frame->callers_peak > peak) peak = frame->callers_peak;
    frame->is_abandoned = abandons;
  }
}

/* A run that never ends is seen only by taking stock now and then. */
TICKBOUND_SHARED int tickbound_turn(struct tickbound_frame* frame) {
  const tickbound_word turns = ++tickbound_thread.turns;
  if (frame) frame->turns++;
  tickbound_tick(tickbound_turn_cost);
  if ((turns & (turns - 1)) == 0 || turns % (1 << 22) == 0) tickbound_take_stock(0);
  return 1;
}

/* To come back to a label with no turn in between is to go round a loop made by `goto`. */
TICKBOUND_SHARED int tickbound_pass_label(struct tickbound_frame* frame, int label) {
  tickbound_word* passed = frame ? tickbound_slots(frame) + frame->shape->loops + label : 0;
  if (!passed) return 0;
  if (*passed == frame->turns) tickbound_turn(frame);
  *passed = frame->turns;
  return 0;
}

static void tickbound_close_loop(struct tickbound_frame* frame, int loop) {
  const tickbound_word executions = tickbound_slots(frame)[loop];
  tickbound_observe(frame->shape, frame->shape->indices[frame->shape->unknowns + loop], executions);
  if (executions < 0 || !tickbound_is_recorded(frame)) return;
  tickbound_raise(tickbound_loop_extremes(frame, loop), executions);
  tickbound_lower(tickbound_loop_extremes(frame, loop) + 1, executions);
}

TICKBOUND_SHARED int tickbound_enter_loop(struct tickbound_frame* frame, int loop) {
  if (!frame) return 0;
  tickbound_close_loop(frame, loop);
  tickbound_slots(frame)[loop] = 0;
  return 0;
}

TICKBOUND_SHARED int tickbound_start_body(struct tickbound_frame* frame, int loop) {
  if (frame) tickbound_slots(frame)[loop]++;
  return 0;
}

/* Null if the stack is full. */
static struct tickbound_frame* tickbound_push(const struct tickbound_shape* shape) {
  enum { stack_bytes = 1 << 25 };
  struct tickbound_thread* thread = &tickbound_thread;
  struct tickbound_frame *caller = thread->top, *frame;
  int slot = shape->loops + shape->labels + shape->unknowns;
  if (!thread->stack) thread->stack = tickbound_reserve(stack_bytes);
  if (!thread->stack) return 0;
  frame =
      caller ? (void*)(tickbound_callers_unknowns(caller) + caller->shape->unknowns) : (void*)thread->stack;
  if ((char*)(tickbound_slots(frame) + slot) > thread->stack + stack_bytes) return 0;
  while (slot > 0) tickbound_slots(frame)[--slot] = -1;
  frame->caller = caller;
  frame->shape = shape;
  frame->record = 0;
  frame->cost = thread->cost;
  frame->callers_peak = thread->peak;
  frame->doubts = thread->doubts;
  frame->awaited = thread->awaited;
  frame->voids = thread->voids;
  frame->activations = thread->activations;
  frame->blind_spots = thread->blind_spots;
  for (slot = 0; slot < shape->unknowns && shape->stamp == tickbound_stamp; slot++)
    if (shape->indices[slot] >= 0) {
      tickbound_callers_unknowns(frame)[slot] = thread->unknowns[shape->indices[slot]];
      thread->unknowns[shape->indices[slot]] = 0;
    }
  frame->turns = frame->is_abandoned = 0;
  frame->is_in_context = caller ? caller->is_in_context : shape->starts_context;
  thread->peak = thread->cost;
  return thread->top = frame;
}

TICKBOUND_SHARED struct tickbound_frame* tickbound_enter(const struct tickbound_shape* shape,
                                                         tickbound_word known, const tickbound_word* inputs) {
  tickbound_word* file = tickbound_file_for(shape);
  struct tickbound_frame* frame;
  tickbound_thread.awaited -= shape->is_awaited;
  if (file) __sync_fetch_and_add(tickbound_counters(file, shape->function) + tickbound_counter_calls, 1);
  frame = tickbound_push(shape);
  tickbound_thread.activations += shape->may_recur;
  tickbound_thread.blind_spots += !frame || shape->is_blind || shape->stamp != tickbound_stamp;
  if (!frame || !file) return frame;
  known |= (tickbound_word)frame->is_in_context << tickbound_in_context_bit;
  frame->record = tickbound_record_for(file, shape, known, inputs);
  if (frame->record) __sync_fetch_and_add(&frame->record[tickbound_record_calls], 1);
  return frame;
}

/* An open bound is held against a second record, since its unknowns have no values before the call ends. */
static void tickbound_record_unknowns(struct tickbound_frame* frame) {
  const struct tickbound_thread* thread = &tickbound_thread;
  const struct tickbound_shape* shape = frame->shape;
  const int first = shape->inputs - shape->unknowns;
  tickbound_word values[tickbound_most_inputs], known = frame->record[tickbound_record_known], *record;
  int index;
  if (frame->blind_spots != thread->blind_spots || frame->awaited != thread->awaited) return;
  for (index = 0; index < first; index++) values[index] = frame->record[tickbound_record_inputs + index];
  for (; index < shape->inputs; index++) {
    const int unknown = shape->indices[index - first];
    values[index] = unknown < 0 ? thread->activations - frame->activations : thread->unknowns[unknown];
    known |= (tickbound_word)1 << index;
  }
  record = tickbound_record_for(tickbound_file_for(shape), shape, known, values);
  if (!record || record[tickbound_record_known] != known) return;
  __sync_fetch_and_add(&record[tickbound_record_calls], 1);
  tickbound_raise(&record[tickbound_record_highest_peak], thread->peak - frame->cost);
}

static void tickbound_pass_unknowns_up(struct tickbound_frame* frame) {
  const struct tickbound_shape* shape = frame->shape;
  int index;
  for (index = 0; index < shape->unknowns; index++)
    tickbound_observe(shape, shape->indices[index], tickbound_callers_unknowns(frame)[index]);
  for (index += shape->loops; shape->indices[index] >= 0; index++)
    tickbound_observe(shape, shape->indices[index], tickbound_thread.peak - frame->cost);
}

TICKBOUND_SHARED void tickbound_leave(struct tickbound_frame** variable) {
  struct tickbound_thread* thread = &tickbound_thread;
  struct tickbound_frame* frame = *variable;
  int loop;
  if (!frame) return;
  /* Those above it were left by a longjmp. */
  for (; thread->top > frame; thread->top = thread->top->caller) {
    if (thread->top->callers_peak > thread->peak) thread->peak = thread->top->callers_peak;
    thread->blind_spots++;
  }
  for (loop = 0; loop < frame->shape->loops; loop++) tickbound_close_loop(frame, loop);
  if (tickbound_is_recorded(frame)) {
    tickbound_raise(&frame->record[tickbound_record_highest_peak], thread->peak - frame->cost);
    tickbound_raise(&frame->record[tickbound_record_highest_final], thread->cost - frame->cost);
    if (frame->doubts == thread->doubts && frame->awaited == thread->awaited) {
      tickbound_lower(&frame->record[tickbound_record_lowest_peak], thread->peak - frame->cost);
      tickbound_lower(&frame->record[tickbound_record_lowest_final], thread->cost - frame->cost);
    }
    if (frame->shape->unknowns > 0) tickbound_record_unknowns(frame);
  }
  tickbound_pass_unknowns_up(frame);
  if (frame->callers_peak > thread->peak) thread->peak = frame->callers_peak;
  thread->top = frame->caller;
}

/* Ends the frame around a call whose cost is an unknown. Its target needs no probes for that to be measured.
 */
TICKBOUND_SHARED void tickbound_leave_call(struct tickbound_frame** variable) {
  if (!*variable) return;
  tickbound_thread.doubts += (*variable)->awaited != tickbound_thread.awaited;
  tickbound_thread.awaited = (*variable)->awaited;
  tickbound_leave(variable);
}

TICKBOUND_SHARED int tickbound_assumed(int condition) {
  tickbound_thread.voids += !condition;
  return condition;
}

/* What <tickbound.h> declares for the analysis. */
TICKBOUND_SHARED void __tickbound_assume(_Bool condition) { tickbound_assumed(condition); }
TICKBOUND_SHARED void __tickbound_assert(_Bool condition) { (void)condition; }
TICKBOUND_SHARED void __tickbound_loop_bound(tickbound_word limit) { (void)limit; }
TICKBOUND_SHARED tickbound_word __tickbound_cost(void) { return 0; }
TICKBOUND_SHARED void tickbound_ignore_tick(tickbound_word amount) { (void)amount; }
