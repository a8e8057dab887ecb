spd_add_layer(spd_field spd_base GSL::gsl PkgConfig::MUPARSER)
include(turbulence/kernel/kernel.cmake)
