"""The schema from which a page makes its form."""

from functools import cache

from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

import hrsgkit
from hrsgkit.app.web import in_engine


@cache
def _schema_json(kind: str) -> bytes:
    return bytes(JSONResponse(hrsgkit.schema(kind)).body)


async def schema(request: Request) -> Response:
    kind = request.query_params.get("kind", "case")
    return Response(await in_engine(request, lambda: _schema_json(kind)), media_type="application/json")


ROUTES = [Route("/schema", schema)]
