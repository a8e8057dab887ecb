/* A case file, followed by any number of --set arguments, each after a NUL. */
#include <gsl/gsl_errno.h>
#include <stdlib.h>
#include <string.h>

#include "case/setup.h"
#include "sample/points.h"

enum { MOST_OVERRIDES = 4, MOST_OUTPUTS = 1000 };

/* A pathline may take long by right. */
static bool is_quick(const case_setup *setup)
{
    bool quick = setup->world.output_count <= MOST_OUTPUTS;
    for (size_t i = 0; i < setup->set_count; i++) {
        quick = quick && !setup->sets[i].path;
    }
    return quick;
}

static void read_case(const char *text, size_t size)
{
    const char *overrides[MOST_OVERRIDES];
    case_source source = {.path = "case.yaml", .overrides = overrides};
    for (const char *part = text; part <= text + size; part += strlen(part) + 1) {
        if (strstr(part, "file") || strchr(part, '\\')) {
            return; // it could name a file of this machine
        }
        if (part > text && source.override_count < MOST_OVERRIDES) {
            overrides[source.override_count++] = part;
        }
    }
    case_setup setup;
    spd_error error = {""};
    spd_status status = case_read(&setup, text, strlen(text), &source, &error);
    if (status == SPD_OK && is_quick(&setup)) {
        status = case_bind(&setup);
    }
    const char *stored;
    if (status == SPD_OK) {
        status = case_tree_emit(&setup.reader.tree, &stored, &error);
    }
    if (status != SPD_OK && !*error.message) {
        abort();
    }
    case_free(&setup);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    gsl_set_error_handler_off();
    char *text = calloc(size + 1, 1);
    if (text) {
        read_case(memcpy(text, data, size), size);
    }
    free(text);
    return 0;
}
