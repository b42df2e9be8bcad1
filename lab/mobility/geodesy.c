/* Works in three dimensions, so the date line and the poles are no special case. */
#include "lab/mobility/geodesy.h"

#define EQUATOR_RADIUS_METRES 6378137.0
#define MEAN_RADIUS_METRES 6371008.8
#define FLATTENING (1 / 298.257223563)
#define ECCENTRICITY_SQUARED (FLATTENING * (2 - FLATTENING))
#define RADIANS (M_PI / 180)

/* A point of the ellipsoid, as its distances from the axis (x) and from the equator's plane (y). */
static hop_position on_meridian(double latitude)
{
    double sine = sin(latitude);
    double normal = EQUATOR_RADIUS_METRES / sqrt(1 - ECCENTRICITY_SQUARED * sine * sine);
    return (hop_position){normal * cos(latitude), normal * (1 - ECCENTRICITY_SQUARED) * sine};
}

hop_position hop_project(hop_location origin, hop_location location)
{
    double latitude = origin.latitude * RADIANS;
    double turn = (location.longitude - origin.longitude) * RADIANS;
    hop_position from = on_meridian(latitude), to = on_meridian(location.latitude * RADIANS);
    double east = to.x * sin(turn), outward = to.x * cos(turn) - from.x, upward = to.y - from.y;
    double bearing = atan2(east, upward * cos(latitude) - outward * sin(latitude));
    double chord = sqrt(east * east + outward * outward + upward * upward);
    double arc = 2 * MEAN_RADIUS_METRES * asin(fmin(1, chord / (2 * MEAN_RADIUS_METRES)));
    return (hop_position){arc * sin(bearing), arc * cos(bearing)};
}
