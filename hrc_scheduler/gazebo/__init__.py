"""The cell in Gazebo: its world file, its arms and their motion. Nothing here needs ROS or Gazebo."""
