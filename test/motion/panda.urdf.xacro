<?xml version="1.0"?>
<!-- The kinematics of the Franka Emika Panda, from its published Denavit-Hartenberg parameters and limits. -->
<robot name="panda" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:macro name="axis" params="n a d alpha lower upper speed">
    <link name="panda_link${n}"/>
    <joint name="panda_joint${n}" type="revolute">
      <parent link="panda_link${n - 1}"/>
      <child link="panda_link${n}"/>
      <origin xyz="${a} ${-d * sin(radians(alpha))} ${d * cos(radians(alpha))}" rpy="${radians(alpha)} 0 0"/>
      <axis xyz="0 0 1"/>
      <limit lower="${lower}" upper="${upper}" velocity="${speed}" effort="12"/>
    </joint>
  </xacro:macro>

  <link name="panda_link0"/>
  <xacro:axis n="1" a="0" d="0.333" alpha="0" lower="-2.8973" upper="2.8973" speed="2.175"/>
  <xacro:axis n="2" a="0" d="0" alpha="-90" lower="-1.7628" upper="1.7628" speed="2.175"/>
  <xacro:axis n="3" a="0" d="0.316" alpha="90" lower="-2.8973" upper="2.8973" speed="2.175"/>
  <xacro:axis n="4" a="0.0825" d="0" alpha="90" lower="-3.0718" upper="-0.0698" speed="2.175"/>
  <xacro:axis n="5" a="-0.0825" d="0.384" alpha="-90" lower="-2.8973" upper="2.8973" speed="2.61"/>
  <xacro:axis n="6" a="0" d="0" alpha="90" lower="-0.0175" upper="3.7525" speed="2.61"/>
  <xacro:axis n="7" a="0.088" d="0" alpha="90" lower="-2.8973" upper="2.8973" speed="2.61"/>
  <link name="panda_link8"/>
  <joint name="panda_joint8" type="fixed">
    <parent link="panda_link7"/>
    <child link="panda_link8"/>
    <origin xyz="0 0 0.107"/>
  </joint>
</robot>
