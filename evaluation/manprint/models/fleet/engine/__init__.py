"""The compiled event loop.

An event changes an element or a request and marks its system or supplier as touched. What is touched is then brought
up to date from two lists, so no step calls itself and no event searches the force.
"""
