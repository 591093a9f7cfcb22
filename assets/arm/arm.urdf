<?xml version="1.0"?>
<!-- An arm with a gripper. `make_assets` writes its mesh. -->
<robot name="arm">
  <link name="base">
    <collision><origin xyz="0 0 0.1"/><geometry><cylinder radius="0.2" length="0.2"/></geometry></collision>
  </link>
  <link name="turret">
    <collision><origin xyz="0 0 0.1"/><geometry><box size="0.2 0.2 0.2"/></geometry></collision>
  </link>
  <link name="upper_arm">
    <collision><geometry><mesh filename="package://arm/beam.stl"/></geometry></collision>
  </link>
  <link name="forearm">
    <collision><geometry><mesh filename="beam.stl" scale="0.8 0.8 0.9"/></geometry></collision>
  </link>
  <link name="wrist"/>
  <link name="palm">
    <collision><geometry><box size="0.1 0.3 0.06"/></geometry></collision>
    <visual><geometry><sphere radius="0.2"/></geometry></visual>
  </link>
  <link name="left_finger">
    <collision><origin xyz="0 0.02 0.1"/><geometry><box size="0.05 0.02 0.14"/></geometry></collision>
  </link>
  <link name="right_finger">
    <collision><origin xyz="0 -0.02 0.1"/><geometry><box size="0.05 0.02 0.14"/></geometry></collision>
  </link>
  <joint name="yaw" type="continuous">
    <parent link="base"/><child link="turret"/><origin xyz="0 0 0.2"/><axis xyz="0 0 1"/>
  </joint>
  <joint name="shoulder" type="revolute">
    <parent link="turret"/><child link="upper_arm"/><origin xyz="0 0 0.2"/><axis xyz="0 1 0"/>
    <limit lower="-2" upper="2" effort="50" velocity="2"/>
  </joint>
  <joint name="elbow" type="revolute">
    <parent link="upper_arm"/><child link="forearm"/><origin xyz="0 0 1"/><axis xyz="0 1 0"/>
    <limit lower="-2.9" upper="2.9" effort="50" velocity="2"/>
  </joint>
  <joint name="pitch" type="revolute">
    <parent link="forearm"/><child link="wrist"/><origin xyz="0 0 0.9"/><axis xyz="0 1 0"/>
    <limit lower="-1.5" upper="1.5" effort="10" velocity="2"/>
  </joint>
  <joint name="flange" type="fixed">
    <parent link="wrist"/><child link="palm"/><origin xyz="0 0 0.05" rpy="0 0 1.5707963267948966"/>
  </joint>
  <joint name="grip" type="prismatic">
    <parent link="palm"/><child link="left_finger"/><axis xyz="0 1 0"/>
    <limit lower="0" upper="0.1" effort="10" velocity="1"/>
  </joint>
  <joint name="grip_twin" type="prismatic">
    <parent link="palm"/><child link="right_finger"/><axis xyz="0 1 0"/><mimic joint="grip" multiplier="-1"/>
    <limit lower="-0.1" upper="0" effort="10" velocity="1"/>
  </joint>
</robot>
