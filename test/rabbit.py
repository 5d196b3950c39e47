"""A RabbitMQ of the test's own. It and its epmd listen on free ports of loopback."""

import os
import secrets
import socket
import subprocess
from contextlib import ExitStack

from programs import require_program

# The program on the path is a wrapper that runs the machine's own broker, as its user and with its files.
SERVER = "/usr/lib/rabbitmq/bin/rabbitmq-server"
USER = "line1"

CONFIGURATION = """
listeners.tcp.1 = 127.0.0.1:{port}
listeners.ssl.1 = 127.0.0.1:{tls_port}
ssl_options.cacertfile = {certificate}
ssl_options.certfile = {certificate}
ssl_options.keyfile = {key}
ssl_options.verify = verify_none
default_user = {user}
default_pass = {password}
"""
LOOPBACK_ONLY = "-kernel inet_dist_use_interface {127,0,0,1} -start_epmd false"
NO_BUSY_WAITING = "+S 1:1 +sbwt none +sbwtdcpu none +sbwtdio none"


def free_ports(count):
    with ExitStack() as cleanup:
        sockets = [cleanup.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)]
        return [each.getsockname()[1] for each in sockets]


def make_certificate(path):
    """For `localhost`, signed by itself. Its key lies beside it."""
    command = [require_program("openssl", in_ci=True), "req", "-x509", "-nodes", "-days", "2", "-subj", "/CN=localhost"]
    command += ["-newkey", "rsa:2048", "-addext", "subjectAltName=DNS:localhost"]
    subprocess.run([*command, "-out", path, "-keyout", path.with_suffix(".key")], check=True, capture_output=True)
    return path


class Rabbit:
    def __init__(self, site):
        require_program(SERVER, in_ci=True)
        self._site, self._folder = site, site.folder / "rabbit"
        self._folder.mkdir()
        self.port, self.tls_port, self._epmd_port, self._cluster_port = free_ports(4)
        self.password = f"p-{secrets.token_hex(8)}"
        self.certificate = make_certificate(self._folder / "broker.pem")
        key = self.certificate.with_suffix(".key")
        (self._folder / "rabbitmq.conf").write_text(CONFIGURATION.format(user=USER, key=key, **vars(self)))
        (self._folder / "plugins").write_text("[rabbitmq_amqp1_0].")
        site.start("epmd", ["epmd", "-address", "127.0.0.1", "-port", str(self._epmd_port)])

    def start(self):
        """It takes some seconds until it listens."""
        variables = {
            "HOME": self._folder,
            "ERL_EPMD_ADDRESS": "127.0.0.1",
            "ERL_EPMD_PORT": self._epmd_port,
            "RABBITMQ_CONF_ENV_FILE": os.devnull,
            "RABBITMQ_CONFIG_FILE": self._folder / "rabbitmq.conf",
            "RABBITMQ_ADVANCED_CONFIG_FILE": self._folder / "advanced.config",
            "RABBITMQ_DIST_PORT": self._cluster_port,
            "RABBITMQ_ENABLED_PLUGINS_FILE": self._folder / "plugins",
            "RABBITMQ_LOG_BASE": self._folder,
            "RABBITMQ_LOGS": "-",
            "RABBITMQ_MNESIA_BASE": self._folder / "data",
            "RABBITMQ_NODENAME": "test@localhost",
            "RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS": f"{LOOPBACK_ONLY} {NO_BUSY_WAITING}",
        }
        settings = [f"{name}={value}" for name, value in variables.items()]
        self._server = self._site.start("rabbitmq", ["env", *settings, SERVER])

    def wait_until_ready(self):
        self._server.expect("Server startup complete")

    def kill(self):
        self._server.kill()
