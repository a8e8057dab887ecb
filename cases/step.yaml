# Water droplets over a backward-facing step, read from a solved OpenFOAM case.
# The mean flow alone would carry nearly all of them past the separation bubble; the eddies of the
# shear layer throw some into it. This is the case that scripts/demo runs.

flow:
  file: flows/step

particles:
  - name: droplets
    count: 10000
    diameter: 20e-6
    density: 1000
    release: {patch: inlet}

time: {end: 0.1, output_every: 0.001}
