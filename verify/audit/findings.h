// An audit's findings, as text and as JSON.
#ifndef KC_VERIFY_AUDIT_FINDINGS_H
#define KC_VERIFY_AUDIT_FINDINGS_H

#include <stdio.h>

#include "verify/audit/diagnose.h"

typedef struct {
    kc_claim claim;
    kc_ordering output_order;
    kc_samples samples;
    kc_verdict verdict;
    kc_diagnosis diagnosis; // only if the verdict has failures
} kc_findings;

// The caller checks the stream.
void kc_findings_write_text(const kc_findings *findings, FILE *stream);

kc_status kc_findings_save_json(const kc_findings *findings, const char *path, kc_error *error);

#endif
