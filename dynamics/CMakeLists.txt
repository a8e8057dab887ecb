spd_add_layer(spd_dynamics spd_field cvode)
