#include "check/topics.h"

#include <stdarg.h>

#include "groups/group.h"
#include "sample/points.h"

void check_line(FILE *out, const char *label, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fprintf(out, "  %-18s ", label);
    vfprintf(out, format, arguments);
    fputc('\n', out);
    va_end(arguments);
}

short_words check_vector(spd_vec3 vector)
{
    short_words words;
    snprintf(words.text, sizeof words.text, "(%.4g, %.4g, %.4g)", vector.x + 0.0, vector.y + 0.0,
             vector.z + 0.0); // adding 0 turns -0 into 0
    return words;
}

spd_status check_groups(const case_setup *setup, FILE *out, spd_error *error)
{
    (void)error;
    for (size_t i = 0; i < setup->group_count; i++) {
        const case_group *group = &setup->groups[i];
        fprintf(out, "%s %s\n", group->kind->section, group->name);
        group->kind->describe(setup, group, out);
    }
    return SPD_OK;
}

spd_status check_sample(const case_setup *setup, FILE *out, spd_error *error)
{
    (void)error;
    fputs(setup->set_count > 0 ? "sample\n" : "", out);
    for (size_t i = 0; i < setup->set_count; i++) {
        const sample_set *set = &setup->sets[i];
        const size_t places = sample_set_places(set);
        check_line(out, set->name, "%zu point%s at %zu time%s%s", places,
                   words_plural((double)places), set->time_count,
                   words_plural((double)set->time_count), set->path ? ", along a pathline" : "");
    }
    return SPD_OK;
}
