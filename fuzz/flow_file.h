/* What the targets for flow files share: a scratch folder, and using the flow that was read. */
#ifndef SPD_FUZZ_FLOW_FILE_H
#define SPD_FUZZ_FLOW_FILE_H

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "flow/boundary.h"
#include "flow/summary.h"
#include "vec3.h"

static char folder[128];

static int remove_entry(const char *path, const struct stat *info, int type, struct FTW *at)
{
    (void)info, (void)type, (void)at;
    return remove(path);
}

static void remove_folder(void)
{
    nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

/** Writes a file in the scratch folder, making the folders on the way. */
static void put_file(const char *name, const uint8_t *data, size_t size)
{
    static bool has_folder = false;
    if (!has_folder) {
        snprintf(folder, sizeof folder, "%.100s/spindrift-fuzz-XXXXXX",
                 getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp");
    }
    if (!has_folder && (!mkdtemp(folder) || atexit(remove_folder) != 0)) {
        abort();
    }
    has_folder = true;
    char path[256];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "wb");
    for (char *slash = path + strlen(folder); !file && (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        mkdir(path, 0700);
        *slash = '/';
    }
    file = file ? file : fopen(path, "wb");
    if (!file || fwrite(data, 1, size, file) != size || fclose(file) != 0) {
        abort();
    }
}

static void ask(const spd_flow *flow, spd_probe *probe)
{
    spd_random random = spd_random_stream(1, "fuzz", 0);
    const int patch_count = spd_flow_patch_count(flow);
    for (int i = 0; i < 4; i++) {
        const spd_vec3 from = spd_flow_draw_inside(flow, &random);
        const spd_vec3 wall =
            patch_count ? spd_flow_draw_on_patch(flow, i % patch_count, &random).position : from;
        const spd_vec3 beyond = vec3_add_scaled(from, 2, vec3_sub(wall, from));
        spd_air air, slope[3];
        spd_hit hit;
        spd_probe_air_slope(probe, from, 0.6 * i, &air, slope);
        spd_probe_air(probe, beyond, 0, &air);
        spd_probe_trace(probe, from, beyond, NULL, &hit);
        spd_probe_cell_length(probe, wall, vec3(1, 0, 0));
    }
}

static void read_flow(const char *name, const char *time)
{
    char path[256];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    spd_flow_options options = spd_flow_options_default();
    options.file = path;
    options.time = time;
    options.nu = "1";
    spd_flow *flow;
    spd_probe *probe;
    spd_error error;
    if (spd_flow_create(&options, &flow, &error) == SPD_OK &&
        spd_probe_create(flow, &probe, &error) == SPD_OK) {
        ask(flow, probe);
        spd_probe_free(probe);
    }
    spd_flow_free(flow);
}

#endif
