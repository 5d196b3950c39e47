cmake_minimum_required(VERSION 3.21)

# hrc_scheduler/ros/interfaces/build.py sets these two when it builds the messages of an arm's driver.
set(INTERFACE_PACKAGE hrc_scheduler CACHE STRING "The package to build")
set(MORE_DEPENDENCIES "" CACHE STRING "The message packages that it needs beside ours")
project(${INTERFACE_PACKAGE} C CXX)

option(INTERFACES_ONLY "Build only the messages, services and actions: pip has installed the rest" OFF)

find_package(ament_cmake REQUIRED)
find_package(ament_cmake_python REQUIRED)
find_package(rosidl_default_generators REQUIRED)

set(dependencies action_msgs builtin_interfaces geometry_msgs std_msgs ${MORE_DEPENDENCIES})
foreach(dependency ${dependencies})
  find_package(${dependency} REQUIRED)
endforeach()

# The ROS wheels on PyPI export include folders of the machine that built them, and CMake stops at those.
get_directory_property(imported_targets IMPORTED_TARGETS)
list(FILTER imported_targets INCLUDE REGEX "__rosidl_generator_py$")
foreach(target ${imported_targets})
  set_target_properties(${target} PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "")
endforeach()

# Beside the wheels there is no C++ node, and leaving out its type support halves the build.
if(INTERFACES_ONLY AND NOT DEFINED ENV{ROS_DISTRO})
  list(FILTER AMENT_EXTENSIONS_rosidl_generate_idl_interfaces EXCLUDE REGEX "^rosidl_typesupport[a-z_]*_cpp:")
endif()

file(GLOB interfaces RELATIVE "${PROJECT_SOURCE_DIR}" CONFIGURE_DEPENDS msg/*.msg srv/*.srv action/*.action)
rosidl_generate_interfaces(${PROJECT_NAME} ${interfaces} DEPENDENCIES ${dependencies})
ament_export_dependencies(rosidl_default_runtime)
# CMake refuses to export NumPy's include folder from a virtual environment inside this source tree.
set_target_properties(${PROJECT_NAME}__rosidl_generator_py PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "")

if(NOT INTERFACES_ONLY)
  # rosidl installs the Python package with an empty __init__.py. Ours takes its place, and our code joins it.
  configure_file(${PROJECT_NAME}/__init__.py rosidl_generator_py/${PROJECT_NAME}/__init__.py COPYONLY)
  ament_get_python_install_dir(python_folder)
  install(DIRECTORY ${PROJECT_NAME}/ DESTINATION "${python_folder}/${PROJECT_NAME}" PATTERN __pycache__ EXCLUDE)
  install(DIRECTORY config launch DESTINATION share/${PROJECT_NAME} PATTERN __pycache__ EXCLUDE)

  # The programs are those that pyproject.toml lists, so pip and colcon install the same ones.
  set(script_line "^([a-z_-]+) = \"(hrc_scheduler[a-z_.]+):main\"$")
  file(STRINGS pyproject.toml scripts REGEX "${script_line}")
  foreach(script ${scripts})
    string(REGEX MATCH "${script_line}" _ "${script}")
    set(program "${PROJECT_BINARY_DIR}/programs/${CMAKE_MATCH_1}")
    file(WRITE "${program}" "#!${Python3_EXECUTABLE}\nfrom ${CMAKE_MATCH_2} import main\n\n"
      "if __name__ == '__main__':\n    raise SystemExit(main())\n")
    file(CHMOD "${program}" PERMISSIONS
      OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
    install(PROGRAMS "${program}" DESTINATION lib/${PROJECT_NAME})
  endforeach()
  install(PROGRAMS "${PROJECT_BINARY_DIR}/programs/hrc-scheduler" DESTINATION bin)

  # `ros2 launch` runs on the system's Python, and our launch files need the libraries that pip installed.
  if(DEFINED ENV{VIRTUAL_ENV})
    file(WRITE "${PROJECT_BINARY_DIR}/venv.dsv" "prepend-non-duplicate;PYTHONPATH;${Python3_SITELIB}\n")
    ament_environment_hooks("${PROJECT_BINARY_DIR}/venv.dsv")
  endif()

  if(BUILD_TESTING)
    # Run from the build folder, so that the tests import the installed package and not the source.
    ament_add_test(pytest
      COMMAND "${Python3_EXECUTABLE}" -m pytest "${PROJECT_SOURCE_DIR}/test" -p no:cacheprovider
        "--junit-xml=${AMENT_TEST_RESULTS_DIR}/${PROJECT_NAME}/pytest.xunit.xml"
      RESULT_FILE "${AMENT_TEST_RESULTS_DIR}/${PROJECT_NAME}/pytest.xunit.xml"
      WORKING_DIRECTORY "${PROJECT_BINARY_DIR}"
      TIMEOUT 1800)
  endif()
endif()

ament_package()
