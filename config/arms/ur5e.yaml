# The Universal Robots UR5e. docs/arm.md explains every key.
version: 1

# The vendor's description if it is installed, else the copy in the airo-models package from PyPI.
urdf:
  - package://ur_description/urdf/ur.urdf.xacro
  - package://airo_models/arms/ur5e/ur5e.urdf
xacro_arguments: {ur_type: ur5e, name: ur5e}
flange: tool0

# Elbow up and drawn in, with the tool pointing down.
home_deg: [0, -110, 100, -80, -90, 0]

# At full speed. These are starting values: take yours from the risk assessment.
joint_speed_deg_s: 120
joint_acceleration_deg_s2: 240
speed_m_s: 0.5
acceleration_m_s2: 1.5
