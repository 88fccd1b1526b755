"""One module for each public verb, which joins the layers below and returns plain data.

It may use `converse`, `achievability` and all below them. It prints nothing.
"""
