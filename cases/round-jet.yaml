# Tracers and heavy droplets leave a 10 mm orifice together.
# The flow is a 5 degree wedge, which spindrift revolves, so both clouds are fully 3D. The tracers
# spread with the jet, while the droplets keep their speed and stay near the axis.

flow:
  file: flows/round-jet

particles:
  - name: tracers
    count: 1000
    diameter: 0
    release: {patch: inlet}
  - name: droplets
    count: 1000
    diameter: 60e-6
    density: 1000
    release: {patch: inlet}

time: {end: 0.05, output_every: 0.0005}
