/* Formulas. */
#include <stdlib.h>
#include <string.h>

#include "flow/formula.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const variables[] = {"x", "T"};
    char *text = strndup((const char *)data, size);
    spd_formula *formula;
    spd_error error;
    if (text && spd_formula_create(text, variables, 2, &formula, &error) == SPD_OK) {
        spd_formula_evaluate(formula, (double[]){0.5, 300});
        spd_formula_free(formula);
    }
    free(text);
    return 0;
}
