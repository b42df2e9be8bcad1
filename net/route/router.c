#include "net/route/router.h"

#include <string.h>

#include "core/numeric.h"
#include "net/route/backbone/backbone_router.h"
#include "net/route/reversal/reversal.h"

static const hop_router_type *const types[] = {
    &hop_backbone_router,
    &hop_reversal_router,
};

const char *hop_router_name(size_t index)
{
    return index < HOP_COUNT(types) ? types[index]->name : NULL;
}

hop_router *hop_router_create(const char *name, hop_node *node, hop_backbone *backbone,
                              hop_flood *flood)
{
    for (size_t i = 0; i < HOP_COUNT(types); i++) {
        hop_router *router = strcmp(name, types[i]->name) == 0 ? types[i]->create(node) : NULL;
        if (router) {
            router->type = types[i];
            router->node = node;
            router->backbone = backbone;
            router->flood = flood;
            return router;
        }
    }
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
