// The progress line, and stopping on a signal, for the commands that run cases.
#ifndef KC_CLI_MONITOR_H
#define KC_CLI_MONITOR_H

#include "solver/run/run.h"

// Catches the signals, and sets `stop` and `progress`.
void kc_monitor_attach(kc_run_options *options);
// On a terminal the progress line overwrites itself: call this before printing anything else.
void kc_monitor_end_line(void);

#endif
