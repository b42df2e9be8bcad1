#include "net/call/components/alarm.h"

static bool has_lost_its_end(const hop_node *node, const hop_carrier *carrier)
{
    return carrier->state == HOP_CARRIER_BROKEN && hop_component_last_relay(carrier) == node->id;
}

void hop_alarm_tick(hop_joint *joint)
{
    hop_call_service *service = &joint->service;
    hop_node *node = service->node;
    bool is_due = joint->alarm_at && hop_node_due(node, joint->alarm_at), any = false;
    if (!joint->alarm_at)
        joint->end_lost = node->now;
    uint8_t age = (uint8_t)hop_earlier((node->now - joint->end_lost) / node->frame, UINT8_MAX);
    hop_carrier carrier;
    for (size_t i = 0; hop_carrier_at(service->circuits, HOP_CALL_COMPONENTS, i, &carrier); i++) {
        if (!has_lost_its_end(node, &carrier))
            continue;
        any = true;
        if (is_due)
            hop_joint_write_if_near(
                service, carrier.id.source,
                &(hop_joint_letter){.kind = HOP_JOINT_ALARM, .alarm = {carrier.id.port, age}});
    }
    int frames = is_due ? HOP_FRAMES_COMPONENT_STUCK / 2 : HOP_FRAMES_COMPONENT_GRACE;
    if (!any)
        joint->alarm_at = 0;
    else if (is_due || !joint->alarm_at)
        joint->alarm_at = hop_node_wake(node, hop_node_after(node, frames));
}
