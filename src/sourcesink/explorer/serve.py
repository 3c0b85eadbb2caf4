"""`app`: serve the explorer to this computer only."""

import gc
import socket
import webbrowser
from contextlib import suppress

from sourcesink.errors import InputError


def app(*, port: int = 8750, browser: bool = True) -> None:
    """Serve the explorer on loopback until Ctrl-C. Port 0 takes any that is free."""
    try:
        import uvicorn

        from sourcesink.explorer.page import application
    except ModuleNotFoundError as error:
        raise InputError(
            f"The app needs {error.name}. Install sourcesink's 'app' extra, as with "
            'pip install ".[app]" in its folder.'
        ) from None
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except (OSError, OverflowError):
        raise InputError(f"Port {port} is in use or not allowed. Give another --port.") from None
    with listener, suppress(KeyboardInterrupt):
        server = uvicorn.Server(uvicorn.Config(application(), log_level="warning"))
        gc.freeze()  # or else a sweep through the libraries' objects stalls every few redraws
        address = f"http://127.0.0.1:{listener.getsockname()[1]}"
        print(f"The explorer is at {address} on this computer. Ctrl-C stops it.", flush=True)
        if browser:
            webbrowser.open(address)
        server.run([listener])
