<?xml version="1.0" encoding="UTF-8"?>
<!-- Who may do what in the cell /line1 with the robot `cobot`. docs/integration.md says how to use it. -->
<policy version="0.2.0">
  <enclaves>
    <enclave path="/line1/cell">
      <!-- The coordinator and the web pages: everything in their namespace. -->
      <profiles>
        <profile ns="/line1" node="cell_coordinator">
          <topics publish="ALLOW" subscribe="ALLOW">
            <topic>*</topic>
            <topic>/diagnostics</topic>
          </topics>
          <!-- What any node opens by itself. A C++ node does not start without /parameter_events. -->
          <topics publish="ALLOW">
            <topic>/parameter_events</topic>
            <topic>/rosout</topic>
          </topics>
          <topics subscribe="ALLOW">
            <topic>/clock</topic>
            <topic>/parameter_events</topic>
          </topics>
          <services reply="ALLOW" request="ALLOW">
            <service>*</service>
          </services>
        </profile>
      </profiles>
    </enclave>

    <enclave path="/line1/cobot">
      <!-- The cobot serves its action. It can neither order boards nor answer for a worker. -->
      <profiles>
        <profile ns="/line1" node="trajectory_cobot">
          <actions execute="ALLOW">
            <action>cobot/execute_task</action>
          </actions>
          <topics publish="ALLOW">
            <topic>cobot/placed_parts</topic>
            <topic>sim/work_log</topic>
          </topics>
          <!-- The arm's driver and the tools' devices: put in the names from your parameters and your tool file. -->
          <topics subscribe="ALLOW">
            <topic>/io_and_status_controller/robot_program_running</topic>
            <topic>/io_and_status_controller/safety_mode</topic>
            <topic>/joint_states</topic>
            <topic>/robot_description</topic>
          </topics>
          <actions call="ALLOW">
            <action>/scaled_joint_trajectory_controller/follow_joint_trajectory</action>
            <action>gripper_controller/gripper_cmd</action>
          </actions>
          <services request="ALLOW">
            <service>cutter/cut</service>
            <service>iron/feed_solder</service>
            <service>tool_changer/lock</service>
          </services>
          <!-- What any node opens by itself. A C++ node does not start without /parameter_events. -->
          <topics publish="ALLOW">
            <topic>/parameter_events</topic>
            <topic>/rosout</topic>
          </topics>
          <topics subscribe="ALLOW">
            <topic>/clock</topic>
            <topic>/parameter_events</topic>
          </topics>
          <services reply="ALLOW">
            <service>~/*</service>
          </services>
        </profile>
      </profiles>
    </enclave>

    <enclave path="/line1/plant">
      <!-- The plant's own node orders boards, speaks for the stations, and follows the work. -->
      <profiles>
        <profile ns="/line1" node="plant">
          <topics publish="ALLOW">
            <topic>board_state</topic>
            <topic>workstation_state</topic>
          </topics>
          <topics subscribe="ALLOW">
            <topic>cell_state</topic>
            <topic>last_event</topic>
            <topic>schedule</topic>
          </topics>
          <services request="ALLOW">
            <service>get_board</service>
            <service>list_boards</service>
            <service>order_boards</service>
            <service>read_events</service>
          </services>
          <!-- What any node opens by itself. A C++ node does not start without /parameter_events. -->
          <topics publish="ALLOW">
            <topic>/parameter_events</topic>
            <topic>/rosout</topic>
          </topics>
          <topics subscribe="ALLOW">
            <topic>/clock</topic>
            <topic>/parameter_events</topic>
          </topics>
          <services reply="ALLOW">
            <service>~/*</service>
          </services>
        </profile>
      </profiles>
    </enclave>

    <enclave path="/line1/cfx">
      <!-- The IPC-CFX bridge, when it is started by itself. It orders and steers boards, and reads the event log. -->
      <profiles>
        <profile ns="/line1" node="cfx_bridge">
          <services request="ALLOW">
            <service>command_board</service>
            <service>list_boards</service>
            <service>order_boards</service>
            <service>read_events</service>
          </services>
          <topics publish="ALLOW">
            <topic>/diagnostics</topic>
          </topics>
          <!-- What any node opens by itself. A C++ node does not start without /parameter_events. -->
          <topics publish="ALLOW">
            <topic>/parameter_events</topic>
            <topic>/rosout</topic>
          </topics>
          <topics subscribe="ALLOW">
            <topic>/clock</topic>
            <topic>/parameter_events</topic>
          </topics>
          <services reply="ALLOW">
            <service>~/*</service>
          </services>
        </profile>
      </profiles>
    </enclave>
  </enclaves>
</policy>
