#include "net/route/router.h"

#include <string.h>

#include "core/numeric.h"
#include "net/route/aodv/aodv.h"
#include "net/route/backbone/backbone_router.h"
#include "net/route/clique/clique_router.h"
#include "net/route/hierarchy/hierarchy_router.h"
#include "net/route/predictive/predictive_router.h"
#include "net/route/reversal/reversal.h"

static const hop_router_type *const types[] = {
    &hop_backbone_router,   &hop_clique_router,    &hop_reversal_router, &hop_hierarchy_router,
    &hop_predictive_router, &hop_longevity_router, &hop_aodv_router,
};

const char *hop_router_name(size_t index)
{
    return index < HOP_COUNT(types) ? types[index]->name : NULL;
}

const hop_router_type *hop_router_named(const char *name)
{
    for (size_t i = 0; i < HOP_COUNT(types); i++)
        if (strcmp(name, types[i]->name) == 0)
            return types[i];
    return NULL;
}

bool hop_router_bounds_delay(const char *name)
{
    const hop_router_type *type = hop_router_named(name);
    return type && type->plans_routes;
}

hop_router *hop_router_create(const hop_router *parts)
{
    hop_router *router = parts->type->create(parts->node);
    if (!router)
        return NULL;
    *router = *parts;
    if (!router->type->start || router->type->start(router))
        return router;
    router->type->destroy(router);
    return NULL;
}

void hop_router_announce(hop_router *router, hop_route_news news)
{
    if (router->news_count < HOP_ROUTE_NEWS_MAX)
        router->news[router->news_count++] = news;
    else
        router->node->counters[HOP_COUNTER_TABLE_FULL]++;
}

bool hop_router_take_news(hop_router *router, hop_route_news *news)
{
    if (router->news_count == 0)
        return false;
    *news = router->news[0];
    memmove(router->news, router->news + 1, --router->news_count * sizeof *news);
    return true;
}
