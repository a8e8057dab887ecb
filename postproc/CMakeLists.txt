spd_add_layer(spd_postproc spd_base GSL::gsl hdf5_hl_c)
