/* Delaunay's triangulation, by Qhull. */
#include <libqhull_r/qhull_ra.h>
#include <stdlib.h>

#include "fail.h"
#include "flow/read/points/scattered.h"

/** Only in the joggled points does a flat simplex have an outside. */
static void orient(spd_simplices *simplices, spd_index simplex, const spd_vec3 joggled[4])
{
    const spd_vec3 base =
        vec3_cross(vec3_sub(joggled[1], joggled[0]), vec3_sub(joggled[2], joggled[0]));
    const double volume =
        simplices->dimension == 2 ? base.z : vec3_dot(base, vec3_sub(joggled[3], joggled[0]));
    spd_index *const lists[] = {simplices->corners[simplex], simplices->across[simplex]};
    for (int i = 0; i < 2 && volume < 0; i++) {
        const spd_index first = lists[i][0];
        lists[i][0] = lists[i][1];
        lists[i][1] = first;
    }
}

static spd_status copy_out(qhT *qh, spd_simplices *simplices, spd_pool *pool, spd_error *error)
{
    const int dimension = simplices->dimension;
    facetT *facet;
    spd_index count = 0;
    FORALLfacets
    {
        facet->visitid = facet->upperdelaunay ? 0 : (unsigned)++count;
    }
    simplices->count = count;
    SPD_NEW(simplices->corners, pool, count, error);
    SPD_NEW(simplices->across, pool, count, error);
    SPD_NEW(simplices->is_solid, pool, count, error);
    FORALLfacets
    {
        spd_vec3 joggled[4] = {0};
        for (int i = 0; facet->visitid > 0 && i <= dimension; i++) {
            const vertexT *vertex = SETelemt_(facet->vertices, i, vertexT);
            const facetT *neighbour = SETelemt_(facet->neighbors, i, facetT);
            const int point = qh_pointid(qh, vertex->point);
            SPD_REQUIRE(facet->simplicial && point >= 0 && point < simplices->point_count, error,
                        "the points cannot be triangulated");
            simplices->corners[facet->visitid - 1][i] = point;
            simplices->across[facet->visitid - 1][i] = (spd_index)neighbour->visitid - 1;
            joggled[i] =
                vec3(vertex->point[0], vertex->point[1], dimension == 3 ? vertex->point[2] : 0);
        }
        if (facet->visitid > 0) {
            orient(simplices, (spd_index)facet->visitid - 1, joggled);
        }
    }
    return SPD_OK;
}

spd_status spd_triangulate(spd_simplices *simplices, spd_pool *pool, spd_error *error)
{
    const int dimension = simplices->dimension;
    spd_box bounds = spd_box_empty();
    for (spd_index i = 0; i < simplices->point_count; i++) {
        spd_box_include(&bounds, simplices->points[i]);
    }
    const spd_vec3 centre = vec3_scale(vec3_add(bounds.min, bounds.max), 0.5);
    const double size = vec3_distance(bounds.min, bounds.max);
    coordT *coordinates;
    qhT *qh;
    SPD_NEW(coordinates, pool, (size_t)dimension * simplices->point_count, error);
    SPD_NEW(qh, pool, 1, error);
    for (size_t i = 0; i < (size_t)dimension * simplices->point_count; i++) {
        coordinates[i] =
            (simplices->points[i / dimension].at[i % dimension] - centre.at[i % dimension]) / size;
    }
    char *messages = NULL;
    size_t length;
    FILE *log = open_memstream(&messages, &length);
    SPD_ALLOCATED(log, error);
    // A lattice has many triangulations. Joggling picks one whose simplices fit face to face,
    // which triangulating afterwards (Qt) does not promise.
    char options[] = "qhull d Qbb QJ1e-10 Pp";
    qh_zero(qh, log);
    const int code =
        qh_new_qhull(qh, dimension, simplices->point_count, coordinates, False, options, NULL, log);
    const spd_status status =
        code == qh_ERRnone ? copy_out(qh, simplices, pool, error)
        : code == qh_ERRmem
            ? SPD_FAIL(SPD_FAILED, error, "out of memory")
            : SPD_FAIL(SPD_BAD_INPUT, error, "the points cannot be triangulated (Qhull's error %d)",
                       code);
    int unused[2];
    qh_freeqhull(qh, !qh_ALL);
    qh_memfreeshort(qh, &unused[0], &unused[1]);
    fclose(log);
    free(messages);
    return status;
}
