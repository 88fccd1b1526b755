"""Networks: nodes, messages, links, a channel and a claim, from a file or from code."""
