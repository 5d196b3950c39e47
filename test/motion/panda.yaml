# A second arm for tests: seven joints with narrow limits, described in xacro and with no collision shapes.
urdf: panda.urdf.xacro
home_deg: [0, -40, 0, -150, 0, 110, 0]
link_radius_mm: 35
