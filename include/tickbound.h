/* Annotations for tickbound. Under an ordinary compiler they do nothing, and their arguments are not
   evaluated. */
#ifndef TICKBOUND_H
#define TICKBOUND_H

#ifdef __TICKBOUND__

/* Adds `amount` to the cost under --metric ticks; a negative amount releases. */
#if __STDC_VERSION__ > 201710L
void tick(long amount);
#else
void tick(); /* agrees with any declaration of your own */
#endif

/* Leaves out the runs in which `condition` is false here. */
void __tickbound_assume(_Bool condition);
#define tickbound_assume(condition) __tickbound_assume(condition)

/* Stands right before a loop, and promises that its body runs at most `limit` times per entry. */
void __tickbound_loop_bound(long long limit);
#define tickbound_loop_bound(limit) __tickbound_loop_bound(limit)

/* A claim for `tickbound verify` alone; unlike `assert`, it never ends a run of the compiled program. */
void __tickbound_assert(_Bool condition);
#define tickbound_assert(condition) __tickbound_assert(condition)

/* What the run has cost so far, under the chosen metric. */
long long __tickbound_cost(void);
#define tickbound_cost() __tickbound_cost()

#else

#define tick(amount) ((void)sizeof((amount) + 0))
#define tickbound_assume(condition) ((void)sizeof(!(condition)))
#define tickbound_loop_bound(limit) ((void)sizeof((limit) + 0))
#define tickbound_assert(condition) ((void)sizeof(!(condition)))
#define tickbound_cost() 0LL

#endif
#endif
