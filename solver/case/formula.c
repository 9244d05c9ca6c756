#include "solver/case/formula.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <muParserDLL.h>

enum {
    MAX_VARIABLES = 4,
    LONGEST_FORMULA = 4999 // what every version of muparser takes
};

struct kc_formula {
    muParserHandle_t parser;
    const char *variables;
    double arguments[MAX_VARIABLES];
    bool used[MAX_VARIABLES];
};

static void define_constants(muParserHandle_t parser, const kc_case *flow_case) {
    mupClearConst(parser); // muparser's own _pi has only 13 digits in some builds
    mupDefineConst(parser, "pi", M_PI);
    if (!flow_case) {
        return;
    }
    mupDefineConst(parser, "u0", flow_case->flow.velocity);
    mupDefineConst(parser, "l0", flow_case->flow.length);
    mupDefineConst(parser, "rho0", flow_case->flow.density);
    mupDefineConst(parser, "nu", flow_case->flow.viscosity);
    mupDefineConst(parser, "re", flow_case->flow.reynolds);
    mupDefineConst(parser, "ma", flow_case->flow.mach);
    mupDefineConst(parser, "dx", flow_case->to_case.length);
    mupDefineConst(parser, "lx", flow_case->lattice.extent[0]);
    mupDefineConst(parser, "ly", flow_case->lattice.extent[1]);
    mupDefineConst(parser, "lz", flow_case->lattice.extent[2]);
}

static bool is_assignment(const char *text, const char *at) {
    return *at == '=' && at[1] != '=' && (at == text || !strchr("<>=!", at[-1]));
}

// Lower case, ^ for **, and no blank between a function and its bracket.
static kc_status normalise(const char *text, char *out, kc_error *error) {
    if (strlen(text) > LONGEST_FORMULA) {
        return KC_FAIL(error, KC_BAD_INPUT, "a formula may have %d characters", LONGEST_FORMULA);
    }
    for (const char *c = text; *c; c++) {
        if ((unsigned char)*c > '~' || *c == '"' || is_assignment(text, c)) {
            return KC_FAIL(error, KC_BAD_INPUT, "the formula '%.80s' cannot be read from '%.20s'",
                           text, c);
        }
        if (c[0] == '*' && c[1] == '*') {
            *out++ = '^';
            c++;
        } else if (c[strspn(c, " \t")] != '(' || *c == '(') {
            *out++ = (char)tolower((unsigned char)*c);
        }
    }
    *out = '\0';
    return KC_OK;
}

static kc_status explain(const char *text, const char *expression, const kc_formula *formula,
                         bool has_scales, kc_error *error) {
    const int position = mupGetErrorPos(formula->parser);
    if (position < 0 || (size_t)position >= strlen(expression)) {
        return KC_FAIL(
            error, KC_BAD_INPUT,
            "the formula '%.80s' is incomplete, or its brackets or arguments do not match", text);
    }
    char known[128] = "";
    for (const char *name = formula->variables; *name; name++) {
        snprintf(known + strlen(known), sizeof known - strlen(known), "%c, ", *name);
    }
    return KC_FAIL(error, KC_BAD_INPUT,
                   "the formula '%.80s' cannot be read from '%.20s'; it may use %s%spi and "
                   "functions such as sin and sqrt",
                   text, expression + position, known,
                   has_scales ? "u0, l0, rho0, nu, re, ma, dx, lx, ly, lz, " : "");
}

static void note_used_variables(kc_formula *formula) {
    const int count = mupGetExprVarNum(formula->parser);
    for (int k = 0; k < count; k++) {
        const char *name = NULL;
        double *argument = NULL;
        mupGetExprVar(formula->parser, (unsigned)k, &name, &argument);
        for (int v = 0; v < MAX_VARIABLES; v++) {
            formula->used[v] |= argument == &formula->arguments[v];
        }
    }
}

static kc_status compile(kc_formula *formula, const char *text, const kc_case *flow_case,
                         kc_error *error) {
    char expression[LONGEST_FORMULA + 1];
    KC_TRY(normalise(text, expression, error));
    define_constants(formula->parser, flow_case);
    for (int k = 0; formula->variables[k]; k++) {
        const char name[] = {formula->variables[k], '\0'};
        mupDefineVar(formula->parser, name, &formula->arguments[k]);
    }
    mupSetExpr(formula->parser, expression);
    int results = 0;
    mupEvalMulti(formula->parser, &results);
    if (mupError(formula->parser)) {
        return explain(text, expression, formula, flow_case != NULL, error);
    }
    if (results != 1) {
        return KC_FAIL(error, KC_BAD_INPUT,
                       "the formula '%.80s' has a comma outside any function; formulas need "
                       "decimal points",
                       text);
    }
    note_used_variables(formula);
    return KC_OK;
}

kc_status kc_formula_create(const char *text, const char *variables, const kc_case *flow_case,
                            kc_formula **formula, kc_error *error) {
    *formula = calloc(1, sizeof **formula);
    if (!*formula) {
        return KC_FAIL(error, KC_ENVIRONMENT, "out of memory for a formula");
    }
    (*formula)->variables = variables;
    (*formula)->parser = mupCreate(muBASETYPE_FLOAT);
    const kc_status status = compile(*formula, text, flow_case, error);
    if (status != KC_OK) {
        kc_formula_free(*formula);
        *formula = NULL;
    }
    return status;
}

void kc_formula_free(kc_formula *formula) {
    if (formula) {
        mupRelease(formula->parser);
        free(formula);
    }
}

double kc_formula_value(kc_formula *formula, const double *arguments) {
    for (int k = 0; formula->variables[k]; k++) {
        formula->arguments[k] = arguments[k];
    }
    return mupEval(formula->parser);
}

bool kc_formula_uses(const kc_formula *formula, char variable) {
    const char *found = strchr(formula->variables, variable);
    return found && formula->used[found - formula->variables];
}
