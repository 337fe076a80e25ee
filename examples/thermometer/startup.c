// The vector table and the reset handler of a Cortex-M4.
extern unsigned __StackTop, __data_load, __data_start, __data_end, __bss_start, __bss_end;

int main(void);
void SysTick_Handler(void);
void UART_Handler(void);

void Reset_Handler(void) {
  const unsigned* from = &__data_load;
  for (unsigned* to = &__data_start; to < &__data_end;) *to++ = *from++;
  for (unsigned* to = &__bss_start; to < &__bss_end;) *to++ = 0;
  main();
}

void Fault_Handler(void) {
  for (;;) {}
}

__attribute__((section(".vectors"), used)) static void* const vectors[] = {
    &__StackTop, Reset_Handler, Fault_Handler, Fault_Handler, [15] = SysTick_Handler, UART_Handler};
