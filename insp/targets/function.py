"""The codecs of Python functions, which run in a ``HostProcess``."""

from abc import abstractmethod
from typing import Any

from certify import Instance, InvalidInput
from insp.formats import jsonio
from insp.targets import crashes
from insp.targets.children import Reply
from insp.targets.codecs import Codec
from insp.targets.crashes import Crash
from insp.targets.host_process import HostReply
from insp.targets.run import Crashed, NoClaim, Result, Run, answered, declined, failed, unreadable
from insp.targets.target import Target


class FunctionCodec(Codec[object, HostReply]):
    """What all functions share: each way in which a call can end without a value."""

    def __init__(self, target: Target) -> None:
        self.target = target

    @abstractmethod
    def read_returned(self, value: Any, process: Reply, instance: Instance) -> Run:
        """Read the value that the function has returned."""

    def read(self, reply: HostReply, instance: Instance) -> Run:
        process = reply.process
        errors = process.errors
        result: Result
        match reply.message:
            case ["answer", value]:
                return self.read_returned(value, process, instance)
            case ["crash", fields, summary]:
                crash = Crash(*fields)
                result = Crashed(crash)
                errors = crashes.log_of_function(crash, summary, errors)
            case ["declined", reason] if self.target.is_users_own:
                result = declined(reason)
            case ["declined" | "ambiguous", reason]:
                result = NoClaim(reason)
            case ["malformed", cause]:
                result = unreadable(cause)
            case _:
                return failed(process)
        return Run(result, process.output, errors)


class SolverCall(FunctionCodec):
    """For a function that takes an instance. The host has written its answer as JSON."""

    def write(self, instance: Instance) -> object:
        return instance

    def read_returned(self, value: str, process: Reply, instance: Instance) -> Run:
        try:
            result = answered(jsonio.find_realization(value))
        except InvalidInput as error:
            result = unreadable(str(error))
        output = process.output + value.encode(errors="backslashreplace")
        return Run(result, output, process.errors)
