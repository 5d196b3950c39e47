"""Loads the controllers that it is given, and serves `set_controller_active` for the last of them."""

import sys

import rclpy
from controller_manager_msgs.srv import ConfigureController, LoadController, SwitchController
from std_srvs.srv import SetBool

rclpy.init()
caller, server = rclpy.create_node("controller_caller"), rclpy.create_node("controller_switch")
executor = rclpy.executors.SingleThreadedExecutor()
SERVICES = {LoadController: "load", ConfigureController: "configure", SwitchController: "switch"}
clients = {kind: caller.create_client(kind, f"controller_manager/{verb}_controller") for kind, verb in SERVICES.items()}


def ask(kind, **fields):
    clients[kind].wait_for_service()
    answer = clients[kind].call_async(kind.Request(**fields))
    rclpy.spin_until_future_complete(caller, answer, executor)
    return answer.result().ok


def set_active(request, response):
    change = {"activate_controllers" if request.data else "deactivate_controllers": sys.argv[-1:]}
    response.success = ask(SwitchController, strictness=SwitchController.Request.STRICT, **change)
    return response


for name in sys.argv[1:]:
    assert ask(LoadController, name=name) and ask(ConfigureController, name=name), name
assert ask(SwitchController, activate_controllers=sys.argv[1:-1], strictness=SwitchController.Request.STRICT)
server.create_service(SetBool, "set_controller_active", set_active)
rclpy.spin(server)
