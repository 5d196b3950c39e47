"""The HTTP API under /api/v1, and /metrics. docs/http-api.md describes both."""
