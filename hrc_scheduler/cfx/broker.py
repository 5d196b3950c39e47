"""The connection to an AMQP 1.0 broker."""

import ssl
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import proton
from proton.reactor import AtLeastOnce
from proton.utils import BlockingConnection

from hrc_scheduler.cfx.envelope import Envelope
from hrc_scheduler.cfx.settings import Settings
from hrc_scheduler.model.errors import InputError

ANSWER_TIMEOUT_S = 15.0
# A broker that sends nothing at all for this long, not even a heartbeat, is gone.
IDLE_TIMEOUT_S = 120.0


class BrokerError(Exception):
    """The connection is lost, or could not be made."""


class NotAcceptedError(Exception):
    """The broker is there, but has not taken a message."""


class Broker:
    """proton is not thread-safe, so each thread needs a `Broker` of its own."""

    def __init__(self, settings: Settings) -> None:
        """Raises `InputError` for credentials or certificates that cannot be read."""
        self._settings = settings
        self._credentials = settings.credentials()
        self._tls = _verifying_tls(settings.ca_file) if settings.uses_tls else None

    @contextmanager
    def sender(self) -> Iterator["Sender"]:
        with self._connection() as connection:
            yield Sender(connection, self._settings.address(self._settings.events_address))

    @contextmanager
    def receiver(self) -> Iterator["Receiver"]:
        with self._connection() as connection:
            yield Receiver(connection, self._settings.address(self._settings.orders_address))

    @contextmanager
    def _connection(self) -> Iterator[BlockingConnection]:
        settings = self._settings
        user, password = self._credentials or (None, None)
        who = f"as {user}" if user else "without a credentials_file"
        with _explained(f"cannot connect {who}"):
            connection = _SessionWatchingConnection(
                settings.broker,
                timeout=ANSWER_TIMEOUT_S,
                heartbeat=IDLE_TIMEOUT_S,
                ssl_domain=self._tls,
                sni=settings.broker_host,
                virtual_host=settings.virtual_host or None,
                user=user,
                password=password,
                # Left to choose, proton takes ANONYMOUS where it is offered, and ignores the password.
                allowed_mechs="PLAIN" if user else "ANONYMOUS",
            )
        try:
            yield connection
        finally:
            with suppress(proton.ProtonException):
                connection.close()


class _Link:
    def __init__(self, connection: BlockingConnection) -> None:
        self._connection = connection

    def wait(self, seconds: float, until: Callable[[], bool] = lambda: False) -> None:
        """Keeps the connection alive meanwhile."""
        with _explained("the connection is lost"), suppress(proton.Timeout):
            self._connection.wait(until, timeout=seconds)


class Sender(_Link):
    def __init__(self, connection: BlockingConnection, address: str) -> None:
        super().__init__(connection)
        with _explained(f"cannot open {address}"):
            self._sender: Any = connection.create_sender(address, options=_Durable()).link

    def send(self, envelopes: Sequence[Envelope]) -> None:
        """Returns once the broker has taken them all."""
        with _explained("the connection is lost"):
            deliveries = [_amqp_message(envelope).send(self._sender) for envelope in envelopes]
            self._connection.wait(lambda: all(delivery.settled for delivery in deliveries), msg="Sending")
        outcomes = {delivery.remote_state for delivery in deliveries}
        for delivery in deliveries:
            delivery.settle()
        if outcomes - {proton.Delivery.ACCEPTED}:
            address = self._sender.target.address
            raise NotAcceptedError(f"the broker does not accept messages for {address}; it may be full or unbound")


