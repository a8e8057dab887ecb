#include "yaml/tree.h"

#include <stdlib.h>
#include <yaml.h>

#include "fail.h"

static bool emit_text(yaml_emitter_t *emitter, const char *text, bool quoted)
{
    yaml_event_t event;
    return yaml_scalar_event_initialize(&event, NULL, NULL, (yaml_char_t *)text, -1, 1, 1,
                                        quoted ? YAML_SINGLE_QUOTED_SCALAR_STYLE
                                               : YAML_ANY_SCALAR_STYLE) &&
           yaml_emitter_emit(emitter, &event);
}

static bool emit_node(yaml_emitter_t *emitter, const case_node *node)
{
    if (node->kind == CASE_TEXT || node->kind == CASE_EMPTY) {
        return emit_text(emitter, node->kind == CASE_TEXT ? node->text : "null", node->quoted);
    }
    const bool is_map = node->kind == CASE_MAP;
    const yaml_sequence_style_t style = node->first && node->first->kind == CASE_TEXT
                                            ? YAML_FLOW_SEQUENCE_STYLE
                                            : YAML_BLOCK_SEQUENCE_STYLE;
    yaml_event_t event;
    bool ok =
        is_map ? yaml_mapping_start_event_initialize(&event, NULL, NULL, 1, YAML_ANY_MAPPING_STYLE)
               : yaml_sequence_start_event_initialize(&event, NULL, NULL, 1, style);
    ok = ok && yaml_emitter_emit(emitter, &event);
    for (const case_node *child = node->first; child && ok; child = child->next) {
        if (!is_map || child->kind != CASE_EMPTY) {
            ok = (!is_map || emit_text(emitter, child->key, false)) && emit_node(emitter, child);
        }
    }
    ok = ok && (is_map ? yaml_mapping_end_event_initialize(&event)
                       : yaml_sequence_end_event_initialize(&event));
    return ok && yaml_emitter_emit(emitter, &event);
}

static bool emit_document(const case_node *root, FILE *stream)
{
    yaml_emitter_t emitter;
    yaml_event_t event;
    if (!yaml_emitter_initialize(&emitter)) {
        return false;
    }
    yaml_emitter_set_output_file(&emitter, stream);
    yaml_emitter_set_unicode(&emitter, 1);
    yaml_emitter_set_width(&emitter, -1);
    const bool ok = yaml_stream_start_event_initialize(&event, YAML_UTF8_ENCODING) &&
                    yaml_emitter_emit(&emitter, &event) &&
                    yaml_document_start_event_initialize(&event, NULL, NULL, NULL, 1) &&
                    yaml_emitter_emit(&emitter, &event) && emit_node(&emitter, root) &&
                    yaml_document_end_event_initialize(&event, 1) &&
                    yaml_emitter_emit(&emitter, &event) && yaml_emitter_flush(&emitter);
    yaml_emitter_delete(&emitter);
    return ok;
}

spd_status case_tree_emit(case_tree *tree, const char **text, spd_error *error)
{
    char *buffer = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&buffer, &size);
    SPD_ALLOCATED(stream, error);
    bool ok = emit_document(tree->root, stream);
    ok = fclose(stream) == 0 && ok;
    *text = ok ? spd_pool_format(&tree->pool, "%s", buffer) : NULL;
    free(buffer);
    SPD_REQUIRE(*text, error, "%s: the case cannot be stored; are all its paths valid UTF-8?",
                tree->root->origin);
    return SPD_OK;
}
