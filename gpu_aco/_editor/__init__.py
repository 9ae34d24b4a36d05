"""The editor: a page, and the server behind it. Only this imports Starlette and uvicorn."""