class Receiver(_Link):
    """It holds one message at a time, so they are dealt with in their order."""

    def __init__(self, connection: BlockingConnection, address: str) -> None:
        super().__init__(connection)
        self._inbox = _Inbox()
        with _explained(f"cannot open {address}"):
            self._receiver = connection.create_receiver(address, credit=1, handler=self._inbox, options=_Durable())

    @property
    def has_message(self) -> bool:
        return bool(self._inbox.unsettled)

    def payload(self) -> bytes:
        """Of the oldest message that is not settled."""
        message = proton.Message()
        try:
            message.decode(self._inbox.unsettled[0][1])
            body = message.body
        except (proton.ProtonException, ValueError, TypeError) as error:
            raise InputError(f"it is no AMQP message ({error}); check its sender") from None
        if not isinstance(body, str | bytes | memoryview):
            raise InputError("its body is no data section; send JSON in UTF-8")
        return body.encode() if isinstance(body, str) else bytes(body)

    def settle(self, *, accept: bool) -> None:
        """The broker drops a rejected message, or gives it to the queue's dead-letter exchange."""
        delivery, _ = self._inbox.unsettled.popleft()
        delivery.update(proton.Delivery.ACCEPTED if accept else proton.Delivery.REJECTED)
        delivery.settle()
        self._receiver.link.flow(1)


class _SessionWatchingConnection(BlockingConnection):
    def on_session_remote_close(self, event: Any) -> None:
        """RabbitMQ 3 refuses a link, or drops it later, by ending the session."""
        if not self.closing:
            raise proton.SessionException(f"the broker has ended the session: {event.session.remote_condition}")


class _Inbox(proton.Handler):
    """proton's own handlers decode a message as it comes, so a garbled one would end every connection."""

    def __init__(self) -> None:
        self.unsettled: deque[tuple[proton.Delivery, bytes]] = deque()

    def on_delivery(self, event: Any) -> None:
        delivery, link = event.delivery, event.link
        if delivery.aborted:
            delivery.settle()
            link.flow(1)
        elif delivery.readable and not delivery.partial:
            self.unsettled.append((delivery, link.recv(delivery.pending) or b""))
            link.advance()
            event.container.yield_()

    def on_link_remote_close(self, event: Any) -> None:
        raise proton.LinkException(f"the broker has closed {event.link.source.address}: {event.link.remote_condition}")


class _Durable(AtLeastOnce):
    """RabbitMQ 3 makes a queue that outlives it only for a link that asks so."""

    def apply(self, link: proton.Link) -> None:
        super().apply(link)
        terminus = link.target if link.is_sender else link.source
        terminus.durability = proton.Terminus.DELIVERIES


def _amqp_message(envelope: Envelope) -> proton.Message:
    name = envelope.message.name
    return proton.Message(
        body=envelope.to_bytes(),
        inferred=True,  # A data section, not an AMQP value.
        durable=True,
        id=envelope.unique_id,
        address=envelope.target,
        reply_to=envelope.source,
        correlation_id=envelope.request_id,
        subject=f"{envelope.source}.{name}",
        content_type='application/json; charset="utf-8"',
        creation_time=envelope.time_s,
        properties={
            "cfx-topic": name.rpartition(".")[0],
            "cfx-message": name,
            "cfx-handle": envelope.source,
            "cfx-target": envelope.target,
        },
    )


def _verifying_tls(ca_file: str) -> proton.SSLDomain:
    if not proton.SSL.present():
        remedy = (
            "install libssl-dev and pkg-config, then pip install --force-reinstall --no-cache-dir python-qpid-proton"
        )
        raise InputError(f"python-qpid-proton was built without TLS; {remedy}", place="parameter broker")
    system = ssl.get_default_verify_paths()
    trusted = str(Path(ca_file).expanduser()) if ca_file else system.cafile or system.capath or ""
    tls = proton.SSLDomain(proton.SSLDomain.MODE_CLIENT)
    try:
        tls.set_trusted_ca_db(trusted)
    except proton.SSLException:
        message = "it holds no certificates; set ca_file to a PEM file with that of the broker's authority"
        raise InputError(message, file=trusted) from None
    tls.set_peer_authentication(proton.SSLDomain.VERIFY_PEER_NAME)
    return tls


@contextmanager
def _explained(what: str) -> Iterator[None]:
    try:
        yield
    except (proton.ProtonException, OSError) as error:
        raise BrokerError(f"{what}: {error}") from None
