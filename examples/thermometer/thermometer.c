// Samples a sensor on each tick, and prints the mean when the UART asks for it.
#include <stdio.h>

#define SENSOR (*(volatile int*)0x40001000)
#define UART_DATA (*(volatile unsigned*)0x40004000)

enum { WINDOW = 8 };
static volatile int samples[WINDOW];
static volatile unsigned ticks, requests;

void SysTick_Handler(void) { samples[ticks++ % WINDOW] = SENSOR; }

void UART_Handler(void) {
  if (UART_DATA == '?') requests++;
}

static void report(void) {
  char line[32];
  int sum = 0;
  for (int i = 0; i < WINDOW; i++) sum += samples[i];
  const int length = snprintf(line, sizeof line, "%d mK\n", sum / WINDOW);
  for (int i = 0; i < length && i < (int)sizeof line; i++) UART_DATA = line[i];
}

int main(void) {
  for (unsigned served = 0;; served++) {
    while (requests == served) __asm__ volatile("wfi");
    report();
  }
}
