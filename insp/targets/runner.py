"""Get one run from a target, whatever its kind."""

from collections.abc import Collection, Sequence
from typing import Generic

from certify import Instance
from insp.loading.sources import Source
from insp.targets.codecs import Codec
from insp.targets.host_process import HostProcess
from insp.targets.run import Run
from insp.targets.transport import Received, Sent, Transport


class Runner(Generic[Sent, Received]):
    """The codec says what is sent and what a reply means, and the transport how they travel."""

    def __init__(self, transport: Transport[Sent, Received], codec: Codec[Sent, Received]) -> None:
        self._transport = transport
        self._codec = codec

    def run(self, instance: Instance, timeout: float) -> Run:
        """Run the target on one case, for at most ``timeout`` seconds."""
        if result := self._codec.result_without_asking(instance):
            return Run(result)
        request = self._codec.write(instance)
        reply = self._transport.ask(request, instance, timeout)
        return self._codec.read(reply, instance)

    def check_set_up(self) -> None:
        """Raise ``InvalidInput`` if the target is set up wrongly, which is no finding."""
        self._codec.check_set_up(self.run)

    @property
    def host(self) -> HostProcess | None:
        """The process of a Python function, which alone can tell what code has run."""
        return self._transport if isinstance(self._transport, HostProcess) else None

    @property
    def history(self) -> Sequence[Instance]:
        """The latest cases, oldest first, if they could have left state behind in the target."""
        return self._transport.history

    def sources(self) -> Collection[Source]:
        """Return the user's files that the runs so far may have depended on."""
        return self.host.sources if self.host else self._codec.sources

    def start(self) -> None:
        """Do now what would otherwise slow the first case."""
        self._transport.start()

    def restart(self) -> None:
        """Make the next run independent of those before it."""
        self._transport.restart()

    def close(self) -> None:
        """End every process, and remove every file, that the runs have left.

        Raise ``LateReport`` if a sanitizer has reported something that failed no case.
        """
        self._transport.close()
