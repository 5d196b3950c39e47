"""What the standard asks of every endpoint: to say that it is there, and to answer when asked."""

from hrc_scheduler.cfx import performance, production, work_orders
from hrc_scheduler.cfx.envelope import Incoming, IncomingEnvelope, Json, Message, time_span
from hrc_scheduler.formats.document import validate

HEARTBEAT_S = 60.0
TOPICS = frozenset(
    {
        "CFX",
        production.TOPIC,
        production.ASSEMBLY_TOPIC,
        performance.TOPIC,
        work_orders.MANAGEMENT,
        work_orders.SCHEDULING,
    }
)


class _Topic(Incoming):
    TopicName: str


class _WhoIsThereRequest(Incoming):
    SupportedTopicQueryType: str = "Ignore"
    SupportedTopics: tuple[_Topic, ...] = ()

    def means_us(self) -> bool:
        supported = [topic.TopicName in TOPICS for topic in self.SupportedTopics]
        return {"all": all(supported), "any": any(supported)}.get(self.SupportedTopicQueryType.casefold(), True)


class _AreYouThereRequest(Incoming):
    CFXHandle: str = ""


def connected(handle: str) -> Message:
    return Message("CFX.EndpointConnected", _identity(handle))


def heartbeat(handle: str, faults: list[Json] | None) -> Message:
    """`None` says that the active faults are not known."""
    body = {"CFXHandle": handle, "HeartbeatFrequency": time_span(HEARTBEAT_S), "ActiveFaults": faults}
    return Message("CFX.Heartbeat", body)


def shutting_down(handle: str) -> Message:
    return Message("CFX.EndpointShuttingDown", {"CFXHandle": handle})


def answer(request: IncomingEnvelope, handle: str) -> Message | None:
    """None if it is no request, or is not meant for us."""
    here = {"Result": {"Result": "Success", "ResultCode": 0, "Message": None}} | _identity(handle)
    is_to_us = request.Target == handle
    if request.MessageName == "CFX.WhoIsThereRequest":
        means_us = validate(_WhoIsThereRequest, request.MessageBody).means_us()
        return Message("CFX.WhoIsThereResponse", here) if means_us else None
    if request.MessageName == "CFX.AreYouThereRequest":
        means_us = is_to_us or validate(_AreYouThereRequest, request.MessageBody).CFXHandle == handle
        return Message("CFX.AreYouThereResponse", here) if means_us else None
    if request.MessageName.endswith("Request") and is_to_us:
        failure = {"Result": "Failed", "ResultCode": 0, "Message": "This endpoint does not serve that request."}
        return Message("CFX.NotSupportedResponse", {"RequestResult": failure})
    return None


def _identity(handle: str) -> Json:
    """It has no address for direct requests, since it listens on no port."""
    return {"CFXHandle": handle, "RequestNetworkUri": None, "RequestTargetAddress": None}
