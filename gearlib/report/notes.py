"""What every report says about its method."""

NOT_CHECKED = (
    "Not checked: scuffing, micropitting, wear, tooth flank fracture, peak overloads, shafts, "
    "bearings and hubs."
)
FRICTION_MODEL = (
    "Power loss is the loss factor times Schlenk's mean friction coefficient, for mineral oil at "
    "its 40 °C viscosity and Ra = Rz/6. Bearing, seal and churning losses are not in it."
)
HANDS = ("right", "left")  # of pinion and wheel; swapping both changes only the way of the thrust
