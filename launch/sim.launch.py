"""The cell among simulated workers, stations and cobots. It ends when the order is finished."""

from launch import Action, LaunchDescription

from hrc_scheduler.formats import load_problem
from hrc_scheduler.ros.bringup.launching import SIMULATION_ARGUMENTS, Launch, describe
from hrc_scheduler.ros.bringup.topology import simulated_cell


def start(launch: Launch) -> list[Action]:
    simulation = launch.simulation()
    problem = load_problem(simulation.problem_file)
    specs = simulated_cell(problem, simulation, launch.coordinator_parameters(), launch.hmi_parameters())
    return launch.simulated_nodes(specs)


def generate_launch_description() -> LaunchDescription:
    return describe(SIMULATION_ARGUMENTS, start)
