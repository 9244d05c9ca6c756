// A verification's results for people and for programs.
#ifndef KC_VERIFY_REPORTS_H
#define KC_VERIFY_REPORTS_H

#include <stdio.h>

#include "verify/verify.h"

// The caller checks the stream for errors.
void kc_verify_write_matrix(const kc_verification *v, FILE *stream);
void kc_verify_write_junit(const kc_verification *v, FILE *stream);

char *kc_verify_json(const kc_verification *v); // NULL without memory; the caller frees it

// What the three have in common.
const char *kc_cell_closure_name(kc_cell cell); // NULL if it has none
const char *kc_verify_device(const kc_verification *v);
void kc_cell_replay(const kc_verification *v, kc_cell cell, char *command, size_t size);

#endif
