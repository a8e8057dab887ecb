#include "case/setup.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "case/sections.h"
#include "fail.h"
#include "flow/summary.h"
#include "groups/group.h"
#include "output/side_file.h"
#include "text.h"
#include "vec3.h"

/* In the order of reading and of binding. */
static const struct {
    const char
        *key; /**< NULL for keys within a section, and for the groups, whose kinds have theirs */
    case_step *read, *bind;
} SECTIONS[] = {
    {"time", time_section_read, NULL},
    {NULL, moisture_section_read, moisture_section_seek},
    {"flow", flow_section_read, flow_section_bind},
    {"domain", domain_section_read, NULL},
    {NULL, NULL, moisture_section_bind},
    {"turbulence", turbulence_section_read, turbulence_section_bind},
    {"gravity", gravity_section_read, NULL},
    {"boundaries", boundaries_section_read, boundaries_section_bind},
    {"planes", planes_section_read, NULL},
    {NULL, group_sections_read, group_sections_bind},
    {"statistics", statistics_section_read, NULL},
    {"sample", sample_section_read, sample_section_bind},
};

static spd_status check_section_names(case_reader *reader)
{
    const char *known[SPD_COUNT(SECTIONS) + GROUP_MOST_KINDS + 1] = {0};
    size_t count = 0;
    for (size_t i = 0; i < SPD_COUNT(SECTIONS); i++) {
        if (SECTIONS[i].key) {
            known[count++] = SECTIONS[i].key;
        }
    }
    for (size_t i = 0; GROUP_KINDS[i]; i++) {
        known[count++] = GROUP_KINDS[i]->section;
    }
    return case_keys(reader, reader->tree.root, known);
}

spd_status case_read(case_setup *setup, const char *text, size_t size, const case_source *source,
                     spd_error *error)
{
    *setup = (case_setup){.reader.error = error,
                          .flow_options = spd_flow_options_default(),
                          .field_options = spd_field_options_default(),
                          .warnings = ""};
    case_reader *reader = &setup->reader;
    case_tree *tree = &reader->tree;
    const char *slash = strrchr(source->path, '/');
    const char *name = spd_pool_format(&tree->pool, "%s", source->path);
    reader->folder = spd_pool_format(&tree->pool, "%.*s",
                                     slash ? (int)(slash + 1 - source->path) : 0, source->path);
    SPD_ALLOCATED(name && reader->folder, error);
    SPD_TRY(case_tree_parse(tree, text, size, name, true, &tree->root, error));
    if (tree->root->kind == CASE_EMPTY && source->override_count > 0) {
        tree->root->kind = CASE_MAP;
    }
    SPD_TRY(check_section_names(reader));
    for (size_t i = 0; i < source->override_count; i++) {
        SPD_TRY(case_tree_override(tree, source->overrides[i], error));
    }
    SPD_TRY(check_section_names(reader));
    for (size_t i = 0; i < SPD_COUNT(SECTIONS); i++) {
        SPD_TRY(SECTIONS[i].read ? SECTIONS[i].read(setup, tree->root) : SPD_OK);
    }
    return SPD_OK;
}

spd_status case_bind(case_setup *setup)
{
    for (size_t i = 0; i < SPD_COUNT(SECTIONS); i++) {
        if (SECTIONS[i].bind) {
            SPD_TRY(SECTIONS[i].bind(setup, setup->reader.tree.root));
        }
    }
    return SPD_OK;
}

/* Text pasted from a web page or a document has no-break spaces, which YAML takes for letters. */
static void mend_spaces(spd_text *text)
{
    size_t kept = 0;
    for (size_t i = 0; i < text->size; i++) {
        const bool no_break = strncmp(text->data + i, "\xc2\xa0", 2) == 0;
        text->data[kept++] = no_break ? ' ' : text->data[i];
        i += no_break;
    }
    text->size = kept;
}

spd_status case_read_file(case_setup *setup, const case_source *source, spd_error *error)
{
    *setup = (case_setup){0};
    case_source file = *source;
    char inside[PATH_MAX];
    struct stat entry;
    const bool is_piped = strcmp(file.path, "-") == 0;
    if (is_piped) {
        file.path = "<stdin>"; // with no folder in the name, its paths start from the current one
    } else if (stat(file.path, &entry) == 0 && S_ISDIR(entry.st_mode)) {
        snprintf(inside, sizeof inside, "%s%scase.yaml", file.path,
                 spd_path_ends_with(file.path, "/") ? "" : "/");
        file.path = inside;
    }
    spd_text text = {0};
    SPD_TRY(spd_text_read(is_piped ? "/dev/stdin" : file.path, CASE_MOST_BYTES, &text, error));
    mend_spaces(&text);
    const spd_status status = case_read(setup, text.data, text.size, &file, error);
    spd_text_free(&text);
    return status;
}

spd_status case_load(case_setup *setup, const case_source *source, spd_error *error)
{
    SPD_TRY(case_read_file(setup, source, error));
    return case_bind(setup);
}

void case_free(case_setup *setup)
{
    for (size_t i = 0; i < setup->group_count; i++) {
        if (setup->groups[i].kind->free) {
            setup->groups[i].kind->free(&setup->groups[i]);
        }
    }
    if (setup->field) {
        spd_field_free(setup->field);
    }
    if (setup->flow) {
        spd_flow_free(setup->flow);
    }
    spd_pool_free(&setup->reader.tree.pool);
    *setup = (case_setup){0};
}

const char *case_name(const case_setup *setup)
{
    return setup->reader.tree.root->origin;
}

static bool names_file(const case_node *node, const char *path)
{
    bool found = node->is_path && spd_same_file(node->text, path);
    for (const case_node *child = node->first; child && !found; child = child->next) {
        found = names_file(child, path);
    }
    return found;
}

spd_status case_guard_inputs(const case_setup *setup, const char *output, spd_error *error)
{
    const spd_flow_summary *flow = spd_flow_summarise(setup->flow);
    bool is_input =
        spd_same_file(case_name(setup), output) || names_file(setup->reader.tree.root, output);
    for (size_t i = 0; i < flow->file_count; i++) {
        is_input = is_input || spd_same_file(flow->files[i], output);
    }
    SPD_REQUIRE(!is_input, error, "%s is an input of this case; choose another name with -o",
                output);
    return SPD_OK;
}

void case_warn(case_setup *setup, const char *format, ...)
{
    char line[sizeof(spd_error)];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    const char *all = spd_pool_format(&setup->reader.tree.pool, "%s%s\n", setup->warnings, line);
    setup->warnings = all ? all : setup->warnings;
}

spd_status case_carry(const case_setup *setup, spd_carrying *carrying, spd_error *error)
{
    spd_probe *probe;
    *carrying = (spd_carrying){0};
    SPD_TRY(spd_probe_create(setup->flow, &probe, error));
    const spd_status status = spd_probe_carry(probe, setup->world.wall_layer, error);
    *carrying = spd_probe_carrying(probe);
    spd_probe_free(probe);
    return status;
}
