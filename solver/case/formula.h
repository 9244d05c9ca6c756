// Formulas in case files, evaluated by muparser. Letter case does not matter.
#ifndef KC_SOLVER_CASE_FORMULA_H
#define KC_SOLVER_CASE_FORMULA_H

#include "solver/case/case.h"

typedef struct kc_formula kc_formula;

// `variables` has one letter for each variable, at most four, such as "xyzt". With a case, its
// scales (u0, l0, nu, ...) are known too.
kc_status kc_formula_create(const char *text, const char *variables, const kc_case *flow_case,
                            kc_formula **formula, kc_error *error);
void kc_formula_free(kc_formula *formula); // accepts NULL

// Takes one argument for each variable.
double kc_formula_value(kc_formula *formula, const double *arguments);
bool kc_formula_uses(const kc_formula *formula, char variable);

#endif
