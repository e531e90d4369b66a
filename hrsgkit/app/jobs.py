"""The routes that start, follow and cancel a job, and download what it made."""

from starlette.routing import Route

ROUTES: list[Route] = []
