"""The engines by name. Each is one module that defines `ENGINE`, and one line here."""

# `auto` takes the first that is the default for a request.
ENGINES = {
    "rank": "infobounds.converse.engines.rank",
    "dit": "infobounds.converse.engines.dit",
    "cvxpy": "infobounds.converse.engines.cvxpy",
    "newton": "infobounds.converse.engines.newton",
    "maxflow": "infobounds.converse.engines.maxflow",
    "cells": "infobounds.converse.engines.cells",
}
