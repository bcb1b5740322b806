"""Access control. Every request is checked here first: for the page, its files, the API and the websockets."""

import hmac
import secrets
from typing import Any
from weakref import WeakKeyDictionary

from tornado.httputil import HTTPMessageDelegate, HTTPServerRequest, split_host_and_port
from tornado.routing import Router
from tornado.web import Application, RequestHandler

from .owner import is_this_account

# These are accepted with any port, since an SSH tunnel may change it.
_OWN_HOSTS = ("127.0.0.1", "localhost", "[::1]")
_WRONG_SITE = "dsdwidgets answers only its own pages, at 127.0.0.1 or localhost. Open the address that it printed."
_NEEDS_TOKEN = (
    "This dsdwidgets needs its token, as it cannot tell that you are the account that started it. "
    "Open the whole address that it printed in the terminal, which ends in ?token=…"
)


class AccessControl(Router):
    """Allows requests from the account that started the server, or with `token`, unless another website made them."""

    def __init__(self, application: Application) -> None:
        self.token = secrets.token_hex(24)
        self._application, self._closed = application, False
        self._cookie_name = f"dsdwidgets-{secrets.token_hex(4)}"  # servers on other ports share the browser's cookies
        self._is_owner_by_stream: WeakKeyDictionary[Any, bool] = WeakKeyDictionary()

    def close(self) -> None:
        """Refuse everyone from now on, so that no kernel starts while the others are being stopped."""
        self._closed = True

    def find_handler(self, request: HTTPServerRequest, **options: Any) -> HTTPMessageDelegate:
        if self._closed:
            return self._refuse(request, "dsdwidgets is stopping.")
        if _is_from_another_site(request):
            return self._refuse(request, _WRONG_SITE)
        if not (self._has_token(request) or self._is_from_owner(request)):
            return self._refuse(request, _NEEDS_TOKEN)
        return self._application.find_handler(request, **options)

    def set_token_cookie(self, page: RequestHandler) -> None:
        """Put the token in a cookie, so that the page's later requests are allowed too.

        The account that started the server needs no cookie, and is safer without: a browser sends a cookie to every
        port of a host, so another account's server could read it.
        """
        if not self._is_from_owner(page.request):
            page.set_cookie(self._cookie_name, self.token, httponly=True, samesite="Lax")

    def _refuse(self, request: HTTPServerRequest, why: str) -> HTTPMessageDelegate:
        return self._application.get_handler_delegate(request, _RefusalHandler, {"why": why})

    def _has_token(self, request: HTTPServerRequest) -> bool:
        offered = [request.headers.get("Authorization", "").removeprefix("token ").encode()]
        offered += request.query_arguments.get("token", [])
        if self._cookie_name in request.cookies:
            offered.append(request.cookies[self._cookie_name].value.encode())
        return any(hmac.compare_digest(each, self.token.encode()) for each in offered)

    def _is_from_owner(self, request: HTTPServerRequest) -> bool:
        stream = request.connection.stream  # type: ignore[union-attr]
        if stream not in self._is_owner_by_stream:
            self._is_owner_by_stream[stream] = not stream.closed() and is_this_account(stream.socket)
        return self._is_owner_by_stream[stream]


def _is_from_another_site(request: HTTPServerRequest) -> bool:
    """Whether another site made the request, or pointed a name of its own at this machine."""
    host = request.headers.get("Host", "127.0.0.1").lower()
    if split_host_and_port(host)[0] not in _OWN_HOSTS:
        return True
    if request.headers.get("Origin", f"http://{host}").lower() != f"http://{host}":
        return True
    # Browsers send no Origin when another site loads a picture, a script or a frame, so look at the Sec-Fetch headers
    # too. The destination "document" means that the user followed a link, which is allowed.
    from_another_site = request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")
    return from_another_site and request.headers.get("Sec-Fetch-Dest") != "document"


class _RefusalHandler(RequestHandler):
    def initialize(self, why: str) -> None:
        self._why = why

    def prepare(self) -> None:
        self.set_status(403)
        self.finish(
            '<!doctype html><meta charset="utf-8"><meta name="color-scheme" content="light dark">'
            "<title>dsdwidgets</title>"
            f'<p style="font: 18px/1.5 system-ui; max-width: 34em; margin: 20vh auto; padding: 1em">{self._why}</p>'
        )
