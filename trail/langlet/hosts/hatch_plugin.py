"""hatchling's build hook `trail`, which puts translations in a wheel in place of sources."""

from __future__ import annotations

from pathlib import Path, PurePath
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from hatchling.plugin import hookimpl


@hookimpl
def hatch_register_build_hook() -> type[BuildHook]:
    return BuildHook


class BuildHook(BuildHookInterface):  # type: ignore[type-arg]
    PLUGIN_NAME = "trail"

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if self.target_name != "wheel" or version == "editable":
            return
        # Late, since hatchling imports this module in any build that uses some plugin.
        from trail.langlet.hosts.finding import project_langlets
        from trail.langlet.hosts.shipping import Shipment

        included = self.build_config.builder.recurse_selected_project_files()
        files = {PurePath(each.distribution_path): Path(each.path) for each in included}
        shipment = Shipment(files, project_langlets(Path(self.root)))
        self._output = TemporaryDirectory(prefix="trail-")  # removed along with this hook
        shipment.write(folder := Path(self._output.name))
        for place in shipment.written:
            build_data["force_include"][str(folder / place)] = str(place)
        self.build_config.build_reserved_paths.update(map(str, shipment.dropped))
